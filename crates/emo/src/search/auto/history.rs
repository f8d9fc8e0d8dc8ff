//! The latest evaluations, failed and infeasible ones included, for the models to learn from.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::solution::Solution;
use super::space::Space;
use crate::geometry::order::least;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct History {
    /// Oldest first.
    #[serde(rename = "records")]
    solutions: VecDeque<Solution>,
}

impl History {
    pub(super) fn add(&mut self, solution: &Solution, capacity: usize) {
        let oldest = (self.solutions.len() >= capacity).then(|| self.solutions.pop_front());
        let mut newest = oldest.flatten().unwrap_or_default();
        newest.copy_from(solution);
        self.solutions.push_back(newest);
    }

    /// Forgets that `point` once failed, now that it has been evaluated again.
    pub(super) fn forget_failure(&mut self, point: &[f64]) {
        (self.solutions).retain(|it| !(it.has_failed() && it.point == point));
    }

    pub(super) fn len(&self) -> usize {
        self.solutions.len()
    }

    /// The latest `count`, newest first.
    pub(super) fn latest(&self, count: usize) -> impl Iterator<Item = &Solution> {
        self.solutions.iter().rev().take(count)
    }
}

/// The `count` of `solutions` that are nearest to `point`, nearest first, with their squared distances.
/// One with many repeats tells as much as a nearer one, and counts as such.
pub(super) fn nearest<'a>(
    solutions: impl Iterator<Item = &'a Solution>,
    point: &[f64],
    count: usize,
    space: &Space,
) -> Vec<(f64, &'a Solution)> {
    let measured = solutions.map(|solution| {
        let distance = space.squared_distance(point, &solution.point);
        (
            distance / solution.repeats.max(1) as f64,
            (distance, solution),
        )
    });
    least(measured, count).into_iter().map(|it| it.1).collect()
}
