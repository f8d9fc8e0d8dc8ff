//! The front as it was at each progress sample, so that a run can be scored on a scale that is
//! known only later: that of its final front, or a reference point given afterwards.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::plot::spread_rows;

/// A larger front is thinned to this many values, which keeps checkpoints small.
const MOST_VALUES: usize = 2000;

/// The objectives of the feasible front, flat, by the number of evaluations.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct PastFronts(BTreeMap<u64, Vec<f64>>);

impl PastFronts {
    pub(super) fn add(&mut self, evaluations: u64, front: &[f64], objectives: usize) {
        let rows = spread_rows(front, objectives, MOST_VALUES / objectives);
        let vector = |row: usize| &front[row * objectives..][..objectives];
        let kept = rows.into_iter().flat_map(vector).copied().collect();
        self.0.insert(evaluations, kept);
    }

    pub(super) fn at(&self, evaluations: u64) -> Option<&[f64]> {
        self.0.get(&evaluations).map(Vec::as_slice)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (u64, &[f64])> {
        self.0.iter().map(|(&at, front)| (at, &front[..]))
    }

    /// All of them as one set of points.
    pub(super) fn joined(&self) -> Vec<f64> {
        self.0.values().flatten().copied().collect()
    }

    pub(super) fn retain(&mut self, is_wanted: impl Fn(u64) -> bool) {
        self.0.retain(|&evaluations, _| is_wanted(evaluations));
    }
}
