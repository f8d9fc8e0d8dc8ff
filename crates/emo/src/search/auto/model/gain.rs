//! What a forecast is worth: its expected gain in hypervolume, and its chance to be feasible.
//!
//! With independent objectives, the expected volume that a point takes from a box is a product of one
//! factor for each objective (Emmerich, Deutz and Klinkenberg, 2011).

use std::f64::consts::{FRAC_1_PI, TAU};

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};
use ndlu_core::dispatch;

use super::boxes::undominated;
use super::panel::{Row, VECTORS};
use super::process::Forecast;
use super::warp::Warp;
use crate::lanes::{exp, ln};
use crate::random::Random;

/// No forecast is believed to lie lower than this in the scaler, where the front spans 0 to 1.
const LEAST: f64 = -3.0;

/// An edge of some boxes, in one objective.
struct Edge {
    value: f64,
    warped: f64,
    stretch: f64,
}

pub(super) struct Gain {
    level: Level,
    /// For each objective: its warp, and every edge but the one at minus infinity.
    axes: Vec<(Warp, Vec<Edge>)>,
    /// For each box and objective, the rows of `table` that hold its two edges.
    boxes: Vec<[usize; 2]>,
    /// For each objective and edge, how far each result is expected to fall below it.
    table: Vec<Row>,
}

impl Gain {
    /// `points` are as for [`undominated`].
    pub(super) fn new(level: Level, points: &[f64], warps: &[Warp], random: &mut Random) -> Self {
        let objectives = warps.len();
        let rows = points.len() / objectives + 1;
        let axis = |(j, warp): (usize, &Warp)| {
            let edge = |&value| Edge {
                value,
                warped: warp.apply(value),
                stretch: warp.stretch(value),
            };
            (
                *warp,
                points
                    .iter()
                    .skip(j)
                    .step_by(objectives)
                    .map(edge)
                    .collect(),
            )
        };
        let boxes = undominated(points, objectives, random)
            .into_iter()
            .enumerate();
        Self {
            level,
            axes: warps.iter().enumerate().map(axis).collect(),
            boxes: boxes
                .map(|(at, edges)| edges.map(|it| at % objectives * rows + it))
                .collect(),
            table: vec![Row::ZERO; objectives * rows],
        }
    }

    /// Adds the logarithm of the expected gain to `merits`, given a forecast of each objective.
    pub(super) fn add_log(&mut self, forecasts: &[Forecast], merits: &mut Row) {
        let rows = self.table.len() / self.axes.len();
        let medians: Vec<Row> = (self.axes.iter().zip(forecasts))
            .map(|((warp, _), forecast)| Row(forecast.mean.0.map(|it| warp.undo(it).max(LEAST))))
            .collect();
        dispatch!(self.level, simd => {
            for vector in 0..VECTORS {
                for (j, (_, edges)) in self.axes.iter().enumerate() {
                    let (mean, median) = (forecasts[j].mean.get(simd, vector), medians[j].get(simd, vector));
                    let deviation = forecasts[j].deviation.get(simd, vector);
                    let sharpness = f64x8::splat(simd, 1.0) / deviation;
                    // What the median itself gains, and what the spread adds. The spread is taken at
                    // the warp's slope at the edge, which is where it matters.
                    for (edge, row) in edges.iter().zip(&mut self.table[j * rows + 1..]) {
                        let distance = ((mean - edge.warped) * sharpness).abs().min(1e6);
                        let (density, tail) = normal(distance);
                        let spread = (density - distance * tail) * deviation * edge.stretch;
                        row.set(vector, ((-median + edge.value).max(0.0) + spread).min(1e3));
                    }
                }
                let mut sum = f64x8::splat(simd, 1e-300);
                for sides in self.boxes.chunks_exact(self.axes.len()) {
                    let mut volume = f64x8::splat(simd, 1.0);
                    for &[low, high] in sides {
                        let side = self.table[high].get(simd, vector) - self.table[low].get(simd, vector);
                        volume = (volume * side).max(1e-200);
                    }
                    sum += volume;
                }
                merits.set(vector, merits.get(simd, vector) + ln(sum));
            }
        });
    }
}

/// Adds to `merits` the logarithm of the chance that a warped result is within `limit`, which is an
/// upper one if `sign` is 1 and a lower one if it is -1.
pub(super) fn add_log_chance(
    level: Level,
    forecast: &Forecast,
    limit: f64,
    sign: f64,
    merits: &mut Row,
) {
    dispatch!(level, simd => {
        for vector in 0..VECTORS {
            let excess = (forecast.mean.get(simd, vector) - limit) * sign / forecast.deviation.get(simd, vector);
            let (_, tail) = normal(excess.abs().min(1e6));
            let chance = excess.simd_gt(0.0).select(tail, -tail + 1.0);
            merits.set(vector, merits.get(simd, vector) + ln(chance));
        }
    });
}

/// The standard normal's density at `distance`, which is not negative, and its mass beyond.
///
/// Their ratio is Börjesson and Sundberg's (1979), good to about 1%. Far out both fall more slowly than
/// they should and never reach 0, so that hopeless points are still told apart.
#[inline(always)]
fn normal<S: Simd>(distance: f64x8<S>) -> (f64x8<S>, f64x8<S>) {
    let half_square = distance * distance * 0.5;
    let exponent = half_square / (half_square * (1.0 / 50.0) + 1.0);
    let density = exp(-exponent) * (1.0 / TAU.sqrt());
    let root = (distance * distance + TAU).sqrt();
    (
        density,
        density / (distance * (1.0 - FRAC_1_PI) + root * FRAC_1_PI),
    )
}
