//! The list of a run's evaluations, to which entries are only ever added.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::evaluation::{Evaluation, Origin};
use crate::problem::Problem;

/// Evaluations in the order in which they came in, in your own values and signs.
///
/// A run keeps one if [`Settings::journal`](crate::Settings::journal) is on.
#[derive(Debug, Clone)]
pub struct Journal {
    width: usize,
    stride: usize,
    entries: Vec<Entry>,
    /// For each entry, the point and then its results, which are NaN after a failure.
    rows: Vec<f64>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Entry {
    id: u64,
    origin: Origin,
    seconds: f64,
    failure: Option<Box<str>>,
    /// `None` if it is the first of its design.
    #[serde(default)]
    design: Option<u64>,
    #[serde(default)]
    scenario: Option<usize>,
    #[serde(default)]
    is_part: bool,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedJournal<'a> {
    entries: Cow<'a, [Entry]>,
    rows: Cow<'a, [f64]>,
}

impl Journal {
    /// An empty journal, for evaluations of `problem`.
    pub fn new(problem: &Problem) -> Self {
        Self {
            width: problem.width(),
            stride: problem.width() + problem.result_count(),
            entries: Vec::new(),
            rows: Vec::new(),
        }
    }

    /// Adds a copy of `evaluation` at the end.
    ///
    /// # Panics
    /// If it has not as many variables or results as the problem.
    pub fn push(&mut self, evaluation: &Evaluation<'_>) {
        let start = self.rows.len();
        self.rows.resize(start + self.stride, f64::NAN);
        let (point, results) = self.rows[start..].split_at_mut(self.width);
        point.copy_from_slice(evaluation.variables);
        if let Ok(given) = evaluation.outcome {
            results.copy_from_slice(given);
        }
        self.entries.push(Entry {
            id: evaluation.id,
            scenario: evaluation.scenario,
            is_part: evaluation.is_part,
            origin: evaluation.origin,
            seconds: evaluation.seconds,
            failure: evaluation.outcome.err().map(Box::from),
            design: Some(evaluation.design).filter(|&it| it != evaluation.id),
        });
    }

    /// The evaluations, oldest first.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Evaluation<'_>> {
        (0..self.entries.len()).map(|place| self.at(place))
    }

    pub(super) fn at(&self, place: usize) -> Evaluation<'_> {
        let (entry, row) = (&self.entries[place], &self.rows[place * self.stride..]);
        let (variables, results) = row[..self.stride].split_at(self.width);
        Evaluation {
            id: entry.id,
            design: entry.design.unwrap_or(entry.id),
            scenario: entry.scenario,
            is_part: entry.is_part,
            may_have_gaps: true,
            origin: entry.origin,
            variables,
            outcome: entry.failure.as_deref().map_or(Ok(results), Err),
            seconds: entry.seconds,
        }
    }

    pub(crate) fn save(&self) -> SavedJournal<'_> {
        SavedJournal {
            entries: Cow::Borrowed(&self.entries),
            rows: Cow::Borrowed(&self.rows),
        }
    }

    pub(crate) fn restore(saved: SavedJournal<'_>, problem: &Problem) -> Result<Self, String> {
        let mut journal = Self::new(problem);
        if saved.rows.len() != saved.entries.len() * journal.stride {
            return Err("the journal has the wrong size".into());
        }
        (journal.entries, journal.rows) = (saved.entries.into_owned(), saved.rows.into_owned());
        for (place, it) in journal.iter().enumerate() {
            (problem.check_made(it.variables, it.is_part, it.outcome.ok()))
                .and(problem.scenario_index(it.scenario))
                .map_err(|error| format!("in entry {place} of the journal, {error}"))?;
        }
        Ok(journal)
    }
}
