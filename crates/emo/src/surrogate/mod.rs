//! A Gaussian process, which predicts a function and its own error from the values at some points.
//! It knows nothing of problems or searches: points and values are plain numbers.
//!
//! The notation follows Rasmussen and Williams, "Gaussian Processes for Machine Learning", 2006,
//! chapters 2 and 5.
//!
//! ```text
//! xᵢ     the n points, standardized                                inputs.rs
//! y      their values, warped, less their mean m                   warp.rs
//! θ      length scales, noise and the trend's amplitudes           hyperparameters.rs
//! k      the covariance of two points, up to the factor σ²         kernel.rs
//! K      k(xᵢ, xⱼ), with the noise added to the diagonal
//! L      the Cholesky factor: K = L·Lᵀ                             cholesky.rs
//! α      the weights K⁻¹·y
//! σ²     the variance that makes y likeliest: yᵀ·K⁻¹·y / n
//! k*     k(xᵢ, x*), for a new point x*
//!
//! mean at x*                  m + k*ᵀ·α
//! variance at x*              σ²·(k(x*, x*) − |L⁻¹·k*|²)
//! negative log likelihood     n/2·ln σ² + ln |L| − Σ ln(the warp's slope at each value) + a constant
//! its gradient in θ           ½·Σᵢⱼ Wᵢⱼ·∂Kᵢⱼ/∂θ, where W = K⁻¹ − α·αᵀ/σ²
//! ```
//!
//! This file has those formulas, and no vector instructions. It works on *panels* (panel.rs), which are
//! matrices of 32 columns, and so on 32 points or right-hand sides at once. acquisition.rs says what a
//! prediction is worth to a search. tests.rs shows the process in use, and has a plain reference.

mod acquisition;
mod cholesky;
mod constants;
mod hyperparameters;
mod improvement;
mod inputs;
mod kernel;
mod panel;
#[cfg(test)]
mod tests;
mod warp;

use fearless_simd::Level;

pub(crate) use acquisition::{Acquisition, Condition};
use cholesky::Cholesky;
use constants::{LEAST_UNEXPLAINED, LEAST_VARIANCE};
pub(crate) use hyperparameters::Hyperparameters;
pub(crate) use inputs::Inputs;
use kernel::{Gradient, Kernel};
pub(crate) use panel::WIDTH;
use panel::{Row, column_ranges};
use warp::Warp;

/// A process that has seen the values at some points.
pub(crate) struct GaussianProcess {
    level: Level,
    inputs: Inputs,
    kernel: Kernel,
    /// L.
    factor: Cholesky,
    warp: Warp,
    /// m.
    mean: f64,
    /// σ².
    variance: f64,
    /// α.
    weights: Vec<f64>,
}

/// The mean and the standard deviation of the warped value, at each of 32 points.
struct Prediction {
    mean: Row,
    deviation: Row,
}

impl GaussianProcess {
    /// Tunes `hyperparameters` by some `steps`, and then fits the process. Each step costs O(n³).
    ///
    /// `values`, of which there is at least one, belong to the first points of `inputs`. Any further
    /// points are pending: they leave the mean as it is, and shrink the error near them. With an
    /// `origin`, values far from it are compressed if that makes them likelier.
    pub(crate) fn fit(
        inputs: &Inputs,
        values: &[f64],
        origin: Option<f64>,
        hyperparameters: &mut Hyperparameters,
        steps: usize,
    ) -> Self {
        let level = Level::new();
        for _ in 0..steps {
            let known = inputs.first(values.len());
            Self::new(level, &known, values, origin, hyperparameters).tune(hyperparameters);
        }
        Self::new(level, inputs, values, origin, hyperparameters)
    }

    /// Moves the `hyperparameters` that it was fitted with one step towards likelier ones.
    pub(crate) fn tune(&self, hyperparameters: &mut Hyperparameters) {
        hyperparameters.descend(&self.gradient());
    }

    /// For each of `points`, which are flat, the expected value and its standard error, in the values'
    /// own unit. If the values were compressed, the first is a median.
    pub(crate) fn predict(&self, points: &[f64]) -> Vec<(f64, f64)> {
        let (width, mut scratch) = (self.inputs.width(), Vec::new());
        let mut estimates = Vec::new();
        for points in points.chunks(WIDTH * width) {
            let warped = self.predict_warped(&panel::of_columns(points, width), &mut scratch);
            estimates.extend((0..points.len() / width).map(|column| {
                let value = self.warp.undo(warped.mean.0[column]);
                (value, warped.deviation.0[column] * self.warp.unit_at(value))
            }));
        }
        estimates
    }

    fn new(
        level: Level,
        inputs: &Inputs,
        values: &[f64],
        origin: Option<f64>,
        hyperparameters: &Hyperparameters,
    ) -> Self {
        let kernel = Kernel::new(level, inputs.points(), hyperparameters);
        let mut factor = Cholesky::new(level, kernel.len());
        let mut panel = vec![Row::ZERO; kernel.len()];
        for columns in column_ranges(kernel.len()) {
            let covariances = &mut panel[..columns.end];
            kernel.covariances(&kernel.own_batch(columns), covariances);
            factor.extend(covariances, kernel.noise());
        }

        // Each column holds y under another warp. They share L, so ln |L| does not tell them apart.
        let (y, n) = (&mut panel[..values.len()], values.len() as f64);
        let warps = warp::candidates(level, values, origin, y);
        factor.divide(y, 0);
        let squares = |column: usize| y.iter().map(|it| it.0[column] * it.0[column]).sum::<f64>();
        let variance = |column| squares(column) / n + LEAST_VARIANCE;
        let cost = |column| n / 2.0 * libm::log(variance(column)) - warps[column].log_slopes;
        let costs = (0..warps.len()).map(|column| (cost(column), column));
        let best = (costs.min_by(|a, b| a.0.total_cmp(&b.0))).map_or(0, |it| it.1);
        let variance = variance(best);
        factor.divide_transposed(y);
        Self {
            level,
            inputs: inputs.clone(),
            kernel,
            factor,
            warp: warps[best].warp,
            mean: warps[best].mean,
            variance,
            weights: y.iter().map(|row| row.0[best]).collect(),
        }
    }

    /// `points` has a point in each column. `k` is scratch space, for k* and then L⁻¹·k*.
    fn predict_warped(&self, points: &[Row], k: &mut Vec<Row>) -> Prediction {
        let batch = self.kernel.batch(self.inputs.standardize(points));
        k.resize(self.kernel.len(), Row::ZERO);
        self.kernel.covariances(&batch, k);
        let mean = panel::weighted_sum(self.level, &self.weights, k).map(|it| it + self.mean);
        self.factor.divide(k, 0);
        let unexplained = panel::less_squares(self.level, self.kernel.variances(&batch), k);
        let deviation = unexplained.map(|it| (it.max(LEAST_UNEXPLAINED) * self.variance).sqrt());
        Prediction { mean, deviation }
    }

    /// The gradient of the negative log likelihood in θ.
    fn gradient(&self) -> Vec<f64> {
        let (alpha, n) = (&self.weights, self.weights.len());
        let (mut gradient, mut w) = (Gradient::new(&self.kernel, n), vec![Row::ZERO; n]);
        for columns in column_ranges(n) {
            self.factor.invert(columns.clone(), &mut w);
            let own = Row::of(alpha[columns.clone()].iter().map(|it| it / self.variance));
            panel::subtract_outer(self.level, &mut w, alpha, &own);
            gradient.add(columns, &mut w);
        }
        gradient.finish()
    }
}
