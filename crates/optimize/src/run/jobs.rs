//! A run whose evaluations are a scheduler's jobs, and so outlive it.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use emo::{Failure, Job, Optimizer, StopReason};
use serde::Serialize;

use super::asked::{Asked, Status};
use super::attempts::Attempts;
use super::recorder::Recorder;
use super::{Driver, StopRequest, folder, log};
use crate::error::Error;
use crate::evaluate::files::{STDOUT_LOG, work};
use crate::evaluate::program::{Commands, LEFT, Program};

impl Driver<'_> {
    pub(super) fn evaluate_on_slurm(
        self,
        optimizer: &mut Optimizer,
        program: &Program,
        recorder: &mut Recorder<'_>,
    ) -> Result<StopReason, emo::Error> {
        let (own_stop, sweep_stop) = (StopRequest::to(self.folder), self.sweep_stop);
        let mut asked = Asked::open(self.folder, self.config);
        // A confirmation's jobs are no open points of the search. The same command adopts them.
        let is_confirming = recorder.is_confirming;
        let mut before = |job: &Job<'_>| {
            if own_stop.is_made() || sweep_stop.is_some_and(StopRequest::is_made) {
                return Err(Failure::fatal(LEFT));
            } else if is_confirming {
                return Ok(());
            }
            let asked = asked.as_mut().map_err(Failure::fatal)?;
            asked.note(job, Status::Submitted).map_err(Failure::fatal)
        };
        match program.on_slurm(&mut before, |it| optimizer.run_on(it, recorder)) {
            Err(emo::Error::Fatal { cause, .. }) if cause == LEFT => Ok(StopReason::Interrupted),
            stopped => stopped,
        }
    }

    /// The failed evaluations for which an earlier `--retry-failed` has left a job.
    pub(super) fn retries_out(self) -> Result<Vec<log::Entry>, Error> {
        if !self.config.has_scheduler() || !self.folder.join(log::FILE).exists() {
            return Ok(Vec::new());
        }
        let mut failed = Attempts::read(self.folder)?.failed_entries(self.config.problem());
        failed.retain(|it| work::has_job(self.folder, it.id));
        Ok(failed)
    }

    /// Keeps the job in a failure's folder from being collected as its retry.
    pub(super) fn forget_failed_job(self, id: u64) -> Result<(), Error> {
        match work::has_job(self.folder, id) {
            true => Ok(()),
            false => folder::remove(&work::folder(self.folder, id).join(work::SCRIPT)),
        }
    }
}

/// The jobs that have no row in the log yet, as their folders show them. Slurm is not asked.
#[derive(Debug, Default, Serialize)]
pub(crate) struct JobCounts {
    not_started: usize,
    started: usize,
    ended: usize,
}

impl JobCounts {
    /// `None` if the run in `run` has no such job, or no log to tell by.
    pub(super) fn of(run: &Path) -> Option<Self> {
        let mut ids = BTreeSet::from_iter(work::ids(run).ok()?);
        ids.retain(|&id| work::has_job(run, id));
        let mut lines = log::Lines::open(run, 0).ok()?;
        while !ids.is_empty()
            && let Some((_, line)) = lines.next().ok()?
        {
            let id = log::checked_fields(line).and_then(|it| it.split_once(",ok,")?.0.parse().ok());
            id.map(|id| ids.remove(&id));
        }
        let mut counts = Self::default();
        for folder in ids.iter().map(|&id| work::folder(run, id)) {
            match [work::EXIT, STDOUT_LOG].map(|file| folder.join(file).exists()) {
                [true, _] => counts.ended += 1,
                [_, true] => counts.started += 1,
                _ => counts.not_started += 1,
            }
        }
        (!ids.is_empty()).then_some(counts)
    }

    pub(crate) fn in_words(&self) -> String {
        let counts = [
            (self.not_started, "not started"),
            (self.started, "started"),
            (self.ended, "ended and not yet collected"),
        ];
        let words = counts
            .iter()
            .filter(|it| it.0 > 0)
            .map(|(count, how)| format!("{count} {how}"));
        Vec::from_iter(words).join(", ")
    }
}

/// Whether the run in `run` has a job that has given a result, or may yet.
pub(super) fn has_any(run: &Path) -> bool {
    work::ids(run).is_ok_and(|ids| ids.into_iter().any(|id| work::has_job(run, id)))
}

/// Cancels the jobs that the run in `run` has left with Slurm, before another run takes its folder.
pub(super) fn cancel(run: &Path) {
    // The config is not loaded, since its templates may have gone.
    let options = || {
        let config: toml::Table = fs::read_to_string(run.join(folder::CONFIG))
            .ok()?
            .parse()
            .ok()?;
        let table = config.get("evaluation")?;
        let options = table
            .get("options")
            .and_then(|it| it.clone().try_into().ok());
        (table.get("scheduler")?.as_str()? == "slurm").then(|| options.unwrap_or_else(Vec::new))
    };
    if let Some(options) = options() {
        Commands::new(run, &options, Arc::default()).cancel(&[]);
    }
}
