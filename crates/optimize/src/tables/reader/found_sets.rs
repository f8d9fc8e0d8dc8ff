//! Reading a table as the sets of points that another optimizer has found.

use std::collections::BTreeMap;

use emo::{Constraint, Goal, Objective};

use super::names::{Index, folded};
use super::raw_rows::leading_comments;
use super::{Role, Table, TableError};
use crate::tables::cells::Separator;
use crate::wording::{counted, excerpt, listed};

/// Columns that are 0 in a feasible row. pymoo has the first; jMetal's violations are negative.
const VIOLATIONS: [&str; 3] = ["cv", "violation", "constraint_violation"];

pub(crate) struct FoundSets {
    /// Each run's number, and the objectives of its feasible rows in the file's signs.
    pub(crate) sets: Vec<(u64, Vec<f64>)>,
    pub(crate) infeasible: usize,
    pub(crate) signs: Signs,
}

/// What a file says of the signs of maximized objectives.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Signs {
    Unknown,
    /// Its columns have the objectives' names.
    Named,
    /// Its comments say that they are maximized.
    Declared,
}

impl TableError {
    /// Whether the table has no point, as when a run found nothing feasible.
    pub(crate) fn is_of_no_rows(&self) -> bool {
        self.0.contains(": it has no rows of values")
    }
}

impl Table {
    pub(crate) fn found_sets(
        &mut self,
        objectives: &[Objective],
        constraints: &[Constraint],
    ) -> Result<FoundSets, TableError> {
        self.pass_over_pandas_header();
        let names = Vec::from_iter(objectives.iter().map(Objective::name));
        let named = (self.columns_named(&names).ok()).filter(|_| self.header_line.is_some());
        // Every tool calls its columns so, whatever their signs.
        let is_numbered = (1..)
            .zip(&names)
            .all(|(it, name)| *name == format!("f{it}"));
        let columns = match named.clone().filter(|_| !is_numbered) {
            Some(columns) => columns,
            None => self.unnamed_objectives(constraints)?,
        };
        if columns.len() != names.len() {
            return Err(self.error(format!(
                "it has {} ({}), but the problem has {}; if some are other results, name the \
                 columns in a header",
                counted(columns.len(), "objective"),
                self.listed(&columns),
                names.len()
            )));
        }
        let is_misplaced = |(&column, name): (&usize, &&str)| {
            let own = folded(self.name(column));
            !is_numbered && own != folded(name) && names.iter().any(|it| folded(it) == own)
        };
        if self.header_line.is_some() && columns.iter().zip(&names).any(is_misplaced) {
            return Err(self.error(format!(
                "its columns {} have only some of the objectives' names, in another order; name \
                 them {}",
                self.listed(&columns),
                listed(&names)
            )));
        }
        let is_declared = |&it: &usize| self.role(it) == Role::Objective(Some(Goal::Maximize));
        let signs = match named {
            _ if columns.iter().any(is_declared) => Signs::Declared,
            Some(_) if !is_numbered => Signs::Named,
            _ => Signs::Unknown,
        };
        let values = self.objective_values(&columns)?;
        let is_feasible = self.feasible_rows(&columns, constraints)?;
        let (mut sets, mut infeasible) = (Vec::new(), 0);
        for (number, mut rows) in self.runs(&columns)? {
            let all = rows.len();
            rows.retain(|&row| is_feasible[row]);
            infeasible += all - rows.len();
            let points = rows
                .iter()
                .flat_map(|row| &values[row * names.len()..][..names.len()]);
            sets.push((number, points.copied().collect()));
        }
        Ok(FoundSets {
            sets,
            infeasible,
            signs,
        })
    }

    /// pandas heads unnamed columns `0,1`, or `,0,1` beside its index. That reads as a point, and
    /// for many problems as a very good one. pandas writes no value without a decimal point.
    fn pass_over_pandas_header(&mut self) {
        if self.header_line.is_some() || self.separator == Separator::Spaces {
            return;
        }
        let index = usize::from(self.cells(0).next().is_some_and(|it| it.is_empty()));
        let counts = (0..)
            .zip(self.cells(0).skip(index))
            .all(|(it, cell): (u32, _)| cell == it.to_string());
        let has_whole = |row| {
            self.cells(row)
                .skip(index)
                .any(|it| it.parse::<i64>().is_ok())
        };
        if counts && self.len() > 1 && !(1..self.len()).any(has_whole) {
            self.remove_rows(&[0]);
            if index == 1 {
                self.columns[0].role = Role::Bookkeeping;
            }
            self.note("its first line was taken for the header that pandas writes");
        }
    }

    /// The columns `<prefix>1`, `<prefix>2` and so on, or from 0.
    fn numbered(&self, prefix: &str) -> Result<Vec<usize>, TableError> {
        let index = Index::new(self);
        let find = |number: usize| index.find(&format!("{prefix}{number}")).transpose();
        find(0).into_iter().chain((1..).map_while(find)).collect()
    }

    fn unnamed_objectives(&mut self, constraints: &[Constraint]) -> Result<Vec<usize>, TableError> {
        // As in MOEA Framework's CSV files.
        let numbered = self.numbered("obj")?;
        if !numbered.is_empty() {
            return Ok(numbered);
        }
        let mut columns = self.default_objectives()?;
        columns.retain(|&it| {
            let name = folded(self.name(it));
            let is_constraint = constraints.iter().any(|it| folded(it.name()) == name);
            self.header_line.is_none()
                || !(is_constraint || VIOLATIONS.contains(&&*name) || name == "seed")
        });
        Ok(columns)
    }

    fn feasible_rows(
        &mut self,
        objectives: &[usize],
        constraints: &[Constraint],
    ) -> Result<Vec<bool>, TableError> {
        let mut is_feasible = vec![true; self.len()];
        let limits = self.limits(objectives, constraints)?;
        let verdicts = Index::new(self).find("feasible")?;
        if !constraints.is_empty() && limits.is_empty() && verdicts.is_none() {
            self.note("it has no constraints, so its rows were taken to be feasible");
        }
        for (column, limit) in limits {
            for (is_feasible, value) in is_feasible.iter_mut().zip(self.numbers(&[column])?) {
                *is_feasible &= limit.violation(value) == 0.0;
            }
        }
        if let Some(column) = verdicts {
            for (row, is_feasible) in is_feasible.iter_mut().enumerate() {
                let cell = self.cells(row).nth(column).unwrap_or_default();
                *is_feasible &= match &*folded(&cell) {
                    "true" | "yes" | "1" | "1.0" => true,
                    "false" | "no" | "0" | "0.0" => false,
                    _ => return Err(self.cell_error(row, column, "it must be true or false")),
                };
            }
        }
        Ok(is_feasible)
    }

    /// The columns that tell whether a row is feasible, each with the values that it allows.
    fn limits(
        &mut self,
        objectives: &[usize],
        constraints: &[Constraint],
    ) -> Result<Vec<(usize, Constraint)>, TableError> {
        let zero = || Constraint::between("", 0.0, 0.0);
        let mut limits = Vec::new();
        if self.header_line.is_none() {
            for (number, column) in (1..).zip(self.columns_with(Role::Constraint)) {
                limits.push((column, self.declared_limit(number)?.unwrap_or_else(zero)));
            }
            return Ok(limits);
        }
        let index = Index::new(self);
        // The tool's own verdict counts alone, since it may allow for a tolerance.
        for name in VIOLATIONS {
            limits.extend(index.find(name)?.map(|column| (column, zero())));
        }
        limits.retain(|it| !objectives.contains(&it.0));
        if !limits.is_empty() || index.find("feasible")?.is_some() {
            return Ok(limits);
        }
        for constraint in constraints {
            limits.extend(
                index
                    .find(constraint.name())?
                    .map(|it| (it, constraint.clone())),
            );
        }
        // As in pymoo.
        let mut others = self.numbered("g")?;
        others.retain(|it| !objectives.contains(it) && !limits.iter().any(|named| named.0 == *it));
        let others = others.into_iter().filter(|_| !constraints.is_empty());
        limits.extend(others.map(|it| (it, Constraint::at_most("", 0.0))));
        let unexplained = self.numbered("constr")?;
        if limits.is_empty() && self.numbers(&unexplained)?.iter().any(|&it| it != 0.0) {
            return Err(self.error(format!(
                "it does not say which values of {} are feasible; add a column `cv` that is 0 in \
                 the feasible rows, or keep only those",
                self.listed(&unexplained)
            )));
        }
        Ok(limits)
    }

    /// Reads a comment such as `# Constraint.1.Definition=LessThanOrEqual(0.0,1.0E-10)`, whose last
    /// number is a tolerance.
    fn declared_limit(&self, number: usize) -> Result<Option<Constraint>, TableError> {
        let key = format!("Constraint.{number}.Definition=");
        let mut comments = leading_comments(&self.text, 0);
        let Some(definition) = comments.find_map(|it| it.1.strip_prefix(&key)) else {
            return Ok(None);
        };
        let (kind, arguments) = definition.split_once('(').unwrap_or((definition, ""));
        let arguments = arguments
            .split([',', ')'])
            .filter_map(|it| it.trim().parse().ok());
        let numbers: Vec<f64> = arguments.collect();
        let at = |index: usize| numbers.get(index).copied().unwrap_or(0.0);
        Ok(Some(match kind {
            "LessThanOrEqual" => Constraint::at_most("", at(0) + at(1)),
            "GreaterThanOrEqual" => Constraint::at_least("", at(0) - at(1)),
            "LessThan" => Constraint::at_most("", (at(0) - at(1)).next_down()),
            "GreaterThan" => Constraint::at_least("", (at(0) + at(1)).next_up()),
            "Equal" => Constraint::between("", at(0) - at(1), at(0) + at(1)),
            "Between" => Constraint::between("", at(0) - at(2), at(1) + at(2)),
            _ => {
                let definition = excerpt(definition);
                return Err(self.error(format!("the constraint {definition} is not understood")));
            }
        }))
    }

    /// The rows of each run: by a column `seed` or `run`, or else by sets, which count from 1.
    fn runs(&mut self, objectives: &[usize]) -> Result<BTreeMap<u64, Vec<usize>>, TableError> {
        let index = Index::new(self);
        let column = index.find("seed")?.or(index.find("run")?);
        if let Some(column) = column.filter(|it| !objectives.contains(it)) {
            let mut runs = BTreeMap::<u64, Vec<usize>>::new();
            for (row, seed) in self.numbers(&[column])?.into_iter().enumerate() {
                if seed < 0.0 || seed.fract() != 0.0 {
                    return Err(self.cell_error(row, column, "it must be a whole number"));
                }
                runs.entry(seed as u64).or_default().push(row);
            }
            return Ok(runs);
        }
        // While MOEA Framework's count of evaluations rises, the sets are snapshots of one run.
        let counts = self.text.lines().filter_map(|it| it.strip_prefix("//NFE="));
        let counts: Vec<u64> = counts.filter_map(|it| it.trim().parse().ok()).collect();
        let are_counted = counts.len() == self.sets().len();
        let goes_on = |set: usize| are_counted && counts.get(set + 1) > counts.get(set);
        let last = self.sets().enumerate().filter(|it| !goes_on(it.0));
        Ok((1..).zip(last.map(|it| it.1.collect())).collect())
    }
}
