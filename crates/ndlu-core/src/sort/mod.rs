//! Non-dominated sorting of a whole set.

use crate::dominance::{Relation, lexicographic, relation};
use crate::error::{Error, check_set};

/// The rank of each row of the row-major `points`, counted from 0.
pub fn ranks(points: &[f64], objectives: usize) -> Result<Vec<usize>, Error> {
    let rows = check_set(points, objectives)?;
    let vector = |row: usize| &points[row * objectives..][..objectives];
    let mut order: Vec<usize> = (0..rows).collect();
    order.sort_by(|&a, &b| lexicographic(vector(a), vector(b)));
    let mut fronts: Vec<Vec<usize>> = Vec::new();
    let mut ranks = vec![0; rows];
    for row in order {
        let beats = |&other: &usize| relation(vector(other), vector(row)) == Relation::Dominates;
        let rank = fronts.partition_point(|front| front.iter().rev().any(beats));
        if rank == fronts.len() {
            fronts.push(Vec::new());
        }
        fronts[rank].push(row);
        ranks[row] = rank;
    }
    Ok(ranks)
}
