//! What `rank`, `score` and `pick` share: a table, and which of its columns are objectives.

use std::path::PathBuf;

use emo::Goal;

use super::name_list;
use super::origin::Origin;
use crate::error::Error;
use crate::runner::Runner;
use crate::tables::reader::{Role, Table};
use crate::wording::{excerpt, joined};

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Arguments {
    /// A table, or - for standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    pub(super) points: PathBuf,
    /// The objectives' columns [default: the table's own objectives, else every numeric column but ids]
    #[arg(long, value_name = "A,B")]
    pub(super) columns: Vec<String>,
    /// The objectives for which larger is better
    #[arg(long, alias = "maximise", value_name = "A,B")]
    maximize: Vec<String>,
    /// The objectives for which less is better, though the table's run maximized them
    #[arg(long, alias = "minimise", value_name = "A,B")]
    minimize: Vec<String>,
}

pub(super) struct Objectives {
    pub(super) table: Table,
    pub(super) columns: Vec<usize>,
    /// Row by row, with every objective to be minimized.
    pub(super) values: Vec<f64>,
    pub(super) are_maximized: Vec<bool>,
}

impl Arguments {
    /// Reads an [open](Self::open) table for `rank` or `score`, and says on standard error how.
    pub(super) fn read(
        &self,
        runner: &Runner,
        (table, origin): (Table, Origin),
    ) -> Result<(Objectives, Origin), Error> {
        if self.columns.is_empty() {
            origin.recommend_pick(runner);
        }
        Ok((self.objectives(runner, table, &origin)?, origin))
    }

    pub(super) fn open(&self, runner: &Runner) -> Result<(Table, Origin), Error> {
        let options = [&self.columns, &self.maximize, &self.minimize];
        let lists = options.into_iter().flatten();
        let named = lists.flat_map(|list| list.split(',').chain([list.as_str()]));
        let mut table = Table::read(&self.points, &named.collect::<Vec<_>>())?;
        let origin = Origin::find(runner, &self.points, &mut table)?;
        Ok((table, origin))
    }

    /// Finds the objectives of `table` and reads them, passing over the rows that failed.
    pub(super) fn objectives(
        &self,
        runner: &Runner,
        mut table: Table,
        origin: &Origin,
    ) -> Result<Objectives, Error> {
        let columns = if self.columns.is_empty() {
            origin.require_known_objectives(&table)?;
            table.default_objectives()?
        } else {
            columns_listed(&table, &self.columns)?
        };
        let are_maximized = self.goals(&table, &columns)?;
        let advice = if self.columns.is_empty() {
            let names = table.listed(&columns);
            format!(" (the objectives were taken to be {names}; --columns chooses others)")
        } else {
            String::new()
        };
        let values = table.objective_values(&columns);
        let mut values = values.map_err(|it| Error::input(format!("{it}{advice}")))?;
        negate(&mut values, &are_maximized);

        table.take_notes().iter().for_each(|note| runner.note(note));
        let goal = |it: bool| if it { " (maximized)" } else { "" };
        let shown = columns.iter().zip(&are_maximized);
        let shown =
            shown.map(|(&column, &it)| format!("{}{}", excerpt(table.name(column)), goal(it)));
        runner.note(format!("objectives: {}", joined(shown)));
        origin.mention_single_draws(runner);
        Ok(Objectives {
            table,
            columns,
            values,
            are_maximized,
        })
    }

    /// Whether each of `columns` is maximized. It has the table's own goal unless an option names it.
    fn goals(&self, table: &Table, columns: &[usize]) -> Result<Vec<bool>, Error> {
        let named = |option: &str, lists: &[String]| {
            let named = columns_listed(table, lists)?;
            let Some(&other) = named.iter().find(|it| !columns.contains(it)) else {
                return Ok(named);
            };
            let (other, names) = (excerpt(table.name(other)), table.listed(columns));
            Err(Error::input(format!(
                "{option} names {other}, but the objectives are {names}; add it to --columns"
            )))
        };
        let maximized = named("--maximize", &self.maximize)?;
        let minimized = named("--minimize", &self.minimize)?;
        if let Some(&both) = maximized.iter().find(|it| minimized.contains(it)) {
            let name = excerpt(table.name(both));
            return Err(Error::input(format!(
                "--maximize and --minimize both name {name}"
            )));
        }
        let is_maximized = |column: &usize| {
            let is_declared = table.role(*column) == Role::Objective(Some(Goal::Maximize));
            maximized.contains(column) || (is_declared && !minimized.contains(column))
        };
        Ok(columns.iter().map(is_maximized).collect())
    }
}

/// The columns that the values of an option name.
pub(super) fn columns_listed(table: &Table, lists: &[String]) -> Result<Vec<usize>, Error> {
    let names = name_list::items(lists, |it| column_named(table, it).is_some());
    let own = |name| column_named(table, name).map_or(name, |it| table.name(it));
    Ok(table.columns_named(&Vec::from_iter(names.iter().map(String::as_str).map(own)))?)
}

/// A name may be in double quotes, as a header has one that holds a comma.
pub(super) fn column_named(table: &Table, name: &str) -> Option<usize> {
    let unquoted = || name.trim().strip_prefix('"')?.strip_suffix('"');
    let find = |name| Some(table.columns_named(&[name]).ok()?[0]);
    find(name).or_else(|| find(unquoted()?))
}

impl Objectives {
    pub(super) fn names(&self) -> Vec<&str> {
        let columns = self.columns.iter();
        columns.map(|&column| self.table.name(column)).collect()
    }

    pub(super) fn in_own_signs(&self) -> Vec<f64> {
        // Negating twice undoes it.
        self.minimized(self.values.clone())
    }

    /// Turns other points from the user's signs into those of `values`.
    pub(super) fn minimized(&self, mut points: Vec<f64>) -> Vec<f64> {
        negate(&mut points, &self.are_maximized);
        points
    }
}

fn negate(points: &mut [f64], are_maximized: &[bool]) {
    for (value, &is_maximized) in points.iter_mut().zip(are_maximized.iter().cycle()) {
        if is_maximized {
            *value = -*value;
        }
    }
}
