//! Which designs are worth another evaluation: those on the front, or nearly so, that are least well known.

use serde::{Deserialize, Serialize};

use super::constants::*;
use super::estimates::{Estimate, Estimates};
use super::samples::Samples;
use crate::geometry::order::quantile;
use crate::geometry::scaling::Ranges;
use crate::problem::Problem;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Doubts {
    contenders: Vec<Contender>,
    /// The share of the contenders whose errors matter.
    pub(crate) share: f64,
    /// The mean share that a contender's own evaluations have in its estimates. It is 1 where no model suits.
    pub(crate) isolation: f64,
    /// How many evaluations a typical contender's estimates are worth.
    pub(crate) weight: f64,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Contender {
    index: usize,
    matters: bool,
    /// The least weight of its estimates, and 1 more for each repeat since the review.
    weight: f64,
}

impl Doubts {
    pub(super) fn new(estimates: &Estimates, samples: &Samples, problem: &Problem) -> Self {
        let (front, objectives) = (
            estimates.front(estimates.complete(), problem, CONFIDENCE),
            problem.objectives().len(),
        );
        let vectors = estimates.vectors(problem, &front, 0.0);
        let ranges = Ranges::of(&vectors, objectives);
        let is_feasible = |it: usize, errors| estimates.violation(it, problem, errors) == 0.0;
        let has_feasible = front.first().is_some_and(|&it| is_feasible(it, CONFIDENCE));
        let may_join = |&index: &usize| {
            let noisy = estimates.of(index)[..problem.required_count()]
                .iter()
                .filter(|it| it.error > 0.0);
            let weight = noisy.map(Estimate::weight).fold(f64::INFINITY, f64::min);
            let isolation = (samples.all[index].repeats() as f64 / weight).min(1.0);
            let hope = HOPE.0 + (HOPE.1 - HOPE.0) * isolation * isolation;
            let own = estimates.vectors(problem, &[index], hope);
            let is_beaten_by = |other: &[f64]| other.iter().zip(&own).all(|(a, b)| a <= b);
            front.binary_search(&index).is_ok()
                || is_feasible(index, -hope)
                    && !(has_feasible && vectors.chunks_exact(objectives).any(is_beaten_by))
        };
        let contender = |index: usize| {
            let (results, plain) = (
                estimates.of(index),
                estimates.vectors(problem, &[index], 0.0),
            );
            let worse = estimates.vectors(problem, &[index], -1.0);
            let spacing = |j: usize| (ranges.high()[j] - ranges.low()[j]) / front.len() as f64;
            let blurred =
                (0..objectives).filter(|&j| worse[j] - plain[j] > RESOLUTION * spacing(j));
            let is_near = |it: &Estimate, (min, max): (f64, f64)| {
                (it.value - min).abs().min((it.value - max).abs()) < NEAR_LIMIT * it.error
            };
            let limits = problem
                .limits()
                .iter()
                .filter(|it| is_near(&results[it.result], it.range));
            let doubtful = Vec::from_iter(blurred.chain(limits.map(|it| it.result)));
            let weight = doubtful
                .iter()
                .map(|&it| results[it].weight())
                .reduce(f64::min);
            Contender {
                index,
                matters: weight.is_some(),
                weight: weight.unwrap_or(samples.all[index].repeats() as f64),
            }
        };
        let is_allowed = |&it: &usize| problem.allows(&samples.all[it].point);
        let contenders = Vec::from_iter(
            estimates
                .complete()
                .filter(may_join)
                .filter(is_allowed)
                .map(contender),
        );
        let count = contenders.len().max(1) as f64;
        let own = |it: &Contender| (samples.all[it.index].repeats() as f64 / it.weight).min(1.0);
        Self {
            share: contenders.iter().filter(|it| it.matters).count() as f64 / count,
            isolation: contenders.iter().map(own).sum::<f64>() / count,
            weight: quantile(
                &mut Vec::from_iter(contenders.iter().map(|it| it.weight)),
                0.5,
            )
            .unwrap_or(1.0),
            contenders,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.contenders.is_empty()
    }

    /// The index of the design to repeat next.
    pub(super) fn take(&mut self) -> Option<usize> {
        let order = |a: &&mut Contender, b: &&mut Contender| {
            b.matters
                .cmp(&a.matters)
                .then(a.weight.total_cmp(&b.weight))
        };
        let first = self.contenders.iter_mut().min_by(order)?;
        first.weight += 1.0;
        Some(first.index)
    }

    pub(super) fn fit(&self, samples: &Samples) -> bool {
        self.contenders
            .iter()
            .all(|it| it.index < samples.all.len())
    }
}
