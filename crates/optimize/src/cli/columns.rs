//! What `rank`, `score` and `pick` share: a table, and which of its columns are objectives.

use std::path::PathBuf;

use emo::Goal;

use super::origin::Origin;
use crate::error::Error;
use crate::runner::Runner;
use crate::tables::reader::{Role, Table};
use crate::wording::excerpt;

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Arguments {
    /// A table, or - for standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    pub(super) points: PathBuf,
    /// The objectives' columns [default: the table's own objectives, else every numeric column but ids]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub(super) columns: Vec<String>,
    /// The objectives for which larger is better
    #[arg(long, alias = "maximise", value_name = "A,B", value_delimiter = ',')]
    maximize: Vec<String>,
}

pub(super) struct Objectives {
    pub(super) table: Table,
    pub(super) columns: Vec<usize>,
    /// Row by row, with every objective to be minimized.
    pub(super) values: Vec<f64>,
    pub(super) are_maximized: Vec<bool>,
}

impl Arguments {
    /// Reads the table for a command that looks at objectives alone, and says on standard error how.
    pub(super) fn read(&self, runner: &Runner) -> Result<Objectives, Error> {
        let (table, origin) = self.open(runner)?;
        if self.columns.is_empty() {
            origin.recommend_pick(runner);
        }
        let mut read = self.objectives(runner, table, &origin)?;
        origin.mention_constraints(runner, &mut read.table, &read.columns);
        Ok(read)
    }

    pub(super) fn open(&self, runner: &Runner) -> Result<(Table, Origin), Error> {
        let named = self.columns.iter().chain(&self.maximize);
        let mut table = Table::read(&self.points, &named.map(String::as_str).collect::<Vec<_>>())?;
        let origin = Origin::find(runner, &self.points, &mut table);
        Ok((table, origin))
    }

    /// Finds the objectives of `table` and reads them, passing over the rows that failed.
    pub(super) fn objectives(
        &self,
        runner: &Runner,
        mut table: Table,
        origin: &Origin,
    ) -> Result<Objectives, Error> {
        let chosen: Vec<&str> = self.columns.iter().map(String::as_str).collect();
        let maximized: Vec<&str> = self.maximize.iter().map(String::as_str).collect();
        let columns = if chosen.is_empty() {
            origin.warn_of_lost_config(runner, &table)?;
            table.default_objectives()?
        } else {
            table.columns_named(&chosen)?
        };
        let are_maximized = self.goals(runner, &table, &columns, &maximized)?;
        let advice = if chosen.is_empty() {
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
        runner.note(format!(
            "objectives: {}",
            shown.collect::<Vec<_>>().join(", ")
        ));
        Ok(Objectives {
            table,
            columns,
            values,
            are_maximized,
        })
    }

    /// Whether each of `columns` is maximized. The table's own goals hold unless an option is given.
    fn goals(
        &self,
        runner: &Runner,
        table: &Table,
        columns: &[usize],
        maximized: &[&str],
    ) -> Result<Vec<bool>, Error> {
        let mut maximized = table.columns_named(maximized)?;
        if let Some(&other) = maximized.iter().find(|it| !columns.contains(it)) {
            let (other, names) = (excerpt(table.name(other)), table.listed(columns));
            return Err(Error::input(format!(
                "--maximize names {other}, but the objectives are {names}; add it to --columns"
            )));
        }
        let mut declared = columns.to_vec();
        declared.retain(|it| {
            table.role(*it) == Role::Objective(Some(Goal::Maximize)) && !maximized.contains(it)
        });
        if self.columns.is_empty() && self.maximize.is_empty() {
            maximized = declared;
        } else if !declared.is_empty() {
            runner.warn(format!(
                "the run maximized {}, but only what --maximize names is maximized here",
                table.listed(&declared)
            ));
        }
        Ok(columns.iter().map(|it| maximized.contains(it)).collect())
    }
}

impl Objectives {
    pub(super) fn names(&self) -> Vec<&str> {
        let columns = self.columns.iter();
        columns.map(|&column| self.table.name(column)).collect()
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
