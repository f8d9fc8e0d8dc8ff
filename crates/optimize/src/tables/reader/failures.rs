//! Rows that stand for an evaluation which failed, or never finished.

use std::collections::BTreeSet;

use super::names::Index;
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
const FAILED: [&str; 13] = [
    "fail",
    "failed",
    "failure",
    "error",
    "crashed",
    "timeout",
    "diverged",
    "killed",
    "aborted",
    "abandoned",
    "cancelled",
    "canceled",
    "pruned",
];
/// These may also be a design's labels, so they alone do not make a column a status.
const UNFINISHED: [&str; 6] = [
    "running",
    "waiting",
    "pending",
    "queued",
    "unfinished",
    "missing",
];

fn is_failure(status: &str) -> bool {
    is_among(&FAILED, status) || is_among(&UNFINISHED, status)
}

fn is_among(words: &[&str], cell: &str) -> bool {
    words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

impl Table {
    /// Finds the column that says how each evaluation went. A name that the caller `expected` is
    /// one of its own, such as a variable `state`.
    pub(super) fn find_status(&mut self, expected: &BTreeSet<String>) {
        let has_known_word = |&column: &usize| {
            let mut cells = (0..self.len()).filter_map(|row| self.cells(row).nth(column));
            cells.any(|cell| is_among(&FINISHED, &cell) || is_among(&FAILED, &cell))
        };
        let index = Index::new(self);
        let names = STATUS_NAMES
            .into_iter()
            .filter(|&it| !expected.contains(it));
        let mut columns = names.filter_map(|name| index.find(name).ok()?);
        self.status = columns.find(|it| self.role(*it) != Role::Variable && has_known_word(it));
    }

    /// A problem may have claimed the column since it was found.
    fn status_column(&self) -> Option<usize> {
        self.status.filter(|&it| self.role(it) != Role::Variable)
    }

    /// Whether the status column says that the row's evaluation failed or did not finish.
    pub(super) fn is_marked_as_failed(&self, row: usize) -> bool {
        let status = self.status_column().and_then(|it| self.cells(row).nth(it));
        status.is_some_and(|status| is_failure(&status))
    }

    /// Drops the rows whose status says that they failed, and those with no value in any of
    /// `results`. A row whose results are all empty counts only if `empty_means_failed`.
    pub(super) fn pass_over_failures(
        &mut self,
        results: &[usize],
        empty_means_failed: bool,
    ) -> Result<(), TableError> {
        let status = self.status_column();
        let has_gaps = |&column: &usize| self.columns[column].numbers < self.len();
        let may_lack_results = !results.is_empty() && results.iter().all(has_gaps);
        if status.is_none() && !may_lack_results {
            return Ok(());
        }
        let (mut failed, mut unclear) = (Vec::new(), Vec::new());
        for row in 0..self.len() {
            let cells: Vec<_> = self.cells(row).collect();
            let word = status.map(|it| &*cells[it]).unwrap_or_default();
            let mut results = results.iter().map(|&it| &*cells[it]);
            let lacks_results = may_lack_results
                && results.clone().all(number::is_absent)
                && (empty_means_failed || results.any(|cell| !cell.is_empty()));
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
        self.pass_over(&failed)
    }

    /// Drops `failed`, which are in order, and says so.
    pub(super) fn pass_over(&mut self, failed: &[usize]) -> Result<(), TableError> {
        let Some(&first) = failed.first() else {
            return Ok(());
        };
        let (count, line) = (counted(failed.len(), "row"), self.rows[first].line);
        if failed.len() == self.len() {
            return Err(self.error(format!(
                "it has no rows of values, only {count} of failed or unfinished evaluations"
            )));
        }
        let place = if failed.len() == 1 {
            "on"
        } else {
            "the first on"
        };
        self.note(format!(
            "passed over {count} of failed or unfinished evaluations, {place} line {line}"
        ));
        self.remove_rows(failed);
        Ok(())
    }
}
