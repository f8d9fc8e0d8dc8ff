//! The Cholesky factor L of a covariance matrix K, which grows by a panel at a time.
//!
//! The factor of the first points alone is its upper left corner. So a panel with fewer rows than
//! there are points is solved as if the later points were not there.

use std::ops::Range;

use fearless_simd::Level;
use ndlu_core::internal::dispatch;

use super::constants::JITTER;
use super::panel::{Row, column_ranges, combine, less_squares};

#[derive(Debug, Clone)]
pub(super) struct Cholesky {
    level: Level,
    size: usize,
    /// By rows, L below the diagonal and its transpose above.
    entries: Vec<f64>,
    inverse_diagonal: Vec<f64>,
}

impl Cholesky {
    pub(super) fn new(level: Level, size: usize) -> Self {
        Self {
            level,
            size,
            entries: vec![0.0; size * size],
            inverse_diagonal: Vec::with_capacity(size),
        }
    }

    /// Adds up to 32 points. `panel` holds their covariances with the earlier points and then with
    /// each other, and is overwritten. A point that the others explain keeps the variance `noise(its index)`.
    pub(super) fn extend(&mut self, panel: &mut [Row], noise: impl Fn(usize) -> f64) {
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
            let pivot = (panel[i].0[lane].max(0.0) + noise(i) + JITTER * own).sqrt();
            self.inverse_diagonal[i] = 1.0 / pivot;
            panel[i].0.iter_mut().for_each(|it| *it *= 1.0 / pivot);
        }
    }

    /// Replaces `panel` by L⁻¹·`panel`. Its rows before `first` are zero.
    pub(super) fn divide(&self, panel: &mut [Row], first: usize) {
        self.substitute(panel, first..panel.len(), first, false);
    }

    /// Replaces `panel` by L⁻ᵀ·`panel`.
    pub(super) fn divide_transposed(&self, panel: &mut [Row]) {
        self.substitute(panel, 0..panel.len(), 0, true);
    }

    /// Writes these `columns` of K⁻¹ to `panel`.
    pub(super) fn invert(&self, columns: Range<usize>, panel: &mut [Row]) {
        self.divide_identity(columns, panel);
        self.divide_transposed(panel);
    }

    /// The diagonal of K⁻¹, for the first `count` points.
    pub(super) fn diagonal_of_inverse(&self, count: usize) -> Vec<f64> {
        let (mut diagonal, mut panel) = (Vec::with_capacity(count), vec![Row::ZERO; count]);
        for columns in column_ranges(count) {
            self.divide_identity(columns.clone(), &mut panel);
            let negated = less_squares(self.level, Row::ZERO, &panel[columns.start..]);
            diagonal.extend(negated.0[..columns.len()].iter().map(|it| -it));
        }
        diagonal
    }

    /// Writes these `columns` of L⁻¹ to `panel`.
    fn divide_identity(&self, columns: Range<usize>, panel: &mut [Row]) {
        panel.fill(Row::ZERO);
        for (lane, index) in columns.clone().enumerate() {
            panel[index].0[lane] = 1.0;
        }
        self.divide(panel, columns.start);
    }

    /// Forward substitution in these `rows`, or back substitution if `upward`.
    fn substitute(&self, panel: &mut [Row], rows: Range<usize>, first: usize, upward: bool) {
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
