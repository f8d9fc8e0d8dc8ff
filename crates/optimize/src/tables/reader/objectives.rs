//! Choosing the columns that are objectives, and reading their values.

use super::names::Index;
use super::roles::Role;
use super::{Table, TableError};
use crate::wording::{counted, excerpt, listed};

impl Table {
    /// The columns that are known to be objectives, or else `f1`…, or else every numeric one that
    /// has no other role.
    pub(crate) fn default_objectives(&mut self) -> Result<Vec<usize>, TableError> {
        let known = self.named_objectives()?;
        if !known.is_empty() {
            return Ok(known);
        }
        let is_numeric = |&column: &usize| self.columns[column].is_numeric();
        let (columns, mut mixed): (Vec<usize>, Vec<usize>) =
            (self.columns_with(Role::Unknown).into_iter()).partition(is_numeric);
        mixed.retain(|&it| self.columns[it].has_numbers());
        let mut left_out = self.columns_with(Role::Bookkeeping);
        left_out.retain(|it| is_numeric(it) && !self.name(*it).is_empty());
        if columns.is_empty() {
            return Err(self.lacks_objectives(&left_out));
        }
        if !mixed.is_empty() {
            let mixed = self.listed(&mixed);
            self.note(format!(
                "taken for text, though some cells are numbers: {mixed}"
            ));
        }
        if !left_out.is_empty() {
            let (count, names) = (counted(left_out.len(), "column"), self.listed(&left_out));
            self.note(format!(
                "left out {count} of ids or other bookkeeping: {names}"
            ));
        }
        Ok(columns)
    }

    /// The objectives as far as roles or the names `f1`… tell them; none if they do not.
    pub(crate) fn named_objectives(&self) -> Result<Vec<usize>, TableError> {
        let known = self.columns_with(Role::Objective(None));
        if !known.is_empty() || self.header_line.is_none() {
            return Ok(known);
        }
        let index = Index::new(self);
        let numbered = (1..).map_while(|number| index.find(&format!("f{number}")).transpose());
        let mut columns: Vec<usize> = numbered.collect::<Result<_, _>>()?;
        if !columns.is_empty() {
            columns.splice(..0, index.find("f0")?);
        }
        Ok(columns)
    }

    fn lacks_objectives(&self, left_out: &[usize]) -> TableError {
        if !left_out.is_empty() {
            let names = self.listed(left_out);
            return self.error(format!(
                "its only numbers are ids or other bookkeeping: {names}; --columns names objectives"
            ));
        }
        if self.len() == 1 && self.header_line.is_none() {
            return self.error("it has no rows of values, only what seems to be a header");
        }
        let cell = excerpt(&self.cells(0).next().unwrap_or_default());
        let cause = format!("{cell} is not a number, and no column is numeric");
        self.cell_error(0, 0, cause)
    }

    /// The columns that match another table's objectives: by name if all are here, else in order.
    pub(crate) fn objectives_like(
        &mut self,
        names: &[&str],
        were_chosen: bool,
    ) -> Result<Vec<usize>, TableError> {
        if let Ok(columns) = self.columns_named(names)
            && (self.header_line.is_some() || were_chosen)
        {
            return Ok(columns);
        }
        let columns = self.default_objectives()?;
        let (own, others) = (self.listed(&columns), listed(names));
        let count = counted(columns.len(), "objective");
        if columns.len() != names.len() {
            return Err(self.error(format!(
                "it has {count} ({own}), but the points have {others}"
            )));
        }
        if own != others {
            self.note(format!(
                "matched {count} in order: {own} were taken for {others}"
            ));
        }
        Ok(columns)
    }

    /// Passes over the rows of failed evaluations, and gives the others' values, row by row.
    pub(crate) fn objective_values(&mut self, columns: &[usize]) -> Result<Vec<f64>, TableError> {
        let failed = self.failed_rows(columns, true);
        self.pass_over(&failed)?;
        self.numbers(columns)
    }
}
