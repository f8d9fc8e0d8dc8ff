//! `optimize explain`: which variables matter, how good the model is, and whether to go on.

use std::path::PathBuf;

use emo::Model;

use super::{model_source, predict};
use crate::error::Error;
use crate::launch::{self, Explained};
use crate::run::Design;
use crate::runner::Runner;
use crate::tables::reader::Table;
use crate::wording::counted;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    model: model_source::Arguments,
    /// The design to look around, by the id that `pick` prints [default: a run's best compromise]
    #[arg(long, value_name = "N")]
    id: Option<u64>,
    /// Look around the one point in this table instead; - for standard input
    #[arg(long, value_name = "POINT", conflicts_with = "id", value_hint = clap::ValueHint::FilePath)]
    around: Option<PathBuf>,
    /// Print JSON, with every variable and every digit
    #[arg(long)]
    json: bool,
}

pub(super) fn main(runner: &Runner, arguments: &Arguments) -> Result<(), Error> {
    let point = |model: &Model| {
        let Some(path) = &arguments.around else {
            return Ok(None);
        };
        let table = Table::read_for(path, model.problem())?;
        match &predict::read(runner, table, path, model)?.0.rows[..] {
            [row] => Ok(Some(row.point.clone())),
            rows => Err(Error::input(format!(
                "--around takes one point, and {} has {}",
                path.display(),
                counted(rows.len(), "row")
            ))),
        }
    };
    let explained = match arguments.model.folder()? {
        Some(folder) => launch::explain(runner, &folder, |model| {
            Ok(point(model)?
                .map(Design::Point)
                .or(arguments.id.map(Design::Id)))
        })?,
        None if arguments.id.is_some() => {
            return Err(Error::input(
                "--id is for a run; for a table, give the point with --around",
            ));
        }
        None => {
            let model = arguments.model.of_table(runner, None)?;
            let point = point(&model)?;
            Explained::new(model, point.map(|it| (None, it)))?
        }
    };
    super::print(&if arguments.json {
        explained.json()
    } else {
        explained.text()
    })
}
