//! `progress.csv`: the front's size and indicators at about 50 points of a run.
//!
//! Samples fall on multiples of a power of two. So those of a longer run are among those of a
//! shorter one, and a run that was extended writes the same file as one that was not.

use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use emo::indicators::{Hypervolume, Scoring};
use emo::{Optimizer, Search};
use serde::{Deserialize, Serialize};

use super::past_fronts::PastFronts;
use crate::config::{Config, Source, TrueFront};
use crate::error::Error;
use crate::tables::cells;

pub(super) const FILE: &str = "progress.csv";
const COLUMNS: [&str; 4] = ["evaluations", "front_size", "hypervolume", "igd_plus"];
const MOST_SAMPLES: u64 = 70;
/// A noisy run has to estimate its front for each sample, so it takes only four each time its length
/// doubles.
const MOST_NOISY_SAMPLES: u64 = 8;

/// The scoring that any run may do each time its length doubles.
const ALLOWANCE_PER_DOUBLING: Duration = Duration::from_millis(30);
/// The scoring that one evaluation pays for: a fraction of the least it can cost.
const ALLOWANCE_IN_PROCESS: Duration = Duration::from_nanos(100);
const ALLOWANCE_OUTSIDE: Duration = Duration::from_micros(100);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sample {
    pub(crate) evaluations: u64,
    /// The feasible members of the first front.
    pub(crate) front_size: usize,
    pub(crate) hypervolume: Option<f64>,
    pub(crate) igd_plus: Option<f64>,
}

/// The progress of a run, up to its end or to the present.
#[derive(Debug)]
pub(super) struct History {
    /// They end with the optimizer as it is.
    pub(super) samples: Vec<Sample>,
    pub(super) fronts: PastFronts,
    /// That of the last sample, in full.
    pub(super) hypervolume: Option<Hypervolume>,
}

/// How much care a sample's figures get.
#[derive(Clone, Copy, PartialEq)]
enum Care {
    /// Quick scores, if the run can afford them.
    Passing,
    /// Quick scores.
    Interim,
    Final,
}

#[derive(Clone)]
pub(super) struct Progress {
    samples: Vec<Sample>,
    fronts: PastFronts,
    /// A built-in problem has its scale from the start, and so needs no past fronts.
    keeps_fronts: bool,
    search: Search,
    next: u64,
    /// The length of the run if it is known, which spares taking samples that would be dropped.
    planned: u64,
    scoring: Option<Arc<Scoring>>,
    allowance: Duration,
}

impl Progress {
    /// Goes on from `samples` and `fronts`, which were taken up to `evaluations`.
    pub(super) fn new(
        config: &Config,
        samples: Vec<Sample>,
        fronts: PastFronts,
        evaluations: u64,
    ) -> Self {
        let is_outside = matches!(config.source, Source::Program(_) | Source::Caller(..));
        let is_planned = config.stop.budget_alone() && !is_outside;
        let mut progress = Self {
            samples,
            fronts,
            keeps_fronts: config.output.indicators
                && !matches!(config.true_front(), Some(TrueFront::BuiltIn(_))),
            search: config.search,
            next: 0,
            planned: config.budget().filter(|_| is_planned).unwrap_or(0),
            scoring: config.scoring(),
            allowance: if is_outside {
                ALLOWANCE_OUTSIDE
            } else {
                ALLOWANCE_IN_PROCESS
            },
        };
        progress.schedule_after(evaluations);
        progress
    }

    pub(super) fn samples(&self) -> &[Sample] {
        &self.samples
    }

    #[inline]
    pub(super) fn is_due(&self, optimizer: &Optimizer) -> bool {
        let evaluations = optimizer.evaluations();
        let noisy_stride = || evaluations.div_ceil(MOST_NOISY_SAMPLES).next_power_of_two();
        evaluations >= self.next
            && (optimizer.is_noisy() != Some(true) || evaluations.is_multiple_of(noisy_stride()))
    }

    pub(super) fn fronts(&self) -> &PastFronts {
        &self.fronts
    }

    pub(super) fn record(&mut self, optimizer: &Optimizer) {
        self.take_sample(optimizer, Care::Passing);
        self.schedule_after(optimizer.evaluations());
    }

    pub(super) fn finish(self, optimizer: &Optimizer) -> History {
        self.into_history(optimizer, Care::Final)
    }

    /// The history of a search that has only told its feasible front, after so many evaluations.
    pub(super) fn of_fronts(config: &Config, fronts: &[(u64, Vec<f64>)]) -> History {
        let mut progress = Self::new(config, Vec::new(), PastFronts::default(), 0);
        let (objectives, mut hypervolume) = (config.problem().objectives().len(), None);
        for (number, (evaluations, front)) in (1..).zip(fronts) {
            let care = match number == fronts.len() {
                true => Care::Final,
                false => Care::Interim,
            };
            let sample;
            (sample, hypervolume) = progress.measure(*evaluations, front, objectives, care);
            progress.samples.push(sample);
        }
        History {
            samples: progress.samples,
            fronts: progress.fronts,
            hypervolume,
        }
    }

    /// The history of a run that goes on.
    pub(super) fn so_far(&self, optimizer: &Optimizer) -> History {
        self.clone().into_history(optimizer, Care::Interim)
    }

    fn into_history(mut self, optimizer: &Optimizer, care: Care) -> History {
        let hypervolume = self.take_sample(optimizer, care);
        History {
            samples: self.samples,
            fronts: self.fronts,
            hypervolume,
        }
    }

    /// Whether a sample is from before the run kept its past fronts.
    pub(super) fn lacks_fronts(&self) -> bool {
        self.keeps_fronts
            && (self.samples.iter()).any(|it| self.fronts.at(it.evaluations).is_none())
    }

    /// Takes the front of `optimizer` for that of the sample at its evaluations, if that lacks one.
    pub(super) fn recall_front(&mut self, optimizer: &Optimizer) {
        let evaluations = optimizer.evaluations();
        let sample = self
            .samples
            .binary_search_by_key(&evaluations, |it| it.evaluations);
        if sample.is_ok() && self.fronts.at(evaluations).is_none() {
            let objectives = optimizer.problem().objectives().len();
            self.fronts
                .add(evaluations, &optimizer.front_objectives(), objectives);
        }
    }

    /// Measures the samples again, on a new scale. One whose front was not kept whole is left
    /// without indicators.
    pub(super) fn rescore(&mut self, objectives: usize) {
        let rescored = |sample: &Sample| {
            let front = self.fronts.at(sample.evaluations);
            match front.filter(|it| it.len() == sample.front_size * objectives) {
                Some(front) => {
                    self.measure(sample.evaluations, front, objectives, Care::Passing)
                        .0
                }
                None => Sample {
                    hypervolume: None,
                    igd_plus: None,
                    ..*sample
                },
            }
        };
        self.samples = self.samples.iter().map(rescored).collect();
    }

    fn take_sample(&mut self, optimizer: &Optimizer, care: Care) -> Option<Hypervolume> {
        let evaluations = optimizer.evaluations();
        let objectives = optimizer.problem().objectives().len();
        // The front that `auto` and `random` write is chosen from its archive, which is too dear for each sample.
        let is_chosen = care == Care::Final && self.search != Search::Nsga2;
        let front: Vec<f64> = if is_chosen {
            let feasible = optimizer.front().into_iter().filter(|it| it.is_feasible());
            feasible.flat_map(|it| it.objectives()).copied().collect()
        } else if self.keeps_fronts || self.scoring.is_some() {
            optimizer.front_objectives()
        } else {
            Vec::new()
        };
        let (mut sample, hypervolume) = self.measure(evaluations, &front, objectives, care);
        if front.is_empty() && !is_chosen {
            sample.front_size = optimizer.feasible_front_len();
        }
        self.thin(evaluations);
        self.samples.push(sample);
        if self.keeps_fronts {
            self.fronts.add(evaluations, &front, objectives);
        }
        hypervolume
    }

    fn schedule_after(&mut self, evaluations: u64) {
        let stride = stride(self.planned.max(evaluations.saturating_add(1)));
        self.next = (evaluations / stride + 1).saturating_mul(stride);
    }

    fn thin(&mut self, evaluations: u64) {
        let stride = stride(evaluations);
        let stays = |at: u64| at.is_multiple_of(stride) && at < evaluations;
        self.samples.retain(|it| stays(it.evaluations));
        self.fronts.retain(stays);
    }

    fn measure(
        &self,
        evaluations: u64,
        front: &[f64],
        objectives: usize,
        care: Care,
    ) -> (Sample, Option<Hypervolume>) {
        let front_size = front.len() / objectives;
        let scoring = self.scoring.as_deref().filter(|scoring| {
            care != Care::Passing || self.can_afford(scoring.quick_cost(front_size), evaluations)
        });
        let hypervolume = scoring.and_then(|scoring| match care {
            Care::Final => scoring.hypervolume(front).ok(),
            Care::Passing | Care::Interim => scoring.quick_hypervolume(front).ok(),
        });
        let sample = Sample {
            evaluations,
            front_size,
            hypervolume: hypervolume.map(|it| it.value()).filter(|it| it.is_finite()),
            igd_plus: scoring
                .and_then(|scoring| scoring.igd_plus(front).ok()?)
                .filter(|it| it.is_finite()),
        };
        (sample, hypervolume)
    }

    /// Judged by a model and not by the clock, so that the file is the same on every machine.
    fn can_afford(&self, cost: Duration, evaluations: u64) -> bool {
        let each = self.allowance.as_secs_f64()
            + ALLOWANCE_PER_DOUBLING.as_secs_f64() / evaluations as f64;
        let gap = ((cost.as_secs_f64() / each) as u64).checked_next_power_of_two();
        gap.is_some_and(|gap| evaluations.is_multiple_of(gap))
    }
}

fn stride(evaluations: u64) -> u64 {
    evaluations.div_ceil(MOST_SAMPLES).next_power_of_two()
}

pub(super) fn write(samples: &[Sample], out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{}", COLUMNS.join(","))?;
    let mut row = cells::Row::default();
    for sample in samples {
        row.integer(sample.evaluations)
            .integer(sample.front_size as u64);
        row.optional([sample.hypervolume, sample.igd_plus]);
        out.write_all(row.finish().as_bytes())?;
    }
    Ok(())
}

pub(crate) fn read(folder: &Path) -> Result<Vec<Sample>, Error> {
    let path = folder.join(FILE);
    let text = fs::read_to_string(&path).map_err(|cause| Error::reading(&path, cause))?;
    let damaged = |number| Error::reading(&path, format!("line {number} is damaged"));
    let lines = (1..).zip(text.lines()).skip(1);
    lines
        .map(|(number, line)| read_sample(line).ok_or_else(|| damaged(number)))
        .collect()
}

fn read_sample(line: &str) -> Option<Sample> {
    let mut fields = line.split(',');
    let (evaluations, front_size) = (fields.next()?.parse().ok()?, fields.next()?.parse().ok()?);
    let mut indicator = || match fields.next()? {
        "" => Some(None),
        value => value.parse().ok().map(Some),
    };
    Some(Sample {
        evaluations,
        front_size,
        hypervolume: indicator()?,
        igd_plus: indicator()?,
    })
}
