//! A Gaussian process for one result (Rasmussen and Williams, 2006, chapters 2 and 5).
//!
//! Each feature is divided by a length scale of its own. With d the dot product of two such points,
//! and p and q their squared lengths, their covariance is
//!
//! ```text
//! Matérn 5/2 of their distance  +  constant  +  linear·d  +  quadratic·d²  +  bowl·p·q
//! ```
//!
//! The last three let it find a slope, a quadratic or a round bowl from few points, and see those
//! through ripples. All amplitudes are relative to the first, whose own is estimated in closed form.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};
use ndlu_core::dispatch;

use super::panel::{Row, Triangle, VECTORS, WIDTH, combine};
use super::tuning::{EXTRAS, Tuning};
use super::warp::{self, Warp};
use crate::geometry::linear::dot;
use crate::lanes::exp;

#[derive(Debug, Clone)]
struct Kernel {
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
struct Batch {
    features: Vec<Row>,
    norms: Row,
}

impl Kernel {
    fn new(level: Level, features: &[f64], tuning: &Tuning) -> Self {
        let (lengths, extras) = tuning.values.split_at(tuning.values.len() - EXTRAS);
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
            noise: libm::exp(extras[0]),
            linear: libm::exp(extras[1]) / typical,
            quadratic: libm::exp(extras[2]) / (typical * typical),
            bowl: libm::exp(extras[3]) / (typical * typical),
            constant: 1.0 + extras[1..].iter().map(|&it| libm::exp(it)).sum::<f64>(),
            points,
            norms,
        }
    }

    fn point(&self, index: usize) -> &[f64] {
        let size = self.inverse_lengths.len();
        &self.points[index * size..][..size]
    }

    /// The points from `start` on, up to 32 and short of `end`.
    fn own_batch(&self, start: usize, end: usize) -> Batch {
        let (mut features, mut norms) = (vec![Row::ZERO; self.inverse_lengths.len()], Row::ZERO);
        for (lane, index) in (start..end).take(WIDTH).enumerate() {
            (features.iter_mut().zip(self.point(index))).for_each(|(row, &it)| row.0[lane] = it);
            norms.0[lane] = self.norms[index];
        }
        Batch { features, norms }
    }

    fn batch(&self, features: &[Row]) -> Batch {
        let (mut features, mut norms) = (features.to_vec(), Row::ZERO);
        for (row, scale) in features.iter_mut().zip(&self.inverse_lengths) {
            for (value, norm) in row.0.iter_mut().zip(&mut norms.0) {
                *value *= scale;
                *norm += *value * *value;
            }
        }
        Batch { features, norms }
    }

    /// The covariances of the batch with the first `panel.len()` points.
    fn covariances(&self, batch: &Batch, panel: &mut [Row]) {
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

/// √5 times the distance, and e to the minus that.
#[inline(always)]
fn matern_parts<S: Simd>(squared_distance: f64x8<S>) -> (f64x8<S>, f64x8<S>) {
    let r = (squared_distance.max(1e-300) * 5.0).sqrt();
    (r, exp((-r).max(-200.0)))
}

/// A process that has seen some results. It has also seen where further points lie whose results are
/// unknown: they leave its mean as it is, and make it surer near them.
pub(super) struct Process {
    kernel: Kernel,
    factor: Triangle,
    pub(super) warp: Warp,
    mean: f64,
    variance: f64,
    /// One for each point that has a result.
    weights: Vec<f64>,
}

/// The mean and the deviation of a warped result, at each point of a batch.
pub(super) struct Forecast {
    pub(super) mean: Row,
    pub(super) deviation: Row,
}

impl Process {
    /// `features` holds the points one after another; the first of them have `results`. Of the ways
    /// to warp these around `origin`, if there is one, it takes the likeliest.
    pub(super) fn fit(
        level: Level,
        features: &[f64],
        results: &[f64],
        origin: Option<f64>,
        tuning: &Tuning,
    ) -> Self {
        let kernel = Kernel::new(level, features, tuning);
        let count = kernel.norms.len();
        let mut factor = Triangle::new(level, count);
        let mut panel = vec![Row::ZERO; count];
        for start in (0..count).step_by(WIDTH) {
            let panel = &mut panel[..count.min(start + WIDTH)];
            kernel.covariances(&kernel.own_batch(start, count), panel);
            factor.extend(panel, kernel.noise);
        }

        let panel = &mut panel[..results.len()];
        let warps = warp::try_each(level, results, origin, panel);
        factor.divide(panel, 0);
        let known = results.len() as f64;
        let variance_of = |lane: usize| {
            panel.iter().map(|it| it.0[lane] * it.0[lane]).sum::<f64>() / known + 1e-200
        };
        let costs = (warps.iter().enumerate()).map(|(lane, it)| {
            (
                (known / 2.0) * libm::log(variance_of(lane)) - it.log_slopes,
                lane,
            )
        });
        let lane = costs
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(0, |it| it.1);
        let variance = variance_of(lane);
        factor.divide_transposed(panel, 0);
        Self {
            kernel,
            factor,
            warp: warps[lane].warp,
            mean: warps[lane].mean,
            variance,
            weights: panel.iter().map(|row| row.0[lane]).collect(),
        }
    }

    /// `features` holds a point in each column. `panel` is scratch space.
    pub(super) fn predict(&self, features: &[Row], panel: &mut Vec<Row>) -> Forecast {
        let (kernel, batch) = (&self.kernel, self.kernel.batch(features));
        panel.resize(kernel.norms.len(), Row::ZERO);
        kernel.covariances(&batch, panel);
        let (mut mean, mut deviation) = (Row::ZERO, Row::ZERO);
        dispatch!(kernel.level, simd => {
            for (vector, sum) in combine(simd, &self.weights, panel).into_iter().enumerate() {
                mean.set(vector, sum + self.mean);
            }
        });
        self.factor.divide(panel, 0);
        dispatch!(kernel.level, simd => {
            for vector in 0..VECTORS {
                let norm = batch.norms.get(simd, vector);
                let mut left = (norm * (kernel.quadratic + kernel.bowl) + kernel.linear) * norm + (1.0 + kernel.constant);
                for row in panel.iter() {
                    left -= row.get(simd, vector) * row.get(simd, vector);
                }
                deviation.set(vector, (left.max(1e-12) * self.variance).sqrt());
            }
        });
        Forecast { mean, deviation }
    }

    /// The slope of the negative log likelihood in each hyperparameter.
    ///
    /// Each is half the sum of W times the covariances' slope, where W is the inverse covariance less
    /// the weights' outer product over the variance.
    pub(super) fn slopes(&self) -> Vec<f64> {
        let (kernel, count) = (&self.kernel, self.weights.len());
        let size = kernel.inverse_lengths.len();
        let by_feature: Vec<f64> = (0..size * count)
            .map(|at| kernel.point(at % count)[at / count])
            .collect();
        // The last sum is that of W itself.
        let mut sums = vec![Row::ZERO; size + EXTRAS + 1];
        let mut panel = vec![Row::ZERO; count];
        for start in (0..count).step_by(WIDTH) {
            let (batch, mut own_weights) = (kernel.own_batch(start, count), Row::ZERO);
            panel.fill(Row::ZERO);
            for (lane, index) in (start..count).take(WIDTH).enumerate() {
                panel[index].0[lane] = 1.0;
                own_weights.0[lane] = self.weights[index] / self.variance;
            }
            self.factor.divide(&mut panel, start);
            self.factor.divide_transposed(&mut panel, 0);
            for (lane, index) in (start..count).take(WIDTH).enumerate() {
                sums[size].0[lane] +=
                    panel[index].0[lane] - own_weights.0[lane] * self.weights[index];
            }
            dispatch!(kernel.level, simd => {
                let mut by_norm = Row::ZERO;
                for (i, row) in panel.iter_mut().enumerate() {
                    let dots = combine(simd, kernel.point(i), &batch.features);
                    for (vector, dot) in dots.into_iter().enumerate() {
                        let w = row.get(simd, vector) - own_weights.get(simd, vector) * self.weights[i];
                        let norms = batch.norms.get(simd, vector);
                        let (r, decay) = matern_parts(norms + kernel.norms[i] - dot * 2.0);
                        let fall = (r + 1.0) * decay * (5.0 / 6.0);
                        row.set(vector, w * ((fall + dot * kernel.quadratic) * 2.0 + kernel.linear));
                        by_norm.set(vector, by_norm.get(simd, vector) + w * (-fall + kernel.bowl * kernel.norms[i]));
                        let terms = [w * dot, w * dot * dot, w * norms * kernel.norms[i], w];
                        for (sum, term) in sums[size + 1..].iter_mut().zip(terms) {
                            sum.set(vector, sum.get(simd, vector) + term);
                        }
                    }
                }
                for (feature, own) in batch.features.iter().enumerate() {
                    let crossed = combine(simd, &by_feature[feature * count..][..count], &panel);
                    for (vector, crossed) in crossed.into_iter().enumerate() {
                        let own = own.get(simd, vector);
                        let term = own * (crossed + own * by_norm.get(simd, vector) * 2.0);
                        let sum = sums[feature].get(simd, vector) - term;
                        sums[feature].set(vector, sum);
                    }
                }
            });
        }
        let mut slopes: Vec<f64> = sums.iter().map(|row| row.0.iter().sum()).collect();
        let level = slopes.pop().unwrap_or_default() / 2.0;
        let amplitudes = [kernel.noise, kernel.linear, kernel.quadratic, kernel.bowl];
        let (lengths, extras) = slopes.split_at_mut(size);
        extras
            .iter_mut()
            .zip(amplitudes)
            .for_each(|(slope, amplitude)| *slope *= amplitude / 2.0);
        // A longer length scale raises the amplitudes, which are kept the same at a typical point.
        let total = dot(&kernel.inverse_lengths, &kernel.inverse_lengths);
        let through_amplitudes = extras[1] + 2.0 * (extras[2] + extras[3]);
        for (slope, scale) in lengths.iter_mut().zip(&kernel.inverse_lengths) {
            *slope += 2.0 * scale * scale / total * through_amplitudes;
        }
        let typical = total / size as f64;
        extras[1] += level * kernel.linear * typical;
        extras[2] += level * kernel.quadratic * typical * typical;
        extras[3] += level * kernel.bowl * typical * typical;
        slopes
    }
}
