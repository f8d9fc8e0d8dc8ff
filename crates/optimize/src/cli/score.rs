//! `optimize score`: quality indicators for the sets of points in a table.

use std::path::{Path, PathBuf};

use emo::indicators::{self, epsilon, hypervolume, igd, igd_plus};

use super::columns::{self, Objectives};
use super::origin::Origin;
use super::print;
use crate::error::Error;
use crate::pick;
use crate::report;
use crate::runner::Runner;
use crate::tables::cells::Row;
use crate::tables::reader::Table;
use crate::wording::{counted, listed};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    objectives: columns::Arguments,
    /// The hypervolume's reference point: for each objective, the worst value that still counts
    #[arg(long, required = true, value_name = "R1,R2", value_delimiter = ',')]
    #[arg(allow_hyphen_values = true, value_parser = finite)]
    reference: Vec<f64>,
    /// A table of the true front, for IGD, IGD+ and additive epsilon
    #[arg(long, value_name = "POINTS", value_hint = clap::ValueHint::FilePath)]
    true_front: Option<PathBuf>,
    /// Score each set by itself; blank lines and # lines separate sets
    #[arg(long)]
    sets: bool,
}

fn finite(text: &str) -> Result<f64, &'static str> {
    let value = text.trim().parse().ok().filter(|it: &f64| it.is_finite());
    value.ok_or("give finite numbers, separated by commas")
}

pub(super) fn main(runner: &Runner, arguments: &Arguments) -> Result<(), Error> {
    let standard_input = Path::new("-");
    if arguments.objectives.points == standard_input
        && arguments.true_front.as_deref() == Some(standard_input)
    {
        return Err(Error::input("only one table can come from standard input"));
    }
    let (table, origin) = arguments.objectives.open(runner)?;
    let opened = origin.with_reliability(runner, table)?;
    let (mut objectives, origin) = arguments.objectives.read(runner, opened)?;
    let is_feasible = feasibility(runner, &mut objectives.table, &objectives.columns, &origin)?;
    let (table, count) = (&objectives.table, objectives.columns.len());
    if arguments.reference.len() != count {
        return Err(Error::input(format!(
            "--reference has {}, but needs one for each objective: {}",
            counted(arguments.reference.len(), "value"),
            listed(objectives.names())
        )));
    }
    let scorer = Scorer {
        runner,
        reference: objectives.minimized(arguments.reference.clone()),
        true_front: arguments.true_front(runner, &objectives)?,
    };
    let reference = report::spelled(&arguments.reference);
    runner.note(format!(
        "values are raw; the reference point is {reference}"
    ));

    let mut sets: Vec<_> = table.sets().collect();
    if !arguments.sets && sets.len() > 1 {
        runner.note(format!(
            "blank or `#` lines divide the rows into {} parts, which are scored as one set; --sets \
             scores each",
            sets.len()
        ));
        sets.splice(.., Some(0..table.len()));
    }
    let mut text = String::from("set,points,hypervolume");
    text += scorer
        .true_front
        .as_ref()
        .map_or("\n", |_| ",igd,igd_plus,epsilon\n");
    let mut row = Row::default();
    for (set, rows) in (1..).zip(sets) {
        let rows = rows.filter(|&row| is_feasible[row]);
        let points = rows.flat_map(|row| &objectives.values[row * count..][..count]);
        let points: Vec<f64> = points.copied().collect();
        let scores = scorer.scores(set, &points);
        let scores = scores.map_err(|cause| table.error(format!("set {set}: {cause}")))?;
        row.integer(set).integer((points.len() / count) as u64);
        text += row.optional(scores).finish();
    }
    print(&text)
}

/// Whether each row counts. An infeasible one would add volume that no design can reach.
fn feasibility(
    runner: &Runner,
    table: &mut Table,
    objectives: &[usize],
    origin: &Origin,
) -> Result<Vec<bool>, Error> {
    let violation = table.violation_column();
    let violation = violation.filter(|it| !objectives.contains(it));
    if origin.problem().is_none() && violation.is_none() {
        origin.mention_constraints(runner, table, objectives);
        return Ok(vec![true; table.len()]);
    }
    let is_feasible = pick::feasibility(table, origin.problem())?;
    if let count @ 1.. = is_feasible.iter().filter(|&&it| !it).count() {
        table.note(format!("passed over {}", counted(count, "infeasible row")));
    }
    table.take_notes().iter().for_each(|note| runner.note(note));
    Ok(is_feasible)
}

impl Arguments {
    fn true_front(&self, runner: &Runner, points: &Objectives) -> Result<Option<Vec<f64>>, Error> {
        let Some(path) = &self.true_front else {
            return Ok(None);
        };
        let names = points.names();
        let mut table = Table::read(path, &names)?;
        let origin = Origin::find(runner, path, &mut table)?;
        let (mut table, origin) = origin.with_reliability(runner, table)?;
        let columns = table.objectives_like(&names, !self.objectives.columns.is_empty())?;
        let values = table.objective_values(&columns)?;
        let is_feasible = feasibility(runner, &mut table, &columns, &origin)?;
        let rows = values.chunks_exact(columns.len()).zip(is_feasible);
        let values = Vec::from_iter(rows.filter(|it| it.1).flat_map(|it| it.0).copied());
        table.take_notes().iter().for_each(|note| runner.note(note));
        Ok(Some(points.minimized(values)))
    }
}

struct Scorer<'a> {
    runner: &'a Runner,
    reference: Vec<f64>,
    true_front: Option<Vec<f64>>,
}

impl Scorer<'_> {
    /// A set with no points has no distance from the true front.
    fn scores(&self, set: u64, points: &[f64]) -> Result<Vec<Option<f64>>, indicators::Error> {
        let volume = hypervolume(points, &self.reference)?;
        if let Some(error) = volume.standard_error() {
            self.runner.warn(format!(
                "set {set}: the hypervolume is an estimate, with standard error {error:.2e}"
            ));
        } else if volume.value() == 0.0 {
            self.runner.warn(format!(
                "set {set}: no point is better than the reference point in every objective"
            ));
        }
        let mut scores = vec![Some(volume.value())];
        if let Some(true_front) = &self.true_front {
            for indicator in [igd, igd_plus, epsilon] {
                let score = || indicator(points, true_front, self.reference.len());
                scores.push((!points.is_empty()).then(score).transpose()?);
            }
        }
        Ok(scores)
    }
}
