//! Linear algebra on 32 columns at once.
//!
//! A *panel* is a list of [`Row`]s, and holds one vector in each column. No sum runs across columns,
//! and every product is rounded before it is added, so each CPU gives the same bits.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};
use ndlu_core::dispatch;

use crate::lanes::LANES;

/// Four vectors, whose additions overlap in the CPU.
pub(super) const VECTORS: usize = 4;
pub(super) const WIDTH: usize = VECTORS * LANES;

#[derive(Debug, Clone, Copy, PartialEq)]
#[repr(align(64))]
pub(super) struct Row(pub(super) [f64; WIDTH]);

impl Row {
    pub(super) const ZERO: Self = Self([0.0; WIDTH]);

    #[inline(always)]
    pub(super) fn get<S: Simd>(&self, simd: S, vector: usize) -> f64x8<S> {
        f64x8::from_slice(simd, &self.0[vector * LANES..][..LANES])
    }

    #[inline(always)]
    pub(super) fn set<S: Simd>(&mut self, vector: usize, value: f64x8<S>) {
        value.store_slice(&mut self.0[vector * LANES..][..LANES]);
    }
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

/// The Cholesky factor L of a covariance matrix, which grows by a panel at a time.
///
/// The factor of the first points alone is its upper left corner.
#[derive(Debug, Clone)]
pub(super) struct Triangle {
    level: Level,
    size: usize,
    /// By rows, L below the diagonal and its transpose above.
    entries: Vec<f64>,
    inverse_diagonal: Vec<f64>,
}

impl Triangle {
    pub(super) fn new(level: Level, size: usize) -> Self {
        Self {
            level,
            size,
            entries: vec![0.0; size * size],
            inverse_diagonal: Vec::with_capacity(size),
        }
    }

    /// Adds up to 32 points. `panel` holds their covariances with the earlier points and then with
    /// each other, and is used up. A point that the others explain keeps the variance `noise`.
    pub(super) fn extend(&mut self, panel: &mut [Row], noise: f64) {
        let start = self.inverse_diagonal.len();
        self.divide(&mut panel[..start], 0);
        for i in start..panel.len() {
            let lane = i - start;
            for (j, row) in panel[..i].iter().enumerate() {
                self.entries[i * self.size + j] = row.0[lane];
                self.entries[j * self.size + i] = row.0[lane];
            }
            let own = panel[i].0[lane];
            self.inverse_diagonal.push(1.0);
            self.substitute(panel, i..i + 1, 0, false);
            let pivot = (panel[i].0[lane].max(0.0) + noise + 1e-11 * own).sqrt();
            self.inverse_diagonal[i] = 1.0 / pivot;
            panel[i].0.iter_mut().for_each(|it| *it *= 1.0 / pivot);
        }
    }

    /// Replaces `panel` by L⁻¹·`panel`. Its rows before `first` are zero.
    pub(super) fn divide(&self, panel: &mut [Row], first: usize) {
        self.substitute(panel, first..panel.len(), first, false);
    }

    /// Replaces `panel`, from row `first` on, by L⁻ᵀ·`panel`.
    pub(super) fn divide_transposed(&self, panel: &mut [Row], first: usize) {
        self.substitute(panel, first..panel.len(), first, true);
    }

    fn substitute(
        &self,
        panel: &mut [Row],
        rows: std::ops::Range<usize>,
        first: usize,
        upward: bool,
    ) {
        dispatch!(self.level, simd => {
            for step in 0..rows.len() {
                let i = if upward { rows.end - 1 - step } else { rows.start + step };
                let known = if upward { i + 1..rows.end } else { first..i };
                let weights = &self.entries[i * self.size..][known.clone()];
                for (vector, sum) in combine(simd, weights, &panel[known]).into_iter().enumerate() {
                    let value = (panel[i].get(simd, vector) - sum) * self.inverse_diagonal[i];
                    panel[i].set(vector, value);
                }
            }
        });
    }
}
