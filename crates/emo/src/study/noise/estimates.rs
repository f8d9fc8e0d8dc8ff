//! Estimates the true results of every design.
//!
//! The best of many means is too good, since it is in part the luckiest. So a design's mean is pooled with
//! its neighbours' through a Gaussian process, as in stochastic kriging (Ankenman, Nelson and Staum, 2010).
//! Unlike a mean, such an estimate is no worse for having been chosen as the best.
//!
//! A process takes only a *window* of designs. So a *review* moves windows along the front, until every
//! design on it has been in one. The others keep an earlier estimate, or their own mean.

use serde::{Deserialize, Serialize};

use super::constants::*;
use super::deviation::{Misses, deviations};
use super::samples::Samples;
use crate::geometry::order::{least, quantile};
use crate::geometry::scaling::outliers_above;
use crate::problem::encoding::{Encoding, Features};
use crate::problem::{Limit, Problem, excess};
use crate::surrogate::{Errors, GaussianProcess, Hyperparameters, Inputs, Measured, Series};

/// What is believed of one result of one design.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Estimate {
    /// NaN for a record that was always missing.
    pub(crate) value: f64,
    /// The standard error of `value`.
    pub(crate) error: f64,
    /// The standard deviation of one evaluation. It is 0 for an exact result, and so is the error.
    pub(crate) deviation: f64,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Estimates {
    /// One for each sample, as far as the last review.
    rows: Vec<Row>,
    /// For each objective and constraint that has been modelled.
    hyperparameters: Vec<Option<Hyperparameters>>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
struct Row {
    /// How many evaluations it stands on.
    repeats: u64,
    is_pooled: bool,
    /// One for each result. Empty if the design has none.
    results: Vec<Estimate>,
}

/// What a review works from.
struct Evidence<'a> {
    problem: &'a Problem,
    samples: &'a Samples,
    /// The noisy results.
    noisy: &'a [usize],
    /// Of every sample, flat.
    features: Vec<f64>,
    width: usize,
}

impl Estimate {
    /// The value, moved by so many `errors` towards the nearer end of `range`.
    pub(crate) fn towards_limit(&self, (min, max): (f64, f64), errors: f64) -> f64 {
        let side = if max - self.value < self.value - min {
            1.0
        } else {
            -1.0
        };
        (self.value + side * errors * self.error).clamp(f64::MIN, f64::MAX)
    }

    /// How many evaluations of the design alone would tell as much.
    pub(crate) fn weight(&self) -> f64 {
        (self.deviation / self.error).powi(2)
    }
}

/// The violation of `results` if each were worse by so many standard `errors`, which may be negative.
pub(crate) fn violation(problem: &Problem, results: &[Estimate], errors: f64) -> f64 {
    let of_limit = |&Limit { result, range }: &Limit| {
        let margin = errors * results[result].error;
        let ends = [
            (range.0 + margin, f64::INFINITY),
            (f64::NEG_INFINITY, range.1 - margin),
        ];
        // `max` drops the NaN of an infinite end and an infinite margin.
        (ends.iter()).fold(0.0, |most: f64, &it| {
            most.max(excess(results[result].value, it))
        })
    };
    problem
        .limits()
        .iter()
        .map(of_limit)
        .sum::<f64>()
        .min(f64::MAX)
        + 0.0
}

impl Estimates {
    /// Empty if the design had no results at the last review.
    pub(super) fn of(&self, index: usize) -> &[Estimate] {
        self.rows.get(index).map_or(&[], |it| &it.results)
    }

    /// The designs that have estimates.
    pub(super) fn indices(&self) -> impl Iterator<Item = usize> {
        (0..self.rows.len()).filter(|&it| !self.of(it).is_empty())
    }

    /// The minimized objectives of `indices`, flat, if each were better by so many standard `errors`.
    pub(super) fn vectors(&self, problem: &Problem, indices: &[usize], errors: f64) -> Vec<f64> {
        let pairs = (indices.iter()).flat_map(|&it| problem.objectives().iter().zip(self.of(it)));
        let minimized = pairs.map(|(objective, it)| {
            let better = it.value - objective.goal().sign() * errors * it.error;
            objective.minimized(better.clamp(f64::MIN, f64::MAX))
        });
        minimized.collect()
    }

    /// The designs that no other dominates, of those that meet the limits by so many standard `errors`.
    /// If none does, those that come nearest.
    pub(super) fn front(&self, problem: &Problem, errors: f64) -> Vec<usize> {
        let violations = Vec::from_iter(
            self.indices()
                .map(|it| (violation(problem, self.of(it), errors), it)),
        );
        let least = violations
            .iter()
            .fold(f64::MAX, |least, it| least.min(it.0));
        let best = Vec::from_iter(violations.iter().filter(|it| it.0 == least).map(|it| it.1));
        let ranks = ndlu_core::ranks(
            &self.vectors(problem, &best, 0.0),
            problem.objectives().len(),
        );
        let ranked = best.into_iter().zip(ranks.expect("estimates are finite"));
        ranked.filter(|it| it.1 == 0).map(|it| it.0).collect()
    }

    /// Brings the estimates up to date with `samples`, whose `noisy` results are given by their places.
    pub(super) fn review(&mut self, samples: &Samples, noisy: &[usize], problem: &Problem) {
        let evidence = &Evidence::new(problem, samples, noisy);
        self.take_news(evidence);
        let count = samples.sound().count();
        let steps = (TUNING / count.max(1)).clamp(TUNING_STEPS.0, TUNING_STEPS.1);
        let mut is_fresh = vec![false; self.rows.len()];
        for windows in 0.. {
            if windows == 0 {
                noisy
                    .iter()
                    .for_each(|&result| self.size_up_noise(result, evidence));
            }
            // The second front has those that may be feasible, since they need good estimates to prove it.
            let mut open = self.front(problem, CONFIDENCE);
            if problem.is_constrained() {
                open.extend(self.front(problem, 0.0));
            }
            open.retain(|&it| {
                !is_fresh[it] && (windows < MOST_WINDOWS || !self.rows[it].is_pooled)
            });
            if open.is_empty() {
                return;
            }
            // Any member will do, as long as each has its turn.
            let window = evidence.window(open[count % open.len()]);
            for _ in 0..if windows == 0 { steps - 1 } else { 0 } {
                self.pool(&window, evidence, &is_fresh, true);
                noisy
                    .iter()
                    .for_each(|&result| self.size_up_noise(result, evidence));
            }
            self.pool(&window, evidence, &is_fresh, windows == 0);
            for index in window {
                (is_fresh[index], self.rows[index].is_pooled) = (true, true);
            }
        }
    }

    /// A design with new evaluations starts again from its own means, and so does a result that is exact.
    fn take_news(&mut self, Evidence { samples, noisy, .. }: &Evidence<'_>) {
        self.rows.resize_with(samples.all.len(), Row::default);
        for (row, sample) in self.rows.iter_mut().zip(&samples.all) {
            if row.repeats != sample.repeats() {
                *row = Row {
                    repeats: sample.repeats(),
                    ..Row::default()
                };
            }
            let count = if row.repeats > 0 {
                sample.tallies.len()
            } else {
                0
            };
            row.results.resize(count, Estimate::default());
            for (result, (estimate, tally)) in
                row.results.iter_mut().zip(&sample.tallies).enumerate()
            {
                if !row.is_pooled || noisy.binary_search(&result).is_err() {
                    *estimate = Estimate {
                        value: tally.value(),
                        ..Estimate::default()
                    };
                }
            }
        }
    }

    /// The sample at `index` has changed in another way than by a new evaluation.
    pub(super) fn forget(&mut self, index: usize) {
        self.rows
            .get_mut(index)
            .into_iter()
            .for_each(|it| it.is_pooled = false);
    }

    /// Renews the deviations of one result, and its errors in proportion.
    fn size_up_noise(&mut self, result: usize, evidence: &Evidence<'_>) {
        let tally = |index: usize| evidence.samples.all[index].tallies[result];
        let indices = Vec::from_iter(self.indices().filter(|&it| tally(it).count > 0));
        // The share that a design's own evaluations have in its estimate.
        let own_share =
            |index: usize, it: &Estimate| (tally(index).count as f64 / it.weight()).min(1.0);
        let misses = Vec::from_iter(indices.iter().map(|&index| {
            let (tally, estimate) = (tally(index), &self.of(index)[result]);
            let off =
                (tally.mean - estimate.value) * (TRUST_IN_RESIDUALS * tally.count as f64).sqrt();
            Misses {
                root: libm::hypot(tally.scatter, off),
                freedom: (tally.count - 1) as f64
                    + TRUST_IN_RESIDUALS * (1.0 - own_share(index, estimate)),
            }
        }));
        let levels = Vec::from_iter(indices.iter().map(|&it| self.of(it)[result].value));
        let found = deviations(&misses, &levels, &evidence.features_of(&indices));
        // Until something tells, all the differences between designs may be noise.
        let widest = levels.iter().fold(0.0, |most: f64, it| {
            most.max((it / 2.0 - levels[0] / 2.0).abs())
        });
        for (place, &index) in indices.iter().enumerate() {
            let estimate = &mut self.rows[index].results[result];
            let share = own_share(index, estimate) / tally(index).count as f64;
            let guess = if widest > 0.0 {
                widest
            } else {
                estimate.value.abs()
            };
            estimate.deviation = found.as_ref().map_or(guess, |it| it[place]);
            estimate.error = estimate.deviation * share.sqrt();
        }
    }

    /// Estimates the designs of `window` from each other. One that `is_fresh` keeps its better estimate.
    fn pool(&mut self, window: &[usize], evidence: &Evidence<'_>, is_fresh: &[bool], tunes: bool) {
        let problem = evidence.problem;
        self.hyperparameters.resize(problem.required_count(), None);
        let required = evidence
            .noisy
            .iter()
            .filter(|&&it| it < problem.required_count());
        for &result in required.take(MOST_MODELLED) {
            let members = self.without_penalties(window, result);
            let inputs = Inputs::new(&evidence.features_of(&members), evidence.width);
            let series = [self.series(&members, result, evidence)];
            let hyperparameters = (self.hyperparameters[result])
                .get_or_insert_with(|| Hyperparameters::new(evidence.width, Errors::Known));
            let process = GaussianProcess::fit(&inputs, &series, hyperparameters, 0);
            if tunes {
                process.tune(hyperparameters);
            }
            // A time is never negative, nor a share above 1. Only the means show such bounds.
            let means = evidence.samples.sound().map(|it| it.1.tallies[result].mean);
            let (low, high) = means.fold((f64::MAX, f64::MIN), |(low, high), it| {
                (low.min(it), high.max(it))
            });
            for (&index, (value, error)) in members.iter().zip(process.smoothed()) {
                let estimate = &mut self.rows[index].results[result];
                let most = if is_fresh[index] {
                    estimate.error
                } else {
                    f64::INFINITY
                };
                if value.is_finite() && error > 0.0 && error < most {
                    (estimate.value, estimate.error) = (value.clamp(low, high), error);
                }
            }
        }
    }

    /// A penalty tells nothing of the designs around it.
    fn without_penalties(&self, window: &[usize], result: usize) -> Vec<usize> {
        let mut members = window.to_vec();
        for sign in [1.0, -1.0] {
            let value = |&index: &usize| sign * self.of(index)[result].value;
            if let Some(most) = outliers_above(&Vec::from_iter(members.iter().map(value))) {
                members.retain(|it| value(it) <= most);
            }
        }
        members
    }

    fn series(&self, members: &[usize], result: usize, evidence: &Evidence<'_>) -> Series {
        let tallies = members
            .iter()
            .map(|&it| evidence.samples.all[it].tallies[result]);
        let estimates = members.iter().map(|&it| self.of(it)[result]);
        let expected = Vec::from_iter(estimates.clone().map(|it| it.value));
        let errors = (estimates.zip(tallies.clone()))
            .map(|(it, tally)| it.deviation / (tally.count as f64).sqrt());
        // Values are compressed, if at all, away from those that matter most.
        let problem = evidence.problem;
        let origin = match problem.objectives().get(result).map(|it| it.goal().sign()) {
            Some(sign) => expected
                .iter()
                .copied()
                .min_by(|a, b| (sign * a).total_cmp(&(sign * b))),
            None => {
                let (min, max) = problem.constraints()[result - problem.objectives().len()].range();
                Some(if max.is_finite() { max } else { min })
            }
        };
        Series {
            values: tallies.map(|it| it.mean).collect(),
            origin,
            measured: Some(Measured {
                errors: errors.collect(),
                expected,
            }),
        }
    }

    /// Whether saved estimates can be those of `samples`.
    pub(super) fn fit(&self, samples: &Samples, problem: &Problem) -> bool {
        let width = Evidence::new(problem, &Samples::default(), &[]).width;
        let is_sound = |(result, it): (usize, &Estimate)| {
            (it.value.is_finite() || result >= problem.required_count())
                && [it.error, it.deviation]
                    .iter()
                    .all(|it| (0.0..=f64::MAX).contains(it))
        };
        let fits = |row: &Row| {
            [0, problem.result_count()].contains(&row.results.len())
                && row.results.iter().enumerate().all(is_sound)
        };
        self.rows.len() <= samples.all.len()
            && self.rows.iter().all(fits)
            && (self.hyperparameters.iter().flatten())
                .all(|it| it.errors() == Errors::Known && it.fits(width))
    }
}

impl<'a> Evidence<'a> {
    fn new(problem: &'a Problem, samples: &'a Samples, noisy: &'a [usize]) -> Self {
        let encoding = Encoding::new(problem);
        let encoded = samples.all.iter().map(|it| {
            let mut point = it.point.clone();
            encoding.encode(&mut point);
            point
        });
        let (features, width) = match Features::new(&encoding) {
            features if features.suit_a_model() => (features.of(encoded), features.count()),
            // All designs are then alike to the process, which draws each mean towards that of all.
            _ => (vec![0.0; samples.all.len()], 1),
        };
        Self {
            problem,
            samples,
            noisy,
            features,
            width,
        }
    }

    fn row(&self, index: usize) -> &[f64] {
        &self.features[index * self.width..][..self.width]
    }

    fn features_of(&self, indices: &[usize]) -> Vec<f64> {
        indices
            .iter()
            .flat_map(|&it| self.row(it))
            .copied()
            .collect()
    }

    /// `anchor`, and the designs that tell most of it: the near ones, and those from a time when designs
    /// had many repeats. Their own repeats must not count, since it is the lucky ones that got them.
    fn window(&self, anchor: usize) -> Vec<usize> {
        let usual = Vec::from_iter(self.samples.all.chunks(CONTEMPORARIES).map(|samples| {
            let mut repeats = Vec::from_iter(samples.iter().map(|it| it.repeats() as f64));
            quantile(&mut repeats, 0.5).unwrap_or(0.0).max(1.0)
        }));
        let others = self
            .samples
            .sound()
            .map(|it| it.0)
            .filter(|&it| it != anchor);
        let others = others.map(|index| {
            let pairs = self.row(index).iter().zip(self.row(anchor));
            let distance: f64 = pairs.map(|(a, b)| (a - b) * (a - b)).sum();
            (distance / usual[index / CONTEMPORARIES], index)
        });
        let others = least(others, WINDOW - 1);
        others.iter().map(|it| it.1).chain([anchor]).collect()
    }
}
