//! Evenly spread points, from which the true fronts are made.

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
pub(crate) fn low_discrepancy(axes: usize, count: usize) -> Vec<f64> {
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
