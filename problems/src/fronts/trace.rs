//! The front of a problem whose constraints cut across its objectives.
//!
//! In such a problem some variables give a *place*, and the rest a distance `g`, with which every
//! objective grows. So the only point of a place that can be optimal is the feasible one with the
//! least `g`, and the front is what is not dominated of those.

use super::spread::{between, fractions, ranges};
use crate::arithmetic::bisect;

/// How many distances are tried before one is closed in on.
const DISTANCES: usize = 50;
/// How many places a curve starts with. Every piece of it must have one nearby.
const PLACES: usize = 4097;
/// The most that neighbours on a curve differ, as a share of each objective's range.
const SPACING: f64 = 2e-4;
/// How closely the places are found where a piece ends.
const PRECISION: f64 = 1e-12;

/// The least distance from `near` to `far` whose violation is at most 0.
pub(crate) fn least_feasible(near: f64, far: f64, violation: impl Fn(f64) -> f64) -> Option<f64> {
    let (mut before, mut here) = ((near, f64::INFINITY), (near, violation(near)));
    if here.1 <= 0.0 {
        return Some(near);
    }
    for fraction in fractions(DISTANCES + 1).skip(1) {
        let g = between(near, far, fraction);
        let next = (g, violation(g));
        let feasible = if next.1 <= 0.0 {
            Some(g)
        } else if here.1 <= before.1 && here.1 < next.1 {
            feasible_in_dip(before.0, g, &violation)
        } else {
            None
        };
        if let Some(feasible) = feasible {
            return Some(bisect(before.0, feasible, |g| violation(g) <= 0.0));
        }
        (before, here) = (here, next);
    }
    None
}

/// Finds a band that is too thin for the steps to hit, by closing in on the least violation.
fn feasible_in_dip(mut near: f64, mut far: f64, violation: impl Fn(f64) -> f64) -> Option<f64> {
    while far - near > PRECISION {
        let [left, right] = [0.49, 0.51].map(|fraction| between(near, far, fraction));
        match violation(left) {
            ..=0.0 => return Some(left),
            it if it < violation(right) => far = right,
            _ => near = left,
        }
    }
    None
}

/// A dense front of two objectives, from the best `point` of each place from 0 to `last`.
///
/// Two neighbouring places get another between them while both are optimal but far apart, or only
/// one of them is. So the ends of pieces are found, and single points at the tips of tunnels.
pub(crate) fn curve(last: f64, point: impl Fn(f64) -> Option<[f64; 2]>) -> Vec<f64> {
    let knot = |place: f64| (place, point(place));
    let mut knots = Vec::from_iter(fractions(PLACES).map(|fraction| knot(last * fraction)));
    loop {
        // A point that is dominated stays so, and is as good as none.
        let points = Vec::from_iter(knots.iter().filter_map(|knot| knot.1).flatten());
        let ranks = ndlu_core::ranks(&points, 2).expect("the objectives are finite");
        let feasible = knots.iter_mut().filter(|knot| knot.1.is_some());
        (feasible.zip(ranks).filter(|it| it.1 > 0)).for_each(|(knot, _)| knot.1 = None);

        let front = Vec::from_iter(knots.iter().filter_map(|knot| knot.1).flatten());
        let [least, most] = ranges(&front, 2);
        let is_gap = |pair: &[(f64, Option<[f64; 2]>)]| match (pair[0].1, pair[1].1) {
            _ if pair[1].0 - pair[0].0 < PRECISION => false,
            (Some(a), Some(b)) => {
                (0..2).any(|i| (a[i] - b[i]).abs() > SPACING * (most[i] - least[i]))
            }
            (a, b) => a.is_some() || b.is_some(),
        };
        let gaps = knots.windows(2).filter(|pair| is_gap(pair));
        let added = Vec::from_iter(gaps.map(|pair| knot(pair[0].0.midpoint(pair[1].0))));
        if added.is_empty() {
            return front;
        }
        knots.extend(added);
        knots.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
}
