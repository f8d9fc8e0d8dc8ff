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

/// As in a run.
const SCALED_REFERENCE: f64 = 1.1;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    objectives: columns::Arguments,
    /// The hypervolume's reference point: for each objective, the worst value that still counts
    #[arg(
        long,
        required_unless_present = "scale",
        value_name = "R1,R2",
        value_delimiter = ','
    )]
    #[arg(allow_hyphen_values = true, value_parser = finite)]
    reference: Vec<f64>,
    /// A table of the true front, for IGD, IGD+ and additive epsilon
    #[arg(long, value_name = "POINTS", value_hint = clap::ValueHint::FilePath)]
    true_front: Option<PathBuf>,
    /// Scale as a run does, by the range of the true front: that of the table's run, unless one is
    /// given. The reference point is then on that scale, and 1.1 by default
    #[arg(long)]
    scale: bool,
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
    let count = objectives.columns.len();
    let mut reference = arguments.reference.clone();
    if reference.is_empty() {
        reference = vec![SCALED_REFERENCE; count];
    } else if reference.len() != count {
        return Err(Error::input(format!(
            "--reference has {}, but needs one for each objective: {}",
            counted(arguments.reference.len(), "value"),
            listed(objectives.names())
        )));
    }
    let mut true_front = arguments.true_front(runner, &objectives)?;
    let spelled = report::spelled(&reference);
    if arguments.scale {
        let front = true_front.map_or_else(|| true_front_of(&origin, &objectives), Ok)?;
        true_front = Some(scale(&mut objectives, front)?);
        runner.note(format!(
            "values are scaled by the range of the true front; the reference point is {spelled}"
        ));
    } else {
        reference = objectives.minimized(reference);
        runner.note(format!("values are raw; the reference point is {spelled}"));
    }
    let table = &objectives.table;
    let scorer = Scorer {
        runner,
        reference,
        true_front,
    };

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

/// The true front of the run that the table lies in, minimized.
fn true_front_of(origin: &Origin, points: &Objectives) -> Result<Vec<f64>, Error> {
    let lacking = |why| Error::input(format!("--scale needs --true-front, since {why}"));
    let (front, problem) = (origin.true_front.as_ref().zip(origin.problem()))
        .ok_or_else(|| lacking("the table is not in the folder of a run that has one"))?;
    if !(problem.objectives().iter().map(|it| it.name())).eq(points.names()) {
        return Err(lacking(
            "the columns are not the run's objectives, in their order",
        ));
    }
    let front = front.scoring().true_front().unwrap_or_default().to_vec();
    Ok(points.minimized(front))
}

/// Scales the points and the true front, so that the latter runs from 0 to 1 in each objective.
fn scale(points: &mut Objectives, mut true_front: Vec<f64>) -> Result<Vec<f64>, Error> {
    let count = points.columns.len();
    for index in 0..count {
        let values = true_front.iter().copied().skip(index).step_by(count);
        let ends = (values.clone().reduce(f64::min)).zip(values.reduce(f64::max));
        let (least, most) = ends.filter(|it| it.0 < it.1).ok_or_else(|| {
            let name = points.names()[index];
            Error::input(format!(
                "the true front has no range in `{name}` to scale by"
            ))
        })?;
        for set in [&mut points.values, &mut true_front] {
            let values = set.iter_mut().skip(index).step_by(count);
            values.for_each(|value| *value = (*value - least) / (most - least));
        }
    }
    Ok(true_front)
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
