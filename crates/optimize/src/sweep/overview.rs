//! How far a whole sweep is, for `optimize status`.

use serde::Serialize;

use super::Sweep;
use super::status::Status;
use crate::error::Error;
use crate::run::{RunStatus, State, heartbeat};

/// The fields are the keys of `optimize status --json`.
#[derive(Debug, Default, Serialize)]
pub(crate) struct SweepStatus {
    pub(crate) state: State,
    pub(crate) runs: usize,
    pub(crate) runs_done: usize,
    pub(crate) runs_failed: usize,
    /// Interrupted or killed.
    pub(crate) runs_unfinished: usize,
    pub(crate) runs_missing: usize,
    pub(crate) evaluations: u64,
    pub(crate) budget: Option<u64>,
    pub(crate) failed: u64,
    pub(crate) in_flight: usize,
    pub(crate) seconds_left: Option<f64>,
    pub(crate) running: Vec<LiveRun>,
}

#[derive(Debug, Serialize)]
pub(crate) struct LiveRun {
    pub(crate) folder: String,
    #[serde(flatten)]
    pub(crate) status: RunStatus,
}

impl Sweep {
    /// Whether a process is at work in the sweep's own folder, and in that of each run. Shards and
    /// Python's executors show only in the runs'.
    fn liveness(&self) -> (bool, Vec<bool>) {
        let runs = (0..self.manifest.runs()).map(|run| self.run_folder(run));
        let mut live = heartbeat::are_live(&Vec::from_iter(runs.chain([self.folder.clone()])));
        let is_live = live.contains(&true);
        live.pop();
        (is_live, live)
    }

    pub(super) fn is_live(&self) -> bool {
        self.liveness().0
    }

    pub(crate) fn overview(&self) -> Result<SweepStatus, Error> {
        let (is_live, live) = self.liveness();
        let mut all = SweepStatus {
            runs: live.len(),
            budget: Some(0),
            ..SweepStatus::default()
        };
        let (mut evaluations_left, mut has_killed_run) = (0.0, false);
        for (run, is_live) in live.into_iter().enumerate() {
            let (stored, budget) = (self.status(run)?, self.manifest.point_of(run).budget);
            let status = match stored {
                Status::Missing => RunStatus::default(),
                _ => RunStatus::read(&self.run_folder(run), is_live)?,
            };
            all.budget = (all.budget.zip(budget)).map(|(sum, more)| sum.saturating_add(more));
            all.evaluations = all.evaluations.saturating_add(status.evaluations);
            all.failed = all.failed.saturating_add(status.failed);
            all.in_flight += status.in_flight;
            if is_live || matches!(stored, Status::Unfinished | Status::Missing) {
                evaluations_left += budget.unwrap_or(0).saturating_sub(status.evaluations) as f64;
            }
            match stored {
                _ if is_live => {
                    let folder = self.manifest.run_folder(run);
                    all.running.push(LiveRun { folder, status });
                }
                Status::Done(_) => all.runs_done += 1,
                Status::Failed(_) => all.runs_failed += 1,
                Status::Missing => all.runs_missing += 1,
                Status::Unfinished => {
                    all.runs_unfinished += 1;
                    has_killed_run |= status.state == State::Killed;
                }
            }
        }
        all.state = match all.runs - all.runs_done {
            _ if is_live && self.stop_request.is_made() => State::Stopping,
            _ if is_live => State::Running,
            0 => State::Finished,
            left if left == all.runs_failed => State::Failed,
            _ if has_killed_run => State::Killed,
            _ => State::Interrupted,
        };
        let pace: f64 = all.running.iter().filter_map(|it| it.status.pace).sum();
        let is_known = all.state == State::Running && all.budget.is_some() && pace > 0.0;
        all.seconds_left = is_known.then(|| evaluations_left / pace);
        Ok(all)
    }
}
