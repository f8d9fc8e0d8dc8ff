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
}

impl Auto {
    pub(super) fn solution(&mut self, design: Design<'_>, problem: &Problem) -> Solution {
        let plain = self.plain.of(design).results.unwrap_or_default();
        let (objectives, constraints) = plain.split_at(self.signs.len().min(plain.len()));
        // Adding zero makes -0 and 0 one value.
        let objectives =
            (objectives.iter().zip(&self.signs)).map(|(it, sign)| 0.5 * sign * it + 0.0);
        let used = design.results.filter(|_| problem.has_formulas_of_results());
        let results = used.into_iter().flatten();
        Solution {
            point: self.space.encoded(design.point),
            objectives: objectives.collect(),
            constraints: constraints.to_vec(),
            results: results.map(|&it| it.is_finite().then_some(it)).collect(),
        }
    }
}

impl Solution {
    pub(super) fn has_failed(&self) -> bool {
        self.objectives.is_empty()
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
    }
}
