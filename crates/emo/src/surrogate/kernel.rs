//! The covariance k of two points, and its derivatives in the hyperparameters, for 32 points at once.
//!
//! Each feature is divided by a length scale of its own. With d the dot product of two such points,
//! p and q their squared lengths, and r = √(5·(p + q − 2·d)),
//!
//! ```text
//! k = (1 + r + r²/3)·e⁻ʳ  +  constant  +  linear·d  +  quadratic·d²  +  bowl·p·q
//! ```
//!
//! The first term is Matérn 5/2. The others are a *trend*, which lets the process find a slope, a
//! quadratic or a round bowl from few points, and see those through ripples.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};
use ndlu_core::internal::dispatch;

use super::constants::{LEAST_EXPONENT, TINY};
use super::hyperparameters::{Hyperparameters, OTHERS};
use super::panel::{self, Row, combine};
use crate::geometry::linear::dot;
use crate::lanes::exp;

#[derive(Debug, Clone)]
pub(super) struct Kernel {
    level: Level,
    inverse_lengths: Vec<f64>,
    noise: f64,
    linear: f64,
    quadratic: f64,
    bowl: f64,
    /// The variance of the mean level, which is as unknown as the trend.
    constant: f64,
    /// The scaled points, one after another, and their squared lengths.
    points: Vec<f64>,
    norms: Vec<f64>,
}

/// Up to 32 scaled points, one in each column.
pub(super) struct Batch {
    features: Vec<Row>,
    norms: Row,
}

impl Kernel {
    pub(super) fn new(level: Level, features: &[f64], hyperparameters: &Hyperparameters) -> Self {
        let logs = hyperparameters.parts().0;
        let (lengths, others) = logs.split_at(logs.len() - OTHERS);
        let inverse_lengths: Vec<f64> = lengths.iter().map(|it| libm::exp(-it)).collect();
        let scaled = features.iter().zip(inverse_lengths.iter().cycle());
        let points: Vec<f64> = scaled.map(|(value, scale)| value * scale).collect();
        let norms: Vec<f64> = points
            .chunks_exact(lengths.len())
            .map(|it| dot(it, it))
            .collect();
        // The amplitudes are those at a typical point, whatever the length scales.
        let typical = dot(&inverse_lengths, &inverse_lengths) / lengths.len() as f64;
        Self {
            level,
            inverse_lengths,
            noise: libm::exp(others[0]),
            linear: libm::exp(others[1]) / typical,
            quadratic: libm::exp(others[2]) / (typical * typical),
            bowl: libm::exp(others[3]) / (typical * typical),
            constant: 1.0 + others[1..].iter().map(|&it| libm::exp(it)).sum::<f64>(),
            points,
            norms,
        }
    }

    /// The same kernel, with only the first point of `batch`.
    pub(super) fn of_first(&self, batch: &Batch) -> Self {
        Self {
            inverse_lengths: self.inverse_lengths.clone(),
            points: batch.features.iter().map(|row| row.0[0]).collect(),
            norms: vec![batch.norms.0[0]],
            ..*self
        }
    }

    /// The number of points.
    pub(super) fn len(&self) -> usize {
        self.norms.len()
    }

    pub(super) fn noise(&self) -> f64 {
        self.noise
    }

    fn point(&self, index: usize) -> &[f64] {
        let width = self.inverse_lengths.len();
        &self.points[index * width..][..width]
    }

    /// Up to 32 of its own points.
    pub(super) fn own_batch(&self, points: Range<usize>) -> Batch {
        let width = self.inverse_lengths.len();
        let features = &self.points[points.start * width..points.end * width];
        Batch {
            features: panel::of_columns(features, width),
            norms: Row::of(self.norms[points].iter().copied()),
        }
    }

    /// `features` has a standardized point in each column.
    pub(super) fn batch(&self, mut features: Vec<Row>) -> Batch {
        let mut norms = Row::ZERO;
        for (row, scale) in features.iter_mut().zip(&self.inverse_lengths) {
            for (value, norm) in row.0.iter_mut().zip(&mut norms.0) {
                *value *= scale;
                *norm += *value * *value;
            }
        }
        Batch { features, norms }
    }

    /// The covariance of each point with itself, without the noise.
    pub(super) fn variances(&self, batch: &Batch) -> Row {
        let (square, level) = (self.quadratic + self.bowl, 1.0 + self.constant);
        (batch.norms).map(|p| (p * square + self.linear) * p + level)
    }

    /// The covariances of the batch with the first `panel.len()` points.
    pub(super) fn covariances(&self, batch: &Batch, panel: &mut [Row]) {
        dispatch!(self.level, simd => {
            for (i, row) in panel.iter_mut().enumerate() {
                let dots = combine(simd, self.point(i), &batch.features);
                for (vector, dot) in dots.into_iter().enumerate() {
                    let norms = batch.norms.get(simd, vector);
                    let (r, decay) = matern_parts(norms + self.norms[i] - dot * 2.0);
                    let trend = (dot * self.quadratic + self.linear) * dot + norms * (self.bowl * self.norms[i]) + self.constant;
                    row.set(vector, (r * (r * (1.0 / 3.0) + 1.0) + 1.0) * decay + trend);
                }
            }
        });
    }
}

/// r and e⁻ʳ.
#[inline(always)]
fn matern_parts<S: Simd>(squared_distance: f64x8<S>) -> (f64x8<S>, f64x8<S>) {
    let r = (squared_distance.max(TINY) * 5.0).sqrt();
    (r, exp((-r).max(LEAST_EXPONENT)))
}

/// Sums ½·Wᵢⱼ·∂Kᵢⱼ/∂θ over a symmetric matrix W, which it is given a panel at a time.
///
/// The logarithm of a length scale acts through d, p and q. If that feature is u in one scaled point and
/// v in the other, the derivative is −2·(u·v·∂k/∂d + u²·∂k/∂p + v²·∂k/∂q). The last two terms have the
/// same sum.
pub(super) struct Gradient<'a> {
    kernel: &'a Kernel,
    /// The points that W covers, feature after feature.
    by_feature: Vec<f64>,
    /// By column: the sum for each length scale, then those of W's diagonal, W·d, W·d², W·p·q and W.
    sums: Vec<Row>,
}

impl<'a> Gradient<'a> {
    /// W covers the first `count` points.
    pub(super) fn new(kernel: &'a Kernel, count: usize) -> Self {
        let width = kernel.inverse_lengths.len();
        let feature = |at: usize| (0..count).map(move |index| kernel.point(index)[at]);
        Self {
            kernel,
            by_feature: (0..width).flat_map(feature).collect(),
            sums: vec![Row::ZERO; width + OTHERS + 1],
        }
    }

    /// `panel` holds these `columns` of W, and is overwritten with W·∂k/∂d.
    pub(super) fn add(&mut self, columns: Range<usize>, panel: &mut [Row]) {
        let (kernel, batch) = (self.kernel, self.kernel.own_batch(columns.clone()));
        let (lengths, others) = self.sums.split_at_mut(batch.features.len());
        for (lane, index) in columns.enumerate() {
            others[0].0[lane] += panel[index].0[lane];
        }
        let features = self.by_feature.chunks_exact(panel.len());
        dispatch!(kernel.level, simd => {
            // Each column's sum of W·∂k/∂p.
            let mut by_norm = Row::ZERO;
            for (i, row) in panel.iter_mut().enumerate() {
                let dots = combine(simd, kernel.point(i), &batch.features);
                for (vector, d) in dots.into_iter().enumerate() {
                    let (w, p, q) = (row.get(simd, vector), batch.norms.get(simd, vector), kernel.norms[i]);
                    let (r, decay) = matern_parts(p + q - d * 2.0);
                    // How fast the Matérn term falls with the squared distance.
                    let fall = (r + 1.0) * decay * (5.0 / 6.0);
                    row.set(vector, w * ((fall + d * kernel.quadratic) * 2.0 + kernel.linear));
                    by_norm.set(vector, by_norm.get(simd, vector) + w * (-fall + kernel.bowl * q));
                    for (sum, term) in others[1..].iter_mut().zip([w * d, w * d * d, w * p * q, w]) {
                        sum.set(vector, sum.get(simd, vector) + term);
                    }
                }
            }
            for ((sum, u), v) in lengths.iter_mut().zip(&batch.features).zip(features) {
                for (vector, crossed) in combine(simd, v, panel).into_iter().enumerate() {
                    let u = u.get(simd, vector);
                    let term = u * (crossed + u * by_norm.get(simd, vector) * 2.0);
                    sum.set(vector, sum.get(simd, vector) - term);
                }
            }
        });
    }

    /// The gradient, in the order of [`Hyperparameters`].
    pub(super) fn finish(self) -> Vec<f64> {
        let kernel = self.kernel;
        let mut gradient: Vec<f64> = self.sums.iter().map(|row| row.0.iter().sum()).collect();
        let by_constant = gradient.pop().unwrap_or_default() / 2.0;
        let (lengths, others) = gradient.split_at_mut(kernel.inverse_lengths.len());
        let amplitudes = [kernel.noise, kernel.linear, kernel.quadratic, kernel.bowl];
        for (slope, amplitude) in others.iter_mut().zip(amplitudes) {
            *slope *= amplitude / 2.0;
        }
        // A longer length scale raises the amplitudes, which are kept the same at a typical point.
        let total = dot(&kernel.inverse_lengths, &kernel.inverse_lengths);
        let through_amplitudes = others[1] + 2.0 * (others[2] + others[3]);
        for (slope, scale) in lengths.iter_mut().zip(&kernel.inverse_lengths) {
            *slope += 2.0 * scale * scale / total * through_amplitudes;
        }
        // Each amplitude is part of the constant too.
        let typical = total / lengths.len() as f64;
        others[1] += by_constant * kernel.linear * typical;
        others[2] += by_constant * kernel.quadratic * typical * typical;
        others[3] += by_constant * kernel.bowl * typical * typical;
        gradient
    }
}
