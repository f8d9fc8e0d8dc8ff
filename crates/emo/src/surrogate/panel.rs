//! Linear algebra on 32 columns at once.
//!
//! A *panel* is a list of [`Row`]s, and holds one vector in each column. No sum runs across columns,
//! and every product is rounded before it is added, so each CPU gives the same bits.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};
use ndlu_core::internal::dispatch;

use crate::lanes::LANES;

/// Four vectors, whose additions overlap in the CPU.
pub(super) const VECTORS: usize = 4;
/// The columns of a panel.
pub(crate) const WIDTH: usize = VECTORS * LANES;

#[derive(Debug, Clone, Copy, PartialEq)]
#[repr(align(64))]
pub(crate) struct Row(pub(crate) [f64; WIDTH]);

impl Row {
    pub(crate) const ZERO: Self = Self([0.0; WIDTH]);

    /// Up to 32 values, padded with zeros.
    pub(super) fn of(values: impl Iterator<Item = f64>) -> Self {
        let mut row = Self::ZERO;
        (row.0.iter_mut().zip(values)).for_each(|(place, value)| *place = value);
        row
    }

    #[inline(always)]
    pub(super) fn map(mut self, change: impl Fn(f64) -> f64) -> Self {
        self.0.iter_mut().for_each(|it| *it = change(*it));
        self
    }

    #[inline(always)]
    pub(super) fn get<S: Simd>(&self, simd: S, vector: usize) -> f64x8<S> {
        f64x8::from_slice(simd, &self.0[vector * LANES..][..LANES])
    }

    #[inline(always)]
    pub(super) fn set<S: Simd>(&mut self, vector: usize, value: f64x8<S>) {
        value.store_slice(&mut self.0[vector * LANES..][..LANES]);
    }
}

/// The panel whose columns are up to 32 flat `vectors` of this `length`, and then zeros.
pub(super) fn of_columns(vectors: &[f64], length: usize) -> Vec<Row> {
    let row = |at: usize| Row::of(vectors.chunks_exact(length).map(|it| it[at]));
    (0..length).map(row).collect()
}

/// The columns that each panel takes of a matrix that has `count`.
pub(super) fn column_ranges(count: usize) -> impl Iterator<Item = Range<usize>> {
    ((0..count).step_by(WIDTH)).map(move |start| start..count.min(start + WIDTH))
}

/// The sum of the rows, each times its weight.
#[inline(always)]
pub(super) fn combine<S: Simd>(simd: S, weights: &[f64], rows: &[Row]) -> [f64x8<S>; VECTORS] {
    let mut sums = [f64x8::splat(simd, 0.0); VECTORS];
    for (&weight, row) in weights.iter().zip(rows) {
        for (vector, sum) in sums.iter_mut().enumerate() {
            *sum += row.get(simd, vector) * weight;
        }
    }
    sums
}

/// [`combine`], for code that has no vectors of its own.
pub(super) fn weighted_sum(level: Level, weights: &[f64], rows: &[Row]) -> Row {
    let mut sums = Row::ZERO;
    dispatch!(level, simd => {
        for (vector, sum) in combine(simd, weights, rows).into_iter().enumerate() {
            sums.set(vector, sum);
        }
    });
    sums
}

/// `start`, less the squared length of each column.
pub(super) fn less_squares(level: Level, mut start: Row, rows: &[Row]) -> Row {
    dispatch!(level, simd => {
        let mut left = [0, 1, 2, 3].map(#[inline(always)] |vector| start.get(simd, vector));
        for row in rows {
            for (vector, left) in left.iter_mut().enumerate() {
                *left -= row.get(simd, vector) * row.get(simd, vector);
            }
        }
        for (vector, left) in left.into_iter().enumerate() {
            start.set(vector, left);
        }
    });
    start
}

/// Subtracts from each row its weight times `other`.
pub(super) fn subtract_outer(level: Level, rows: &mut [Row], weights: &[f64], other: &Row) {
    dispatch!(level, simd => {
        for (row, &weight) in rows.iter_mut().zip(weights) {
            for vector in 0..VECTORS {
                row.set(vector, row.get(simd, vector) - other.get(simd, vector) * weight);
            }
        }
    });
}
