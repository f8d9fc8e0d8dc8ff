//! Lists the members and their ranks, for those who look at a run.

use super::{Population, Standing};
use crate::geometry::order::by_objectives;

impl Population {
    /// The rank and seat of each member of the first `ranks` ranks, by rank, then objectives, then age.
    pub(crate) fn ranked_seats(&self, ranks: usize) -> Vec<(usize, usize)> {
        let known = self.ranks_up_to(ranks.saturating_sub(1));
        let fronts = known.feasible.front_count();
        let mut members = Vec::new();
        let mut add = |seat: usize, rank: usize| members.push((rank, seat));
        for rank in 0..fronts.min(ranks) {
            known.front_seats(rank).for_each(|seat| add(seat, rank));
        }
        if fronts < ranks {
            let by_violation = self.infeasible.clone().into_sorted_vec();
            let equals = by_violation.chunk_by(|a, b| a.violation_bits == b.violation_bits);
            for (rank, equals) in (fronts..ranks).zip(equals) {
                equals.iter().for_each(|member| add(member.seat, rank));
            }
        }
        members.sort_unstable_by(|&(a_rank, a), &(b_rank, b)| {
            (a_rank.cmp(&b_rank))
                .then_with(|| by_objectives(self.objectives(a), self.objectives(b)))
                .then_with(|| self.births[a].cmp(&self.births[b]))
        });
        members
    }

    /// The seats of the first front or, with nothing feasible, of the least violating member.
    pub(crate) fn best_seats(&self) -> impl Iterator<Item = usize> {
        let least = self
            .infeasible
            .iter()
            .min()
            .filter(|_| self.feasible_front_len() == 0);
        self.ranks.front_seats(0).chain(least.map(|it| it.seat))
    }

    pub(crate) fn violation(&self, seat: usize) -> f64 {
        match self.ranks.standings[seat] {
            Standing::Feasible(_) => 0.0,
            Standing::Violating(violation) => violation,
        }
    }

    /// The crowding distance of the member in `seat`, which has `rank`; 0 if it is infeasible.
    pub(crate) fn crowding(&self, seat: usize, rank: usize) -> f64 {
        let ranks = self.ranks_up_to(rank);
        match ranks.standings[seat] {
            Standing::Feasible(id) => ranks.feasible.crowding(id),
            Standing::Violating(_) => 0.0,
        }
    }

    /// How many objectives and constraints a member has.
    pub(crate) fn result_counts(&self) -> [usize; 2] {
        [self.objectives.len(), self.constraints]
    }

    /// The objectives of the feasible first front, flat, in an order that their values decide.
    pub(crate) fn front_objectives(&self) -> Vec<f64> {
        let mut values = Vec::new();
        for seat in self.ranks.front_seats(0) {
            values.extend_from_slice(self.objectives(seat));
        }
        values
    }

    pub(crate) fn feasible_front_len(&self) -> usize {
        self.ranks.feasible.fronts().front_len(0)
    }

    /// The least violation of any member, if there is one.
    pub(crate) fn least_violation(&self) -> Option<f64> {
        if self.ranks.feasible.front_count() > 0 {
            return Some(0.0);
        }
        let least = self.infeasible.iter().map(|it| it.violation_bits).min();
        least.map(f64::from_bits)
    }
}
