//! How far a run is, by its files alone. It needs neither the problem's program nor its code.

use std::fs;
use std::path::Path;

use serde::Serialize;

use super::attempts::Attempts;
use super::heartbeat::Beat;
use super::jobs::JobCounts;
use super::{Noise, Reliabilities, Summary, checkpoint, folder, log};
use crate::error::Error;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum State {
    Running,
    /// It starts nothing new.
    Stopping,
    Finished,
    /// Stopped by a signal or by request, with its state saved.
    Interrupted,
    Failed,
    /// Between the steps of a run by hand.
    Waiting,
    /// It is neither alive nor has it ended in good order.
    #[default]
    Killed,
}

impl State {
    pub(crate) fn is_live(self) -> bool {
        matches!(self, Self::Running | Self::Stopping)
    }
}

/// The fields are the keys of `optimize status --json`.
#[derive(Debug, Default, Serialize)]
pub(crate) struct RunStatus {
    pub(crate) state: State,
    pub(crate) stop_reason: Option<String>,
    pub(crate) evaluations: u64,
    pub(crate) budget: Option<u64>,
    pub(crate) failed: u64,
    pub(crate) in_flight: usize,
    /// Points that wait for results from outside, and those of them that have yet to be asked for.
    pub(crate) open: usize,
    #[serde(skip)]
    pub(crate) added: usize,
    pub(crate) front_size: Option<usize>,
    pub(crate) hypervolume: Option<f64>,
    pub(crate) noise: Option<Noise>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) reliability: Option<Reliabilities>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) jobs: Option<JobCounts>,
    pub(crate) seconds: Option<f64>,
    pub(crate) seconds_left: Option<f64>,
    pub(crate) host: Option<String>,
    /// Since the last beat.
    pub(crate) seconds_silent: Option<f64>,
    /// Evaluations a second.
    #[serde(skip)]
    pub(crate) pace: Option<f64>,
}

impl RunStatus {
    pub(crate) fn read(folder: &Path, is_live: bool) -> Result<Self, Error> {
        let [budget, time_limit] = stop_rules(folder);
        // In this order: a run that ends writes its summary, and then removes its beat.
        let (beat, summary) = (Beat::read(folder), Summary::read(folder)?);
        let mut status = match (summary, beat) {
            (Some(summary), _) => Self::ended(summary),
            (None, Some(beat)) if is_live => Self::beating(beat),
            (None, beat) => Self::stored(folder, beat.as_ref())?,
        };
        if is_live && !status.state.is_live() {
            (status.state, status.stop_reason) = (State::Running, None);
        }
        status.budget = budget.map(|it| it as u64);
        if status.stop_reason.is_none() {
            status.seconds_silent = Beat::age(folder).map(|it| it.as_secs_f64());
        }
        // Past its budget it is confirming, and no rule says for how long.
        if status.state == State::Running && status.budget.is_none_or(|it| it >= status.evaluations)
        {
            let left = |(budget, pace): (f64, f64)| (budget - status.evaluations as f64) / pace;
            let by_budget = budget.zip(status.pace).map(left);
            let by_time = time_limit
                .zip(status.seconds)
                .map(|(all, spent)| all - spent);
            let least = by_budget.into_iter().chain(by_time).reduce(f64::min);
            status.seconds_left = least.map(|it| it.max(0.0));
        }
        Ok(status)
    }

    /// Whether the run in `folder` has stored an evaluation that succeeded.
    pub(crate) fn has_result(folder: &Path) -> bool {
        Self::stored(folder, None).is_ok_and(|it| it.evaluations > it.failed)
    }

    fn ended(summary: Summary) -> Self {
        Self {
            state: if summary.is_complete() {
                State::Finished
            } else if summary.is_interrupted() {
                State::Interrupted
            } else if summary.is_waiting() {
                State::Waiting
            } else {
                State::Failed
            },
            open: summary.open,
            added: summary.added,
            evaluations: summary.evaluations,
            failed: summary.failed,
            front_size: Some(summary.front_size),
            hypervolume: summary.hypervolume,
            noise: summary.noise,
            reliability: summary.reliability,
            seconds: Some(summary.seconds),
            stop_reason: Some(summary.stop_reason),
            ..Self::default()
        }
    }

    fn beating(beat: Beat) -> Self {
        Self {
            state: if beat.is_stopping {
                State::Stopping
            } else {
                State::Running
            },
            evaluations: beat.evaluations,
            failed: beat.failed,
            in_flight: beat.in_flight,
            front_size: Some(beat.front_size),
            hypervolume: beat.hypervolume,
            noise: beat.noise,
            reliability: beat.reliability,
            seconds: Some(beat.seconds),
            host: beat.host,
            pace: beat.pace,
            ..Self::default()
        }
    }

    /// What a resume would go on from.
    fn stored(folder: &Path, beat: Option<&Beat>) -> Result<Self, Error> {
        let (evaluations, failed) = if folder.join(log::FILE).exists() {
            let attempts = Attempts::read(folder)?;
            (attempts.evaluations, attempts.failed())
        } else {
            let mut names = [checkpoint::FILE, checkpoint::PREVIOUS].into_iter();
            let saved = names.find_map(|name| checkpoint::load(&folder.join(name)).ok());
            saved.map_or((0, 0), |(_, it)| (it.reported(), it.failed()))
        };
        Ok(Self {
            evaluations,
            failed,
            seconds: beat.map(|it| it.seconds),
            host: beat.and_then(|it| it.host.clone()),
            ..Self::default()
        })
    }
}

/// `stop.evaluations` and `stop.seconds`.
fn stop_rules(folder: &Path) -> [Option<f64>; 2] {
    let text = fs::read_to_string(folder.join(folder::CONFIG)).unwrap_or_default();
    let config: toml::Table = text.parse().unwrap_or_default();
    ["evaluations", "seconds"].map(|key| {
        let value = config.get("stop")?.get(key)?;
        value.as_float().or(value.as_integer().map(|it| it as f64))
    })
}
