//! What it is worth to evaluate a point: the gain in hypervolume that the objectives' predictions
//! promise, times the chance that each condition holds. The predictions are taken to be independent.

use fearless_simd::Level;
use fearless_simd::prelude::*;
use ndlu_core::internal::dispatch;

use super::constants::MOST_DEVIATIONS;
use super::improvement::{ExpectedImprovement, normal};
use super::panel::{Row, VECTORS};
use super::{Prediction, Warp};
use crate::geometry::linear::add_scaled;
use crate::geometry::undominated::Boxes;
use crate::lanes::ln;

/// The range in which a result has to lie.
pub(crate) struct Condition {
    pub(crate) range: (f64, f64),
    /// The power to which the chance of that is raised.
    pub(crate) caution: f64,
}

pub(crate) struct Acquisition {
    level: Level,
    improvement: Option<ExpectedImprovement>,
    conditions: Vec<(Condition, Warp)>,
}

impl Acquisition {
    /// `undominated` is the region in which a gain counts. Without it there are no objectives, and only the
    /// conditions count. `warps` has one for each objective, and then one for each condition.
    pub(crate) fn new(
        undominated: Option<Boxes>,
        conditions: Vec<Condition>,
        warps: &[Warp],
    ) -> Self {
        let (of_objectives, of_conditions) = warps.split_at(warps.len() - conditions.len());
        let level = Level::new();
        Self {
            level,
            improvement: undominated.map(|it| ExpectedImprovement::new(level, it, of_objectives)),
            conditions: conditions.into_iter().zip(of_conditions.to_vec()).collect(),
        }
    }

    /// Adds the logarithm of each point's worth to its merit. `predictions` are in the order of the warps.
    pub(crate) fn add_log(&mut self, predictions: &[Prediction], merits: &mut [f64]) {
        let (of_objectives, of_conditions) =
            predictions.split_at(predictions.len() - self.conditions.len());
        if let Some(improvement) = &mut self.improvement {
            add_scaled(merits, 1.0, &improvement.log(of_objectives).0);
        }
        for ((condition, warp), prediction) in self.conditions.iter().zip(of_conditions) {
            let ((min, max), mut logs) = (condition.range, Row::ZERO);
            for (limit, sign) in [(min, -1.0), (max, 1.0)] {
                if limit.is_finite() {
                    add_log_chance(self.level, prediction, (warp.apply(limit), sign), &mut logs);
                }
            }
            add_scaled(merits, condition.caution, &logs.0);
        }
    }
}

/// Adds to `logs` the logarithm of the chance that a warped value is within `limit`, which is an
/// upper one if `sign` is 1 and a lower one if it is -1.
pub(super) fn add_log_chance(
    level: Level,
    Prediction { mean, deviation }: &Prediction,
    (limit, sign): (f64, f64),
    logs: &mut Row,
) {
    dispatch!(level, simd => {
        for vector in 0..VECTORS {
            let excess = (mean.get(simd, vector) - limit) * sign / deviation.get(simd, vector);
            let (_, tail) = normal(excess.abs().min(MOST_DEVIATIONS));
            let chance = excess.simd_gt(0.0).select(tail, -tail + 1.0);
            logs.set(vector, logs.get(simd, vector) + ln(chance));
        }
    });
}
