//! What ndlu's Python package needs from this crate. It is no part of the public interface, and may
//! change in any release.

use std::path::PathBuf;
use std::sync::Arc;

pub use crate::config::DELIVERED;
use crate::config::{Config, Source};
use crate::error::Error;
pub use crate::error::Phrase;
pub use crate::evaluate::program::ENDING_SIGNALS;
pub use crate::evaluate::program::failure_delay::{FailureDelay, Suspicion};
pub use crate::evaluate::wanted::Wanted;
pub use crate::host::Host;
pub use crate::pick::in_scenarios;
pub use crate::run::delivered::{Delivery, evaluate};
pub use crate::run::read_log;
use crate::runner::Runner;
use crate::sweep::Sweep;
pub use crate::tables::scenario_results::ByScenario;

/// `runner`, with `host` watching its runs.
pub fn with_host(runner: Runner, host: Arc<dyn Host>) -> Runner {
    let host = Some(host);
    Runner { host, ..runner }
}

/// The name of the plugin of `config`.
pub fn plugin(config: &Config) -> Option<&str> {
    Some(&config.plugin.as_ref()?.name)
}

/// `config`, with `attach` as what its plugin does.
pub fn with_plugin(
    config: &Config,
    attach: impl Fn(&mut emo::Optimizer) + Send + Sync + 'static,
) -> Config {
    let mut config = config.clone();
    if let Some(plugin) = &mut config.plugin {
        plugin.attach = Arc::new(attach);
    }
    config
}

/// `stop.evaluations`.
pub fn budget(config: &Config) -> Option<u64> {
    config.budget()
}

/// Does a run of `sweep` by `search`, unless it is done. A fatal failure is an interruption.
///
/// # Errors
/// As for [`Sweep::run`].
pub fn deliver(
    sweep: &Sweep,
    runner: &Runner,
    run: usize,
    search: impl FnOnce() -> Result<Delivery, emo::Failure>,
) -> Result<(), Error> {
    sweep.deliver(runner, run, search)
}

/// The folder of a run of `sweep`, and its status as in `runs.csv`.
///
/// # Errors
/// If there is no such run, or its folder cannot be read.
pub fn status(sweep: &Sweep, run: usize) -> Result<(PathBuf, &'static str), Error> {
    sweep.folder_and_status(run)
}

/// The results that [`Runner::evaluator`] has to give for `config`.
pub fn wanted(config: &Config) -> Wanted {
    match &config.source {
        Source::Caller(_, wanted) => wanted.clone(),
        _ => Wanted::all(config.problem()),
    }
}

/// The heading of a column that a noisy run of `problem` adds, such as `repeats`.
pub fn added_name(problem: &emo::Problem, name: &str) -> String {
    crate::tables::cells::added_name(problem, name)
}

/// [`Config::warnings`], as errors that [`phrases`] can take apart.
pub fn warnings(config: &Config) -> &[Error] {
    config.warning_errors()
}

/// A warning that the settings are valid, but will not search well.
pub fn advice(config: &Config) -> Option<&Error> {
    config.advice.as_ref()
}

/// The pieces of an error's text, in order.
///
/// ```
/// use optimize::Runner;
/// use optimize::internal::{Phrase, phrases};
///
/// let overrides = ["algorithm.population=1".into()];
/// let error = Runner::new().parse("problem.name = 'zdt1'", ".", &overrides).unwrap_err();
/// assert_eq!(phrases(&error)[0], Phrase::Key("algorithm.population".into()));
/// assert!(phrases(&error).contains(&Phrase::Override(overrides[0].clone())));
/// ```
pub fn phrases(error: &Error) -> &[Phrase] {
    &error.phrases
}

/// What became of the rows of `algorithm.initial`, and whether any could not be used.
pub fn start_account(config: &Config) -> Option<(String, bool)> {
    let start = config.start.as_ref()?;
    Some((start.account(config).join("\n"), start.leaves_rows_out()))
}

/// Adds the rows of `algorithm.initial` that have results.
pub fn add_start_rows(config: &Config, journal: &mut emo::Journal) {
    config.start.iter().for_each(|it| it.points.add_to(journal));
}
