//! What a run has found so far.

use super::Optimizer;
use crate::{Member, Problem};

impl Optimizer {
    /// The problem being solved.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The first front, by its first objective. With nothing feasible it holds the member, or the
    /// members, with the least violation.
    pub fn front(&self) -> Vec<Member<'_>> {
        self.population.members(1)
    }

    /// Every member, by rank and then by first objective.
    pub fn population(&self) -> Vec<Member<'_>> {
        self.population.members(usize::MAX)
    }

    /// The objectives of the feasible first front, one member after another, as
    /// [`Scoring`](crate::indicators::Scoring) takes them. Empty with nothing feasible.
    pub fn front_objectives(&self) -> Vec<f64> {
        self.population.front_objectives()
    }

    /// How many evaluations have been used, failed ones included.
    #[inline]
    pub fn evaluations(&self) -> u64 {
        self.tally.evaluations
    }

    /// How many evaluations have been told: those used, and those held for their turn. It is the
    /// length of a log of [`Observer::evaluated`](crate::Observer::evaluated).
    pub fn reported(&self) -> u64 {
        self.evaluations() + self.ledger.held() as u64
    }

    /// How many of the evaluations used have failed.
    pub fn failed(&self) -> u64 {
        self.tally.failed
    }

    /// The cause of the latest failed evaluation.
    pub fn last_failure(&self) -> Option<&str> {
        self.tally.last_failure.as_deref()
    }

    /// The time spent running, over the first run and every resume. By hand, it runs from the
    /// first [`ask`](Self::ask).
    pub fn seconds(&self) -> f64 {
        self.clock.seconds()
    }

    /// The share of their time that the workers spent evaluating, after a run with more than one.
    pub fn busy(&self) -> Option<f64> {
        self.clock.busy()
    }
}
