//! A cantilever welded to a wall: its cost against the deflection of its end, in inches and pounds.
//!
//! The variables are the weld's size and length, and the bar's height and width.
//!
//! The front is solved numerically from its active constraints. The weld is always at its shear
//! limit. From the cheapest design, the bar first grows to its full height at its buckling limit,
//! and then grows wider. The weld is as large as the bar is wide until a smaller one is cheaper.

use std::f64::consts::SQRT_2;

use super::fixed::{Fixed, Front};
use crate::arithmetic::square;
use crate::fronts::spread::between;

const LOAD: f64 = 6000.0;
const OVERHANG: f64 = 14.0;
const MOST_SHEAR: f64 = 13_600.0;
const MOST_STRESS: f64 = 30_000.0;
const WELD_PRICE: f64 = 1.10471;
const BAR_PRICE: f64 = 0.04811;
const WIDTHS: (f64, f64) = (0.125, 5.0);
const LENGTHS: (f64, f64) = (0.1, 10.0);
const FULL_HEIGHT: f64 = LENGTHS.1;

pub(super) const WELDED_BEAM: Fixed = Fixed {
    bounds: &[WIDTHS, LENGTHS, LENGTHS, WIDTHS],
    integers: &[],
    objectives: 2,
    constraints: 4,
    evaluate: |x, results| {
        let (weld, length, height, width) = (x[0], x[1], x[2], x[3]);
        results.copy_from_slice(&[
            WELD_PRICE * square(weld) * length + BAR_PRICE * height * width * (OVERHANG + length),
            2.1952 / (width * square(height) * height),
            shear(weld, length, height) / MOST_SHEAR - 1.0,
            stress(height, width) / MOST_STRESS - 1.0,
            (weld - width) / (WIDTHS.1 - WIDTHS.0),
            1.0 - unit_buckling_load(height) * square(width) * width / LOAD,
        ]);
    },
    front: Front::Along(&[growing_taller, growing_wider]),
};

/// The height at which the slimmest bar is at its stress limit too.
const CHEAPEST_HEIGHT: f64 = 8.291471769712777;
/// The cheapest weld for the widest bar.
const LARGEST_WELD: f64 = 1.734493202;

fn shear(weld: f64, length: f64, height: f64) -> f64 {
    let half_span = square(weld + height) / 4.0;
    let radius = (square(length) / 4.0 + half_span).sqrt();
    let throat = SQRT_2 * weld * length;
    let direct = LOAD / throat;
    let twisting =
        LOAD * (OVERHANG + length / 2.0) * radius / (throat * (square(length) / 12.0 + half_span));
    (square(direct) + square(twisting) + direct * twisting * length / radius).sqrt()
}

fn stress(height: f64, width: f64) -> f64 {
    6.0 * LOAD * OVERHANG / (width * square(height))
}

/// The load that buckles a bar one inch wide. It grows with the cube of the width.
fn unit_buckling_load(height: f64) -> f64 {
    64_746.022 * (1.0 - 0.028_234_6 * height) * height
}

fn slimmest(height: f64) -> f64 {
    libm::cbrt(LOAD / unit_buckling_load(height))
}

fn growing_taller(at: f64) -> Vec<f64> {
    let height = between(CHEAPEST_HEIGHT, FULL_HEIGHT, at);
    let width = slimmest(height);
    vec![width, shortest_weld(width, height), height, width]
}

fn growing_wider(at: f64) -> Vec<f64> {
    let weld = between(slimmest(FULL_HEIGHT), LARGEST_WELD, at);
    let length = shortest_weld(weld, FULL_HEIGHT);
    let width = if at < 1.0 {
        width_suited_by(weld, length).clamp(weld, WIDTHS.1)
    } else {
        WIDTHS.1
    };
    vec![weld, length, FULL_HEIGHT, width]
}

/// The length at which the shear is at its limit, by bisection.
fn shortest_weld(weld: f64, height: f64) -> f64 {
    let (mut short, mut long) = LENGTHS;
    while long - short > 1e-12 {
        let middle = short.midpoint(long);
        if shear(weld, middle, height) > MOST_SHEAR {
            short = middle
        } else {
            long = middle
        }
    }
    long
}

/// The width of the full-height bar for which no other weld at the shear limit is cheaper: the one
/// that makes the cost's derivative along that limit 0.
fn width_suited_by(weld: f64, length: f64) -> f64 {
    const STEP: f64 = 1e-5;
    let by_weld = shear(weld + STEP, length, FULL_HEIGHT) - shear(weld - STEP, length, FULL_HEIGHT);
    let by_length =
        shear(weld, length + STEP, FULL_HEIGHT) - shear(weld, length - STEP, FULL_HEIGHT);
    WELD_PRICE * weld * (2.0 * length * by_length / by_weld - weld) / (BAR_PRICE * FULL_HEIGHT)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_front_runs_from_the_stress_limit_to_the_widest_bar() {
        assert!(
            (stress(CHEAPEST_HEIGHT, slimmest(CHEAPEST_HEIGHT)) / MOST_STRESS - 1.0).abs() < 1e-12
        );
        assert!(
            (width_suited_by(LARGEST_WELD, shortest_weld(LARGEST_WELD, FULL_HEIGHT)) - WIDTHS.1)
                .abs()
                < 1e-7
        );
    }
}
