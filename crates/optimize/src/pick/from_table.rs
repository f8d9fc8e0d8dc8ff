//! A table's rows as designs.

use std::collections::BTreeSet;

use emo::internal::minimized;
use emo::{Objective, Problem};

use super::designs::{Designs, Field, FieldKind, Limit, Reliability};
use super::estimates::{Estimate, Estimates};
use crate::error::Error;
use crate::evaluate::formula::filter::names_in;
use crate::tables::cells::{required_count, result_names};
use crate::tables::reader::Table;

impl Designs {
    /// `values` holds the rows' `objectives`. `problem` is that of the table's run, if it has one.
    pub(crate) fn of_table(
        table: &mut Table,
        problem: Option<&Problem>,
        (objectives, values): (Vec<Objective>, Vec<f64>),
        filters: &[String],
    ) -> Result<Self, Error> {
        let used = BTreeSet::from_iter(filters.iter().flat_map(|it| names_in(it)));
        let (mut fields, estimates) = (Vec::new(), read_estimates(table, problem)?);
        for column in table.filled_columns() {
            // A filter may spell a name in any way that --columns may.
            let is_its = |name: &&&str| table.columns_named(&[name]).is_ok_and(|it| it == [column]);
            let mut names = BTreeSet::from_iter(table.names_of(column));
            names.extend(used.iter().filter(is_its).map(ToString::to_string));
            for name in names {
                // A column that no filter names may hold anything.
                let (kind, values) = match used.contains(name.as_str()) {
                    true => read_field(table, column, problem)?,
                    false => (FieldKind::Number, Vec::new()),
                };
                let mut noisy = estimates.iter().flat_map(|it| &it.results);
                let estimate = noisy.find(|it| it.name == table.name(column));
                fields.push(Field {
                    name,
                    kind,
                    values,
                    errors: estimate.map(|it| it.errors.clone()).unwrap_or_default(),
                });
            }
        }
        Ok(Self {
            minimized: minimized(&values, &objectives),
            objectives,
            values,
            limits: read_limits(table, problem)?,
            fields,
            estimates,
            reliability: read_reliability(table, problem)?,
        })
    }
}

/// Whether each row meets the limits of `problem`, or else has no `violation` above 0.
pub(crate) fn feasibility(
    table: &mut Table,
    problem: Option<&Problem>,
) -> Result<Vec<bool>, Error> {
    let limits = read_limits(table, problem)?;
    let is_feasible = |row: usize| limits.iter().all(|it| it.violations[row] == 0.0);
    Ok((0..table.len()).map(is_feasible).collect())
}

fn read_limits(table: &mut Table, problem: Option<&Problem>) -> Result<Vec<Limit>, Error> {
    let mut limits = Vec::new();
    if let Some(problem) = problem {
        let names = Vec::from_iter(result_names(problem).take(required_count(problem)));
        let values = table.numbers(&table.columns_named(&names)?)?;
        let rows = || values.chunks_exact(names.len());
        limits = Limit::all_of(problem, |index| rows().map(|row| row[index]).collect());
    }
    limits.extend(read_reliability(table, problem)?.map(|it| it.limit()));
    // To a noisy run, an estimate that is only just within its limit is not feasible.
    if (problem.is_none() || table.estimate_columns().is_some())
        && let Some(column) = table.violation_column()
    {
        limits.push(Limit::of_violations(table.numbers(&[column])?));
    }
    Ok(limits)
}

/// `None` unless `problem` has tolerances, and the table has the column.
fn read_reliability(
    table: &mut Table,
    problem: Option<&Problem>,
) -> Result<Option<Reliability>, Error> {
    let problem = problem.filter(|it| it.has_tolerances());
    let Some((problem, column)) =
        problem.and_then(|it| Some((it, table.added_column(it, "reliability")?)))
    else {
        return Ok(None);
    };
    Ok(Some(Reliability {
        shares: table.numbers_or_gaps(column)?,
        target: problem.reliability(),
    }))
}

fn read_estimates(
    table: &mut Table,
    problem: Option<&Problem>,
) -> Result<Option<Estimates>, Error> {
    let Some(columns) = table.estimate_columns() else {
        return Ok(None);
    };
    let mut results = Vec::new();
    for (result, error) in columns.errors {
        let (values, errors) = (
            table.numbers_or_gaps(result)?,
            table.numbers_or_gaps(error)?,
        );
        results.push(Estimate::new(table.name(result), problem, values, errors));
    }
    let repeats = table.numbers(&[columns.repeats])?;
    Ok(Some(Estimates { results, repeats }))
}

fn read_field(
    table: &mut Table,
    column: usize,
    problem: Option<&Problem>,
) -> Result<(FieldKind, Vec<f64>), Error> {
    let mut variables = problem.into_iter().flat_map(Problem::variables);
    if let Some(variable) = variables.find(|it| it.name() == table.name(column)) {
        let kind = FieldKind::of(variable.value_type());
        if !matches!(kind, FieldKind::Number) || !table.is_numeric(column) {
            return Ok((kind, table.values_or_gaps(column, variable)?));
        }
    }
    let texts = table.texts(column);
    let labels = BTreeSet::from_iter(texts.iter().filter(|it| !it.is_empty()));
    if table.is_numeric(column) || labels.is_empty() {
        return Ok((FieldKind::Number, table.numbers_or_gaps(column)?));
    }
    let labels: Vec<String> = labels.into_iter().cloned().collect();
    let index = |text| labels.binary_search(text).map_or(f64::NAN, |it| it as f64);
    let values = texts.iter().map(index).collect();
    Ok((FieldKind::Label(labels), values))
}
