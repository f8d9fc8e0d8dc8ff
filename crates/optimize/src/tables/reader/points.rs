//! A table's rows as points of a problem, each with what became of it.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

use emo::Problem;

use super::by_scenario::ScenarioCells;
use super::failures::status_name;
use super::placement::{Placement, names};
use super::point::is_number;
use super::roles::Role;
use super::{Table, TableError, number};
use crate::tables::cells;

/// Valid points, in the table's order.
#[derive(Clone, Debug)]
pub(crate) struct Points {
    pub(crate) rows: Vec<PointRow>,
    pub(super) scenario_cells: ScenarioCells,
    notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct PointRow {
    /// Its place among the table's rows, from 1.
    pub(crate) number: usize,
    pub(crate) point: Vec<f64>,
    /// The one that its outcome is of.
    pub(crate) scenario: Option<usize>,
    pub(crate) outcome: Outcome,
}

/// What a row says of its point's evaluation.
#[derive(Clone, Debug)]
pub(crate) enum Outcome {
    /// It has no results, and is to be evaluated.
    ToEvaluate,
    /// The results that were read, of which a missing record is NaN.
    Finished(Vec<f64>),
    Failed,
    Running,
}

/// Where a table has the results that are read.
struct ResultColumns {
    /// The objectives and constraints.
    required: Vec<usize>,
    records: Vec<Option<usize>>,
    /// A row with no value in any of these columns is a point to evaluate, even if no column is
    /// required.
    telling: Vec<usize>,
}

impl Points {
    /// Reads a file, or standard input for `-`. Of the results it reads only those that are
    /// `measured`, which are in the problem's order, and with scenarios only those of single
    /// scenarios.
    pub(crate) fn read(
        path: &Path,
        problem: &Problem,
        measured: &[String],
    ) -> Result<Self, TableError> {
        let mut table = Table::read(path, &names(problem))?;
        let (source, has_scenarios) = (table.source.clone(), !problem.scenarios().is_empty());
        let is_by_scenario = !table.scenario_cells(problem).is_empty();
        if is_by_scenario != has_scenarios {
            if is_by_scenario {
                table.note("its results are those of scenarios, so its points will be evaluated");
            } else if table.has_any_result(problem) {
                table.note(
                    "it has no results by `scenario`, so its points will be evaluated in each",
                );
            }
            return Self::with(table, problem, None);
        }
        let measured = measured.iter().map(String::as_str).collect();
        let mut points = Self::with(table, problem, Some(measured))?;
        if has_scenarios {
            points.assign_scenarios(problem, &source);
        }
        Ok(points)
    }

    /// Reads every point as one to evaluate, whatever the columns of results hold. That of a failed
    /// or unfinished evaluation is read too, unless it is incomplete.
    pub(crate) fn read_variables(path: &Path, problem: &Problem) -> Result<Self, TableError> {
        Self::of(Table::read(path, &names(problem))?, problem, false)
    }

    /// With all the results, or none.
    pub(crate) fn of(
        table: Table,
        problem: &Problem,
        wants_results: bool,
    ) -> Result<Self, TableError> {
        let all = wants_results.then(|| cells::result_names(problem).collect());
        Self::with(table, problem, all)
    }

    fn with(
        mut table: Table,
        problem: &Problem,
        measured: Option<BTreeSet<&str>>,
    ) -> Result<Self, TableError> {
        table.pass_over_parts(Some(problem))?;
        let placement = table.placement(problem)?;
        let scenario_cells = table.scenario_cells(problem);
        let (mut taken, mut numeric) = (Vec::new(), Vec::new());
        if let Placement::Columns(ranges) = &placement {
            taken.extend(ranges.iter().map(|range| range.start));
            let places = problem.variables().iter().zip(ranges);
            numeric.extend(places.filter(|it| is_number(it.0)).map(|it| it.1.start));
        }
        let (mut rows, mut columns) = (Vec::new(), None);
        if let Some(measured) = &measured {
            let required = table.result_columns(problem, measured)?;
            let objectives = problem.objectives().iter();
            let objectives = objectives.filter(|it| measured.contains(it.name())).count();
            let objectives = match &required {
                Some(required) if objectives > 0 => required[..objectives].to_vec(),
                Some(required) => required.clone(),
                None => table.columns_with(Role::Objective(None)),
            };
            rows = table.take_failures(&objectives, problem, &placement)?;
            if let Some(required) = required {
                let telling = table.any_result_columns(problem, &taken);
                taken.extend(&required);
                let records = table.record_columns(problem, measured, &taken)?;
                numeric.extend(required.iter().chain(records.iter().flatten()));
                columns = Some(ResultColumns {
                    required,
                    records,
                    telling,
                });
            }
        }
        table.check_decimal_marks(&numeric)?;

        let (mut incomplete, mut moved) = (Vec::new(), Vec::new());
        for row in 0..table.len() {
            let cells: Vec<Cow<'_, str>> = table.cells(row).collect();
            let point = match table.read_point(row, &cells, problem, &placement) {
                Err(_) if table.is_marked_as_failed(row) => {
                    incomplete.push(row);
                    continue;
                }
                point => point?,
            };
            moved.extend(point.moved.into_iter().map(|column| (row, column)));
            let outcome = columns.as_ref().map(|it| table.outcome(row, &cells, it));
            rows.push(PointRow {
                number: table.rows[row].number,
                point: point.values,
                scenario: None,
                outcome: outcome.unwrap_or(Ok(Outcome::ToEvaluate))?,
            });
        }
        table.note_moved(&moved);
        table.pass_over(&incomplete)?;
        rows.sort_by_key(|it| it.number);
        let notes = table.take_notes();
        Ok(Self {
            rows,
            scenario_cells,
            notes,
        })
    }

    /// How many points [`iter`](Self::iter) gives.
    pub(crate) fn len(&self) -> usize {
        self.iter().count()
    }

    /// The points that have results or ask for them.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&[f64], Option<&[f64]>)> {
        self.rows.iter().filter_map(|row| match &row.outcome {
            Outcome::ToEvaluate => Some((&row.point[..], None)),
            Outcome::Finished(results) => Some((&row.point[..], Some(&results[..]))),
            Outcome::Failed | Outcome::Running => None,
        })
    }

    /// What the user should know about how the table was read.
    pub(crate) fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(crate) fn note(&mut self, note: String) {
        self.notes.push(note);
    }

    /// Writes rows that hold all the results, so that they read back the same. There is a status
    /// column, and one for the scenario, only if a row needs it.
    pub(crate) fn write(&self, problem: &Problem, out: &mut impl Write) -> io::Result<()> {
        let (mut line, has_status) = (cells::Row::default(), self.len() < self.rows.len());
        let missing = vec![f64::NAN; problem.result_count()];
        let has_scenario = self.rows.iter().any(|it| it.scenario.is_some());
        let mut end = |line: &mut cells::Row, scenario: &str, status| {
            if has_scenario {
                line.text(scenario);
            }
            if has_status {
                line.text(status);
            }
            out.write_all(line.finish().as_bytes())
        };
        end(
            line.names(problem),
            &cells::added_name(problem, "scenario"),
            status_name(problem),
        )?;
        for row in &self.rows {
            let (results, status) = match &row.outcome {
                Outcome::ToEvaluate => (&missing, ""),
                Outcome::Finished(results) => (results, "ok"),
                Outcome::Failed => (&missing, "failed"),
                Outcome::Running => (&missing, "running"),
            };
            let scenario = row.scenario.map_or("", |it| problem.scenarios()[it].name());
            end(
                line.point(problem, &row.point).results(results),
                scenario,
                status,
            )?;
        }
        Ok(())
    }
}

impl Table {
    fn has_any_result(&self, problem: &Problem) -> bool {
        let columns = self.any_result_columns(problem, &[]);
        columns.into_iter().any(|it| !self.columns[it].is_empty())
    }

    /// Takes out the rows of failed and unfinished evaluations, and gives those with a valid point.
    fn take_failures(
        &mut self,
        objectives: &[usize],
        problem: &Problem,
        placement: &Placement,
    ) -> Result<Vec<PointRow>, TableError> {
        self.find_status_of_unfinished(problem);
        // Empty results ask for an evaluation, as in a run's own start-rows.csv.
        let failed = self.failed_rows(objectives, false);
        let read = |&row: &usize| {
            let cells: Vec<_> = self.cells(row).collect();
            let point = self.read_point(row, &cells, problem, placement).ok()?;
            Some(PointRow {
                number: self.rows[row].number,
                point: point.values,
                scenario: None,
                outcome: match self.is_marked_as_unfinished(row, objectives) {
                    true => Outcome::Running,
                    false => Outcome::Failed,
                },
            })
        };
        let rows: Vec<PointRow> = failed.iter().filter_map(read).collect();
        match rows.is_empty() {
            true => self.pass_over(&failed)?,
            false => self.remove_failures(&failed, "; the search will not propose such a point"),
        }
        Ok(rows)
    }

    fn outcome(
        &self,
        row: usize,
        cells: &[Cow<'_, str>],
        columns: &ResultColumns,
    ) -> Result<Outcome, TableError> {
        let given = columns.required.iter().filter(|&&it| !cells[it].is_empty());
        let given = given.map(|&column| self.number(row, column, &cells[column]));
        let records = (columns.records.iter()).map(|&column| self.record(row, column, cells));
        let results: Vec<f64> = given.chain(records).collect::<Result<_, _>>()?;
        let is_complete = results.len() == columns.required.len() + columns.records.len();
        let is_bare = columns.required.is_empty()
            && (columns.telling.iter()).all(|&it| number::is_absent(&cells[it]));
        Ok(match is_complete && !is_bare {
            true => Outcome::Finished(results),
            false => Outcome::ToEvaluate,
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
}
