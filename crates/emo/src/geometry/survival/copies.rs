//! Keeps copies of a few objective vectors from filling the population.
//!
//! A copy has its original's rank, so NSGA-II deletes every member of a later front before it. A
//! penalty or a bound that gives many designs one non-dominated vector then takes over. Once that
//! is under way, copies go before any other member for the rest of the run. That is only done
//! in steady state.

use ndlu_core::Id;

use super::ranked::Ranked;

/// Copies are taking over once one vector has as many as this share of the members. Those of
/// several vectors add up as squares, so that a front of many points may have a few copies of each.
const PERCENT: usize = 40;
/// Fewer copies than this come about by chance in a small population.
const FEWEST: usize = 4;

/// Whether copies are taking over in the first `ranks` fronts.
pub(super) fn are_taking_over(ranked: &Ranked, ranks: usize) -> bool {
    let limit = (ranked.fronts.len() * PERCENT / 100).max(FEWEST) as u64;
    if ranked.fronts.copies() as u64 <= limit {
        return false;
    }
    let members: Vec<Id> = (0..ranks).flat_map(|it| ranked.fronts.front(it)).collect();
    let groups = members.chunk_by(|&a, &b| ranked.vector(a) == ranked.vector(b));
    let squares = groups.map(|group| (group.len() as u64 - 1).pow(2));
    squares.sum::<u64>() > limit * limit
}

/// The members that repeat an older one's vector, oldest first.
pub(super) fn by_age(ranked: &Ranked) -> Vec<Id> {
    let members: Vec<Id> = ranked.members().collect();
    let groups = members.chunk_by(|&a, &b| ranked.vector(a) == ranked.vector(b));
    let mut copies: Vec<Id> = groups.flat_map(|group| &group[1..]).copied().collect();
    ranked.put_oldest_first(&mut copies);
    copies
}
