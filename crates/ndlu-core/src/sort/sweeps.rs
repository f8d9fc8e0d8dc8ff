//! Ranks of distinct vectors in lexicographic order, for two and three objectives: a binary search
//! over the fronts, each reduced to what can still dominate a later vector.

use crate::dominance::Ordinal;
use crate::sequence::Sequence;

/// A front is reduced to its least second objective. These rise with the rank.
pub(super) fn two_objectives(vectors: &[&[f64]]) -> Vec<u32> {
    // Gathered first, so that the cache misses overlap.
    let values: Vec<Ordinal> = vectors
        .iter()
        .map(|vector| Ordinal::of(vector[1]))
        .collect();
    let mut fronts: Vec<Ordinal> = Vec::new();
    let rank_of = |value| {
        let rank = fronts.partition_point(|&least| least <= value);
        match fronts.get_mut(rank) {
            Some(least) => *least = value,
            None => fronts.push(value),
        }
        rank as u32
    };
    values.into_iter().map(rank_of).collect()
}

/// A front is reduced to the staircase of its last two objectives: `y` rises and `z` falls.
pub(super) fn three_objectives(vectors: &[&[f64]]) -> Vec<u32> {
    let step = |vector: &&[f64]| (Ordinal::of(vector[1]), Ordinal::of(vector[2]));
    let steps: Vec<(Ordinal, Ordinal)> = vectors.iter().map(step).collect();
    let mut fronts: Vec<Sequence<(Ordinal, Ordinal)>> = Vec::new();
    let mut hidden = Vec::new();
    let rank_of = |(y, z)| {
        let rank = fronts.partition_point(|stairs| {
            let at = stairs.seek(|step| step.0 <= y);
            stairs.behind(at, 0).is_some_and(|step| step.1 <= z)
        });
        if rank == fronts.len() {
            fronts.push(Sequence::new());
        }
        let stairs = &mut fronts[rank];
        let from = stairs.seek(|step| step.0 < y);
        hidden.clear();
        let to = stairs.read_run(from, |step| step.1 >= z, &mut hidden);
        stairs.replace(from, to, &[(y, z)]);
        rank as u32
    };
    steps.into_iter().map(rank_of).collect()
}
