//! What counts as progress, for [`Stop::stagnation`](crate::Stop::stagnation).

use serde::{Deserialize, Serialize};

use super::Standing;
use crate::geometry::scaling::{Ranges, minimized};
use crate::indicators::hypervolume_once_in;
use crate::problem::Objective;

const LEAST_GAIN: f64 = 1e-4;
const REFERENCE: f64 = 1.1;
/// Where an outlier on the good side is put, so that its volume does not drown the rest.
const POLE: f64 = -0.1;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct LastProgress {
    pub(super) evaluations: u64,
    violation: f64,
    front: Vec<f64>,
}

impl LastProgress {
    pub(super) fn new(standing: Standing<'_>, evaluations: u64) -> Self {
        Self {
            evaluations,
            violation: standing.least_violation().unwrap_or(f64::MAX),
            front: standing.front_objectives(),
        }
    }

    pub(crate) fn fits(&self, objectives: usize, evaluations: u64) -> bool {
        self.front.len().is_multiple_of(objectives) && self.evaluations <= evaluations
    }

    /// For fronts that are compared once in `interval` evaluations.
    pub(super) fn improves_on(
        &self,
        earlier: &Self,
        objectives: &[Objective],
        interval: u64,
    ) -> bool {
        if earlier.violation > 0.0 {
            return self.violation < earlier.violation;
        }
        let both = scaled(&[&self.front[..], &earlier.front[..]].concat(), objectives);
        let (now, before) = both.split_at(self.front.len());
        let reference = vec![REFERENCE; objectives.len()];
        let volume =
            |front| hypervolume_once_in(interval, front, &reference).map_or(0.0, |it| it.value());
        volume(now) > volume(before) * (1.0 + LEAST_GAIN)
    }
}

/// Maps each objective's best value to 0 and its worst to 1, outliers aside.
fn scaled(points: &[f64], objectives: &[Objective]) -> Vec<f64> {
    let mut points = minimized(points, objectives);
    let ranges = Ranges::of(&points, objectives.len());
    for (value, objective) in points.iter_mut().zip((0..objectives.len()).cycle()) {
        *value = ranges.scaled(objective, *value).clamp(POLE, REFERENCE);
    }
    points
}
