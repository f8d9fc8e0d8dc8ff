//! Any table of experiments as the evaluations of a problem, for a model to learn from.

use std::collections::BTreeMap;

use emo::{Evaluation, Journal, Model, Objective, Problem, Variable};

use super::names::folded;
use super::{Points, Request, Role, Table, TableError};
use crate::tables::cells::result_names;
use crate::wording::excerpt;

/// Positive values are taken by their ratios if the greatest is this many times the least, and most are small.
const DECADES: f64 = 100.0;
const SMALL: f64 = 0.05;

impl Points {
    /// Adds the rows that have results.
    pub(crate) fn add_to(&self, journal: &mut Journal) {
        for row in &self.rows {
            let Some(results) = row.outcome.results() else {
                continue;
            };
            let evaluation = Evaluation::new(0, &row.point, Ok(results));
            let evaluation = row
                .scenario
                .into_iter()
                .fold(evaluation, Evaluation::in_scenario);
            journal.push(&if row.is_part {
                evaluation.part_of(0)
            } else {
                evaluation
            });
        }
    }
}

impl Table {
    /// The model of the rows. Either list of columns may be empty, where the other, the table's names or the columns of
    /// the `points` to predict at tell it.
    pub(crate) fn model(
        &mut self,
        mut results: Vec<usize>,
        mut variables: Vec<usize>,
        points: Option<&Table>,
    ) -> Result<Model, TableError> {
        // With no bounds to tell it by, a sum would pass for an experiment, and stretch every range.
        let last = self.len() - 1;
        let is_label =
            |word: &str| (0..last).any(|row| self.cells(row).any(|it| excerpt(&it) == word));
        if let Some(total) = self.total_in(last).filter(|it| !is_label(it)) {
            let line = self.rows[last].line;
            return Err(self.error(format!(
                "line {line} says {total}; delete it, or that word if it is an experiment"
            )));
        }
        let are_variables_told = points.is_some() || !variables.is_empty();
        if results.is_empty() {
            results = self.named_objectives()?;
            results.extend(self.columns_with(Role::Constraint));
        }
        if variables.is_empty() {
            variables = self.default_variables(&results);
            // With the results known, a variable that the points lack is their fault.
            if let Some(points) = points.filter(|_| results.is_empty()) {
                // A plan may have empty columns for its results.
                let is_filled = |found: Vec<usize>| !points.columns[found[0]].is_empty();
                variables.retain(|&it| points.columns_named(&[self.name(it)]).is_ok_and(is_filled));
            }
        }
        if results.is_empty() && are_variables_told {
            results = self.columns_with(Role::Unknown);
            results.retain(|it| self.is_numeric(*it) && !variables.contains(it));
        }
        for (columns, option) in [(&results, "results"), (&variables, "variables")] {
            if columns.is_empty() {
                let names = self.listed(&self.filled_columns());
                return Err(self.error(format!(
                    "say with --{option} which columns are {option}; it has {names}"
                )));
            }
        }
        self.note(format!(
            "the variables are {}, and the results {}",
            self.listed(&variables),
            self.listed(&results)
        ));
        let (problem, journal) = self.experiments(&variables, &results)?;
        Model::fit(&problem, &journal).map_err(|it| self.error(it))
    }

    /// The columns that could be variables beside these `results`: numbers, and texts that recur as labels do.
    fn default_variables(&mut self, results: &[usize]) -> Vec<usize> {
        let known = self.columns_with(Role::Variable);
        if !known.is_empty() {
            return known;
        }
        let mut columns = self.columns_with(Role::Unknown);
        columns.retain(|it| {
            !results.contains(it) && self.status != Some(*it) && !self.columns[*it].is_empty()
        });
        let is_variable = |&column: &usize| {
            let labels = self.labels(column);
            self.is_numeric(column)
                || (2 * labels.len() <= self.len() && labels.iter().all(|it| !it.is_empty()))
        };
        let (variables, others): (Vec<_>, Vec<_>) = columns.into_iter().partition(is_variable);
        if !others.is_empty() {
            self.note(format!(
                "taken for remarks, and left out: {}",
                self.listed(&others)
            ));
        }
        variables
    }

    /// The problem that has these columns, with the ranges and labels that the rows have; and those rows.
    fn experiments(
        &mut self,
        variables: &[usize],
        results: &[usize],
    ) -> Result<(Problem, Journal), TableError> {
        if let Some(&both) = variables.iter().find(|it| results.contains(it)) {
            return Err(self.error(format!(
                "{} cannot be both a variable and a result",
                excerpt(self.name(both))
            )));
        }
        let variables: Vec<_> = variables
            .iter()
            .map(|&it| self.variable(it))
            .collect::<Result<_, _>>()?;
        let objectives = results.iter().map(|&it| Objective::minimize(self.name(it)));
        let problem = Problem::new(variables, objectives, []).map_err(|it| self.error(it))?;
        let names = Vec::from_iter(result_names(&problem).map(String::from));
        let request = Request {
            measured: Some(&names),
            ..Request::default()
        };
        let (points, mut journal) = (
            Points::read(self, &problem, request)?,
            Journal::new(&problem),
        );
        self.notes.extend_from_slice(points.notes());
        points.add_to(&mut journal);
        Ok((problem, journal))
    }

    fn variable(&mut self, column: usize) -> Result<Variable, TableError> {
        if !self.is_numeric(column) {
            let labels = self.labels(column).into_iter().filter(|it| !it.is_empty());
            return Ok(Variable::choice(self.name(column), labels));
        }
        let mut values = self.numbers_or_gaps(column)?;
        values.retain(|it| it.is_finite());
        values.sort_by(f64::total_cmp);
        let Some((&min, &max)) = values.first().zip(values.last()) else {
            return Err(self.error(format!(
                "the variable {} has no values",
                excerpt(self.name(column))
            )));
        };
        let variable = Variable::real(self.name(column), min, max);
        let goes_by_ratios =
            min > 0.0 && max >= DECADES * min && values[values.len() / 2] < SMALL * max;
        Ok(if goes_by_ratios {
            variable.log_scale()
        } else {
            variable
        })
    }

    /// The column's texts, each in its first spelling.
    fn labels(&self, column: usize) -> Vec<String> {
        let spellings = self
            .texts(column)
            .into_iter()
            .rev()
            .map(|it| (folded(&it), it));
        BTreeMap::from_iter(spellings).into_values().collect()
    }
}
