//! Which unfinished designs deserve more scenarios, and which scenarios first.

use serde::{Deserialize, Serialize};

use super::constants::*;
use super::estimates::Estimates;
use super::findings::deciders;
use super::samples::Samples;
use crate::geometry::scaling::Ranges;
use crate::geometry::undominated::Boxes;
use crate::problem::{Over, Problem};
use crate::random::Random;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Prospects {
    /// The scenario that decides the most on the front, and so tells the most of a new design.
    pub(crate) first: usize,
    /// The unfinished designs that are new or expected on the front, with the most gain for each evaluation first.
    pub(crate) designs: Vec<Prospect>,
    /// How many designs are complete.
    pub(crate) complete: usize,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Prospect {
    pub(crate) index: usize,
    /// Whether it is expected to be feasible, and to be beaten by no other design.
    pub(crate) is_promising: bool,
    /// Those that it lacks. The likeliest to spoil it come first, so that little is spent on a loser.
    pub(crate) scenarios: Vec<usize>,
    /// How many of those it should get at once, since they are expected to decide a result.
    pub(crate) deciding: usize,
}

impl Prospects {
    pub(super) fn new(
        estimates: &Estimates,
        samples: &Samples,
        problem: &Problem,
        is_noisy: bool,
    ) -> Self {
        // An exact guess is soon settled, so it need not hold with confidence.
        let margin = if is_noisy { CONFIDENCE } else { 0.0 };
        let is_feasible = |it: usize| estimates.violation(it, problem, margin) == 0.0;
        let mut front = estimates.front(estimates.complete(), problem, margin);
        let first = most_deciding(estimates, &front, problem);
        front.retain(|&it| is_feasible(it));
        let expected = estimates.front(estimates.sound(), problem, margin);
        let gain = gain_over(estimates, &front, &expected, problem);

        let prospect = |index: usize| {
            let is_in = |it: usize| samples.all[index].tallies_in(it)[0].count > 0;
            let risks = risks(estimates, index, problem, is_in);
            let mut scenarios = Vec::from_iter((0..risks.len()).filter(|&it| !is_in(it)));
            scenarios.sort_by(|&a, &b| risks[b].total_cmp(&risks[a]));
            let is_suspect = |it: &usize| estimates.rows[index].suspects.contains(it);
            scenarios.sort_by_key(|it| !is_suspect(it));
            let prospect = Prospect {
                index,
                is_promising: expected.binary_search(&index).is_ok() && is_feasible(index),
                deciding: scenarios.partition_point(is_suspect),
                scenarios,
            };
            (gain(index) / prospect.scenarios.len() as f64, prospect)
        };
        let latest = estimates
            .sound()
            .rev()
            .take(LATEST)
            .filter(|it| !expected.contains(it));
        let open = (expected.iter().copied().chain(latest)).filter(|&it| {
            !estimates.rows[it].is_complete && problem.allows(&samples.all[it].point)
        });
        let mut designs = Vec::from_iter(open.map(prospect));
        designs.sort_by(|a, b| b.0.total_cmp(&a.0));
        Self {
            first,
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

/// The scenario that decides the most objectives of `front`; of equals, the first.
fn most_deciding(estimates: &Estimates, front: &[usize], problem: &Problem) -> usize {
    let mut votes = vec![0; problem.scenario_count()];
    for &index in front {
        let deciders = deciders(problem, estimates.columns(index)).into_iter();
        (deciders.take(problem.objectives().len()).flatten()).for_each(|it| votes[it] += 1);
    }
    (0..votes.len())
        .rev()
        .max_by_key(|&it| votes[it])
        .unwrap_or(0)
}

/// Gives the hypervolume that a design would add to `front`, on a scale that also holds the `expected` front.
fn gain_over<'a>(
    estimates: &'a Estimates,
    front: &[usize],
    expected: &[usize],
    problem: &'a Problem,
) -> impl Fn(usize) -> f64 + use<'a> {
    let objectives = problem.objectives().len();
    let ranges = Ranges::of(
        &estimates.vectors(problem, &[expected, front].concat(), 0.0),
        objectives,
    );
    let scaled = move |indices: &[usize]| {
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
    let reference = vec![1.0 + REFERENCE_MARGIN; objectives];
    let boxes = Boxes::around(&scaled(front), &reference, &mut Random::new(0));
    move |index| boxes.volume_above(&scaled(&[index]))
}

/// For each scenario, by how many errors it is expected to make a result worse than the scenarios that
/// are in have made it. A constraint counts only past its limit.
fn risks(
    estimates: &Estimates,
    index: usize,
    problem: &Problem,
    is_in: impl Fn(usize) -> bool,
) -> Vec<f64> {
    let mut risks = vec![f64::MIN; problem.scenario_count()];
    for result in 0..problem.required_count() {
        let of =
            |scenario: usize| estimates.columns(index)[scenario * problem.result_count() + result];
        let badness = |scenario: usize| problem.badness(result, of(scenario).value);
        let floor = if result < problem.objectives().len() {
            f64::MIN
        } else {
            0.0
        };
        let bar = (0..risks.len())
            .filter(|&it| is_in(it))
            .map(badness)
            .fold(floor, f64::max);
        for (scenario, risk) in risks.iter_mut().enumerate() {
            // `max` drops the NaN of a result that all scenarios share.
            *risk = risk.max(match problem.over(result) {
                Over::Scenario(name) if problem.scenarios()[scenario].name() == name => f64::MAX,
                Over::Worst => (badness(scenario) - bar) / of(scenario).error,
                Over::Mean | Over::Scenario(_) => continue,
            });
        }
    }
    risks
}
