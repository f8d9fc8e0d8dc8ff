//! Which unfinished designs deserve more scenarios, and which scenarios first.

use serde::{Deserialize, Serialize};

use super::constants::*;
use super::estimates::{Estimates, violation};
use super::samples::Samples;
use crate::geometry::scaling::Ranges;
use crate::geometry::undominated::Boxes;
use crate::problem::{Over, Problem};
use crate::random::Random;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Prospects {
    /// The scenario that decides the most on the front, and so tells the most of a new design.
    pub(crate) first: usize,
    /// The unfinished designs that are expected to join the front, with the most gain for each evaluation first.
    pub(crate) designs: Vec<Prospect>,
    /// How many designs are complete.
    pub(crate) complete: usize,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Prospect {
    pub(crate) index: usize,
    pub(crate) is_feasible: bool,
    /// Those that it lacks. The likeliest to spoil it come first, so that little is spent on a loser.
    pub(crate) scenarios: Vec<usize>,
    /// How many of those are expected to decide a result that matters.
    pub(crate) deciding: usize,
}

impl Prospects {
    pub(super) fn new(estimates: &Estimates, samples: &Samples, problem: &Problem) -> Self {
        let (objectives, count) = (problem.objectives().len(), problem.scenario_count());
        let is_feasible = |it: usize| violation(problem, estimates.of(it), CONFIDENCE) == 0.0;
        let mut front = estimates.front(estimates.complete(), problem, CONFIDENCE);
        let mut votes = vec![0; count];
        for &index in &front {
            let risks = risks(estimates, index, problem, |_| false);
            (votes.iter_mut().zip(risks))
                .for_each(|(votes, risk)| *votes += usize::from(risk > -DECIDING));
        }

        front.retain(|&it| is_feasible(it));
        let hoped = estimates.front(estimates.sound(), problem, CONFIDENCE);
        let ranges = Ranges::of(
            &estimates.vectors(problem, &[&hoped[..], &front].concat(), 0.0),
            objectives,
        );
        let scaled = |indices: &[usize]| {
            let values = estimates
                .vectors(problem, indices, 0.0)
                .into_iter()
                .zip((0..objectives).cycle());
            Vec::from_iter(values.map(|(value, j)| {
                ranges
                    .scaled(j, value)
                    .clamp(-1.0, 1.0 + REFERENCE_MARGIN / 2.0)
            }))
        };
        let boxes = Boxes::around(
            &scaled(&front),
            &vec![1.0 + REFERENCE_MARGIN; objectives],
            &mut Random::new(0),
        );
        let mut designs = Vec::new();
        for index in hoped
            .into_iter()
            .filter(|&it| !estimates.rows[it].is_complete)
        {
            let sample = &samples.all[index];
            let is_in = |it: usize| sample.tallies_in(it)[0].count > 0;
            let risks = risks(estimates, index, problem, is_in);
            let mut scenarios = Vec::from_iter((0..count).filter(|&it| !is_in(it)));
            scenarios.sort_by(|&a, &b| risks[b].total_cmp(&risks[a]));
            let deciding = scenarios.partition_point(|&it| risks[it] > -DECIDING);
            let gain = boxes.volume_above(&scaled(&[index])) / scenarios.len() as f64;
            if !problem.checked_first().any(|it| it.refuses(&sample.point)) {
                designs.push((
                    gain,
                    Prospect {
                        index,
                        is_feasible: is_feasible(index),
                        scenarios,
                        deciding,
                    },
                ));
            }
        }
        designs.sort_by(|a, b| b.0.total_cmp(&a.0));
        Self {
            first: (0..count).rev().max_by_key(|&it| votes[it]).unwrap_or(0),
            designs: designs.into_iter().map(|it| it.1).collect(),
            complete: estimates.complete().count(),
        }
    }

    pub(super) fn fit(&self, samples: &Samples, problem: &Problem) -> bool {
        let is_scenario = |&it: &usize| it < problem.scenario_count();
        let fits =
            |it: &Prospect| it.index < samples.all.len() && it.scenarios.iter().all(is_scenario);
        is_scenario(&self.first) && self.designs.iter().all(fits)
    }
}

/// For each scenario, how near it is expected to come to deciding an objective or breaking a constraint, in
/// units of that result's spread over the scenarios. It is 0 if it does. An objective is settled by the
/// scenarios that are in, unless a worse one is expected.
fn risks(
    estimates: &Estimates,
    index: usize,
    problem: &Problem,
    is_in: impl Fn(usize) -> bool,
) -> Vec<f64> {
    let mut risks = vec![f64::MIN; problem.scenario_count()];
    for result in 0..problem.required_count() {
        let values = estimates
            .columns(index)
            .iter()
            .skip(result)
            .step_by(problem.result_count());
        let badness = Vec::from_iter(values.map(|it| problem.badness(result, it.value)));
        let (best, worst) = (badness.iter()).fold((f64::MAX, f64::MIN), |(best, worst), &it| {
            (best.min(it), worst.max(it))
        });
        let is_objective = result < problem.objectives().len();
        let is_settled =
            is_objective && (0..badness.len()).any(|it| is_in(it) && badness[it] == worst);
        for (scenario, risk) in risks.iter_mut().enumerate() {
            let own = match problem.over(result) {
                Over::Scenario(name) if problem.scenarios()[scenario].name() == name => 0.0,
                Over::Worst if worst > best => {
                    let bar = if is_objective { worst } else { worst.max(0.0) };
                    let is_beaten = badness[scenario] < worst || is_settled;
                    (badness[scenario] - bar) / (worst - best) - DECIDING * f64::from(is_beaten)
                }
                Over::Worst | Over::Mean | Over::Scenario(_) => continue,
            };
            *risk = risk.max(own);
        }
    }
    risks
}
