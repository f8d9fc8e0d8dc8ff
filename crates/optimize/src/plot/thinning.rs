//! Choosing which of too many points to draw.

use std::collections::BTreeSet;

use super::figure::Point;

/// The indices of at most `most` points: one from each cell of the finest grid that leaves so few.
/// Outliers and gaps stay visible, as they would not in a sample.
pub(super) fn one_per_cell(points: &[Point], most: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..points.len()).collect();
    if points.len() <= most {
        return order;
    }
    // The first of sorted points would lie at the same edge of every cell, and show as stripes.
    order.sort_unstable_by_key(|&index| (index as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let mut side = 0.5;
    loop {
        let mut taken = BTreeSet::new();
        let is_first = |&index: &usize| {
            let (x, y) = points[index];
            taken.insert(((x / side) as i32, (y / side) as i32))
        };
        let kept: Vec<usize> = order
            .iter()
            .copied()
            .filter(is_first)
            .take(most + 1)
            .collect();
        if kept.len() <= most {
            return kept;
        }
        side *= 1.25;
    }
}

/// The indices, in order, of at most `most` rows of `points`: those with the least and the
/// greatest value of a column, and others at even steps.
pub(crate) fn spread_rows(points: &[f64], columns: usize, most: usize) -> Vec<usize> {
    let rows = points.len() / columns;
    if rows <= most {
        return (0..rows).collect();
    }
    let mut kept = BTreeSet::new();
    for column in 0..columns.min(most / 4) {
        let order = |a: &usize, b: &usize| {
            points[a * columns + column].total_cmp(&points[b * columns + column])
        };
        kept.extend((0..rows).min_by(order));
        kept.extend((0..rows).max_by(order));
    }
    let others: Vec<usize> = (0..rows).filter(|row| !kept.contains(row)).collect();
    let steps = most - kept.len();
    kept.extend((0..steps).map(|step| others[step * others.len() / steps]));
    kept.into_iter().collect()
}
