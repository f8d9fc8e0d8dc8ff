//! Non-dominated sorting of a whole set.
//!
//! The distinct rows are taken in lexicographic order. Then a row can be dominated only by an
//! earlier one, so no rank ever changes, and the first objective need not be looked at again.

mod rank_tree;
mod sweeps;

use fearless_simd::Level;
use rayon::prelude::*;

use crate::dominance::{Ordinal, lexicographic};
use crate::error::{Error, check_set};

/// Smaller sets stay on the calling thread, and never start rayon's pool.
const PARALLEL_FROM: usize = 8_192;

/// The rank of each row of the row-major `points`, as [`Fronts::rank`](crate::Fronts::rank)
/// defines it.
///
/// Memory is linear in the input. For N rows the time is O(N log N) with one or two objectives and
/// O(N log² N) with three; with more it is a tree search for each row. Large sets use rayon's current
/// thread pool, and the result does not depend on it.
///
/// # Errors
///
/// If `objectives` is 0, the last row is incomplete, or a value is NaN or an infinity.
///
/// # Examples
///
/// ```
/// let points = [1.0, 2.0, 3.0, 3.0, 2.0, 1.0];
/// assert_eq!(ndlu_core::ranks(&points, 2)?, [0, 1, 0]);
/// # Ok::<(), ndlu_core::Error>(())
/// ```
pub fn ranks(points: &[f64], objectives: usize) -> Result<Vec<usize>, Error> {
    ranks_at_level(points, objectives, Level::new())
}

pub(crate) fn ranks_at_level(
    points: &[f64],
    objectives: usize,
    level: Level,
) -> Result<Vec<usize>, Error> {
    let rows = check_set(points, objectives)?;
    let vector = |row: u32| &points[row as usize * objectives..][..objectives];
    let mut order: Vec<(Ordinal, u32)> = (0..rows as u32)
        .map(|row| (Ordinal::of(vector(row)[0]), row))
        .collect();
    if is_parallel(rows) {
        order.par_sort_unstable_by_key(|&(first, _)| first);
    } else {
        order.sort_unstable_by_key(|&(first, _)| first);
    }
    for ties in order.chunk_by_mut(|a, b| a.0 == b.0) {
        ties.sort_unstable_by(|a, b| lexicographic(vector(a.1), vector(b.1)));
    }
    let copies = || order.chunk_by(|a, b| a.0 == b.0 && vector(a.1) == vector(b.1));
    let distinct: Vec<&[f64]> = copies().map(|copies| vector(copies[0].1)).collect();

    let distinct_ranks = match objectives {
        1 => (0..distinct.len() as u32).collect(),
        2 => sweeps::two_objectives(&distinct),
        3 => sweeps::three_objectives(&distinct),
        // From inside the pool, a batch is handed out without waking and blocking a thread.
        _ if is_parallel(rows) => rayon::scope(|_| rank_tree::ranks(&distinct, level)),
        _ => rank_tree::ranks(&distinct, level),
    };
    let mut ranks = vec![0; rows];
    for (copies, rank) in copies().zip(distinct_ranks) {
        for &(_, row) in copies {
            ranks[row as usize] = rank as usize;
        }
    }
    Ok(ranks)
}

fn is_parallel(rows: usize) -> bool {
    rows >= PARALLEL_FROM && rayon::current_num_threads() > 1
}
