//! The population as callers see it.

use std::cmp::Ordering;
use std::fmt;

use super::{Population, Standing};

/// One member of a population, with its values in your own signs.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    population: &'a Population,
    seat: u32,
    rank: u32,
}

impl<'a> Member<'a> {
    /// The point.
    pub fn variables(&self) -> &'a [f64] {
        self.population.point(self.seat())
    }

    /// The objectives' values.
    pub fn objectives(&self) -> &'a [f64] {
        self.population.objectives(self.seat())
    }

    /// The constraints' values.
    pub fn constraints(&self) -> &'a [f64] {
        &self.population.results(self.seat())[self.population.signs.len()..]
    }

    /// The sum of the constraints' violations: 0 if the member is feasible.
    pub fn violation(&self) -> f64 {
        match self.population.standings[self.seat()] {
            Standing::Feasible(_) => 0.0,
            Standing::Violating(violation) => violation,
        }
    }

    /// Whether it meets every constraint.
    pub fn is_feasible(&self) -> bool {
        self.violation() == 0.0
    }

    /// The number of its front, from 0. Infeasible members come after all feasible ones, with a rank
    /// for each distinct violation.
    pub fn rank(&self) -> usize {
        self.rank as usize
    }

    /// Its crowding distance within its front: infinite at an extreme, and 0 if it is infeasible.
    pub fn crowding(&self) -> f64 {
        match self.population.standings[self.seat()] {
            Standing::Feasible(id) => self.population.feasible.crowding(id),
            Standing::Violating(_) => 0.0,
        }
    }

    fn seat(&self) -> usize {
        self.seat as usize
    }

    fn birth(&self) -> u64 {
        self.population.births[self.seat()]
    }
}

impl fmt::Debug for Member<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("Member"))
            .field("variables", &self.variables())
            .field("objectives", &self.objectives())
            .field("constraints", &self.constraints())
            .field("rank", &self.rank)
            .finish()
    }
}

impl Population {
    /// The members of the first `ranks` ranks, by rank, then objectives, then age.
    pub(crate) fn members(&self, ranks: usize) -> Vec<Member<'_>> {
        let fronts = self.feasible.front_count();
        let mut members = Vec::new();
        let mut add = |seat: usize, rank: usize| {
            members.push(Member {
                population: self,
                seat: seat as u32,
                rank: rank as u32,
            });
        };
        for rank in 0..fronts.min(ranks) {
            self.front_seats(rank).for_each(|seat| add(seat, rank));
        }
        if fronts < ranks {
            let by_violation = self.infeasible.clone().into_sorted_vec();
            let equals = by_violation.chunk_by(|a, b| a.violation_bits == b.violation_bits);
            for (rank, equals) in (fronts..ranks).zip(equals) {
                equals.iter().for_each(|member| add(member.seat, rank));
            }
        }
        members.sort_unstable_by(|a, b| {
            let by_objectives = || a.objectives().partial_cmp(b.objectives());
            (a.rank.cmp(&b.rank))
                .then_with(|| by_objectives().unwrap_or(Ordering::Equal))
                .then_with(|| a.birth().cmp(&b.birth()))
        });
        members
    }

    /// The objectives of the feasible first front, flat, in an order that their values decide.
    pub(crate) fn front_objectives(&self) -> Vec<f64> {
        let mut values = Vec::new();
        for seat in self.front_seats(0) {
            values.extend_from_slice(self.objectives(seat));
        }
        values
    }

    /// The least violation of any member, if there is one.
    pub(crate) fn least_violation(&self) -> Option<f64> {
        if self.feasible.front_count() > 0 {
            return Some(0.0);
        }
        let least = self.infeasible.iter().map(|it| it.violation_bits).min();
        least.map(f64::from_bits)
    }

    fn front_seats(&self, rank: usize) -> impl Iterator<Item = usize> {
        (self.feasible.front(rank)).map(|id| self.seats.get(id) as usize)
    }
}
