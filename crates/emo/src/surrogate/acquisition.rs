//! What it is worth to evaluate a point: the gain in hypervolume that the objectives' processes
//! expect, times the chance that each condition holds. The processes are taken to be independent.

use fearless_simd::Level;
use fearless_simd::prelude::*;
use ndlu_core::internal::dispatch;

use super::constants::MOST_DEVIATIONS;
use super::improvement::{ExpectedImprovement, normal};
use super::panel::{self, Row, VECTORS};
use super::{GaussianProcess, Prediction};
use crate::geometry::linear::add_scaled;
use crate::geometry::undominated::Boxes;
use crate::lanes::ln;

/// A process, and the range in which its value has to lie.
pub(crate) struct Condition {
    pub(crate) process: GaussianProcess,
    pub(crate) range: (f64, f64),
    /// The power to which the chance of that is raised.
    pub(crate) caution: f64,
}

pub(crate) struct Acquisition {
    objectives: Vec<GaussianProcess>,
    improvement: Option<ExpectedImprovement>,
    conditions: Vec<Condition>,
    scratch: Vec<Row>,
}

impl Acquisition {
    /// `undominated` is the region in which a gain counts. Without it, only the conditions do.
    pub(crate) fn new(
        objectives: Vec<GaussianProcess>,
        undominated: Option<Boxes>,
        conditions: Vec<Condition>,
    ) -> Self {
        let warps: Vec<_> = objectives.iter().map(|it| it.warp).collect();
        Self {
            improvement: undominated.map(|it| ExpectedImprovement::new(Level::new(), it, &warps)),
            objectives,
            conditions,
            scratch: Vec::new(),
        }
    }

    /// Adds the logarithm of each point's worth to its merit. `points` are flat, and at most 32.
    pub(crate) fn add_log(&mut self, points: &[f64], merits: &mut [f64]) {
        let points = panel::of_columns(points, points.len() / merits.len());
        let mut predict = |it: &GaussianProcess| it.predict_warped(&points, &mut self.scratch);
        if let Some(improvement) = &mut self.improvement {
            let predictions: Vec<_> = self.objectives.iter().map(&mut predict).collect();
            add_scaled(merits, 1.0, &improvement.log(&predictions).0);
        }
        for condition in &self.conditions {
            let (process, (min, max)) = (&condition.process, condition.range);
            let (prediction, mut logs) = (predict(process), Row::ZERO);
            for (limit, sign) in [(min, -1.0), (max, 1.0)] {
                if limit.is_finite() {
                    let limit = process.warp.apply(limit);
                    add_log_chance(process.level, &prediction, (limit, sign), &mut logs);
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
