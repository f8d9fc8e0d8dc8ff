//! The rows that `tell` leaves in a run's log, and that are no designs to choose from.

use std::collections::BTreeSet;

use emo::Problem;

use super::point::Values;
use super::{Table, TableError};
use crate::tables::cells::{required_count, result_names};
use crate::wording::counted;

/// Starts the `cause` of a row that takes the place of the earlier ones with its id.
pub(crate) const CORRECTION: &str = "corrects an earlier row";

impl Table {
    /// In a log of `problem`, drops the rows that lack a result or lie outside the bounds. Parts must be gone.
    pub(crate) fn pass_over_teaching(&mut self, problem: &Problem) -> Result<(), TableError> {
        let required = result_names(problem).take(required_count(problem));
        let Ok(columns) = self.columns_named(&Vec::from_iter(required.chain(["checksum"]))) else {
            return Ok(());
        };
        let placement = self.placement(problem)?;
        let only_teaches = |&row: &usize| {
            let cells = Vec::from_iter(self.cells(row));
            let point = self.read_point(row, &cells, problem, &placement, Values::Measured);
            !self.is_marked_as_failed(row)
                && (columns.iter().any(|&it| cells[it].is_empty())
                    || point.is_ok_and(|it| problem.outside_bounds(&it.values).is_some()))
        };
        // Only a row that was told by hand can be such a one, and it has not been timed.
        let seconds = self.column_for("seconds", problem);
        let is_untimed = |&row: &usize| {
            (seconds.and_then(|it| self.cells(row).nth(it))).is_some_and(|it| it.is_empty())
        };
        let rows = Vec::from_iter((0..self.len()).filter(is_untimed).filter(only_teaches));
        if rows.len() == self.len() {
            return Err(self.error("each of its rows lacks a result, or lies outside the bounds"));
        } else if !rows.is_empty() {
            let count = counted(rows.len(), "row");
            self.note(format!(
                "passed over {count} outside the bounds, or with a result missing"
            ));
            self.remove_rows(&rows);
        }
        Ok(())
    }

    pub(super) fn pass_over_corrected(&mut self) {
        let columns =
            (self.text.contains(CORRECTION)).then(|| self.columns_named(&["id", "cause"]));
        let Some(Ok(columns)) = columns else {
            return;
        };
        let (ids, causes) = (self.texts(columns[0]), self.texts(columns[1]));
        let (mut later, mut corrected) = (BTreeSet::new(), Vec::new());
        for row in (0..self.len()).rev() {
            if later.contains(&ids[row]) {
                corrected.push(row);
            } else if causes[row].starts_with(CORRECTION) {
                later.insert(&ids[row]);
            }
        }
        if !corrected.is_empty() {
            corrected.reverse();
            self.note(format!(
                "passed over {} that a later one corrects",
                counted(corrected.len(), "row")
            ));
            self.remove_rows(&corrected);
        }
    }
}
