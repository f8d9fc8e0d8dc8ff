//! Presses large results together before they are modelled, as a logarithm would.
//!
//! A result that spans decades is hard to model as it is, and the small values are those that matter.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};
use ndlu_core::dispatch;

use super::panel::Row;
use crate::geometry::order::quantile;
use crate::lanes::{LANES, ln};

/// Results are cut off this many units from the origin, so that their squares can be summed.
const FARTHEST: f64 = 1e30;

/// The inverse hyperbolic sine of a result's distance from `origin` in `unit`s, which is straight
/// within about one unit; or that distance itself.
#[derive(Debug, Clone, Copy)]
pub(super) struct Warp {
    origin: f64,
    unit: f64,
    is_bent: bool,
}

impl Warp {
    fn offset(&self, result: f64) -> f64 {
        ((result - self.origin) / self.unit).clamp(-FARTHEST, FARTHEST)
    }

    pub(super) fn apply(&self, result: f64) -> f64 {
        if self.is_bent {
            libm::asinh(self.offset(result))
        } else {
            self.offset(result)
        }
    }

    pub(super) fn undo(&self, warped: f64) -> f64 {
        let offset = if self.is_bent {
            libm::sinh(warped.clamp(-70.0, 70.0))
        } else {
            warped
        };
        self.origin + self.unit * offset
    }

    /// How much `result` changes for each unit of its warped value.
    pub(super) fn stretch(&self, result: f64) -> f64 {
        let offset = if self.is_bent {
            self.offset(result)
        } else {
            0.0
        };
        self.unit * (1.0 + offset * offset).sqrt()
    }
}

/// One warp, applied to some results.
pub(super) struct Trial {
    pub(super) warp: Warp,
    pub(super) mean: f64,
    /// The sum of the logarithms of its slopes at the results, which makes likelihoods comparable.
    pub(super) log_slopes: f64,
}

/// Writes `results` under each of some warps to a column of `panel`, less their mean. The first warp
/// is straight, and with no `origin` it is the only one.
pub(super) fn try_each(
    level: Level,
    results: &[f64],
    origin: Option<f64>,
    panel: &mut [Row],
) -> Vec<Trial> {
    let (tried, origin) = (
        if origin.is_some() { LANES } else { 1 },
        origin.unwrap_or(0.0),
    );
    let offsets = results.iter().map(|it| (it - origin).abs());
    let mut offsets: Vec<f64> = offsets.filter(|&it| it > 0.0).collect();
    let unit = quantile(&mut offsets, 0.25)
        .unwrap_or(1.0)
        .clamp(1e-300, 1e300);
    let multiples = [1.0, 100.0, 30.0, 10.0, 3.0, 1.0, 0.3, 0.1];
    let straight = Warp {
        origin,
        unit,
        is_bent: false,
    };
    panel.fill(Row::ZERO);
    let (means, logs) = dispatch!(level, simd => {
        let multiples = f64x8::from_slice(simd, &multiples);
        let is_bent = f64x8::from_fn(simd, |lane| lane as f64).simd_gt(0.0);
        let (mut sums, mut logs) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 0.0));
        for (row, &result) in panel.iter_mut().zip(results) {
            let offset = f64x8::splat(simd, straight.offset(result)) / multiples;
            let root = (offset * offset + 1.0).sqrt();
            let warped = is_bent.select(ln(offset.abs() + root).copysign(offset), offset);
            row.set(0, warped);
            sums += warped;
            logs -= ln(is_bent.select(root * multiples, multiples));
        }
        let means = sums / results.len() as f64;
        for row in panel.iter_mut() {
            row.set(0, row.get(simd, 0) - means);
        }
        (means.to_array(), logs.to_array())
    });
    let trial = |lane: usize| Trial {
        warp: Warp {
            unit: unit * multiples[lane],
            is_bent: lane > 0,
            ..straight
        },
        mean: means[lane],
        log_slopes: logs[lane],
    };
    (0..tried).map(trial).collect()
}
