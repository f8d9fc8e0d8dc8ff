//! When a run's report asks its model: at the end, and during the run in about 0.5% of its time.

use std::path::Path;
use std::time::{Duration, Instant};

use emo::Optimizer;

use super::model;
use super::results::Findings;
use crate::config::Config;
use crate::console::command_name;
use crate::report::{Designs, Insights};

/// A live run goes on for this many times what the model takes, before it asks again.
const PAUSE: u32 = 200;
/// With more, the model would take longer than a user expects to wait for a page.
const MOST_VARIABLES: usize = 100;
const MOST_FITTED_EFFECTS: usize = 400;

pub(super) fn ask(
    folder: &Path,
    config: &Config,
    findings: Findings<'_>,
    designs: &Designs<'_>,
) -> Insights {
    let (problem, command) = (config.problem(), command_name());
    let variables = problem.variables().len();
    let effects = variables * problem.result_count() * problem.scenarios().len().max(1);
    if variables > MOST_VARIABLES || (effects > MOST_FITTED_EFFECTS && !model::is_exact(config)) {
        return Insights::lacking(&format!(
            "This problem has too many variables and results for a model in its report. `{command} explain` says which variables matter."
        ));
    }
    let optimizer = findings.optimizer;
    let insights = model::of_run(folder, config, optimizer)
        .and_then(|it| Insights::new(&it, designs, optimizer.evaluations()));
    insights.unwrap_or_else(|fault| {
        Insights::lacking(&format!(
            "This page cannot say which variables matter: {fault}."
        ))
    })
}

/// What the model last said of a run that is under way.
pub(super) struct LiveModel {
    insights: Insights,
    since: Instant,
    /// How long that took.
    cost: Option<Duration>,
    /// How long it has taken for the page that is being written.
    pub(super) spent: Duration,
}

impl LiveModel {
    pub(super) fn new() -> Self {
        Self {
            insights: Insights::lacking(
                "What the model says of the variables appears once the run has gone on for longer.",
            ),
            since: Instant::now(),
            cost: None,
            spent: Duration::ZERO,
        }
    }

    /// For the page of a run that was told to stop, and may have little time.
    pub(super) fn put_off() -> Self {
        let why = format!(
            "The run was interrupted. `{} report` adds what its model says of the variables.",
            command_name()
        );
        Self {
            insights: Insights::lacking(&why),
            ..Self::new()
        }
    }

    pub(super) fn latest(
        &mut self,
        folder: &Path,
        config: &Config,
        findings: Findings<'_>,
        designs: &Designs<'_>,
    ) -> &Insights {
        let cost = self
            .cost
            .unwrap_or_default()
            .max(likely_cost(config, findings.optimizer));
        if self.since.elapsed() >= cost * PAUSE {
            let started = Instant::now();
            self.insights = ask(folder, config, findings, designs);
            self.spent += started.elapsed();
            (self.since, self.cost) = (Instant::now(), Some(started.elapsed()));
        }
        &self.insights
    }
}

/// A fitted model's time grows with its evaluations, until it takes only a part of them.
fn likely_cost(config: &Config, optimizer: &Optimizer) -> Duration {
    let fitted = if model::is_exact(config) {
        0
    } else {
        optimizer.evaluations().min(1000)
    };
    Duration::from_millis(50 + 2 * fitted)
}
