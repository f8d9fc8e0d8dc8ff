//! Evenly spread points, from which the true fronts are made.

use crate::arithmetic::{square, sum};

/// `count` values from 0 to 1, both included. `count` is at least 2.
pub(crate) fn fractions(count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |index| index as f64 / (count - 1) as f64)
}

/// The value that is `fraction` of the way from `start` to `end`; exactly those at 0 and 1.
pub(crate) fn between(start: f64, end: f64, fraction: f64) -> f64 {
    start * (1.0 - fraction) + end * fraction
}

/// The value that is `fraction` of the way through the intervals' joint length.
pub(crate) fn across(intervals: &[(f64, f64)], fraction: f64) -> f64 {
    let total: f64 = intervals.iter().map(|(start, end)| end - start).sum();
    let mut left = fraction * total;
    for &(start, end) in intervals {
        if left < end - start && fraction < 1.0 {
            return start + left;
        }
        left -= end - start;
    }
    intervals[intervals.len() - 1].1
}

/// `count` points of the unit cube, from its lowest corner to its highest: even steps on the first
/// axis, and multiples of the primes' square roots, modulo 1, on the others.
fn low_discrepancy(axes: usize, count: usize) -> Vec<f64> {
    let primes =
        (2..).filter(|&number: &u32| (2..number).all(|factor| !number.is_multiple_of(factor)));
    let strides: Vec<f64> = primes
        .take(axes - 1)
        .map(|prime| f64::from(prime).sqrt())
        .collect();
    let mut points = Vec::with_capacity(axes * count);
    for (index, first) in fractions(count).enumerate() {
        points.push(first);
        points.extend(strides.iter().map(|stride| (index as f64 * stride).fract()));
    }
    points[axes * (count - 1)..].fill(1.0);
    points
}

/// The `point` of each of `count` places, all of whose values lie within the `pieces`.
pub(crate) fn patches(
    pieces: &[(f64, f64)],
    axes: usize,
    count: usize,
    point: impl Fn(&[f64], &mut [f64]),
) -> Vec<f64> {
    let mut places = low_discrepancy(axes - 1, count);
    places.iter_mut().for_each(|x| *x = across(pieces, *x));
    let mut points = vec![0.0; axes * count];
    (places.chunks(axes - 1).zip(points.chunks_mut(axes))).for_each(|(place, f)| point(place, f));
    points
}

/// About `count` points whose values add up to 1: the lattice of Das and Dennis. With fewer
/// divisions than axes all its points are on the boundary, so a half-size copy is put inside.
pub(crate) fn simplex(axes: usize, count: usize) -> Vec<f64> {
    let size = |divisions: usize| {
        let layer: f64 = (1..axes)
            .map(|axis| (divisions + axis) as f64 / axis as f64)
            .product();
        if divisions < axes { 2.0 * layer } else { layer }
    };
    let wanted = count as f64;
    let mut divisions = 1;
    while size(divisions) * size(divisions + 1) < wanted * wanted {
        divisions += 1;
    }

    let mut points = Vec::new();
    share(divisions, &mut Vec::new(), axes, &mut points);
    points
        .iter_mut()
        .for_each(|value| *value /= divisions as f64);
    if divisions < axes {
        let inner: Vec<f64> = points
            .iter()
            .map(|value| 0.5 * (value + 1.0 / axes as f64))
            .collect();
        points.extend(inner);
    }
    points
}

/// Appends every way to share `left` among the axes that `given` has not reached.
fn share(left: usize, given: &mut Vec<f64>, axes: usize, points: &mut Vec<f64>) {
    if given.len() + 1 == axes {
        points.extend_from_slice(given);
        points.push(left as f64);
        return;
    }
    for part in 0..=left {
        given.push(part as f64);
        share(left - part, given, axes, points);
        given.pop();
    }
}

/// The two-objective points that no other dominates, once each, by rising first objective.
pub(crate) fn without_dominated(mut points: Vec<f64>) -> Vec<f64> {
    let (pairs, _) = points.as_chunks_mut::<2>();
    pairs.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    let mut kept = pairs.to_vec();
    kept.dedup_by(|later, earlier| later[1] >= earlier[1]);
    kept.into_flattened()
}

/// The points that no other dominates.
pub(crate) fn optimal(points: &[f64], axes: usize) -> Vec<f64> {
    let ranks = ndlu_core::ranks(points, axes).expect("the objectives are finite");
    let kept = points.chunks(axes).zip(ranks).filter(|it| it.1 == 0);
    kept.flat_map(|it| it.0).copied().collect()
}

/// The least and the greatest value on each axis.
pub(crate) fn ranges(points: &[f64], axes: usize) -> [Vec<f64>; 2] {
    let column = |axis| points.iter().copied().skip(axis).step_by(axes);
    [
        Vec::from_iter((0..axes).map(|axis| column(axis).fold(f64::INFINITY, f64::min))),
        Vec::from_iter((0..axes).map(|axis| column(axis).fold(f64::NEG_INFINITY, f64::max))),
    ]
}

/// About `count` directions, as points of the unit sphere.
pub(crate) fn sphere(axes: usize, count: usize) -> Vec<f64> {
    let mut points = simplex(axes, count);
    for point in points.chunks_mut(axes) {
        let length = sum(point, square).sqrt();
        point.iter_mut().for_each(|value| *value /= length);
    }
    points
}

/// At most about `count` points of a dense front, with its extremes. Once scaled to the unit cube,
/// the others are all a certain distance apart, which is sought by bisection.
pub(crate) fn thinned(points: &[f64], axes: usize, count: usize) -> Vec<f64> {
    let [least, most] = ranges(points, axes);
    let mut rows = Vec::from_iter(points.chunks(axes));
    rows.sort_by(|a, b| a.partial_cmp(b).expect("the objectives are finite"));
    rows.dedup();
    let scale = |(axis, value): (usize, &f64)| (value - least[axis]) / (most[axis] - least[axis]);
    let scaled = rows
        .iter()
        .flat_map(|row| row.iter().enumerate().map(scale));
    let scaled = Vec::from_iter(scaled);

    let (mut near, mut far) = (1e-5_f64, 2.0_f64);
    let mut kept = apart(&scaled, axes, near);
    if kept.len() > count {
        for _ in 0..12 {
            let distance = (near * far).sqrt();
            match apart(&scaled, axes, distance) {
                few if few.len() < count => far = distance,
                enough => (kept, near) = (enough, distance),
            }
        }
    }
    for (axis, extreme) in least.iter().enumerate().chain(most.iter().enumerate()) {
        if !kept.iter().any(|&row| rows[row][axis] == *extreme) {
            kept.extend(rows.iter().position(|row| row[axis] == *extreme));
        }
    }
    kept.sort_unstable();
    kept.iter().flat_map(|&row| rows[row]).copied().collect()
}

/// The rows that are at least `distance` from each earlier one that is kept. The points are in order
/// of their first value, so only the last few can be nearer.
fn apart(points: &[f64], axes: usize, distance: f64) -> Vec<usize> {
    let mut kept: Vec<usize> = Vec::new();
    for (row, point) in points.chunks(axes).enumerate() {
        let squared = |other: &[f64]| point.iter().zip(other).map(|(a, b)| square(a - b)).sum();
        let earlier = kept.iter().rev().map(|row| &points[row * axes..][..axes]);
        let within_reach = earlier.take_while(|other| point[0] - other[0] < distance);
        if within_reach
            .map(squared)
            .all(|it: f64| it >= square(distance))
        {
            kept.push(row);
        }
    }
    kept
}
