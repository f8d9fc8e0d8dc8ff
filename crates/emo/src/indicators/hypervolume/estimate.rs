//! A Monte Carlo estimate of hypervolume, along rays from the reference point.
//!
//! Take the box between the reference and the points' lower corner as the unit cube, with the
//! reference at the origin. The cube is a union of thin cones from the origin to its far faces. If
//! the dominated region reaches a fraction `t` of the way along a cone, it fills `t^objectives` of
//! it. Averaging that over random cones has less variance than counting random points, and does
//! not give 0 for a thin region.

use fearless_simd::{Level, f64x8, prelude::*};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::super::nearest::{Measure, Targets};
use super::{Hypervolume, inside};

const SEED: u64 = 1;
const FEWEST_RAYS: u64 = 1 << 10;
const MOST_RAYS: u64 = 1 << 18;

fn steps_per_ray(points: usize, objectives: usize) -> u64 {
    (points as u64 / 16 + 20).saturating_mul(objectives as u64) + 150
}

fn ray_count(allowed_steps: u64, points: usize, objectives: usize) -> u64 {
    (allowed_steps / steps_per_ray(points, objectives)).clamp(FEWEST_RAYS, MOST_RAYS)
}

/// About the most steps that an estimate takes. The fewest rays may need more than are allowed.
pub(super) fn steps(allowed_steps: u64, points: usize, objectives: usize) -> u64 {
    ray_count(allowed_steps, points, objectives).saturating_mul(steps_per_ray(points, objectives))
}

/// At least one point is inside the reference box.
pub(super) fn estimate(
    level: Level,
    allowed_steps: u64,
    points: &[f64],
    reference: &[f64],
) -> Hypervolume {
    let objectives = reference.len();
    let depths = inside(points, reference).flat_map(|(_, point)| reference.iter().zip(point));
    let mut depths: Vec<f64> = depths.map(|(limit, value)| limit - value).collect();
    let mut sides = vec![0.0_f64; objectives];
    for point in depths.chunks_exact(objectives) {
        sides
            .iter_mut()
            .zip(point)
            .for_each(|(side, &depth)| *side = side.max(depth));
    }
    for (depth, side) in depths.iter_mut().zip(sides.iter().cycle()) {
        *depth = (side / *depth).min(f64::MAX);
    }
    let inverse_depths = depths;

    let count = ray_count(allowed_steps, inverse_depths.len() / objectives, objectives) as usize;
    let rays = Targets::new(&rays(count, objectives), objectives);
    let mut filled = rays.least::<InverseReach>(level, &inverse_depths);
    for value in &mut filled {
        *value = std::iter::repeat_n(1.0 / *value, objectives).product();
    }
    let mean = filled.iter().sum::<f64>() / count as f64;
    let variance = filled
        .iter()
        .map(|value| (value - mean) * (value - mean))
        .sum::<f64>()
        / (count - 1) as f64;
    let cube: f64 = sides.iter().product();
    Hypervolume {
        value: cube * mean,
        standard_error: Some(cube * (variance / count as f64).sqrt()),
    }
}

/// Points spread uniformly over the unit cube's far faces.
fn rays(count: usize, objectives: usize) -> Vec<f64> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(SEED);
    let mut rays: Vec<f64> = (0..count * objectives).map(|_| random.random()).collect();
    for ray in rays.chunks_exact_mut(objectives) {
        ray[random.random_range(0..objectives as u32) as usize] = 1.0;
    }
    rays
}

/// One over the fraction of a ray that a point's box covers, from one over the box's sides.
struct InverseReach;

impl Measure for InverseReach {
    const START: f64 = 0.0;

    #[inline(always)]
    fn add<S: Simd>(most: f64x8<S>, ray: f64x8<S>, low: f64x8<S>, _: f64x8<S>) -> f64x8<S> {
        most.max(ray * low)
    }
}
