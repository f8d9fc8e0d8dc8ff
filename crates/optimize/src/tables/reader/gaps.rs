//! Reading one column whose cells may be empty, as those of records and inactive variables are.

use emo::Variable;

use super::failures::is_gap;
use super::{Table, TableError, number};
use crate::tables::cells::{parse_value, unguarded};

impl Table {
    pub(crate) fn is_numeric(&self, column: usize) -> bool {
        self.columns[column].is_numeric()
    }

    pub(crate) fn texts(&self, column: usize) -> Vec<String> {
        let cell = |row| unguarded(self.cells(row).nth(column).unwrap_or_default());
        (0..self.len()).map(|row| cell(row).into()).collect()
    }

    /// The column's numbers, with NaN where a cell has none.
    pub(crate) fn numbers_or_gaps(&mut self, column: usize) -> Result<Vec<f64>, TableError> {
        self.check_decimal_marks(&[column])?;
        let read = |(row, cell): (usize, &String)| match number::parse(cell) {
            Some(value) => Ok(value),
            None if is_gap(cell) => Ok(f64::NAN),
            None => self.number(row, column, cell),
        };
        self.texts(column).iter().enumerate().map(read).collect()
    }

    /// The values of `variable`, row by row, with NaN where its cell is empty.
    pub(crate) fn values_or_gaps(
        &self,
        column: usize,
        variable: &Variable,
    ) -> Result<Vec<f64>, TableError> {
        let mut values = Vec::with_capacity(self.len() * variable.width());
        for (row, cell) in self.texts(column).iter().enumerate() {
            if cell.is_empty() {
                values.resize(values.len() + variable.width(), f64::NAN);
            } else {
                let parsed = parse_value(variable, cell, &mut values);
                parsed.map_err(|cause| self.cell_error(row, column, cause))?;
            }
        }
        Ok(values)
    }
}
