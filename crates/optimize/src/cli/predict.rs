//! `optimize predict`: what the model of a run or a table expects at some points.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use emo::{Model, Prediction};

use super::model_source;
use super::points::{self, Beside};
use crate::error::Error;
use crate::launch;
use crate::runner::Runner;
use crate::tables::cells::{Row, error_name, result_names};
use crate::tables::reader::{Points, Request, Table};
use crate::wording::{counted, excerpt, listed};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    model: model_source::Arguments,
    /// A table of points, or - for standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    points: PathBuf,
}

pub(super) fn main(runner: &Runner, arguments: &Arguments) -> Result<(), Error> {
    let (model, table) = match arguments.model.folder()? {
        Some(folder) => {
            let model = launch::model(runner, &folder)?;
            let table = Table::read_for(&arguments.points, model.problem())?;
            (model, table)
        }
        None => {
            let table = Table::read(&arguments.points, &[])?;
            (arguments.model.of_table(runner, Some(&table))?, table)
        }
    };
    let (points, beside) = read(runner, table, &arguments.points, &model)?;
    let predictions = model
        .predict_all(points.iter().map(|it| it.0))
        .map_err(Error::input)?;
    let results = result_names(model.problem()).enumerate();
    let poor = Vec::from_iter(results.filter(|it| {
        model
            .accuracy(it.0)
            .is_some_and(|it| it < Model::LEAST_ACCURACY)
    }));
    if !poor.is_empty() {
        let names = listed(poor.iter().map(|it| it.1));
        runner.warn(format!(
            "the model predicts {names} poorly, so mind the errors"
        ));
    }
    Error::unless_closed_pipe(print(&model, &points, &predictions, &beside))
}

/// The points of `table`, which may lie between a variable's steps, or past its bounds.
pub(super) fn read(
    runner: &Runner,
    table: Table,
    path: &Path,
    model: &Model,
) -> Result<(Points, Beside), Error> {
    let request = Request {
        is_hypothetical: true,
        ..Request::default()
    };
    let (points, beside) = points::read(runner, table, model.problem(), request)?;
    let mut outside = Vec::new();
    for row in &points.rows {
        let number = row.number;
        (model.check(&row.point))
            .map_err(|it| Error::input(format!("{}, row {number}: {it}", path.display())))?;
        outside.extend(
            model
                .problem()
                .outside_bounds(&row.point)
                .map(|it| (number, it.name())),
        );
    }
    if let Some((number, name)) = outside.first().filter(|_| model.evaluations().is_some()) {
        let (rows, name) = (counted(outside.len(), "row"), excerpt(name));
        runner.note(format!(
            "the model has no data beyond a variable's range, and can only guess at {rows}; the first is row {number}, in {name}"
        ));
    }
    Ok((points, beside))
}

fn print(
    model: &Model,
    points: &Points,
    predictions: &[Prediction],
    beside: &Beside,
) -> io::Result<()> {
    let (problem, mut out, mut row) = (
        model.problem(),
        BufWriter::new(io::stdout().lock()),
        Row::default(),
    );
    let errors = Vec::from_iter(result_names(problem).map(|it| error_name(problem, it)));
    // The points may be an earlier prediction's.
    let kept = Vec::from_iter((0..beside[0].len()).filter(|&it| !errors.contains(&beside[0][it])));
    let others = |line: usize| kept.iter().map(move |&it| beside[line][it].as_str());
    row.names(problem).texts(errors.iter().map(String::as_str));
    out.write_all(row.texts(others(0)).finish().as_bytes())?;
    for (line, ((point, _), prediction)) in (1..).zip(points.iter().zip(predictions)) {
        row.point(problem, point)
            .results(prediction.values())
            .results(prediction.errors());
        out.write_all(row.texts(others(line)).finish().as_bytes())?;
    }
    out.flush()
}
