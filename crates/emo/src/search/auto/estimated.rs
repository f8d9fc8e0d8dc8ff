//! `auto` on results that the study estimates: noisy ones, and those of a problem with scenarios or tolerances.
//!
//! It then never sees an evaluation. A child stays in flight until the study has renewed its estimates, and the
//! collections are filled anew from those. So the moves work as they do on exact results, and none is
//! credited with luck.
//!
//! Once the front is known better than one evaluation can tell, each new child is evaluated several times
//! (Binois, Huang, Gramacy and Ludkovski, 2019). That loses little, and a model's window then holds many
//! more evaluations than designs.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::constants::*;
use super::selection::Move;
use super::solution::{Measurement, Solution};
use super::{Attempt, Auto};
use crate::problem::{Limit, Problem, weighted};
use crate::search::Repeat;
use crate::study::sampling::{CONFIDENCE, Estimate, Sampling, Tally, root_of_squares, shares};
use crate::study::{Design, Study};

/// The repeats that are to come.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Repeats {
    /// Of new children: the index of a sample, and how many.
    owed: VecDeque<(usize, u64)>,
    /// Of doubtful members of the front.
    due: f64,
}

impl Repeats {
    pub(super) fn next(&mut self, sampling: &Sampling) -> Option<Repeat> {
        let doubts = sampling.doubts();
        let by_isolation = (REPEAT_SHARE.1 - REPEAT_SHARE.0) * doubts.isolation.powi(3);
        // The first designs lie far apart, but new ones are then worth more than repeats.
        let by_isolation =
            by_isolation * (sampling.evaluations() as f64 / FULL_REPEATS_FROM).min(1.0);
        let share = doubts.share * (REPEAT_SHARE.0 + by_isolation);
        self.due += share.max(LEAST_REPEAT_SHARE);
        if self.due >= 1.0 {
            self.due -= 1.0;
            return Some(Repeat::MostDoubtful);
        }
        let (index, left) = self.owed.pop_front()?;
        self.owed.extend((left > 1).then(|| (index, left - 1)));
        Some(Repeat::Of(index))
    }
}

impl Auto {
    /// Plans the repeats of a child whose first results have come.
    pub(super) fn owe_repeats(&mut self, index: usize, sampling: &Sampling) {
        let (sample, doubts) = (&sampling.samples()[index], sampling.doubts());
        let is_child =
            |it: &Attempt| Some(it.id) == sample.id && it.made.is_some_and(|it| !it.explores());
        if sample.repeats() == 1 && self.state.in_flight.iter().any(is_child) {
            let most = sampling.evaluations() as f64 / EVALUATIONS_PER_REPEAT;
            let count = (NEWS * doubts.share * doubts.weight).min(most) as u64;
            let repeats = self.state.repeats.get_or_insert_default();
            repeats.owed.extend((count > 0).then_some((index, count)));
        }
    }

    /// Fills the collections anew, and learns from the children that have come in since the last time.
    pub(super) fn take_estimates(&mut self, sampling: &Sampling, study: &Study) {
        let problem = &study.problem;
        if sampling.is_found() {
            self.state.repeats.get_or_insert_default();
        }
        self.population = self.blank_population.clone();
        self.state.forget_results();
        let known = (self.state.observed as usize).min(sampling.samples().len());
        for (index, sample) in sampling.samples().iter().enumerate() {
            let estimates = sampling.estimates(index);
            let values = Vec::from_iter(estimates.iter().map(|it| it.value));
            let solution = self.estimated(sampling, index, &values, problem);
            let seat = (!values.is_empty()).then(|| {
                let violation = sampling.violation(index, problem);
                self.population
                    .admit(&sample.point, &values, violation, None)
            });
            if index < known {
                self.state.keep(&solution, &self.space);
                continue;
            } else if index == known {
                self.state.renew_scales(&self.space);
            }
            let attempt = self.state.take_attempt(sample.id);
            let may_gain = matches!(seat, Some(Ok(Some(_)))) || !self.heeds_population;
            (self.state).learn(&solution, attempt.as_ref(), may_gain, &self.space);
        }
        self.state.observed = sampling.samples().len() as u64;
        self.state.renew_scales(&self.space);
        // The rest were repeats. No candidate has the id of a point that is evaluated elsewhere.
        (self.state.in_flight)
            .retain(|it| it.id == u64::MAX || study.pending.point(it.id).is_some());
    }

    fn estimated(
        &self,
        sampling: &Sampling,
        index: usize,
        values: &[f64],
        problem: &Problem,
    ) -> Solution {
        let (sample, estimates, columns) = (
            &sampling.samples()[index],
            sampling.estimates(index),
            sampling.columns(index),
        );
        // The model of failures is the one that learns where not to go, from no more than yes and no.
        let results = Some(values).filter(|it| !it.is_empty() && !sampling.is_fragile(index));
        let (id, point) = (sample.id, &sample.point[..]);
        let mut solution = self.solution(Design::new(id, point, results), problem);
        // A formula of other results is modelled itself: its mean or worst is not the formula of theirs.
        solution.results.clear();
        if problem.has_scenarios() && !solution.has_failed() && !sampling.is_found() {
            let values_in = |it| (it, values_in(sample.tallies_in(it), estimates, problem));
            solution.by_scenario = sample.scenarios_in().map(values_in).collect();
        }
        if solution.has_failed() || !(sampling.is_found() || problem.has_tolerances()) {
            return solution;
        }
        solution.repeats = sample.repeats();
        // `slope` turns the result's unit into the solution's.
        let measurement = |result: usize, expected: f64, slope: f64| {
            let shares = shares(problem, result, columns);
            let of = |scenario: usize| {
                let column = scenario * problem.result_count() + result;
                (sample.tallies[column], columns[column])
            };
            let finite = |it: f64| it.clamp(f64::MIN, f64::MAX);
            let offset = weighted(&shares, |it| match of(it) {
                (tally, estimate) if tally.count > 0 => finite(tally.mean - estimate.value),
                _ => 0.0,
            });
            let error = root_of_squares(&shares, |it| match of(it) {
                (tally, estimate) if tally.count > 0 => {
                    estimate.deviation / (tally.count as f64).sqrt()
                }
                (_, guess) => libm::hypot(guess.error, guess.deviation),
            });
            Measurement {
                expected,
                mean: finite(expected + slope * offset),
                error: finite(slope.abs() * error),
                margin: 0.0,
            }
        };
        for (j, objective) in problem.objectives().iter().enumerate() {
            let size = (values[j].abs().max(estimates[j].error)).max(TINY);
            let slope =
                0.5 * objective.goal().sign() / if objective.has_log_scale() { size } else { 1.0 };
            solution
                .measurements
                .push(measurement(j, solution.objectives[j], slope));
        }
        for (limit, value) in problem.limits().iter().zip(&mut solution.constraints) {
            let estimate = &estimates[limit.result];
            let (expected, margin) = as_modelled(*value, estimate, limit, problem);
            solution.measurements.push(Measurement {
                margin,
                ..measurement(limit.result, expected, 1.0)
            });
            *value = estimate.towards_limit(limit.range, CONFIDENCE);
        }
        solution
    }
}

/// A design's objectives and constraints in one scenario, as a [`Solution`] has them.
fn values_in(tallies: &[Tally], estimates: &[Estimate], problem: &Problem) -> Vec<f64> {
    let objectives = (problem.objectives().iter().zip(tallies))
        .map(|(objective, it)| 0.5 * objective.minimized(it.mean));
    let constraint =
        |it: &Limit| as_modelled(tallies[it.result].mean, &estimates[it.result], it, problem).0;
    objectives
        .chain(problem.limits().iter().map(constraint))
        .collect()
}

/// A constraint's `value` as the model takes it, and the margin for tolerances that a child has to keep besides.
///
/// A value that includes its margin lets the model learn how that changes too. But a formula is computed as drawn, and
/// a value between two limits would jump where it turns from one to the other.
fn as_modelled(value: f64, estimate: &Estimate, limit: &Limit, problem: &Problem) -> (f64, f64) {
    let (min, max) = limit.range;
    match problem.computes(limit.result) || min.is_finite() && max.is_finite() {
        true => (value, estimate.margin),
        false => (
            Estimate { value, ..*estimate }.towards_limit(limit.range, 0.0),
            0.0,
        ),
    }
}

impl Move {
    fn explores(self) -> bool {
        matches!(
            self,
            Self::Fill | Self::Hop | Self::Survey | Self::Scout | Self::Explore
        )
    }
}
