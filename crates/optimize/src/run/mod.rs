//! One run in one folder: starting it, resuming it, and the files that it keeps.

mod bar;
mod catch_up;
mod changes;
mod checkpoint;
mod convergence;
mod driver;
mod evaluator;
pub(crate) mod folder;
#[cfg(fuzzing)]
pub(crate) mod fuzzing;
mod log;
mod log_damage;
mod members;
mod past_fronts;
pub(crate) mod progress;
mod recorder;
mod replay;
mod report;
mod restore;
mod results;
mod summary;
mod work;

use std::path::Path;

use emo::Optimizer;

pub(crate) use driver::unmet_constraint;
pub(crate) use evaluator::Ready;
pub(crate) use progress::Sample;
pub use results::Finished;
pub use summary::Summary;

use crate::config::{Config, Document, is_free_override, overridden_key};
use crate::error::{Error, Phrase};
use crate::runner::Runner;
use driver::{Driver, is_worth_syncing};
use folder::Lock;

/// Runs `config` in a folder that is empty, or whose run may be replaced.
pub(crate) fn start(runner: &Runner, config: &Config, folder: &Path) -> Result<Finished, Error> {
    let optimizer = config.optimizer()?;
    let _lock = folder::claim(folder, runner.force)?;
    Driver {
        runner,
        config,
        folder,
        is_alone: true,
    }
    .begin(optimizer, &mut |_| {})
}

/// Continues the run in `folder`, and gives its config too.
pub(crate) fn resume(
    runner: &Runner,
    folder: &Path,
    overrides: &[String],
) -> Result<(Config, Finished), Error> {
    folder::require_run(folder)?;
    let _lock = Lock::take(folder)?;
    let config = resumed_config(runner, folder, overrides)?;
    let finished = Driver {
        runner,
        config: &config,
        folder,
        is_alone: true,
    }
    .take_up(&mut |_| {})?;
    Ok((config, finished))
}

/// Draws the plots and the report of the run that has ended in `folder`. `overrides` may give a
/// reference point, which holds for this drawing only.
pub(crate) fn report(runner: &Runner, folder: &Path, overrides: &[String]) -> Result<(), Error> {
    let mut keys = overrides.iter().map(|it| overridden_key(it));
    if let Some(key) = keys.find(|&key| key != "output.reference") {
        return Err(Error::input(format!(
            "{key} cannot be set for a report, which takes only output.reference"
        )));
    }
    folder::require_run(folder)?;
    let _lock = Lock::take(folder)?;
    let Some(mut summary) = Summary::read(folder)? else {
        let fault = format!("the run in {} has not ended; to go on: ", folder.display());
        return Err(Error::input(fault).then(Phrase::Resume(folder.into())));
    };
    let config = &runner.load(folder.join(folder::CONFIG), overrides)?;
    let restored = restore::restore(Driver {
        runner,
        config,
        folder,
        is_alone: true,
    })?;
    let history = restored.progress.finish(&restored.optimizer);
    summary.score(config, &history);
    // The page points to the archive, which a folder from an older release has yet to get.
    if config.output.archive && !folder.join(members::ARCHIVE).exists() {
        results::write_archive(folder, &restored.optimizer)?;
    }
    report::write(
        folder,
        config,
        &Finished {
            folder: folder.to_owned(),
            summary,
            optimizer: restored.optimizer,
            progress: history.samples,
            fronts: history.fronts,
        },
    )
}

/// Starts a sweep's run, or continues it. An interrupt is an error, once the state is saved.
pub(crate) fn complete(
    runner: &Runner,
    config: &Config,
    folder: &Path,
    on_sample: &mut dyn FnMut(&Optimizer),
) -> Result<Finished, Error> {
    folder::create(folder)?;
    let _lock = Lock::take(folder)?;
    let driver = Driver {
        runner,
        config,
        folder,
        is_alone: false,
    };
    let finished = if folder.join(folder::CONFIG).exists() {
        driver.take_up(on_sample)?
    } else {
        folder::clear(folder)?;
        driver.begin(config.optimizer()?, on_sample)?
    };
    if finished.summary.is_interrupted() {
        return Err(interruption(folder));
    }
    Ok(finished)
}

/// The error for a run or sweep that was stopped with its state saved.
pub(crate) fn interruption(folder: &Path) -> Error {
    Error::interrupted("interrupted; the state is saved. To go on: ")
        .then(Phrase::Resume(folder.into()))
}

/// The folder's config with `overrides`, none of which may change the search.
fn resumed_config(runner: &Runner, folder: &Path, overrides: &[String]) -> Result<Config, Error> {
    let (free, binding): (Vec<_>, Vec<_>) = overrides.iter().partition(|it| is_free_override(it));
    let mut document = Document::load(&folder.join(folder::CONFIG))?;
    for argument in free {
        document.set_argument(argument)?;
    }
    let mut config = runner.config(&document)?;
    // These may still be allowed: a value that stays as it is, or a table of keys that may change.
    for argument in binding {
        document.set_argument(argument)?;
        let changed = runner.config(&document).map_err(|_| {
            let key = overridden_key(argument);
            restore::refusal(folder, &format!("{key} cannot be changed"))
        })?;
        if let Some(difference) = config.identity().difference(&changed.identity()) {
            return Err(restore::refusal(folder, &difference));
        }
        config = changed;
    }
    Ok(config)
}
