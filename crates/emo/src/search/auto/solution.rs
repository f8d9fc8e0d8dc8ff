use serde::{Deserialize, Serialize};

use super::Auto;
use crate::problem::Problem;
use crate::study::Design;

/// An evaluation as the search keeps it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Solution {
    /// Encoded, and padded to whole vectors.
    pub(super) point: Vec<f64>,
    /// All to be minimized, and halved so that no difference overflows. Empty after a failure.
    pub(super) objectives: Vec<f64>,
    pub(super) constraints: Vec<f64>,
    /// All results as the user gave them, if a formula uses any. A record that is missing is `None`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) results: Vec<Option<f64>>,
    /// With noise or tolerances, one for each objective and then each constraint. `objectives` are then estimates, and
    /// `constraints` are estimates that are moved towards their limits by as much as confidence and reliability ask.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) measurements: Vec<Measurement>,
    /// How many evaluations those stand on.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub(super) repeats: u64,
    /// With scenarios and no noise: the index of each that it has been evaluated in, and its objectives and then its
    /// constraints there. None is a guess.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) by_scenario: Vec<(usize, Vec<f64>)>,
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

/// What a design's own evaluations say of one result, and what is believed of it.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(super) struct Measurement {
    pub(super) mean: f64,
    /// The standard error of `mean`; 0 for an exact result.
    pub(super) error: f64,
    pub(super) expected: f64,
    /// The margin for tolerances that a constraint has to keep, unless the values above include it.
    #[serde(default)]
    pub(super) margin: f64,
}

impl Auto {
    pub(super) fn solution(&self, design: Design<'_>, problem: &Problem) -> Solution {
        let results = design.results.unwrap_or_default();
        // Adding zero makes -0 and 0 one value.
        let objectives = (problem.objectives().iter().zip(results))
            .map(|(it, &value)| 0.5 * it.minimized(value) + 0.0);
        let constraints =
            (problem.limits().iter()).filter_map(|it| results.get(it.result).copied());
        let used = design.results.filter(|_| problem.has_formulas_of_results());
        let results = used.into_iter().flatten();
        Solution {
            point: self.space.encoded(design.point),
            objectives: objectives.collect(),
            constraints: constraints.collect(),
            results: results.map(|&it| it.is_finite().then_some(it)).collect(),
            ..Solution::default()
        }
    }
}

impl Solution {
    pub(super) fn has_failed(&self) -> bool {
        self.objectives.is_empty()
    }

    /// The value of a constraint that the model takes.
    pub(super) fn expected(&self, index: usize) -> f64 {
        let measured = self.measurements.get(self.objectives.len() + index);
        measured.map_or(self.constraints[index], |it| it.expected)
    }

    /// The objective or constraint at this `place` in one scenario, if it has been evaluated there.
    pub(super) fn in_scenario(&self, scenario: usize, place: usize) -> Option<f64> {
        let found = self
            .by_scenario
            .binary_search_by_key(&scenario, |it| it.0)
            .ok()?;
        self.by_scenario[found].1.get(place).copied()
    }

    /// The result at this place among the user's, if it is kept.
    pub(super) fn result(&self, place: usize) -> Option<f64> {
        *self.results.get(place)?
    }

    /// Becomes a copy of `other`, in the buffers that it has.
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.point.clone_from(&other.point);
        self.objectives.clone_from(&other.objectives);
        self.constraints.clone_from(&other.constraints);
        self.results.clone_from(&other.results);
        self.measurements.clone_from(&other.measurements);
        self.repeats = other.repeats;
        self.by_scenario.clone_from(&other.by_scenario);
    }
}
