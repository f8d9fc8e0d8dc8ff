//! What `predict` and `explain` share: the run or the table that a model is of.

use std::path::PathBuf;

use emo::Model;

use super::columns::columns_listed;
use crate::atomic_file::folder_of;
use crate::error::Error;
use crate::run::{self, folder};
use crate::runner::Runner;
use crate::tables::reader::Table;

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Arguments {
    /// A run's folder, or any table of experiments
    #[arg(value_name = "DIR|TABLE", value_hint = clap::ValueHint::AnyPath)]
    pub(super) source: PathBuf,
    /// The columns of a table that are results
    #[arg(long, value_name = "A,B")]
    results: Vec<String>,
    /// The columns of a table that are variables [default: all others, but ids and remarks]
    #[arg(long, value_name = "A,B")]
    variables: Vec<String>,
}

impl Arguments {
    /// The run's folder, unless the source is a table. A run's log stands for the run.
    pub(super) fn folder(&self) -> Result<Option<PathBuf>, Error> {
        let names_columns = !self.results.is_empty() || !self.variables.is_empty();
        if self.source.is_dir() && names_columns {
            return Err(Error::input(
                "--results and --variables are for a table; a run knows its own",
            ));
        }
        let beside = folder_of(&self.source);
        let is_log = self.source.ends_with(run::LOG)
            && !names_columns
            && folder::require_run(beside).is_ok();
        Ok((self.source.is_dir().then(|| self.source.clone()))
            .or(is_log.then(|| beside.to_owned())))
    }

    /// The model of the table. It is to predict at `points`.
    pub(super) fn of_table(&self, runner: &Runner, points: Option<&Table>) -> Result<Model, Error> {
        let lists = self.results.iter().chain(&self.variables);
        let named = lists.flat_map(|list| list.split(',').chain([list.as_str()]));
        let mut table = Table::read(&self.source, &Vec::from_iter(named))?;
        let (results, variables) = (
            columns_listed(&table, &self.results)?,
            columns_listed(&table, &self.variables)?,
        );
        let model = table.model(results, variables, points);
        table.take_notes().iter().for_each(|note| runner.note(note));
        let is_of_a_run = folder::require_run(folder_of(&self.source)).is_ok();
        let advice = if is_of_a_run {
            "\nto use the run's problem and all its evaluations, name its folder"
        } else {
            ""
        };
        model.map_err(|it| Error::from(it).then_text(advice))
    }
}
