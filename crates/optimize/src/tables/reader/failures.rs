//! Rows that stand for an evaluation which failed, or never finished.

use std::borrow::Cow;
use std::collections::BTreeSet;

use emo::Problem;

use super::names::{Index, folded};
use super::placement::names;
use super::roles::Role;
use super::{Table, TableError, number};
use crate::wording::{counted, excerpt, listed};

/// The first that a table has counts.
const STATUS_NAMES: [&str; 3] = ["status", "trial_status", "state"];
const FINISHED: [&str; 8] = [
    "ok",
    "complete",
    "completed",
    "success",
    "succeeded",
    "finished",
    "done",
    "converged",
];
const FAILED: [&str; 18] = [
    "fail",
    "failed",
    "failure",
    "error",
    "crashed",
    "timeout",
    "timed out",
    "timed_out",
    "diverged",
    "not converged",
    "unconverged",
    "killed",
    "aborted",
    "abandoned",
    "cancelled",
    "canceled",
    "pruned",
    "early_stopped",
];
/// Words for an evaluation that has not ended. They could also be a design's labels. So a column
/// that has only these counts as a status in a warm start, and nowhere else.
const UNFINISHED: [&str; 8] = [
    "running",
    "in progress",
    "tbd",
    "waiting",
    "pending",
    "queued",
    "unfinished",
    "missing",
];

pub(super) fn is_failure(status: &str) -> bool {
    is_among(&FAILED, status) || is_among(&UNFINISHED, status)
}

/// Whether a result's cell has no value: it is empty, says so, or says why.
pub(super) fn is_gap(cell: &str) -> bool {
    number::is_absent(cell) || is_failure(cell)
}

pub(super) fn is_failed(cell: &str) -> bool {
    is_among(&FAILED, cell)
}

pub(super) fn is_unfinished(cell: &str) -> bool {
    is_among(&UNFINISHED, cell)
}

fn is_among(words: &[&str], cell: &str) -> bool {
    words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// A name for a status column that is none of the problem's own.
pub(super) fn status_name(problem: &Problem) -> &'static str {
    let own: BTreeSet<String> = names(problem).into_iter().map(folded).collect();
    let free = STATUS_NAMES.into_iter().find(|&it| !own.contains(it));
    free.unwrap_or(STATUS_NAMES[0])
}

impl Table {
    /// Finds the column that says how each evaluation went. A name that the caller `expected` is
    /// one of its own, such as a variable `state`.
    pub(super) fn find_status(&mut self, expected: &BTreeSet<String>) {
        let is_known = |cell: Cow<'_, str>| is_among(&FINISHED, &cell) || is_among(&FAILED, &cell);
        self.status = self.status_where(|it| self.filled_cells(it).any(is_known), expected);
    }

    /// Finds it also where no evaluation of `problem` has ended yet.
    pub(super) fn find_status_of_unfinished(&mut self, problem: &Problem) {
        let own = names(problem).into_iter().map(folded).collect();
        let fits = |it| (self.filled_cells(it)).all(|cell| is_among(&UNFINISHED, &cell));
        self.status = self.status.or_else(|| self.status_where(fits, &own));
    }

    fn filled_cells(&self, column: usize) -> impl Iterator<Item = Cow<'_, str>> {
        let cells = (0..self.len()).filter_map(move |row| self.cells(row).nth(column));
        cells.filter(|cell| !cell.is_empty())
    }

    fn status_where(
        &self,
        fits: impl Fn(usize) -> bool,
        expected: &BTreeSet<String>,
    ) -> Option<usize> {
        let index = Index::new(self);
        let names = STATUS_NAMES.iter().filter(|&&it| !expected.contains(it));
        let mut columns = names.filter_map(|name| index.find(name).ok()?);
        columns.find(|it| self.role(*it) != Role::Variable && fits(*it))
    }

    /// A problem may have claimed the column since it was found.
    fn status_column(&self) -> Option<usize> {
        self.status.filter(|&it| self.role(it) != Role::Variable)
    }

    pub(super) fn status_of(&self, row: usize) -> Cow<'_, str> {
        let status = self.status_column().and_then(|it| self.cells(row).nth(it));
        status.unwrap_or_default()
    }

    /// Whether the status column says that the row's evaluation failed or did not finish.
    pub(super) fn is_marked_as_failed(&self, row: usize) -> bool {
        is_failure(&self.status_of(row))
    }

    pub(super) fn is_marked_as_finished(&self, row: usize) -> bool {
        is_among(&FINISHED, &self.status_of(row))
    }

    /// Whether the row's status, or else a cell of its `results`, says that it has not ended.
    pub(super) fn is_marked_as_unfinished(&self, row: usize, results: &[usize]) -> bool {
        let cells = Vec::from_iter(self.cells(row));
        // As a result, `missing` only says that there is none.
        let is_to_come = |cell: &str| is_among(&UNFINISHED, cell) && !number::is_absent(cell);
        match self.is_marked_as_failed(row) {
            true => is_among(&UNFINISHED, &self.status_of(row)),
            false => results.iter().any(|&it| is_to_come(&cells[it])),
        }
    }

    /// The rows whose status says that they failed or did not finish, and those with no value in
    /// any of `results`. A row whose results are all empty counts only if `empty_means_failed`,
    /// and so does one with a word such as `PENDING` for some of them.
    pub(super) fn failed_rows(
        &mut self,
        results: &[usize],
        empty_means_failed: bool,
    ) -> Vec<usize> {
        let status = self.status_column();
        let has_gaps = |&column: &usize| self.columns[column].numbers < self.len();
        let may_lack_results = !results.is_empty() && results.iter().any(has_gaps);
        if status.is_none() && !may_lack_results {
            return Vec::new();
        }
        let (mut failed, mut unclear) = (Vec::new(), Vec::new());
        for row in 0..self.len() {
            let cells: Vec<_> = self.cells(row).collect();
            let word = status.map(|it| &*cells[it]).unwrap_or_default();
            let mut results = results.iter().map(|&it| &*cells[it]);
            let says_why = |cell: &str| is_failure(cell) && !number::is_absent(cell);
            let lacks_results = may_lack_results
                && match results.clone().all(is_gap) {
                    true => empty_means_failed || results.any(|cell| !cell.is_empty()),
                    false => empty_means_failed && results.any(says_why),
                };
            // A row that is said to be finished and has no results is damaged, and is refused later.
            let is_finished = is_among(&FINISHED, word);
            if is_failure(word) || (lacks_results && !is_finished) {
                failed.push(row);
            } else if !is_finished && !word.is_empty() {
                unclear.push(word.to_owned());
            }
        }
        if let Some(status) = status.filter(|_| !unclear.is_empty()) {
            let (count, name) = (counted(unclear.len(), "row"), excerpt(self.name(status)));
            let words = listed(BTreeSet::from_iter(unclear));
            self.note(format!(
                "kept {count} whose {name} is no known word for a failure: {words}"
            ));
        }
        failed
    }

    /// Drops `failed`, which are in order, and says so. Some row must be left.
    pub(super) fn pass_over(&mut self, failed: &[usize]) -> Result<(), TableError> {
        if !failed.is_empty() && failed.len() == self.len() {
            let count = counted(failed.len(), "row");
            return Err(self.error(format!(
                "it has no rows of values, only {count} of failed or unfinished evaluations"
            )));
        }
        self.remove_failures(failed, "");
        Ok(())
    }

    /// Drops `failed`, which are in order, and says so in a note that ends with `ending`.
    pub(super) fn remove_failures(&mut self, failed: &[usize], ending: &str) {
        let Some(&first) = failed.first() else {
            return;
        };
        let (count, line) = (counted(failed.len(), "row"), self.rows[first].line);
        let place = match failed {
            [_] => "on",
            _ => "the first on",
        };
        self.note(format!(
            "passed over {count} of failed or unfinished evaluations, {place} line {line}{ending}"
        ));
        self.remove_rows(failed);
    }
}
