//! One row's cells as the values of a problem's variables.

use std::borrow::Cow;
use std::iter;
use std::ops::Range;

use emo::{Kind, Problem, ValueType, Variable};

use super::names::label_spelled;
use super::placement::Placement;
use super::{Table, TableError, rounding};
use crate::tables::cells::{self, unguarded};
use crate::wording::{counted, excerpt};

/// One row's values, and the columns of those that were put on a bound.
#[derive(Default)]
pub(super) struct Point {
    pub(super) values: Vec<f64>,
    pub(super) moved: Vec<usize>,
}

pub(super) fn is_number(variable: &Variable) -> bool {
    matches!(variable.value_type(), ValueType::Real | ValueType::Integer)
}

impl Table {
    pub(super) fn read_point(
        &self,
        row: usize,
        cells: &[Cow<'_, str>],
        problem: &Problem,
        placement: &Placement,
    ) -> Result<Point, TableError> {
        let mut point = Point::default();
        match placement {
            Placement::Bits(range) => {
                self.read_bits(
                    row,
                    &cells[range.clone()],
                    problem.width(),
                    &mut point.values,
                )?;
                (problem.normalize(&mut point.values)).map_err(|it| self.cell_error(row, 0, it))?;
            }
            Placement::Columns(ranges) => {
                self.read_columns(row, cells, problem, ranges, &mut point)?
            }
        }
        Ok(point)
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

    pub(super) fn note_moved(&mut self, moved: &[(usize, usize)]) {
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
