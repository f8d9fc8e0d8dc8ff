//! Puts the objectives on a common scale, on which the front spans 0 to 1.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use serde::{Deserialize, Serialize};

use super::constants::*;
use crate::geometry::linear::is_finite;
use crate::geometry::order::quantile;
use crate::geometry::scaling::Ranges;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Scaler {
    pub(super) low: Vec<f64>,
    pub(super) span: Vec<f64>,
}

impl Scaler {
    pub(super) fn unit(objectives: usize) -> Self {
        Self {
            low: vec![0.0; objectives],
            span: vec![1.0; objectives],
        }
    }

    /// The scaler of `front`, a flat set of vectors, without its outliers. An objective in which
    /// they all agree takes its span from `others`.
    pub(super) fn around(objectives: usize, front: &[f64], others: &[f64]) -> Self {
        let ranges = Ranges::of(front, objectives);
        let (low, high) = (ranges.low().to_vec(), ranges.high());
        let mut span: Vec<f64> = high
            .iter()
            .zip(&low)
            .map(|(high, low)| high - low)
            .collect();
        for (j, span) in span.iter_mut().enumerate() {
            if *span <= 0.0 {
                let column = others.iter().skip(j).step_by(objectives);
                let mut gaps: Vec<f64> = column.map(|it| (it - low[j]).abs()).collect();
                gaps.retain(|&gap| gap > 0.0);
                *span = quantile(&mut gaps, SPAN_QUANTILE).unwrap_or(1.0);
            }
            *span = span.clamp(f64::MIN_POSITIVE, f64::MAX);
        }
        Self { low, span }
    }

    pub(super) fn fits(&self, objectives: usize) -> bool {
        is_finite(&self.low, objectives)
            && is_finite(&self.span, objectives)
            && self.span.iter().all(|&it| it > 0.0)
    }

    #[inline]
    pub(super) fn scale(&self, objective: usize, value: f64) -> f64 {
        ((value - self.low[objective]) / self.span[objective]).clamp(-FARTHEST, FARTHEST)
    }

    /// [`scale`](Self::scale) for eight values. NaN stays NaN.
    #[inline(always)]
    pub(super) fn scale_each<S: Simd>(&self, objective: usize, values: f64x8<S>) -> f64x8<S> {
        let scaled = (values - self.low[objective]) / self.span[objective];
        let farthest = f64x8::splat(values.simd, FARTHEST);
        let scaled = scaled.simd_gt(farthest).select(farthest, scaled);
        scaled.simd_lt(-farthest).select(-farthest, scaled)
    }
}
