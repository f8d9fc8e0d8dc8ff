//! Where a run stood at eight moments of each doubling of its length.

use serde::{Deserialize, Serialize};

use crate::geometry::order::by_objectives;

/// A larger front is thinned to this many designs, and to this many values.
const MOST_DESIGNS: usize = 200;
const MOST_VALUES: usize = 1000;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Stage {
    pub(super) evaluations: u64,
    /// The least of any design; `f64::MAX` if none has results.
    pub(super) violation: f64,
    /// The objectives of the feasible front, flat, in the user's signs.
    pub(super) front: Vec<f64>,
}

impl Stage {
    pub(super) fn new(evaluations: u64, violation: f64, front: &[f64], objectives: usize) -> Self {
        let mut rows = Vec::from_iter(front.chunks_exact(objectives));
        rows.sort_by(|a, b| by_objectives(a, b));
        rows.dedup();
        let count = rows
            .len()
            .min(MOST_DESIGNS.min(MOST_VALUES.div_ceil(objectives)));
        let kept = (0..count).flat_map(|it| rows[it * (rows.len() - 1) / (count - 1).max(1)]);
        Self {
            evaluations,
            violation,
            front: kept.copied().collect(),
        }
    }
}

/// Whether a stage is kept at this many evaluations: a number of at most four binary digits, and then zeros.
#[inline]
pub(super) fn is_milestone(evaluations: u64) -> bool {
    evaluations.leading_zeros() + evaluations.trailing_zeros() >= u64::BITS - 4
}

/// Oldest first: the first stage that had a front, and those of the last three quarters or so.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Trail(pub(super) Vec<Stage>);

impl Trail {
    pub(super) fn add(&mut self, stage: Stage) {
        let first = self.first().map(|it| it.evaluations);
        let is_needed = |at: u64| at >= stage.evaluations / 5 || Some(at) == first;
        self.0.retain(|it| is_needed(it.evaluations));
        self.0.push(stage);
    }

    pub(super) fn first(&self) -> Option<&Stage> {
        self.0.iter().find(|it| !it.front.is_empty())
    }

    /// The one nearest to `evaluations`, if that is near.
    pub(super) fn near(&self, evaluations: u64) -> Option<&Stage> {
        let distance = |it: &&Stage| it.evaluations.abs_diff(evaluations);
        (self.0.iter().min_by_key(distance)).filter(|it| distance(it) <= evaluations / 6)
    }

    pub(in crate::optimizer) fn fits(&self, objectives: usize, evaluations: u64) -> bool {
        self.0.iter().all(|it| {
            it.evaluations <= evaluations
                && it.front.len().is_multiple_of(objectives)
                && it.front.iter().all(|it| it.is_finite())
        })
    }
}
