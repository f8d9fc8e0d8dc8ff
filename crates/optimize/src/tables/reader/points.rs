//! A table's rows as points of a problem.

use std::borrow::Cow;
use std::iter;
use std::ops::Range;
use std::path::Path;

use emo::{Kind, Problem, ValueType, Variable};

use super::names::label_spelled;
use super::placement::{Placement, names};
use super::roles::Role;
use super::{Table, TableError, number, rounding};
use crate::tables::cells::{self, unguarded};
use crate::wording::{counted, excerpt};

/// Valid points, each with its results if its row holds all but the records.
#[derive(Clone, Debug)]
pub(crate) struct Points {
    width: usize,
    variables: Vec<f64>,
    results: Vec<Option<Box<[f64]>>>,
    notes: Vec<String>,
}

/// One row's values, and the columns of those that were put on a bound.
#[derive(Default)]
struct Point {
    values: Vec<f64>,
    moved: Vec<usize>,
}

impl Points {
    /// Reads a file, or standard input for `-`, and passes over the rows of failed evaluations.
    pub(crate) fn read(path: &Path, problem: &Problem) -> Result<Self, TableError> {
        Self::of(Table::read(path, &names(problem))?, problem, true)
    }

    /// Reads the points alone, whatever the columns of results hold. The point of a failed
    /// evaluation is read too, unless it is incomplete.
    pub(crate) fn read_variables(path: &Path, problem: &Problem) -> Result<Self, TableError> {
        Self::of(Table::read(path, &names(problem))?, problem, false)
    }

    pub(crate) fn of(
        mut table: Table,
        problem: &Problem,
        wants_results: bool,
    ) -> Result<Self, TableError> {
        let placement = table.placement(problem)?;
        let mut result_columns = Vec::new();
        if wants_results {
            result_columns = table.result_columns(problem)?;
            let telling = match result_columns.is_empty() {
                true => table.columns_with(Role::Objective(None)),
                false => result_columns[..problem.objectives().len()].to_vec(),
            };
            // Empty results ask for an evaluation, as in a run's own start-rows.csv.
            table.pass_over_failures(&telling, false)?;
        }
        let (mut numeric, mut record_columns) = (result_columns.clone(), Vec::new());
        let mut taken = result_columns.clone();
        if let Placement::Columns(ranges) = &placement {
            taken.extend(ranges.iter().map(|range| range.start));
            let places = problem.variables().iter().zip(ranges);
            numeric.extend(places.filter(|it| is_number(it.0)).map(|it| it.1.start));
        }
        if !result_columns.is_empty() {
            record_columns = table.record_columns(problem, &taken)?;
            numeric.extend(record_columns.iter().flatten());
        }
        table.check_decimal_marks(&numeric)?;

        let (mut variables, mut results) = (Vec::new(), Vec::new());
        let (mut incomplete, mut moved) = (Vec::new(), Vec::new());
        for row in 0..table.len() {
            let cells: Vec<Cow<'_, str>> = table.cells(row).collect();
            let mut point = Point::default();
            match table.read_point(row, &cells, problem, &placement, &mut point) {
                Err(_) if table.is_marked_as_failed(row) => {
                    incomplete.push(row);
                    continue;
                }
                read => read?,
            }
            variables.append(&mut point.values);
            moved.extend(point.moved.into_iter().map(|column| (row, column)));
            let given = result_columns.iter().filter(|&&it| !cells[it].is_empty());
            let given = given.map(|&column| table.number(row, column, &cells[column]));
            let records = record_columns
                .iter()
                .map(|&column| table.record(row, column, &cells));
            let given: Box<[f64]> = given.chain(records).collect::<Result<_, _>>()?;
            results.push((given.len() == problem.result_count()).then_some(given));
        }
        table.note_moved(&moved);
        table.pass_over(&incomplete)?;
        Ok(Self {
            width: problem.width(),
            variables,
            results,
            notes: table.take_notes(),
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.results.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&[f64], Option<&[f64]>)> {
        let results = self.results.iter().map(Option::as_deref);
        self.variables.chunks_exact(self.width).zip(results)
    }

    /// What the user should know about how the table was read.
    pub(crate) fn notes(&self) -> &[String] {
        &self.notes
    }
}

fn is_number(variable: &Variable) -> bool {
    matches!(variable.value_type(), ValueType::Real | ValueType::Integer)
}

impl Table {
    fn read_point(
        &self,
        row: usize,
        cells: &[Cow<'_, str>],
        problem: &Problem,
        placement: &Placement,
        point: &mut Point,
    ) -> Result<(), TableError> {
        match placement {
            Placement::Bits(range) => {
                self.read_bits(
                    row,
                    &cells[range.clone()],
                    problem.width(),
                    &mut point.values,
                )?;
                (problem.normalize(&mut point.values)).map_err(|it| self.cell_error(row, 0, it))
            }
            Placement::Columns(ranges) => self.read_columns(row, cells, problem, ranges, point),
        }
    }

    /// The cell of an inactive variable may hold anything.
    fn read_columns(
        &self,
        row: usize,
        cells: &[Cow<'_, str>],
        problem: &Problem,
        ranges: &[Range<usize>],
        point: &mut Point,
    ) -> Result<(), TableError> {
        let (places, mut unread) = (|| problem.variables().iter().zip(ranges), Vec::new());
        for (variable, range) in places() {
            let cell = cells[range.clone()].join(" ");
            match self.read_value((row, range.start), cell, variable, point) {
                Err(error) if variable.is_conditional() => {
                    point
                        .values
                        .extend(iter::repeat_n(f64::NAN, variable.width()));
                    unread.push((variable.name(), error));
                }
                read => read?,
            }
        }
        problem.normalize(&mut point.values).map_err(|error| {
            let emo::Error::Value { name, .. } = &error else {
                return self.cell_error(row, 0, error);
            };
            let place = places().find(|it| it.0.name() == name);
            match unread.into_iter().find(|it| it.0 == name) {
                Some((_, TableError(cause))) => TableError(format!(
                    "{cause}, and the variable's `when` holds in this row"
                )),
                None => self.cell_error(row, place.map_or(0, |it| it.1.start), error),
            }
        })
    }

    /// A record's value, which is NaN if it is missing.
    fn record(
        &self,
        row: usize,
        column: Option<usize>,
        cells: &[Cow<'_, str>],
    ) -> Result<f64, TableError> {
        let has_value = |&it: &usize| !cells[it].is_empty() && !number::is_missing(&cells[it]);
        match column.filter(has_value) {
            Some(column) => self.number(row, column, &cells[column]),
            None => Ok(f64::NAN),
        }
    }

    fn note_moved(&mut self, moved: &[(usize, usize)]) {
        if let Some(&(row, column)) = moved.first() {
            let cell = excerpt(&self.cells(row).nth(column).unwrap_or_default());
            let (count, line) = (counted(moved.len(), "value"), self.rows[row].line);
            let name = excerpt(self.name(column));
            self.note(format!(
                "rounding left {count} just past a bound, such as {cell} for {name} on line {line}; \
                 the bound is used instead"
            ));
        }
    }

    fn read_value(
        &self,
        (row, column): (usize, usize),
        cell: String,
        variable: &Variable,
        point: &mut Point,
    ) -> Result<(), TableError> {
        let is_empty = cell.is_empty();
        let taken = if is_number(variable) {
            let mut value = self.number(row, column, &cell)?;
            if let Kind::Real { min, max, .. } = *variable.kind()
                && let Some(bound) = rounding::bound_behind(value, min, max)
            {
                value = bound;
                point.moved.push(column);
            }
            cells::take_number(variable, value, &mut point.values)
        } else {
            let cell = unguarded(cell.into());
            let label = match variable.value_type() {
                ValueType::Label(labels) => label_spelled(labels, &cell),
                ValueType::Real
                | ValueType::Integer
                | ValueType::Boolean
                | ValueType::Permutation(_) => None,
            };
            cells::parse_value(
                variable,
                label.map_or(&*cell, String::as_str),
                &mut point.values,
            )
        };
        taken.map_err(|cause| {
            self.cell_error(
                row,
                column,
                if is_empty {
                    "the cell is empty"
                } else {
                    &cause
                },
            )
        })
    }

    fn read_bits(
        &self,
        row: usize,
        cells: &[Cow<'_, str>],
        count: usize,
        point: &mut Vec<f64>,
    ) -> Result<(), TableError> {
        let bits = cells.concat();
        if bits.len() != count || bits.contains(|it| it != '0' && it != '1') {
            let cause = format!("the row is not {count} bits, each 0 or 1");
            return Err(self.cell_error(row, 0, cause));
        }
        point.extend(bits.bytes().map(|bit| f64::from(bit - b'0')));
        Ok(())
    }
}
