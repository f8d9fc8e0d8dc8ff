//! What another process makes of a run, live or not. It takes no lock, and mends nothing.

use std::path::Path;

use emo::Optimizer;

use super::progress::History;
use super::report::Stage;
use super::restore::{self, Access};
use super::results::{self, Findings};
use super::{Driver, RunStatus, State, Summary, folder, heartbeat, members};
use crate::config::{Config, SCALE_KEYS, overridden_key};
use crate::console::Verbosity;
use crate::error::Error;
use crate::runner::Runner;
use crate::tables::cells::{result_names, variable_names};
use crate::tables::reader::Table;

/// Draws the plots and the report of the run in `folder`. `overrides` may give another scale,
/// which holds for this drawing only.
pub(crate) fn report(runner: &Runner, folder: &Path, overrides: &[String]) -> Result<(), Error> {
    let mut keys = overrides.iter().map(|it| overridden_key(it));
    if let Some(key) = keys.find(|key| !SCALE_KEYS.contains(key)) {
        return Err(Error::input(format!(
            "{key} cannot be set for a report, which takes only output.reference and output.true_front"
        )));
    }
    folder::require_run(folder)?;
    let config = &runner.load_to_read(&folder.join(folder::CONFIG), overrides)?;
    let is_live = heartbeat::is_live(folder);
    let ended = Summary::read(folder)?;
    let stage = match ended {
        Some(_) => Stage::Ended,
        None if is_live => Stage::Watched,
        None => Stage::Killed,
    };
    let (optimizer, history) = read(runner, config, folder, stage)?;
    let mut summary = ended.unwrap_or_else(|| so_far(config, &optimizer, &history));
    summary.score(config, &history);
    // The page points to the archive, which a folder from an older release has yet to get.
    if stage == Stage::Ended && config.output.archive && !folder.join(members::ARCHIVE).exists() {
        results::write_archive(folder, &optimizer, super::is_worth_syncing(&optimizer))?;
    }
    let findings = Findings::new(&summary, &optimizer, &history);
    super::report::write(folder, config, findings, stage, None)?;
    // The run may have ended meanwhile, and its last page must not stay replaced by an older one.
    if stage != Stage::Ended && Summary::read(folder)?.is_some() {
        return report(runner, folder, overrides);
    }
    Ok(())
}

pub(crate) fn status(runner: &Runner, folder: &Path) -> Result<RunStatus, Error> {
    folder::require_run(folder)?;
    let mut status = RunStatus::read(folder, heartbeat::is_live(folder))?;
    status.jobs = super::jobs::JobCounts::of(folder);
    // The config may need a problem or a plugin that is not here. The counts stand without it.
    if status.state == State::Killed
        && let Ok(config) = runner.load_to_read(&folder.join(folder::CONFIG), &[])
        && let Ok((optimizer, history)) = read(runner, &config, folder, Stage::Killed)
    {
        let summary = so_far(&config, &optimizer, &history);
        (status.front_size, status.hypervolume) = (Some(summary.front_size), summary.hypervolume);
        (status.noise, status.reliability) = (summary.noise, summary.reliability);
    }
    Ok(status)
}

/// The run's archive as it stands, or its front if it has no archive or nothing feasible.
pub(crate) fn best_designs(
    runner: &Runner,
    config: &Config,
    folder: &Path,
) -> Result<Table, Error> {
    let names: Vec<&str> = (variable_names(config.problem()))
        .chain(result_names(config.problem()))
        .collect();
    let ended = Summary::read(folder)?;
    let has_archive = config.output.archive && ended.as_ref().is_none_or(|it| it.feasible);
    let path = folder.join(if has_archive {
        members::ARCHIVE
    } else {
        members::FRONT
    });
    // While a run has not ended, its log is ahead of its tables.
    let is_bare = ended
        .as_ref()
        .is_some_and(|it| it.is_waiting() && it.front_size == 0);
    if path.exists() && !is_bare && (ended.is_some() || folder::require_run(folder).is_err()) {
        return Ok(Table::read(&path, &names)?);
    }
    folder::require_run(folder)?;
    let (optimizer, _) = read(runner, config, folder, Stage::Watched)?;
    let mut text = Vec::new();
    let (archive, front) = (optimizer.archive(), optimizer.front());
    let written = if !archive.is_empty() {
        members::write_archive(&optimizer, &archive, &mut text)
    } else if !front.is_empty() {
        members::write_front(&optimizer, &front, &mut text)
    } else {
        let fault = format!("the run in {} has no results yet", folder.display());
        return Err(Error::input(fault));
    };
    written.map_err(Error::failed)?;
    if ended.is_none() {
        let done = optimizer.evaluations();
        runner.note(format!(
            "the run has not ended; these are its designs after {done} evaluations"
        ));
    }
    Ok(Table::parse(folder.display().to_string(), text, &names)?)
}

pub(super) fn read(
    runner: &Runner,
    config: &Config,
    folder: &Path,
    stage: Stage,
) -> Result<(Optimizer, History), Error> {
    let mut runner = runner.clone();
    // A checkpoint that is just being replaced, or a line half written, is no cause for a warning.
    if stage != Stage::Ended {
        (runner.verbosity, runner.host) = (Verbosity::Silent, None);
    }
    let config = &config.as_stored_in(folder);
    let restored = restore::restore(Driver::alone(&runner, config, folder), Access::Read)?;
    let history = match stage {
        Stage::Ended => restored.progress.finish(&restored.optimizer),
        _ => restored.progress.so_far(&restored.optimizer),
    };
    Ok((restored.optimizer, history))
}

fn so_far(config: &Config, optimizer: &Optimizer, history: &History) -> Summary {
    results::summarize(config, optimizer, &optimizer.front(), None, history)
}
