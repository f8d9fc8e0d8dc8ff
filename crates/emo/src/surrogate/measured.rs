//! Prepares values that are noisy measurements, each with a known standard error.
//!
//! What is wanted is their expectation. Warping a noisy value would bias it, so the warp g acts as the link
//! of a generalized linear model does (McCullagh and Nelder, 1989). Around an earlier estimate μ,
//!
//! ```text
//! y = g(μ) + g′(μ)·(value − μ)        with the error g′(μ)·error
//! ```
//!
//! The errors fix the scale of K, so σ² is no longer free. It and the bend of g are two more hyperparameters.

use super::Series;
use super::constants::*;
use super::warp::Warp;
use crate::geometry::order::quantile;

/// What is known of a [`Series`] of measurements, besides their values.
pub(crate) struct Measured {
    /// The standard error of each value.
    pub(crate) errors: Vec<f64>,
    /// The best estimate so far of each; the value itself will do.
    pub(crate) expected: Vec<f64>,
}

/// Measurements under one warp and one σ.
pub(super) struct Linked {
    pub(super) warp: Warp,
    /// m.
    pub(super) mean: f64,
    /// σ.
    pub(super) scale: f64,
    /// (y − m) / σ.
    pub(super) values: Vec<f64>,
    /// The variance of each of those, which is added to the diagonal of K.
    pub(super) variances: Vec<f64>,
    /// The sum of the logarithms of their slopes, which makes likelihoods comparable.
    log_slopes: f64,
}

/// The measurements that a process is fitted to, and what a small change of σ² or of the bend makes of them.
pub(super) struct Link {
    pub(super) linked: Linked,
    changed: [Linked; 2],
}

impl Link {
    /// `amplitude` is the logarithm of σ² over the variance of y, and `bend` that of the warp's unit.
    pub(super) fn new(series: &Series, measured: &Measured, [amplitude, bend]: [f64; 2]) -> Self {
        let origin = series.origin.unwrap_or(0.0);
        let mut offsets = Vec::from_iter(measured.expected.iter().map(|it| (it - origin).abs()));
        let error = quantile(&mut measured.errors.clone(), UNIT_QUANTILE).unwrap_or(0.0);
        let unit = (quantile(&mut offsets, UNIT_QUANTILE).unwrap_or(1.0)).max(error);
        let unit = unit.clamp(TINY, 1.0 / TINY);
        let linked = |amplitude, bend| {
            let warp = Warp::new(origin, unit * libm::exp(bend), series.origin.is_some());
            Linked::new(&series.values, measured, warp, amplitude)
        };
        Self {
            linked: linked(amplitude, bend),
            changed: [
                linked(amplitude + SMALL_CHANGE, bend),
                linked(amplitude, bend + SMALL_CHANGE),
            ],
        }
    }

    /// The gradient of the negative log likelihood in the amplitude and the bend, given α and W's diagonal.
    pub(super) fn gradient(&self, weights: &[f64], diagonal: &[f64]) -> [f64; 2] {
        let old = &self.linked;
        self.changed.each_ref().map(|new| {
            let change = |i: usize| {
                weights[i] / old.scale * (new.values[i] - old.values[i])
                    + diagonal[i] / 2.0 * (new.variances[i] - old.variances[i])
            };
            let changes: f64 = (0..weights.len()).map(change).sum();
            (changes - (new.log_slopes - old.log_slopes)) / SMALL_CHANGE
        })
    }
}

impl Linked {
    fn new(values: &[f64], measured: &Measured, warp: Warp, amplitude: f64) -> Self {
        let (mut warped, mut variances, mut log_slopes) = (Vec::new(), Vec::new(), 0.0);
        for ((value, error), &expected) in
            (values.iter().zip(&measured.errors)).zip(&measured.expected)
        {
            let unit = warp.unit_at(expected).min(f64::MAX);
            let in_units = |it: f64| (it / unit).clamp(-FARTHEST_VALUE, FARTHEST_VALUE);
            warped.push(warp.apply(expected) + in_units(value - expected));
            variances.push(in_units(*error).powi(2));
            log_slopes -= libm::log(unit);
        }
        let count = values.len() as f64;
        let mean = warped.iter().sum::<f64>() / count;
        let spread = warped.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / count;
        // Values that happen to agree are still no surer than their errors.
        let least = variances.iter().copied().fold(f64::MAX, f64::min);
        let variance = (spread + least + LEAST_VARIANCE) * libm::exp(amplitude);
        let scale = variance.sqrt();
        Self {
            warp,
            mean,
            scale,
            values: warped.iter().map(|it| (it - mean) / scale).collect(),
            variances: variances.iter().map(|it| it / variance).collect(),
            log_slopes: log_slopes - count * libm::log(scale),
        }
    }
}
