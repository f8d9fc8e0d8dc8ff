//! What `check` and `evaluate` have in place of a run: a temporary folder, and numbers of their own.

use std::path::Path;

use emo::{Job, Problem, Scenario};
use tempfile::TempDir;

use super::signals::Signals;
use crate::config::{Config, Source};
use crate::error::Error;
use crate::evaluate::files::{Keep, work};
use crate::held_folder::HeldFolder;
use crate::runner::Runner;
use crate::wording::excerpt;

/// The id of `check`'s first evaluation; `evaluate` adds the row's number. No run of a program gets
/// this far, and it still fits a program's 32-bit integer.
const FIRST_ID: u64 = 1_000_000_000;

/// The scenario of each of a design's evaluations. Without scenarios, it has one evaluation.
pub(super) fn scenarios(problem: &Problem) -> Vec<Option<&Scenario>> {
    match problem.scenarios() {
        [] => vec![None],
        scenarios => scenarios.iter().map(Some).collect(),
    }
}

/// The job whose id is `number` past [`FIRST_ID`].
pub(super) fn job<'a>(
    config: &Config,
    number: usize,
    worker: usize,
    point: &'a [f64],
    scenario: Option<&'a Scenario>,
) -> Job<'a> {
    let job = Job::new(FIRST_ID + number as u64, worker, point).in_run(config.seed);
    scenario.into_iter().fold(job, Job::in_scenario)
}

/// Words to follow the name of an evaluation.
pub(super) fn in_scenario(scenario: Option<&Scenario>) -> String {
    String::from_iter(scenario.map(|it| format!(" in the scenario {}", excerpt(it.name()))))
}

/// The folder that a program gets as `NDLU_RUN`. It is removed when this is dropped, unless work
/// folders are left in it for the user.
pub(super) struct Scratch<'a> {
    runner: &'a Runner,
    /// Only a program needs one.
    folder: Option<TempDir>,
    keep: Keep,
}

impl<'a> Scratch<'a> {
    pub(super) fn new(
        runner: &'a Runner,
        config: &Config,
        signals: &Signals,
    ) -> Result<Self, Error> {
        // Jobs do not end with this process, so it has to live to cancel them.
        if config.has_scheduler() {
            signals.interrupt(runner)?;
        }
        let is_needed = matches!(config.source, Source::Program(_));
        // A cluster's nodes each have a temporary folder of their own.
        let place = match config.has_scheduler() {
            true => ".".into(),
            false => std::env::temp_dir(),
        };
        let create = || tempfile::Builder::new().prefix("ndlu-").tempdir_in(&place);
        let folder = is_needed.then(create).transpose();
        Ok(Self {
            runner,
            folder: folder.map_err(|cause| Error::writing(&place, cause))?,
            keep: config.files().map_or(Keep::None, |files| files.keep),
        })
    }

    pub(super) fn folder(&self) -> HeldFolder {
        HeldFolder::new(self.folder.as_ref().map_or(Path::new(""), TempDir::path))
    }

    /// Removes a finished evaluation's folder, unless `problem.keep` asks for it. There is no
    /// archive here, so `"front"` keeps only failures.
    pub(super) fn tidy(&self, id: u64, has_failed: bool) {
        let stays = self.keep == Keep::All || (self.keep == Keep::Front && has_failed);
        if let Some(folder) = self.folder.as_ref().filter(|_| !stays) {
            // What is left is reported at the end.
            let _ = work::remove(folder.path(), id);
        }
    }
}

impl Drop for Scratch<'_> {
    fn drop(&mut self) {
        let has_work = |folder: &mut TempDir| {
            self.keep != Keep::None && work::ids(folder.path()).is_ok_and(|ids| !ids.is_empty())
        };
        if let Some(folder) = self.folder.take_if(has_work) {
            let work = folder.keep().join(work::FOLDER);
            (self.runner).note(format!("work folders are kept in {}", work.display()));
        }
    }
}
