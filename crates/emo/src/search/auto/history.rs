//! The latest evaluations, failed and infeasible ones included, for the models to learn from.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::order::least;
use super::record::Record;
use super::space::Space;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct History {
    /// Oldest first.
    records: VecDeque<Record>,
}

impl History {
    pub(super) fn add(&mut self, record: &Record, capacity: usize) {
        let oldest = (self.records.len() >= capacity).then(|| self.records.pop_front());
        let mut newest = oldest.flatten().unwrap_or_default();
        newest.copy_from(record);
        self.records.push_back(newest);
    }

    /// Forgets that `point` once failed, since that was not the point's fault.
    pub(super) fn forgive(&mut self, point: &[f64]) {
        (self.records).retain(|it| !(it.has_failed() && it.point == point));
    }

    pub(super) fn len(&self) -> usize {
        self.records.len()
    }

    /// The latest `count`, newest first.
    pub(super) fn latest(&self, count: usize) -> impl Iterator<Item = &Record> {
        self.records.iter().rev().take(count)
    }
}

/// The `count` of `records` that are nearest to `point`, nearest first, with their squared distances.
pub(super) fn nearest<'a>(
    records: impl Iterator<Item = &'a Record>,
    point: &[f64],
    count: usize,
    space: &Space,
) -> Vec<(f64, &'a Record)> {
    let measured = records.map(|record| (space.squared_distance(point, &record.point), record));
    least(measured, count)
}
