//! One row's cells as the values of a problem's variables.

use std::borrow::Cow;
use std::iter::repeat_n;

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

/// Whether a value that it lacks may be one that it once had.
pub(super) fn is_label(variable: &Variable) -> bool {
    matches!(
        variable.kind(),
        Kind::Choice { .. } | Kind::Unordered { .. }
    )
}

/// What a row's values have to be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Values {
    /// Those of a point that a run could propose.
    Proposed,
    /// As they were made: they may be off their steps, or past a bound.
    Measured,
    /// The same, and its variables are active as those of its design are.
    OfPart,
}

/// Why a row is no point.
pub(super) struct BadCell<'a> {
    pub(super) variable: &'a Variable,
    pub(super) column: usize,
    pub(super) error: TableError,
}

impl Table {
    /// The cell of an inactive variable may hold anything.
    pub(super) fn read_point<'a>(
        &self,
        row: usize,
        cells: &[Cow<'_, str>],
        problem: &'a Problem,
        placement: &Placement,
        values: Values,
    ) -> Result<Point, BadCell<'a>> {
        let bad = |variable, column, error| BadCell {
            variable,
            column,
            error,
        };
        let first = &problem.variables()[0];
        let ranges = match placement {
            Placement::Columns(ranges) => ranges,
            Placement::Bits(count) => {
                let point = self.read_bits(row, &cells[..*count], problem);
                return point.map_err(|it| bad(first, 0, it));
            }
        };
        let mut point = Point::default();
        let (places, mut unread) = (|| problem.variables().iter().zip(ranges), Vec::new());
        for (variable, range) in places() {
            let cell = cells[range.clone()].join(" ");
            match self.read_value((row, range.start), &cell, variable, values, &mut point) {
                Err(error) if variable.is_conditional() => {
                    point.values.extend(repeat_n(f64::NAN, variable.width()));
                    unread.push((variable.name(), error));
                }
                read => read.map_err(|it| bad(variable, range.start, it))?,
            }
        }
        let normalized = match values {
            Values::Proposed => problem.normalize(&mut point.values),
            Values::OfPart if problem.has_tolerances() => problem.check_part(&point.values),
            Values::OfPart | Values::Measured => problem.normalize_measured(&mut point.values),
        };
        normalized.map_err(|error| {
            let is_named =
                |own: &str| matches!(&error, emo::Error::Value { name, .. } if name == own);
            let place = places().find(|it| is_named(it.0.name()));
            let (variable, column) = place.map_or((first, 0), |it| (it.0, it.1.start));
            let error = match unread.into_iter().find(|it| is_named(it.0)) {
                Some((_, TableError(cause))) => TableError(format!(
                    "{cause}, and the variable's `when` holds in this row"
                )),
                None => self.cell_error(row, column, &error),
            };
            bad(variable, column, error)
        })?;
        Ok(point)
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
        cell: &str,
        variable: &Variable,
        values: Values,
        point: &mut Point,
    ) -> Result<(), TableError> {
        let taken = if is_number(variable) {
            let mut value = self.number(row, column, cell)?;
            if let Kind::Real { min, max, .. } = *variable.kind()
                && values != Values::OfPart
                && let Some(bound) = rounding::bound_behind(value, min, max)
            {
                value = bound;
                point.moved.push(column);
            }
            if values != Values::Proposed {
                point.values.push(value);
                return Ok(());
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
            let cell = label.map_or(&*cell, String::as_str);
            cells::parse_value(variable, cell, &mut point.values)
        };
        taken.map_err(|cause| match cell {
            "" => self.cell_error(row, column, "the cell is empty"),
            _ => self.cell_error(row, column, cause),
        })
    }

    fn read_bits(
        &self,
        row: usize,
        cells: &[Cow<'_, str>],
        problem: &Problem,
    ) -> Result<Point, TableError> {
        let (bits, count) = (cells.concat(), problem.width());
        if bits.len() != count || bits.contains(|it| it != '0' && it != '1') {
            let cause = format!("the row is not {count} bits, each 0 or 1");
            return Err(self.cell_error(row, 0, cause));
        }
        let mut point = Point::default();
        (point.values).extend(bits.bytes().map(|bit| f64::from(bit - b'0')));
        (problem.normalize(&mut point.values)).map_err(|it| self.cell_error(row, 0, it))?;
        Ok(point)
    }
}
