//! A single run's progress bar, on standard error if that is a terminal.

use std::io::{self, IsTerminal};

use emo::Optimizer;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::Sample;
use crate::config::Config;

pub(super) struct Bar(ProgressBar);

impl Bar {
    pub(super) fn on_terminal(config: &Config, evaluations: u64) -> Option<Self> {
        io::stderr().is_terminal().then_some(())?;
        let (bar, template) = match config.budget() {
            Some(budget) => (
                ProgressBar::new(budget),
                "{wide_bar} {human_pos}/{human_len}, {eta} left{msg}",
            ),
            None => (
                ProgressBar::no_length(),
                "{human_pos} evaluations in {elapsed}{wide_msg}",
            ),
        };
        let bar = bar.with_style(ProgressStyle::with_template(template).ok()?);
        let bar = bar
            .with_position(evaluations)
            .with_finish(ProgressFinish::AndClear);
        bar.reset_eta();
        Some(Self(bar))
    }

    pub(super) fn aim_at(&self, evaluations: u64) {
        self.0.set_length(evaluations);
    }

    /// Takes the bar off the screen while `print` runs.
    pub(super) fn suspend(&self, print: impl FnOnce()) {
        self.0.suspend(print);
    }

    pub(super) fn update(&self, optimizer: &Optimizer, samples: &[Sample]) {
        let mut figures = String::new();
        if optimizer.failed() > 0 {
            figures += &format!(", {} failed", optimizer.failed());
        }
        if let Some(sample) = samples.last() {
            figures += &format!(", front of {}", sample.front_size);
        }
        if let Some(hypervolume) = samples.iter().rev().find_map(|sample| sample.hypervolume) {
            figures += &format!(", hypervolume {hypervolume:.4}");
        }
        self.0.set_position(optimizer.evaluations());
        self.0.set_message(figures);
    }
}
