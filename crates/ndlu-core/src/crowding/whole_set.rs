//! Crowding distances of a whole set, by sorting: the plain form of what `Fronts` keeps up to date.

use super::Span;
use crate::dominance::{Ordinal, lexicographic};
use crate::error::{Error, check_set};

/// The crowding distance of each row of `points` among the rows that share its rank.
///
/// `points` is row-major. With the ranks of [`ranks`](crate::ranks), the distances have the same
/// bits as those of a [`Fronts`](crate::Fronts) that was given the rows in order, and the
/// definition is the one at [`Fronts::crowding`](crate::Fronts::crowding). Takes O(M N log N) time
/// and O(N) memory for N rows of M objectives.
///
/// # Errors
///
/// If `objectives` is 0, the last row is incomplete, a value is not finite, or there is not one
/// rank for each row.
///
/// # Examples
///
/// ```
/// let points = [0.0, 4.0, 1.0, 2.0, 3.0, 1.0, 4.0, 0.0];
/// let ranks = ndlu_core::ranks(&points, 2)?;
/// let distances = ndlu_core::crowding_distances(&points, 2, &ranks)?;
/// assert_eq!(distances, [f64::INFINITY, 1.5, 1.25, f64::INFINITY]);
/// # Ok::<(), ndlu_core::Error>(())
/// ```
pub fn crowding_distances(
    points: &[f64],
    objectives: usize,
    ranks: &[usize],
) -> Result<Vec<f64>, Error> {
    let rows = check_set(points, objectives)?;
    if ranks.len() != rows {
        return Err(Error::WrongRankCount {
            ranks: ranks.len(),
            rows,
        });
    }
    let vector = |row: usize| &points[row * objectives..][..objectives];
    let mut by_rank: Vec<(usize, Ordinal, usize)> = (0..rows)
        .map(|row| (ranks[row], Ordinal::of(vector(row)[0]), row))
        .collect();
    by_rank.sort_unstable_by(|a, b| {
        (a.0, a.1)
            .cmp(&(b.0, b.1))
            .then_with(|| lexicographic(vector(a.2), vector(b.2)))
            .then(a.2.cmp(&b.2))
    });
    by_rank.dedup_by(|later, first| {
        (later.0, later.1) == (first.0, first.1) && vector(later.2) == vector(first.2)
    });

    let mut distances = vec![0.0; rows];
    let mut sorted: Vec<(f64, usize)> = Vec::new();
    for front in by_rank.chunk_by(|a, b| a.0 == b.0) {
        for objective in 0..objectives {
            sorted.clear();
            sorted.extend(front.iter().map(|&(.., row)| (vector(row)[objective], row)));
            // Stable, so that equal values stay in lexicographic order.
            sorted.sort_by_key(|&(value, _)| Ordinal::of(value));
            add_shares(&sorted, &mut distances);
        }
    }
    Ok(distances)
}

/// Adds one objective's part, given one front's values and rows in that objective's order.
fn add_shares(sorted: &[(f64, usize)], distances: &mut [f64]) {
    let last = sorted.len() - 1;
    let range = Span::between(sorted[0].0, sorted[last].0);
    for (place, &(_, row)) in sorted.iter().enumerate() {
        let gap = if place == 0 || place == last {
            Span::OPEN
        } else {
            Span::between(sorted[place - 1].0, sorted[place + 1].0)
        };
        distances[row] += gap.share_of(range);
    }
}
