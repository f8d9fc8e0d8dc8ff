//! The constraints, and violations on a scale that does not depend on their units. An objective's limits
//! count as one more constraint.

use serde::{Deserialize, Serialize};

use super::constants::*;
use super::history::History;
use crate::geometry::linear::is_finite;
use crate::geometry::scaling::outliers_above;
use crate::problem::{Limit, excess};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Limits {
    /// For each constraint, its least and its greatest feasible value.
    #[serde(skip)]
    pub(super) ranges: Vec<(f64, f64)>,
    /// For each constraint, a typical violation; 0 until one has been seen.
    scales: Vec<f64>,
}

impl Limits {
    pub(super) fn new(limits: &[Limit]) -> Self {
        Self {
            ranges: limits.iter().map(|it| it.range).collect(),
            scales: vec![0.0; limits.len()],
        }
    }

    /// Takes what is not saved from `fresh`, the limits of the same problem.
    pub(super) fn restore(&mut self, fresh: &Self) -> Option<()> {
        self.ranges.clone_from(&fresh.ranges);
        is_finite(&self.scales, fresh.len()).then_some(())
    }

    /// The number of constraints.
    pub(super) fn len(&self) -> usize {
        self.ranges.len()
    }

    /// How far `value` lies outside constraint `index`, in its own unit.
    #[inline]
    pub(super) fn excess(&self, index: usize, value: f64) -> f64 {
        excess(value, self.ranges[index]).min(f64::MAX)
    }

    /// 0 if `values` are feasible. A constraint that has no scale yet counts as 1 if it is broken.
    pub(super) fn violation(&self, values: &[f64]) -> f64 {
        let mut sum = 0.0;
        for (index, (&value, &scale)) in values.iter().zip(&self.scales).enumerate() {
            let excess = self.excess(index, value);
            if excess > 0.0 {
                let scale = if scale > 0.0 { scale } else { excess };
                sum += (excess / scale).clamp(TINY, 1.0 / SHORTEST);
            }
        }
        sum
    }

    /// The largest of the violations that have a scale.
    pub(super) fn worst_violation(&self, values: &[f64]) -> f64 {
        let scaled = (0..self.len()).filter(|&it| self.scales[it] > 0.0);
        let violations = scaled.map(|it| self.excess(it, values[it]) / self.scales[it]);
        violations.fold(0.0, f64::max).min(1.0 / SHORTEST)
    }

    /// Raises each scale to the median of the latest violations, without penalties. Scales do not fall,
    /// or a constraint that is nearly met would come to outweigh one that is far from it.
    pub(super) fn rescale(&mut self, history: &History) {
        for index in 0..self.scales.len() {
            let values = (history.latest(RECENT)).filter_map(|it| it.constraints.get(index));
            let excesses = values.map(|&value| self.excess(index, value));
            let mut excesses: Vec<f64> = excesses.filter(|&it| it > 0.0).collect();
            excesses.sort_by(f64::total_cmp);
            excesses.dedup();
            if let Some(worst) = outliers_above(&excesses) {
                excesses.retain(|&it| it <= worst);
            }
            let scale = &mut self.scales[index];
            if excesses.len() >= FIRM_SCALE {
                *scale = scale.max(excesses[(excesses.len() - 1) / 2]);
            } else if *scale == 0.0 || history.len() <= RECENT {
                // Any of so few may be a penalty, so the least stands in for now.
                *scale = excesses.first().copied().unwrap_or(0.0);
            }
        }
    }

    /// The violation of constraint `index` that counts as 1.
    pub(super) fn scale(&self, index: usize) -> f64 {
        self.scales[index]
    }

    /// Whether constraint `index` has limits so close that chance alone will hardly ever meet it.
    pub(super) fn is_equality(&self, index: usize) -> bool {
        let (min, max) = self.ranges[index];
        max - min < NARROW * self.scales[index]
    }

    pub(super) fn has_equality(&self) -> bool {
        (0..self.ranges.len()).any(|index| self.is_equality(index))
    }
}
