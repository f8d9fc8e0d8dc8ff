//! The rows of a log that are parts as made, and so are no designs.

use emo::Problem;

use super::{Table, TableError};
use crate::tables::cells::added_name;
use crate::wording::counted;

impl Table {
    /// The column that a run of `problem` adds under this name, if the table has it.
    pub(crate) fn added_column(&self, problem: &Problem, name: &str) -> Option<usize> {
        Some(self.columns_named(&[&added_name(problem, name)]).ok()?[0])
    }

    /// `None` unless the table has a column that tells them.
    pub(super) fn part_rows(&self, problem: Option<&Problem>) -> Option<Vec<usize>> {
        let own = problem.filter(|it| it.has_tolerances());
        let own = own.and_then(|it| self.added_column(it, "part"));
        let column = own.or_else(|| self.draw_columns()?.get(3).copied())?;
        let is_part = |&row: &usize| {
            let cell = self.cells(row).nth(column).unwrap_or_default();
            Self::are_alike(&cell, "1")
        };
        Some((0..self.len()).filter(is_part).collect())
    }

    /// Drops them, and gives whether the table has a column that tells them.
    pub(crate) fn pass_over_parts(
        &mut self,
        problem: Option<&Problem>,
    ) -> Result<bool, TableError> {
        let Some(parts) = self.part_rows(problem) else {
            return Ok(false);
        };
        if parts.len() == self.len() {
            return Err(self.error("its rows are all parts as made, and none is a design"));
        } else if !parts.is_empty() {
            self.note(format!(
                "passed over {} of parts as made",
                counted(parts.len(), "row")
            ));
            self.remove_rows(&parts);
        }
        Ok(true)
    }
}
