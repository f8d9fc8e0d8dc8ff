//! `summary.json`: the figures of a run. It is written last, so it also says that a run has ended.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use emo::StopReason;
use serde::{Deserialize, Serialize};

use super::progress::History;
use super::{DesignCounts, Noise, Reliabilities};
use crate::config::Config;
use crate::error::Error;

pub(super) const FILE: &str = "summary.json";
pub(super) const FORMAT: u32 = 1;
/// The `stop_reason` of a run whose evaluator gave up.
pub(super) const ERROR: &str = "error";
/// The `stop_reason` after an `ask` or a `tell` that leaves something to do.
pub(super) const WAITING: &str = "waiting";

/// The figures of a run, as `summary.json` has them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The version of the run folder's layout.
    pub format: u32,
    /// The seed of the search.
    pub seed: u64,
    /// How many evaluations were used, failed ones included.
    pub evaluations: u64,
    /// How many of them failed.
    pub failed: u64,
    /// How many points have an id and wait for their results, in a run by hand or on a cluster.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub open: usize,
    /// How many of those are designs that `tell` has added, and that nobody has been asked for yet.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub added: usize,
    /// How many designs the evaluations went to, if the run has a log, and scenarios or tolerances.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub designs: Option<DesignCounts>,
    /// The [name](StopReason::name) of the reason, `error` if the evaluator gave up, or `waiting`
    /// between the steps of a run by hand.
    pub stop_reason: String,
    /// The time of the search, summed over the first run and every resume.
    pub seconds: f64,
    /// The rows of `front.csv`.
    pub front_size: usize,
    /// Whether they meet the constraints. If not, they are the least-violating points.
    pub feasible: bool,
    /// The rows of `archive.csv`, if the run keeps one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub archive_size: Option<usize>,
    /// How many designs that archive has dropped to stay within its limit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub archive_thinned: Option<u64>,
    /// The feasible front's hypervolume, if there is a reference point.
    pub hypervolume: Option<f64>,
    /// The feasible front's IGD+, if the true front is known.
    pub igd_plus: Option<f64>,
    /// Whether `hypervolume` is exact, and not an estimate.
    pub hypervolume_exact: Option<bool>,
    /// What the indicators were taken on: `ideal_nadir` for objectives scaled by the true ideal and
    /// nadir, or `raw`.
    pub scaling: Option<String>,
    /// The hypervolume's reference point, on that scale.
    pub reference: Option<Vec<f64>>,
    /// The share of their time that several workers spent evaluating.
    pub busy: Option<f64>,
    /// What was set or found out about noise, unless the run was simply taken to be exact.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub noise: Option<Noise>,
    /// How reliable the front is, if the run has tolerances.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reliability: Option<Reliabilities>,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

impl Summary {
    /// The summary in `folder`, unless its run has not ended or the file is damaged. A resume
    /// writes it again.
    pub(crate) fn read(folder: &Path) -> Result<Option<Self>, Error> {
        #[derive(Deserialize)]
        struct Versioned {
            format: u32,
        }
        let path = folder.join(FILE);
        let bytes = match fs::read(&path) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(None),
            read => read.map_err(|cause| Error::reading(&path, cause))?,
        };
        match serde_json::from_slice(&bytes) {
            Ok(Versioned { format }) if format > FORMAT => Err(Error::reading(
                &path,
                format!(
                    "it has format {format}, from a newer release; this one reads format {FORMAT}"
                ),
            )),
            _ => Ok(serde_json::from_slice(&bytes).ok()),
        }
    }

    /// Takes the indicators of the final front, and says on which scale they are.
    pub(super) fn score(&mut self, config: &Config, history: &History) {
        let (scoring, last) = (config.scoring(), history.samples.last());
        let scaling = config.true_front().map_or("raw", |_| "ideal_nadir");
        self.hypervolume = last.and_then(|sample| sample.hypervolume);
        self.igd_plus = last.and_then(|sample| sample.igd_plus);
        self.hypervolume_exact = history.hypervolume.map(|it| it.is_exact());
        self.scaling = scoring.as_ref().map(|_| scaling.to_owned());
        self.reference = scoring.map(|scoring| scoring.reference().to_vec());
    }

    pub(super) fn write(&self, out: &mut impl Write) -> io::Result<()> {
        serde_json::to_writer_pretty(&mut *out, self)?;
        writeln!(out)
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.stop_reason == StopReason::Interrupted.name()
    }

    pub(crate) fn is_waiting(&self) -> bool {
        self.stop_reason == WAITING
    }

    /// Whether the run ended by one of its stop rules, with something to show.
    pub(crate) fn is_complete(&self) -> bool {
        let failures = [StopReason::MaxFailures, StopReason::Infeasible].map(StopReason::name);
        let has_failed = self.stop_reason == ERROR || failures.contains(&&*self.stop_reason);
        !has_failed && !self.is_interrupted() && !self.is_waiting() && self.front_size > 0
    }
}
