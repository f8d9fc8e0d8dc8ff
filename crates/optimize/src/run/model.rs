//! A run's model, from its start rows and its log.

use std::path::Path;

use emo::{Evaluation, Evaluator, Journal, Model, Optimizer, Problem};

use super::corrections::Corrections;
use super::log::{self, Entry, Lines};
use crate::config::{Config, Source};
use crate::error::Error;

/// A model is fitted to a few hundred designs. So of a log with more values than this, it gets the first lines, which are
/// the widest spread, and an even sample of the rest.
const MOST_VALUES: u64 = 2_000_000;

/// A run without a log has nothing to learn from but its last designs. But formulas and built-in problems, which are
/// those that keep none by default, are so cheap that they stand for themselves.
pub(crate) fn of_run(
    folder: &Path,
    config: &Config,
    optimizer: &Optimizer,
) -> Result<Model, Error> {
    let problem = config.problem();
    let model = match &config.source {
        Source::BuiltIn(benchmark) if is_exact(config) => exact(problem, benchmark.clone()),
        Source::Formulas(formulas) if is_exact(config) => exact(problem, formulas.clone()),
        _ => Model::fit(problem, &journal(folder, config, optimizer)?),
    };
    model.map_err(Error::input)
}

/// Whether the run's function stands for its model.
pub(super) fn is_exact(config: &Config) -> bool {
    matches!(config.source, Source::BuiltIn(_) | Source::Formulas(_)) && !config.output.log
}

fn exact(
    problem: &Problem,
    evaluator: impl Evaluator + Send + 'static,
) -> Result<Model, emo::Error> {
    Model::of_function(problem, move |job, results| {
        if evaluator.evaluate(job, results).is_err() {
            results.fill(f64::NAN);
        }
    })
}

fn journal(folder: &Path, config: &Config, optimizer: &Optimizer) -> Result<Journal, Error> {
    let problem = config.problem();
    let mut journal = Journal::new(problem);
    (config.start.iter()).for_each(|it| it.points.add_to(&mut journal));
    if !config.output.log || !folder.join(log::FILE).exists() {
        for member in [optimizer.archive(), optimizer.population()]
            .iter()
            .flatten()
        {
            let results = [member.objectives(), member.constraints(), member.records()].concat();
            let evaluation = |results| Evaluation::new(0, member.variables(), Ok(results));
            if problem.scenarios().is_empty() {
                journal.push(&evaluation(&results));
            }
            for scenario in 0..problem.scenarios().len() {
                (member.results_in(scenario))
                    .inspect(|it| journal.push(&evaluation(it).in_scenario(scenario)));
            }
        }
        return Ok(journal);
    }
    let half = MOST_VALUES / (problem.width() + problem.result_count()) as u64 / 2;
    let step = optimizer
        .reported()
        .saturating_sub(half)
        .div_ceil(half.max(1))
        .max(1);
    let (mut lines, mut entry, mut count) = (Lines::open(folder, 0)?, Entry::default(), 0);
    let corrections = Corrections::read(folder, 0)?;
    while let Some((span, line)) = lines.next()? {
        count += 1;
        if (count <= half || count % step == 0)
            && log::checked_fields(line).is_some_and(|it| entry.read_fields(problem, it).is_some())
            && !corrections.supersede(span.start, entry.id)
        {
            journal.push(&entry.evaluation());
        }
    }
    Ok(journal)
}
