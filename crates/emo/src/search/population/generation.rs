//! Takes in a whole generation at once, and holds its tournaments.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use super::{Infeasible, Population, Standing};
use crate::error::Error;
use crate::lanes::LANES;
use crate::plugin::SurvivalRule;
use crate::problem::Problem;
use crate::search::Observation;

/// An evaluated point that waits for the end of its generation.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Child {
    pub(crate) point: Vec<f64>,
    results: Vec<f64>,
    violation: f64,
    pub(crate) operator: Option<u8>,
}

impl Child {
    /// `None` if it failed.
    pub(crate) fn of(observation: Observation<'_>) -> Option<Self> {
        Some(Self {
            results: observation.design.results?.to_vec(),
            point: observation.design.point.to_vec(),
            violation: observation.violation,
            operator: observation.operator,
        })
    }

    /// Whether a run of `problem` can have saved it.
    pub(crate) fn fits(&self, problem: &Problem) -> bool {
        (problem.check_evaluated(&self.point, Some(&self.results))).is_ok() && self.violation >= 0.0
    }
}

impl Population {
    /// Inserts all `children`, and then deletes the members that are too many: the infeasible first.
    ///
    /// Returns each child's seat, if it has kept one, and by seat the distances that the last front
    /// was cut by. Those are empty unless the rule is crowding. After an error it is of no use.
    pub(crate) fn merge(
        &mut self,
        children: &[Child],
        rule: Option<&dyn SurvivalRule>,
    ) -> Result<(Vec<Option<usize>>, Vec<f64>), Error> {
        self.clear_backlog();
        let add = |it: &Child| Some(self.add(&it.point, &it.results, it.violation));
        let mut seats = Vec::from_iter(children.iter().map(add));
        let (all, kept) = (self.len(), self.len().min(self.capacity));
        let mut stays = vec![true; all];
        for worst in (kept..all).map_while(|_| self.infeasible.pop()) {
            stays[worst.seat] = false;
        }
        let (deleted, distances) = self.ranks.feasible.truncate(kept, rule)?;
        for id in deleted {
            stays[self.ranks.seats.get(id) as usize] = false;
        }

        let mut free = (0..kept).filter(|&seat| !stays[seat]);
        for seat in &mut seats {
            seat.take_if(|seat| !stays[*seat]);
            if let Some(seat) = seat.as_mut().filter(|seat| **seat >= kept) {
                let from = std::mem::replace(seat, free.next().expect("a member has left"));
                self.reseat(from, *seat);
            }
        }
        self.drop_seats_from(kept);
        let by_seat = distances.map(|distances| {
            Vec::from_iter(self.ranks.standings.iter().map(|standing| match *standing {
                Standing::Feasible(id) => distances.get(id),
                Standing::Violating(_) => 0.0,
            }))
        });
        Ok((seats, by_seat.unwrap_or_default()))
    }

    /// The better of two seats, as in a [`tournament`](Self::tournament). Members of one rank are
    /// compared by `distances`, unless that is empty.
    pub(crate) fn winner(&self, [one, other]: [usize; 2], distances: &[f64]) -> usize {
        let ranks = self.all_ranks();
        let badness = |seat: usize| match ranks.standings[seat] {
            Standing::Feasible(id) => {
                let distance = distances.get(seat).copied();
                let distance = distance.unwrap_or_else(|| ranks.feasible.crowding(id));
                (0.0, ranks.feasible.rank(id), -distance)
            }
            Standing::Violating(violation) => (violation, 0, 0.0),
        };
        match badness(other) < badness(one) {
            true => other,
            false => one,
        }
    }

    fn reseat(&mut self, from: usize, to: usize) {
        let row = from * self.stride..(from + 1) * self.stride;
        self.rows.copy_within(row, to * self.stride);
        self.births[to] = self.births[from];
        match self.ranks.standings[from] {
            Standing::Feasible(id) => self.ranks.seat_feasible(to, id),
            violating => self.ranks.standings[to] = violating,
        }
    }

    /// Their members have been deleted or reseated.
    fn drop_seats_from(&mut self, first: usize) {
        self.rows.truncate(first * self.stride + LANES);
        self.births.truncate(first);
        self.ranks.standings.truncate(first);
        // A restored population counts on from its youngest member too.
        self.next_birth = self.births.iter().max().map_or(0, |birth| birth + 1);
        let violating = (0..first).filter(|&seat| self.violation(seat) > 0.0);
        let entries = violating.map(|seat| Infeasible {
            violation_bits: self.violation(seat).to_bits(),
            birth: Reverse(self.births[seat]),
            seat,
        });
        self.infeasible = entries.collect();
    }
}
