//! Scales a process's own deviations to the misses that it really makes.
//!
//! A process takes its function to be equally rough everywhere, and a search's evaluations crowd in one place. So its
//! deviations may be right near the front and wrong far from it. The misses are therefore grouped by the deviation that
//! the process gave, and each group gets the factor with which two errors cover most of it.

use super::constants::*;
use crate::geometry::order::quantile;

/// A warped value that was predicted without being seen.
pub(super) struct Miss {
    /// By how much it exceeds its prediction.
    pub(super) size: f64,
    /// The process's deviation of the prediction.
    pub(super) doubt: f64,
    /// The standard error of the value itself.
    pub(super) noise: f64,
}

pub(super) struct Calibration {
    /// For each group, the logarithms of its typical doubt and of the error there. Both rise.
    knots: Vec<(f64, f64)>,
    least_error: f64,
}

impl Calibration {
    /// There is at least one miss.
    pub(super) fn new(misses: &[Miss], least_error: f64) -> Self {
        let mut misses = Vec::from_iter(misses);
        misses.sort_by(|a, b| a.doubt.total_cmp(&b.doubt));
        let size = misses
            .len()
            .div_ceil((misses.len() / GROUP).clamp(1, MOST_GROUPS));
        let caution = 1.0 + OPTIMISM / misses.len() as f64;
        let mut knots: Vec<(f64, f64)> = Vec::new();
        for group in misses.chunks(size) {
            let mut ratios = Vec::from_iter(
                group
                    .iter()
                    .map(|it| it.size.abs() / libm::hypot(it.doubt, it.noise)),
            );
            let factor = quantile(&mut ratios, COVERAGE).unwrap_or(2.0) / 2.0;
            // Misses that are mostly noise cannot show that the process is better than it claims.
            let typical = &group[group.len() / 2];
            let least = typical.noise / libm::hypot(typical.doubt, typical.noise);
            let [doubt, factor] = [typical.doubt, caution * factor.max(least)].map(logarithm);
            let before = knots.last().map_or(f64::MIN, |it| it.1);
            knots.push((doubt, before.max(doubt + factor)));
        }
        Self { knots, least_error }
    }

    /// The standard error of a prediction that the process has this `doubt` of. It never falls as that rises.
    pub(super) fn error(&self, doubt: f64) -> f64 {
        let (at, last) = (logarithm(doubt), self.knots[self.knots.len() - 1]);
        // Even a function that the process has exactly is less sure away from the data.
        let least = self.least_error * libm::exp((at - last.0).max(0.0));
        self.as_missed(at).max(least)
    }

    /// The error that the misses give at this logarithm of a doubt.
    fn as_missed(&self, at: f64) -> f64 {
        let knots = &self.knots;
        let above = knots.partition_point(|it| it.0 <= at);
        let (left, right) = (
            knots[above.saturating_sub(1)],
            knots[above.min(knots.len() - 1)],
        );
        if right.0 > left.0 {
            return libm::exp(left.1 + (right.1 - left.1) / (right.0 - left.0) * (at - left.0));
        }
        // That the process was too modest between the evaluations says nothing of what lies beyond them.
        let factor = left.1 - left.0;
        let beyond = (factor + (at - left.0).max(0.0) / 2.0).min(libm::log(EXTRAPOLATION));
        libm::exp(at + factor.max(beyond))
    }
}

fn logarithm(value: f64) -> f64 {
    libm::log(value.max(f64::MIN_POSITIVE))
}
