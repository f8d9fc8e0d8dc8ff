//! What `rank` and `score` share: a table, and which of its columns are objectives.

use std::path::PathBuf;

use crate::error::Error;
use crate::runner::Runner;
use crate::tables::reader::Table;
use crate::wording::{excerpt, listed};

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Arguments {
    /// A table, or - for standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    pub(super) points: PathBuf,
    /// The objectives' columns [default: f1, f2... if present, else every numeric column]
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
    are_maximized: Vec<bool>,
}

impl Arguments {
    /// Reads the table, and says on standard error how.
    pub(super) fn read(&self, runner: &Runner) -> Result<Objectives, Error> {
        let chosen: Vec<&str> = self.columns.iter().map(String::as_str).collect();
        let maximized: Vec<&str> = self.maximize.iter().map(String::as_str).collect();
        let mut table = Table::read(&self.points, &[&chosen[..], &maximized].concat())?;
        let columns = if chosen.is_empty() {
            table.default_objectives()?
        } else {
            table.columns_named(&chosen)?
        };
        let names = listed(columns.iter().map(|&column| table.name(column)));
        let maximized = table.columns_named(&maximized)?;
        if let Some(&other) = maximized.iter().find(|it| !columns.contains(it)) {
            let other = excerpt(table.name(other));
            return Err(Error::input(format!(
                "--maximize names {other}, but the objectives are {names}; add it to --columns"
            )));
        }
        let advice = if chosen.is_empty() {
            format!(" (the objectives were taken to be {names}; --columns chooses others)")
        } else {
            String::new()
        };
        let mut values =
            (table.numbers(&columns)).map_err(|it| Error::input(format!("{it}{advice}")))?;
        let are_maximized: Vec<bool> = columns.iter().map(|it| maximized.contains(it)).collect();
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
        if let Ok(violation) = table.columns_named(&["violation"])
            && !columns.contains(&violation[0])
            && (table.numbers(&violation)).is_ok_and(|it| it.iter().any(|&it| it > 0.0))
        {
            runner.warn("rows with a `violation` above 0 are treated like the others");
        }
        Ok(Objectives {
            table,
            columns,
            values,
            are_maximized,
        })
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
