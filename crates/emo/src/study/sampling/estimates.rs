//! What is believed of every design's results, in each scenario and in all.
//!
//! A *review* brings that up to date. pooling.rs takes the luck out of noisy results, and imputing.rs
//! guesses those in the scenarios that a design has not been evaluated in. reliability.rs adds what tolerances ask.

use serde::{Deserialize, Serialize};

use super::assessment::Assessment;
use super::constants::*;
use super::evidence::Evidence;
use super::samples::Samples;
use super::shared_offsets::SharedOffsets;
use super::tolerances::violation_as_made;
use crate::geometry::linear::is_finite;
use crate::problem::encoding::Coordinates;
use crate::problem::{Limit, Problem, excess, weighted};
use crate::surrogate::{Errors, Hyperparameters};

/// What is believed of one result of one design.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Estimate {
    /// NaN for a record that was always missing.
    pub(crate) value: f64,
    /// The standard error of `value`.
    pub(crate) error: f64,
    /// The standard deviation of one evaluation. It is 0 for an exact result, and so is the error.
    pub(crate) deviation: f64,
    /// For a constraint: how far inside its limits it has to lie, for enough of the design's parts to meet them.
    #[serde(default)]
    pub(crate) margin: f64,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Estimates {
    /// One for each sample, as far as the last review.
    pub(super) rows: Vec<Row>,
    /// For each column that has been modelled.
    pub(super) hyperparameters: Vec<Option<Hyperparameters>>,
    /// For each result whose differences between scenarios have been.
    pub(super) of_differences: Vec<Option<Hyperparameters>>,
    /// With tolerances, those of [`PartModel`](super::part_model::PartModel).
    #[serde(default)]
    pub(super) of_parts: Vec<Option<Hyperparameters>>,
    /// The designs that were assessed last, and how many parts there were then.
    #[serde(default)]
    pub(super) lenders: Vec<usize>,
    #[serde(default)]
    pub(super) assessed_parts: usize,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Row {
    /// How many evaluations it stands on.
    evaluations: u64,
    pub(super) is_pooled: bool,
    pub(super) is_complete: bool,
    /// One for each of the sample's columns. Empty unless the design is sound.
    pub(super) columns: Vec<Estimate>,
    /// For each column, what the other designs alone said of it when it was last pooled.
    pub(super) levels: Vec<Option<f64>>,
    /// With scenarios, one for each result. Empty until the columns that lack evaluations are guessed.
    #[serde(default)]
    pub(super) combined: Vec<Estimate>,
    /// While it is not complete, the scenarios that are expected to decide its results.
    #[serde(default)]
    pub(super) suspects: Vec<usize>,
    /// With tolerances, the margin of each constraint. They are another design's, unless it has an assessment.
    #[serde(default)]
    pub(super) margins: Vec<f64>,
    #[serde(default)]
    pub(super) assessment: Option<Assessment>,
}

impl Estimate {
    /// The value, moved by its margin and so many `errors` towards the nearer end of `range`.
    pub(crate) fn towards_limit(&self, (min, max): (f64, f64), errors: f64) -> f64 {
        let side = if max - self.value < self.value - min {
            1.0
        } else {
            -1.0
        };
        (self.value + side * (errors * self.error + self.margin)).clamp(f64::MIN, f64::MAX)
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

/// The scenarios that make up a result, each with its share, by a design's `columns`. A constraint has to
/// hold with confidence in all.
pub(crate) fn shares(problem: &Problem, result: usize, columns: &[Estimate]) -> Vec<(usize, f64)> {
    let is_constraint = (problem.objectives().len()..problem.required_count()).contains(&result);
    problem.shares(result, |scenario| {
        let it = columns[scenario * problem.result_count() + result];
        (
            it.value,
            if is_constraint {
                (CONFIDENCE * it.error).max(0.0)
            } else {
                0.0
            },
        )
    })
}

/// The error of a weighted mean whose scenarios have independent errors.
pub(crate) fn root_of_squares(shares: &[(usize, f64)], error: impl Fn(usize) -> f64) -> f64 {
    (shares.iter()).fold(0.0, |sum, it| libm::hypot(sum, it.1 * error(it.0)))
}

/// A design's results, from its `columns`.
pub(crate) fn combined(problem: &Problem, columns: &[Estimate]) -> Vec<Estimate> {
    let of_result = |result: usize| {
        let shares = shares(problem, result, columns);
        let of = |scenario: usize| columns[scenario * problem.result_count() + result];
        Estimate {
            value: weighted(&shares, |it| of(it).value),
            error: root_of_squares(&shares, |it| of(it).error),
            deviation: root_of_squares(&shares, |it| of(it).deviation),
            margin: 0.0,
        }
    };
    (0..problem.result_count()).map(of_result).collect()
}

impl Estimates {
    /// One for each result. Empty if the design was not sound at the last review.
    pub(super) fn of(&self, index: usize) -> &[Estimate] {
        match self.rows.get(index) {
            Some(row) if !row.combined.is_empty() => &row.combined,
            _ => self.columns(index),
        }
    }

    pub(super) fn columns(&self, index: usize) -> &[Estimate] {
        self.rows.get(index).map_or(&[], |it| &it.columns)
    }

    /// The designs that have estimates.
    pub(super) fn sound(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.rows.len()).filter(|&it| !self.columns(it).is_empty())
    }

    /// Those that have been evaluated in every scenario. No other is ever reported.
    pub(super) fn complete(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.sound().filter(|&it| self.rows[it].is_complete)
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

    /// How far the design is from meeting its limits by so many standard `errors`, and from being reliable enough.
    pub(super) fn violation(&self, index: usize, problem: &Problem, errors: f64) -> f64 {
        violation_as_made(problem, self.of(index), errors, self.reliability(index))
    }

    pub(super) fn reliability(&self, index: usize) -> Option<f64> {
        Some(self.rows.get(index)?.assessment.as_ref()?.reliability)
    }

    /// The designs `among` these that no other dominates, of those that meet the limits by so many standard `errors`.
    /// If none does, those that come nearest.
    pub(super) fn front(
        &self,
        among: impl Iterator<Item = usize>,
        problem: &Problem,
        errors: f64,
    ) -> Vec<usize> {
        let violations = Vec::from_iter(among.map(|it| (self.violation(it, problem, errors), it)));
        let least = violations
            .iter()
            .fold(f64::MAX, |least, it| least.min(it.0));
        let best = Vec::from_iter(violations.iter().filter(|it| it.0 == least).map(|it| it.1));
        self.undominated(best, problem)
    }

    pub(super) fn undominated(&self, best: Vec<usize>, problem: &Problem) -> Vec<usize> {
        let ranks = ndlu_core::ranks(
            &self.vectors(problem, &best, 0.0),
            problem.objectives().len(),
        );
        let ranked = best.into_iter().zip(ranks.expect("estimates are finite"));
        ranked.filter(|it| it.1 == 0).map(|it| it.0).collect()
    }

    /// Brings the estimates up to date, but for their assessments.
    pub(super) fn review(&mut self, evidence: &Evidence<'_>) {
        self.take_news(evidence);
        self.lend_to_newcomers(evidence.samples, evidence.problem);
        match evidence.noisy.is_empty() {
            true => self.impute(evidence),
            false => self.pool_along_the_front(evidence),
        }
    }

    /// A design with new evaluations starts again from its own means, and so does a result that is exact.
    fn take_news(&mut self, Evidence { samples, noisy, .. }: &Evidence<'_>) {
        self.rows.resize_with(samples.all.len(), Row::default);
        for (row, sample) in self.rows.iter_mut().zip(&samples.all) {
            let evaluations = if sample.is_sound() {
                sample.counts().sum()
            } else {
                0
            };
            if row.evaluations != evaluations {
                let count = if evaluations > 0 {
                    sample.tallies.len()
                } else {
                    0
                };
                *row = Row {
                    evaluations,
                    is_complete: sample.repeats() > 0,
                    columns: vec![
                        Estimate {
                            value: f64::NAN,
                            ..Estimate::default()
                        };
                        count
                    ],
                    levels: vec![None; count],
                    margins: std::mem::take(&mut row.margins),
                    ..Row::default()
                };
            }
            for (column, (estimate, tally)) in
                row.columns.iter_mut().zip(&sample.tallies).enumerate()
            {
                if tally.count > 0 && (!row.is_pooled || noisy.binary_search(&column).is_err()) {
                    *estimate = Estimate {
                        value: tally.mean,
                        ..Estimate::default()
                    };
                }
            }
        }
    }

    /// The sample at `index` has changed in another way than by a new evaluation.
    pub(super) fn forget(&mut self, index: usize) {
        (self.rows.get_mut(index).into_iter()).for_each(|it| *it = Row::default());
    }

    /// Whether saved estimates can be those of `samples`.
    pub(super) fn fit(&self, samples: &Samples, problem: &Problem) -> bool {
        let width = Evidence::new(problem, (&Samples::default(), &Samples::default()), &[])
            .places
            .width();
        let count = problem.result_count();
        let is_sound = |(column, it): (usize, &Estimate)| {
            (it.value.is_finite() || column % count >= problem.required_count())
                && [it.error, it.deviation]
                    .iter()
                    .all(|it| (0.0..=f64::MAX).contains(it))
        };
        let fits = |row: &Row| {
            let sizes = (
                count * problem.scenario_count(),
                count * usize::from(problem.has_scenarios()),
            );
            [(0, 0), sizes].contains(&(row.columns.len(), row.combined.len()))
                && row.levels.len() == row.columns.len()
                && (row.margins.is_empty() || is_finite(&row.margins, problem.constraints().len()))
                && row
                    .assessment
                    .iter()
                    .flat_map(|it| &it.least_sure)
                    .all(|&it| it < SharedOffsets::count(problem))
                && row
                    .columns
                    .iter()
                    .chain(&row.combined)
                    .enumerate()
                    .all(is_sound)
        };
        self.rows.len() <= samples.all.len()
            && self.rows.iter().all(fits)
            && self.lenders.iter().all(|&it| it < self.rows.len())
            && (self.of_parts.iter().flatten()).all(|it| {
                it.errors() != Errors::Known && it.fits(Coordinates::new(problem).width())
            })
            && (self.hyperparameters.iter().flatten())
                .all(|it| it.errors() == Errors::Known && it.fits(width))
            && (self.of_differences.iter().flatten())
                .all(|it| it.errors() != Errors::Known && it.fits(width))
    }
}
