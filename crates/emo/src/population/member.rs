//! The population as callers see it.

use std::cmp::Ordering;
use std::fmt;

use ndlu_core::Id;

use super::{Population, Standing};
use crate::archive::Archive;
use crate::digest::first_of_each_design;

/// One member of a population or of an archive, with its values in your own signs.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    home: Home<'a>,
}

#[derive(Clone, Copy)]
enum Home<'a> {
    Seat {
        population: &'a Population,
        seat: u32,
        rank: u32,
    },
    Entry(&'a Archive, Id),
}

impl<'a> Member<'a> {
    /// The point.
    pub fn variables(&self) -> &'a [f64] {
        match self.home {
            Home::Seat {
                population, seat, ..
            } => population.point(seat as usize),
            Home::Entry(archive, id) => archive.point(id),
        }
    }

    /// The objectives' values.
    pub fn objectives(&self) -> &'a [f64] {
        self.results()[0]
    }

    /// The constraints' values.
    pub fn constraints(&self) -> &'a [f64] {
        self.results()[1]
    }

    /// The records' values. One that is missing is not finite.
    pub fn records(&self) -> &'a [f64] {
        self.results()[2]
    }

    /// For a member of the archive, the id of its evaluation, as in [`Job::id`](crate::Job::id).
    /// `None` for a starting point that came with its results, and in a population.
    pub fn id(&self) -> Option<u64> {
        match self.home {
            Home::Seat { .. } => None,
            Home::Entry(archive, id) => archive.evaluation(id),
        }
    }

    /// The sum of its [violations](crate::Problem::violation): 0 if the member is feasible.
    pub fn violation(&self) -> f64 {
        match self.home {
            Home::Seat {
                population, seat, ..
            } => match population.ranks.standings[seat as usize] {
                Standing::Feasible(_) => 0.0,
                Standing::Violating(violation) => violation,
            },
            Home::Entry(..) => 0.0,
        }
    }

    /// Whether it meets every constraint.
    pub fn is_feasible(&self) -> bool {
        self.violation() == 0.0
    }

    /// The number of its front, from 0. Infeasible members come after all feasible ones, with a rank
    /// for each distinct violation.
    pub fn rank(&self) -> usize {
        match self.home {
            Home::Seat { rank, .. } => rank as usize,
            Home::Entry(..) => 0,
        }
    }

    /// Its crowding distance within its front: infinite at an extreme, and 0 if it is infeasible.
    pub fn crowding(&self) -> f64 {
        match self.home {
            Home::Seat {
                population,
                seat,
                rank,
            } => {
                let ranks = population.ranks_up_to(rank as usize);
                match ranks.standings[seat as usize] {
                    Standing::Feasible(id) => ranks.feasible.crowding(id),
                    Standing::Violating(_) => 0.0,
                }
            }
            Home::Entry(archive, id) => archive.crowding(id),
        }
    }

    /// These entries of `archive`, by their objectives and then their ids.
    pub(crate) fn of_archive(archive: &'a Archive, entries: Vec<Id>) -> Vec<Self> {
        let homes = entries.into_iter().map(|id| Home::Entry(archive, id));
        let mut members: Vec<Self> = homes.map(|home| Self { home }).collect();
        members.sort_by(|a, b| {
            by_objectives(a.objectives(), b.objectives()).then_with(|| a.id().cmp(&b.id()))
        });
        members
    }

    /// The objectives, the constraints and the records.
    fn results(&self) -> [&'a [f64]; 3] {
        let (results, objectives, constraints) = match self.home {
            Home::Seat {
                population, seat, ..
            } => {
                let results = population.results(seat as usize);
                (results, population.signs.len(), population.constraints)
            }
            Home::Entry(archive, id) => (
                archive.results(id),
                archive.objectives(),
                archive.constraints,
            ),
        };
        let (objectives, rest) = results.split_at(objectives);
        let (constraints, records) = rest.split_at(constraints);
        [objectives, constraints, records]
    }
}

fn by_objectives(a: &[f64], b: &[f64]) -> Ordering {
    a.partial_cmp(b).unwrap_or(Ordering::Equal)
}

impl fmt::Debug for Member<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("Member"))
            .field("variables", &self.variables())
            .field("objectives", &self.objectives())
            .field("constraints", &self.constraints())
            .field("rank", &self.rank())
            .finish()
    }
}

impl Population {
    /// The members of the first `ranks` ranks, by rank, then objectives, then age.
    pub(crate) fn members(&self, ranks: usize) -> Vec<Member<'_>> {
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
        let homes = members.into_iter().map(|(rank, seat)| Home::Seat {
            population: self,
            seat: seat as u32,
            rank: rank as u32,
        });
        homes.map(|home| Member { home }).collect()
    }

    /// The members of the first rank, but of those that are one design only the first.
    pub(crate) fn front(&self) -> Vec<Member<'_>> {
        let mut members = self.members(1);
        first_of_each_design(&mut members, |member| (member.variables(), ()));
        members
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
