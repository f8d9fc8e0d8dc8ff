use serde::{Deserialize, Serialize};

use super::space::Space;
use crate::study::Design;

/// An evaluation as the search keeps it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Solution {
    /// Encoded, and padded to whole vectors.
    pub(super) point: Vec<f64>,
    /// All to be minimized, and halved so that no difference overflows. Empty after a failure.
    pub(super) objectives: Vec<f64>,
    pub(super) constraints: Vec<f64>,
}

impl Solution {
    pub(super) fn new(design: Design<'_>, space: &Space, signs: &[f64]) -> Self {
        let results = design.results.unwrap_or_default();
        let (objectives, constraints) = results.split_at(signs.len().min(results.len()));
        // Adding zero makes -0 and 0 one value.
        let objectives = (objectives.iter().zip(signs)).map(|(it, sign)| 0.5 * sign * it + 0.0);
        Self {
            point: space.encoded(design.point),
            objectives: objectives.collect(),
            constraints: constraints.to_vec(),
        }
    }

    pub(super) fn has_failed(&self) -> bool {
        self.objectives.is_empty()
    }

    /// Becomes a copy of `other`, in the buffers that it has.
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.point.clone_from(&other.point);
        self.objectives.clone_from(&other.objectives);
        self.constraints.clone_from(&other.constraints);
    }
}
