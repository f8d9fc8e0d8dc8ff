//! Groups a journal's evaluations by design, and derives each design's results from them.

use std::collections::BTreeMap;

use super::evaluation::{Evaluation, Origin};
use super::journal::Journal;
use crate::problem::Problem;

/// A design, with what is known of it now.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Design<'a> {
    /// `None` for a starting point that had been tried.
    pub(crate) id: Option<u64>,
    /// In the user's values.
    pub(crate) point: &'a [f64],
    /// The index of the scenario that the results are for; 0 if they are the design's own.
    pub(crate) scenario: usize,
    /// Whether `point` is only a part of a design, as it was made.
    pub(crate) is_part: bool,
    /// In the user's signs. `None` if it has failed.
    pub(crate) results: Option<&'a [f64]>,
}

impl<'a> Design<'a> {
    #[inline]
    pub(crate) fn new(id: Option<u64>, point: &'a [f64], results: Option<&'a [f64]>) -> Self {
        Self {
            id,
            point,
            scenario: 0,
            is_part: false,
            results,
        }
    }
}

impl Design<'_> {
    /// A part may be anywhere, and has a way of its own unless it lacks a result.
    #[inline]
    pub(crate) fn only_teaches(&self, problem: &Problem) -> bool {
        let point = if self.is_part { &[] } else { self.point };
        problem.only_teaches(point, self.results)
    }
}

impl<'a> From<Evaluation<'a>> for Design<'a> {
    fn from(evaluation: Evaluation<'a>) -> Self {
        Self {
            id: (evaluation.origin != Origin::Start).then_some(evaluation.id),
            point: evaluation.variables,
            scenario: evaluation.scenario.unwrap_or(0),
            is_part: evaluation.is_part,
            results: evaluation.outcome.ok(),
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Designs {
    journal: Journal,
    /// By design, the places of its evaluations in the journal. A key is whether the design is the
    /// run's own, and its id; so starting points come first.
    evaluations: BTreeMap<(bool, u64), Vec<usize>>,
}

impl Designs {
    pub(crate) fn new(journal: Journal) -> Self {
        let (count, evaluations) = (journal.iter().len(), BTreeMap::new());
        let mut designs = Self {
            journal,
            evaluations,
        };
        (0..count).for_each(|place| designs.index(place));
        designs
    }

    pub(crate) fn journal(&self) -> &Journal {
        &self.journal
    }

    pub(super) fn add(&mut self, evaluation: &Evaluation<'_>) {
        self.journal.push(evaluation);
        let count = self.journal.iter().len();
        self.index(count - 1);
    }

    pub(crate) fn get(&self, id: u64) -> Option<Design<'_>> {
        Some(self.derive(self.evaluations.get(&(true, id))?))
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Design<'_>> {
        self.evaluations.values().map(|places| self.derive(places))
    }

    /// A design stands as its latest evaluation left it.
    fn derive(&self, places: &[usize]) -> Design<'_> {
        self.journal.at(places[places.len() - 1]).into()
    }

    fn index(&mut self, place: usize) {
        let evaluation = self.journal.at(place);
        let key = (evaluation.origin != Origin::Start, evaluation.id);
        self.evaluations.entry(key).or_default().push(place);
    }
}
