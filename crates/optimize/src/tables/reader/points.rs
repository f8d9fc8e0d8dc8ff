//! A table's rows as points of a problem.

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;

use emo::{Kind, Problem, Variable};

use super::objectives::Index;
use super::{Table, TableError};
use crate::tables::cells::{self, result_names, unguarded, variable_names};
use crate::wording::{counted, listed};

/// Valid points, each with its results if its row holds all of them.
#[derive(Clone, Debug)]
pub(crate) struct Points {
    width: usize,
    variables: Vec<f64>,
    results: Vec<Option<Box<[f64]>>>,
    notes: Vec<String>,
}

/// Where the variables stand in a row.
enum Placement {
    /// Each variable's columns: one, or one for each item of a permutation.
    Columns(Vec<Range<usize>>),
    /// The row is made of strings of bits, as jMetal writes them.
    Bits,
}

impl Points {
    /// Reads a file, or standard input for `-`.
    pub(crate) fn read(path: &Path, problem: &Problem) -> Result<Self, TableError> {
        Self::of(Table::read(path, &names(problem))?, problem, true)
    }

    /// Reads the points alone, whatever the columns of results hold.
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
        if wants_results && table.header_line.is_some() {
            result_columns = table.result_columns(problem)?;
        }
        let mut numeric = result_columns.clone();
        if let Placement::Columns(ranges) = &placement {
            let places = problem.variables().iter().zip(ranges);
            numeric.extend(places.filter(|it| is_number(it.0)).map(|it| it.1.start));
        }
        table.check_decimal_marks(&numeric)?;

        let (mut variables, mut results) = (Vec::new(), Vec::new());
        for row in 0..table.len() {
            let cells: Vec<Cow<'_, str>> = table.cells(row).collect();
            match &placement {
                Placement::Bits => table.read_bits(row, &cells, problem.width(), &mut variables)?,
                Placement::Columns(ranges) => {
                    for (variable, range) in problem.variables().iter().zip(ranges) {
                        let cell = cells[range.clone()].join(" ");
                        table.read_value((row, range.start), cell, variable, &mut variables)?;
                    }
                }
            }
            let given = result_columns.iter().filter(|&&it| !cells[it].is_empty());
            let given = given.map(|&column| table.number(row, column, &cells[column]));
            let given: Box<[f64]> = given.collect::<Result<_, _>>()?;
            results.push((given.len() == problem.result_count()).then_some(given));
        }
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

fn names(problem: &Problem) -> Vec<&str> {
    variable_names(problem)
        .chain(result_names(problem))
        .collect()
}

fn is_number(variable: &Variable) -> bool {
    matches!(variable.kind(), Kind::Real { .. } | Kind::Integer { .. })
}

impl Table {
    fn placement(&mut self, problem: &Problem) -> Result<Placement, TableError> {
        let variables = problem.variables();
        let names: Vec<&str> = variable_names(problem).collect();
        if self.header_line.is_some() {
            let ranges = self.columns_named(&names)?.into_iter().map(|it| it..it + 1);
            return Ok(Placement::Columns(ranges.collect()));
        }
        let found = self.columns.len();
        let is_spread = found == problem.width();
        if found == variables.len() || is_spread {
            let mut ranges = Vec::new();
            let mut start = 0;
            for variable in variables {
                let end = start + if is_spread { variable.width() } else { 1 };
                for column in &mut self.columns[start..end] {
                    variable.name().clone_into(&mut column.name);
                }
                ranges.push(start..end);
                start = end;
            }
            return Ok(Placement::Columns(ranges));
        }
        let bits: usize = self.cells(0).map(|cell| cell.len()).sum();
        if bits == variables.len() && variables.iter().all(|it| *it.kind() == Kind::Boolean) {
            return Ok(Placement::Bits);
        }
        Err(TableError(format!(
            "{}, line {}: it has {} and no header, but the problem has {}: {}",
            self.source,
            self.rows[0].line,
            counted(found, "column"),
            counted(names.len(), "variable"),
            listed(names),
        )))
    }

    /// The columns of all the results, or of none.
    fn result_columns(&mut self, problem: &Problem) -> Result<Vec<usize>, TableError> {
        let index = Index::new(self);
        let mut absent = Vec::new();
        for name in result_names(problem) {
            absent.extend(index.find(name)?.is_none().then_some(name));
        }
        if absent.is_empty() {
            // With the variables too, so that no column is read as both `d` and `D`.
            let all = index.require(&names(problem));
            return Ok(all.map_or(Vec::new(), |mut it| it.split_off(problem.variables().len())));
        }
        if absent.len() < problem.result_count() {
            let absent = listed(absent);
            self.note(format!("it lacks {absent}, so its rows will be evaluated"));
        }
        Ok(Vec::new())
    }

    fn read_value(
        &self,
        (row, column): (usize, usize),
        cell: String,
        variable: &Variable,
        point: &mut Vec<f64>,
    ) -> Result<(), TableError> {
        let is_empty = cell.is_empty();
        let taken = if is_number(variable) {
            cells::take_number(variable, self.number(row, column, &cell)?, point)
        } else {
            cells::parse_value(variable, &unguarded(cell.into()), point)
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
