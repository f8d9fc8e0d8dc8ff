//! Tells penalties and poles from members in a part of the front that the population had lost.
//!
//! Both lie far from the rest, and no single population shows which is which. The first one,
//! though, is a random sample, and shows each objective's natural size. So a survival rule passes
//! over an outlier only if it is also many of those sizes away.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::geometry::scaling::Ranges;

/// How many first spans outside the ranges a value lies to be passed over.
const SPANS_AWAY: f64 = 10.0;
/// With fewer different values, the first population says nothing of an objective's size.
const FEWEST_VALUES: usize = 8;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Fence {
    /// For each objective, how far outside the ranges a value may lie.
    slack: Vec<f64>,
}

impl Fence {
    /// From the first population's vectors.
    pub(super) fn new(points: &[f64], objectives: usize) -> Self {
        let ranges = Ranges::of(points, objectives);
        let slack = |objective: usize| {
            let values = points.iter().skip(objective).step_by(objectives);
            let distinct: BTreeSet<u64> = values.map(|value| value.to_bits()).collect();
            let span = ranges.high()[objective] - ranges.low()[objective];
            match distinct.len() {
                ..FEWEST_VALUES => 0.0,
                _ => (SPANS_AWAY * span).min(f64::MAX),
            }
        };
        Self {
            slack: (0..objectives).map(slack).collect(),
        }
    }

    /// One that passes over nothing.
    pub(crate) fn open(objectives: usize) -> Self {
        Self {
            slack: vec![f64::MAX; objectives],
        }
    }

    pub(super) fn fits(&self, objectives: usize) -> bool {
        self.slack.len() == objectives && self.slack.iter().all(|&slack| slack >= 0.0)
    }

    /// Whether values that span `low` to `high` may hold one to pass over. It spares most steps
    /// the sorting that [`Ranges`] needs.
    #[inline]
    pub(super) fn may_cut(&self, objective: usize, low: f64, high: f64) -> bool {
        high - low > self.slack[objective]
    }

    /// Whether a value counts, in a set that has these `ranges`.
    pub(super) fn admits(&self, ranges: &Ranges, objective: usize, value: f64) -> bool {
        let (low, high) = (ranges.low()[objective], ranges.high()[objective]);
        (low - value).max(value - high) <= self.slack[objective]
    }
}
