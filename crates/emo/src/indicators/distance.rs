//! How far a set of points is from a true front: IGD, IGD+ and additive epsilon.

use fearless_simd::{Level, f64x8, prelude::*};

use super::error::{Error, POINTS, TRUE_FRONT, check_filled, finite};
use super::nearest::{Measure, Targets};

/// Inverted generational distance: the mean, over the true front, of the Euclidean distance to
/// the nearest of `points`.
///
/// This is the plain mean, not the root of the summed squares. Every point counts, dominated or
/// not. The cost is at most the product of the sets' sizes, and far less with few objectives.
///
/// # Errors
///
/// If a set is empty, is not whole points, or has a value that is not finite.
pub fn igd(points: &[f64], true_front: &[f64], objectives: usize) -> Result<f64, Error> {
    let targets = checked_targets(points, true_front, objectives)?;
    let squares = targets.least::<SquaredDistance>(Level::new(), points);
    finite("IGD", mean_root(&squares))
}

/// IGD+: as [`igd`], but a distance counts only the objectives in which the point is worse than
/// the true front's. Unlike IGD, it never prefers a set to one that dominates it.
///
/// # Errors
///
/// As for [`igd`].
pub fn igd_plus(points: &[f64], true_front: &[f64], objectives: usize) -> Result<f64, Error> {
    igd_plus_to(&checked_targets(points, true_front, objectives)?, points)
}

/// Additive epsilon: the least amount to subtract from every value of `points` so that they weakly
/// dominate the whole true front. It is negative if they do so with room to spare.
///
/// # Errors
///
/// As for [`igd`].
pub fn epsilon(points: &[f64], true_front: &[f64], objectives: usize) -> Result<f64, Error> {
    let targets = checked_targets(points, true_front, objectives)?;
    let shifts = targets.least::<Shift>(Level::new(), points);
    // Adding zero turns -0 into 0: which of the two a maximum gives differs between CPUs.
    finite(
        "epsilon",
        shifts.into_iter().fold(f64::NEG_INFINITY, f64::max) + 0.0,
    )
}

pub(super) fn igd_plus_to(true_front: &Targets, points: &[f64]) -> Result<f64, Error> {
    let squares = true_front.least::<SquaredShortfall>(Level::new(), points);
    finite("IGD+", mean_root(&squares))
}

fn checked_targets(
    points: &[f64],
    true_front: &[f64],
    objectives: usize,
) -> Result<Targets, Error> {
    check_filled(POINTS, points, objectives)?;
    check_filled(TRUE_FRONT, true_front, objectives)?;
    Ok(Targets::new(true_front, objectives))
}

fn mean_root(squares: &[f64]) -> f64 {
    squares.iter().map(|square| square.sqrt()).sum::<f64>() / squares.len() as f64
}

struct SquaredDistance;

impl Measure for SquaredDistance {
    const START: f64 = 0.0;

    #[inline(always)]
    fn add<S: Simd>(sum: f64x8<S>, target: f64x8<S>, low: f64x8<S>, high: f64x8<S>) -> f64x8<S> {
        let gap = (low - target).max(target - high).max(0.0);
        sum + gap * gap
    }
}

struct SquaredShortfall;

impl Measure for SquaredShortfall {
    const START: f64 = 0.0;

    #[inline(always)]
    fn add<S: Simd>(sum: f64x8<S>, target: f64x8<S>, low: f64x8<S>, _: f64x8<S>) -> f64x8<S> {
        let gap = (low - target).max(0.0);
        sum + gap * gap
    }
}

struct Shift;

impl Measure for Shift {
    const START: f64 = f64::NEG_INFINITY;

    #[inline(always)]
    fn add<S: Simd>(most: f64x8<S>, target: f64x8<S>, low: f64x8<S>, _: f64x8<S>) -> f64x8<S> {
        most.max(low - target)
    }
}

#[cfg(test)]
mod tests {
    use super::super::samples::Samples;
    use super::*;
    use crate::lanes::levels;

    /// The plain reference: every pair of a target and a point.
    fn least_of_all_pairs(
        points: &[f64],
        targets: &[f64],
        objectives: usize,
        measure: fn(&[f64]) -> f64,
    ) -> Vec<f64> {
        let least = |target: &[f64]| {
            let gaps = |point: &[f64]| {
                point
                    .iter()
                    .zip(target)
                    .map(|(p, t)| p - t)
                    .collect::<Vec<_>>()
            };
            points
                .chunks(objectives)
                .map(|point| measure(&gaps(point)))
                .fold(f64::INFINITY, f64::min)
        };
        targets.chunks(objectives).map(least).collect()
    }

    #[test]
    fn the_pruned_search_equals_trying_every_pair_at_every_vector_level() {
        let mut samples = Samples::new(1);
        for case in 0..240 {
            let objectives = [1, 2, 3, 4, 7, 20][case % 6];
            let (points, front) = (samples.set(150, objectives), samples.set(100, objectives));
            let plain = |measure| least_of_all_pairs(&points, &front, objectives, measure);
            let distances = plain(|gaps| gaps.iter().map(|gap| gap * gap).sum());
            let shortfalls = plain(|gaps| gaps.iter().map(|gap| gap.max(0.0) * gap.max(0.0)).sum());
            let shifts = plain(|gaps| gaps.iter().copied().fold(f64::NEG_INFINITY, f64::max));
            let targets = Targets::new(&front, objectives);
            for level in levels() {
                assert_eq!(
                    targets.least::<SquaredDistance>(level, &points),
                    distances,
                    "case {case}"
                );
                assert_eq!(
                    targets.least::<SquaredShortfall>(level, &points),
                    shortfalls,
                    "case {case}"
                );
                assert_eq!(
                    targets.least::<Shift>(level, &points),
                    shifts,
                    "case {case}"
                );
            }
        }
    }

    #[test]
    fn a_small_front_has_its_known_distances() {
        let points = [4.0, 2.0, 3.0, 3.0, 2.0, 4.0];
        let front = [10.0, 0.0, 6.0, 1.0, 2.0, 2.0, 1.0, 6.0, 0.0, 10.0];
        assert!((igd(&points, &front, 2).unwrap() - 3.707092031609239).abs() < 1e-15);
        assert!((igd_plus(&points, &front, 2).unwrap() - 1.482842712474619).abs() < 1e-15);
        assert_eq!(epsilon(&points, &front, 2), Ok(2.0));
    }

    #[test]
    fn a_set_ahead_of_the_true_front_has_no_shortfall_and_a_negative_epsilon() {
        assert_eq!(igd_plus(&[0.0, 0.0], &[1.0, 2.0], 2), Ok(0.0));
        assert_eq!(epsilon(&[0.0, 0.0], &[1.0, 2.0], 2), Ok(-1.0));
    }

    #[test]
    fn bad_sets_are_refused_by_name_and_place() {
        let message = |points: &[f64], front: &[f64], objectives| {
            igd(points, front, objectives).unwrap_err().to_string()
        };
        assert_eq!(
            message(&[], &[1.0], 1),
            "the set of points is empty; a distance needs at least one point"
        );
        assert_eq!(
            message(&[1.0], &[1.0], 0),
            "an indicator needs at least one objective"
        );
        assert_eq!(
            message(&[1.0, 2.0], &[1.0, 2.0, 3.0], 2),
            "the true front has 3 values, which is not a multiple of 2 objectives"
        );
        assert_eq!(
            message(&[1.0, 2.0, f64::NAN, 0.0], &[1.0, 2.0], 2),
            "value 1 of the set of points, in point 2, is NaN; it must be finite"
        );
        assert_eq!(
            message(&[1e308], &[-1e308], 1),
            "the IGD is too large for a 64-bit float; scale the objectives down"
        );
    }
}
