//! What counts as progress, for [`Stop::stagnation`](crate::Stop::stagnation).

use serde::{Deserialize, Serialize};

use crate::Goal;
use crate::indicators::hypervolume;
use crate::population::Population;

const LEAST_GAIN: f64 = 1e-4;
const REFERENCE: f64 = 1.1;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct LastProgress {
    pub(super) evaluations: u64,
    violation: f64,
    front: Vec<f64>,
}

impl LastProgress {
    pub(super) fn new(population: &Population, evaluations: u64) -> Self {
        Self {
            evaluations,
            violation: population.least_violation().unwrap_or(f64::MAX),
            front: population.front_objectives(),
        }
    }

    pub(super) fn fits(&self, objectives: usize, evaluations: u64) -> bool {
        self.front.len().is_multiple_of(objectives) && self.evaluations <= evaluations
    }

    pub(super) fn improves_on(&self, earlier: &Self, goals: &[Goal]) -> bool {
        if earlier.violation > 0.0 {
            return self.violation < earlier.violation;
        }
        let mut both = [&self.front[..], &earlier.front[..]].concat();
        scale_to_unit_range(&mut both, goals);
        let (now, before) = both.split_at(self.front.len());
        let reference = vec![REFERENCE; goals.len()];
        let volume = |front| hypervolume(front, &reference).map_or(0.0, |it| it.value());
        volume(now) > volume(before) * (1.0 + LEAST_GAIN)
    }
}

/// Maps each objective's best value to 0 and its worst to 1.
fn scale_to_unit_range(points: &mut [f64], goals: &[Goal]) {
    for (objective, goal) in goals.iter().enumerate() {
        // Halved, so that the range cannot overflow.
        let factor = goal.sign() / 2.0;
        let column = points.iter().skip(objective).step_by(goals.len());
        let (best, worst) = column.fold((f64::MAX, f64::MIN), |(best, worst), value| {
            (best.min(factor * value), worst.max(factor * value))
        });
        for value in points.iter_mut().skip(objective).step_by(goals.len()) {
            *value = (factor * *value - best) / (worst - best).max(f64::MIN_POSITIVE);
        }
    }
}
