//! Estimates what share of a design's parts meet every constraint, without making them.
//!
//! For each constraint, a Gaussian process learns from the designs and parts nearby how a part differs from its
//! design. Every design is then judged on the same two thousand offsets, so none gains by a lucky draw. A part
//! counts as good only if it is so by a standard error of the model. So the search gains nothing by going where
//! the model knows little.

use serde::{Deserialize, Serialize};

use super::constants::*;
use super::estimates::Estimate;
use super::evidence::Evidence;
use super::samples::Sample;
use crate::geometry::order::{least, quantile};
use crate::problem::encoding::Coordinates;
use crate::problem::{Problem, excess};
use crate::random::Random;
use crate::surrogate::{Errors, GaussianProcess, Hyperparameters, Inputs, Series, WIDTH};

/// What the model says of one design.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Assessment {
    pub(super) reliability: f64,
    /// The same if the model's errors are all in its favour.
    pub(super) hope: f64,
    /// Whether too many parts fail, or break a constraint that gives no warning. No margin then tells of it.
    pub(super) is_fragile: bool,
    /// The shared parts whose evaluation would tell most.
    pub(super) least_sure: Vec<usize>,
    /// How many parts had been evaluated.
    pub(super) parts: usize,
}

impl Assessment {
    pub(super) fn is_doubtful(&self, problem: &Problem) -> bool {
        self.hope - self.reliability > SETTLED * (1.0 - problem.reliability())
    }
}

/// The offsets of the parts that every design is judged on: Halton's sequence, with its digits shuffled; flat.
pub(super) struct SharedOffsets {
    offsets: Vec<f64>,
    width: usize,
}

impl SharedOffsets {
    pub(super) fn count(problem: &Problem) -> usize {
        ((SHARED_LOSSES / (1.0 - problem.reliability())) as usize).max(SHARED_PARTS)
    }

    pub(super) fn new(problem: &Problem) -> Self {
        let (count, width) = (Self::count(problem), problem.toleranced().len());
        let (mut offsets, mut random) = (vec![0.0; count * width], Random::new(0));
        let primes =
            (2..).filter(|it: &usize| (2..=it.isqrt()).all(|divisor| !it.is_multiple_of(divisor)));
        for ((column, it), base) in problem.toleranced().iter().enumerate().zip(primes) {
            let (mut shares, mut cells) = (vec![0.0; count], 1);
            while cells < count {
                let mut digits = Vec::from_iter(0..base);
                (1..base).for_each(|it| digits.swap(it, random.below(it + 1)));
                for (row, share) in shares.iter_mut().enumerate() {
                    *share = *share * base as f64 + digits[row / cells % base] as f64;
                }
                cells *= base;
            }
            for (row, share) in shares.iter().enumerate() {
                offsets[row * width + column] = it.tolerance.quantile((share + 0.5) / cells as f64);
            }
        }
        Self { offsets, width }
    }

    pub(super) fn get(&self, index: usize) -> &[f64] {
        &self.offsets[index * self.width..][..self.width]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[f64]> {
        self.offsets.chunks_exact(self.width)
    }
}

/// How a constraint is known for a part.
enum Source {
    /// By its formula.
    Computed,
    /// By a process with a series for each scenario.
    Modelled(Box<GaussianProcess>),
    /// Its value does not move until it is broken, so it counts among the losses.
    PassOrFail,
}

/// The model of one neighbourhood.
pub(super) struct PartModel<'a> {
    problem: &'a Problem,
    coordinates: &'a Coordinates,
    /// One for each constraint.
    sources: Vec<Source>,
    /// Above 0 where parts are lost, by failing or by a [`Source::PassOrFail`]. `None` if nothing was.
    losses: Option<GaussianProcess>,
    parts: usize,
}

/// How far past its limit one constraint is in each of some parts, in its worst scenario: by the model's mean,
/// and with its error against the part and for it.
#[derive(Default)]
struct Excesses {
    expected: Vec<f64>,
    feared: Vec<f64>,
    hoped: Vec<f64>,
}

impl<'a> PartModel<'a> {
    /// `hyperparameters` are those of each constraint, and then of the losses. They are tuned by so many `steps`.
    pub(super) fn fit(
        (designs, parts): (&[&Sample], &[&Sample]),
        evidence: &Evidence<'a>,
        coordinates: &'a Coordinates,
        hyperparameters: &mut [Option<Hyperparameters>],
        steps: usize,
    ) -> Self {
        let (problem, all) = (evidence.problem, [designs, parts].concat());
        let mut fit = |slot: usize, members: &[&Sample], series: &[Series], errors| {
            let inputs = Inputs::new(
                &coordinates.of(members.iter().map(|it| &it.point)),
                coordinates.width(),
            );
            let stored = &mut hyperparameters[slot];
            stored.take_if(|it| it.errors() != errors);
            let steps = if stored.is_none() {
                FIRST_PART_TUNING
            } else {
                steps
            };
            let tuned =
                stored.get_or_insert_with(|| Hyperparameters::new(coordinates.width(), errors));
            GaussianProcess::fit(&inputs, series, tuned, steps)
        };
        let sound = Vec::from_iter(all.iter().copied().filter(|it| !it.has_failed()));
        let (mut sources, mut is_lost) = (
            Vec::new(),
            Vec::from_iter(all.iter().map(|it| it.has_failed())),
        );
        for (index, constraint) in problem.constraints().iter().enumerate() {
            let (result, range) = (problem.objectives().len() + index, constraint.range());
            let value = |it: &Sample, scenario: usize| it.tallies_in(scenario)[result].mean;
            let values = |it: &Sample| {
                Vec::from_iter((0..problem.scenario_count()).map(|scenario| value(it, scenario)))
            };
            let breaks = |it: &Sample| values(it).iter().any(|&it| excess(it, range) > 0.0);
            let drawn = Vec::from_iter(designs.iter().map(|it| values(it)));
            let good = parts.iter().filter(|it| !it.has_failed() && !breaks(it));
            let unmoved = good
                .clone()
                .filter(|it| drawn.contains(&values(it)))
                .count();
            let is_noisy = evidence.noisy.binary_search(&result).is_ok();
            sources.push(if problem.computes(result) {
                Source::Computed
            } else if !is_noisy && unmoved as f64 > UNMOVED * good.count() as f64 {
                (is_lost.iter_mut().zip(&all)).for_each(|(is_lost, it)| *is_lost |= breaks(it));
                Source::PassOrFail
            } else {
                let series = Vec::from_iter((0..problem.scenario_count()).map(|scenario| Series {
                    values: sound.iter().map(|it| value(it, scenario)).collect(),
                    origin: Some(if range.1.is_finite() {
                        range.1
                    } else {
                        range.0
                    }),
                    measured: None,
                }));
                let errors = if is_noisy {
                    Errors::Unknown
                } else {
                    Errors::Unlikely
                };
                Source::Modelled(Box::new(fit(index, &sound, &series, errors)))
            });
        }
        let losses = is_lost.contains(&true).then(|| {
            let values = is_lost
                .iter()
                .map(|&it| if it { 1.0 } else { -1.0 })
                .collect();
            // Whether an evaluation fails may be a matter of chance.
            fit(
                sources.len(),
                &all,
                &[Series {
                    values,
                    origin: None,
                    measured: None,
                }],
                Errors::Unknown,
            )
        });
        Self {
            problem,
            coordinates,
            sources,
            losses,
            parts: evidence.parts.all.len(),
        }
    }

    /// Assesses the design at `point`, which has these `columns`. It also gives a margin for each constraint: the design
    /// is just reliable enough when it is that far inside the limits of each.
    ///
    /// Each margin is the same multiple of how much its constraint varies, as the reliability index of Hasofer and Lind is.
    pub(super) fn assess(
        &self,
        point: &[f64],
        columns: &[Estimate],
        shared: &SharedOffsets,
    ) -> (Assessment, Vec<f64>) {
        let problem = self.problem;
        let parts = Vec::from_iter(shared.iter().map(|it| problem.part(point, it)));
        let features = self
            .coordinates
            .of(parts.iter().map(Vec::as_slice).chain([point]));
        let (features, own) = features.split_at(parts.len() * self.coordinates.width());
        // For each part, the worst of its constraints, in their standard deviations.
        let mut worst = Excesses::of_none(parts.len());
        let (mut deviations, mut drawn) = (Vec::new(), f64::NEG_INFINITY);
        for index in 0..self.sources.len() {
            let excesses = |count: usize| {
                let features = &features[..count * own.len()];
                self.excesses(index, own, columns, (&parts[..count], features))
            };
            let (mut found, own_excess) = excesses(WIDTH);
            let mut deviation = found.deviation(own_excess);
            if found
                .feared
                .iter()
                .any(|&it| it > -OUT_OF_REACH * deviation)
                && deviation > 0.0
                || matches!(self.sources[index], Source::Computed)
            {
                found = excesses(parts.len()).0;
                deviation = found.deviation(own_excess);
                worst.take_worse(&found, deviation);
            } else if own_excess > 0.0 {
                worst.take_worse(&Excesses::of_all(parts.len(), f64::INFINITY), 1.0);
            }
            drawn = drawn.max(if deviation > 0.0 {
                own_excess / deviation
            } else {
                drawn
            });
            deviations.push(deviation);
        }
        let mut lost = 0;
        if let Some(process) = &self.losses {
            let mut losses = Excesses::default();
            for chunk in features.chunks(WIDTH * own.len()) {
                let it = &process.predict(chunk, &mut Vec::new())[0];
                let warp = process.warps().next().expect("it has a series");
                (0..chunk.len() / own.len())
                    .for_each(|lane| losses.push(warp.undo(it.mean.0[lane]), it.deviation.0[lane]));
            }
            lost = losses.feared.iter().filter(|&&it| it > 0.0).count();
            // Only the side of 0 counts, since losses have no scale that a margin could be measured on.
            for it in losses.feared.iter_mut().chain(&mut losses.hoped) {
                *it = if *it > 0.0 {
                    f64::INFINITY
                } else {
                    f64::NEG_INFINITY
                };
            }
            worst.take_worse(&losses, 1.0);
        }

        let share = |excesses: &[f64]| {
            excesses.iter().filter(|&&it| it <= 0.0).count() as f64 / parts.len() as f64
        };
        // The most telling part may be on either side of a limit, by the widest margin.
        let sureness = |index: usize| {
            (
                worst.feared[index] <= 0.0 || worst.hoped[index] > 0.0,
                worst.hoped[index].max(-worst.feared[index]),
            )
        };
        let unsure = (0..parts.len()).filter(|&it| !sureness(it).0);
        let assessment = Assessment {
            reliability: share(&worst.feared),
            hope: share(&worst.hoped),
            is_fragile: lost as f64 > (1.0 - problem.reliability()) * parts.len() as f64,
            least_sure: least(unsure.map(|it| (-1.0 / sureness(it).1, it)), LEAST_SURE)
                .iter()
                .map(|it| it.1)
                .collect(),
            parts: self.parts,
        };
        let needed = (problem.reliability() * parts.len() as f64).ceil() as usize;
        let at_target = *worst
            .feared
            .select_nth_unstable_by(needed - 1, f64::total_cmp)
            .1;
        let index = match at_target - drawn {
            index if index.is_finite() => index,
            _ => problem.usual_index(),
        };
        (
            assessment,
            deviations
                .iter()
                .map(|it| (index * it).clamp(f64::MIN, f64::MAX))
                .collect(),
        )
    }

    /// The excesses of one constraint in some parts of a design, and that of the design itself, which has the features
    /// `own`.
    fn excesses(
        &self,
        index: usize,
        own: &[f64],
        columns: &[Estimate],
        (parts, features): (&[Vec<f64>], &[f64]),
    ) -> (Excesses, f64) {
        let problem = self.problem;
        let result = problem.objectives().len() + index;
        let drawn = Vec::from_iter(
            columns
                .iter()
                .skip(result)
                .step_by(problem.result_count())
                .map(|it| it.value),
        );
        let badness = |value: f64| problem.badness(result, value);
        let mut all = Excesses::default();
        match &self.sources[index] {
            Source::PassOrFail => {}
            Source::Computed => {
                parts
                    .iter()
                    .for_each(|it| all.push(badness(problem.computed(result, it)), 0.0));
            }
            Source::Modelled(process) => {
                all = Excesses::of_none(parts.len());
                let origin = process.origin(own);
                for (start, chunk) in (0..).step_by(WIDTH).zip(features.chunks(WIDTH * own.len())) {
                    let changes = process.predict_changes(&origin, chunk);
                    for ((change, warp), &drawn) in changes.iter().zip(process.warps()).zip(&drawn)
                    {
                        let (warped, count) = (warp.apply(drawn), chunk.len() / own.len());
                        let base = drawn - warp.undo(warped);
                        for lane in 0..count {
                            let value = base + warp.undo(warped + change.mean.0[lane]);
                            all.raise(
                                start + lane,
                                badness(value),
                                change.deviation.0[lane] * warp.unit_at(value),
                            );
                        }
                    }
                }
            }
        }
        (all, drawn.into_iter().map(badness).fold(f64::MIN, f64::max))
    }
}

impl Excesses {
    fn of_all(count: usize, excess: f64) -> Self {
        let all = vec![excess; count];
        Self {
            expected: all.clone(),
            feared: all.clone(),
            hoped: all,
        }
    }

    fn of_none(count: usize) -> Self {
        Self::of_all(count, f64::NEG_INFINITY)
    }

    fn push(&mut self, excess: f64, error: f64) {
        self.expected.push(excess);
        self.feared.push(excess + CAUTION * error);
        self.hoped.push(excess - CAUTION * error);
    }

    fn raise(&mut self, part: usize, excess: f64, error: f64) {
        self.expected[part] = self.expected[part].max(excess);
        self.feared[part] = self.feared[part].max(excess + CAUTION * error);
        self.hoped[part] = self.hoped[part].max(excess - CAUTION * error);
    }

    /// How much a constraint varies about the design's own excess, errors included. The wildest parts are left out.
    fn deviation(&self, own: f64) -> f64 {
        let offsets = self
            .feared
            .iter()
            .zip(&self.expected)
            .map(|(feared, expected)| libm::hypot(expected - own, feared - expected));
        quantile(
            &mut Vec::from_iter(offsets.filter(|it| it.is_finite())),
            0.9,
        )
        .map_or(0.0, |it| it / 1.645)
    }

    fn take_worse(&mut self, other: &Self, unit: f64) {
        for (own, other) in [
            (&mut self.feared, &other.feared),
            (&mut self.hoped, &other.hoped),
        ] {
            // `max` drops the NaN of a constraint that stays on its limit.
            own.iter_mut()
                .zip(other)
                .for_each(|(own, other)| *own = own.max(other / unit));
        }
    }
}
