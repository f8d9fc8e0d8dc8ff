//! `front.csv`, `population.csv` and `archive.csv`.

use std::io::{self, Write};

use emo::{Member, Optimizer, Problem};

pub(super) use crate::stored::{ARCHIVE, POPULATION};
use crate::tables::cells::{self, Row};

pub(super) const FRONT: &str = "front.csv";

pub(super) fn write_front(
    optimizer: &Optimizer,
    front: &[Member<'_>],
    out: &mut impl Write,
) -> io::Result<()> {
    let (columns, mut row) = (Columns::of(optimizer), Row::default());
    out.write_all(columns.names(&mut row).finish().as_bytes())?;
    for member in front {
        out.write_all(columns.values(&mut row, member).finish().as_bytes())?;
    }
    Ok(())
}

pub(super) fn write_population(optimizer: &Optimizer, out: &mut impl Write) -> io::Result<()> {
    let (columns, mut row) = (Columns::of(optimizer), Row::default());
    columns.names(&mut row).text("rank").text("crowding");
    out.write_all(row.finish().as_bytes())?;
    for member in &optimizer.population() {
        (columns.values(&mut row, member))
            .integer(member.rank() as u64)
            .number(member.crowding());
        out.write_all(row.finish().as_bytes())?;
    }
    Ok(())
}

/// A design that was not evaluated in this run has an empty `id`.
pub(super) fn write_archive(
    optimizer: &Optimizer,
    archive: &[Member<'_>],
    out: &mut impl Write,
) -> io::Result<()> {
    let (columns, mut row) = (Columns::of(optimizer), Row::default());
    out.write_all(columns.names(row.text("id")).finish().as_bytes())?;
    for member in archive {
        match member.id() {
            Some(id) => row.integer(id),
            None => row.empty(),
        };
        out.write_all(columns.values(&mut row, member).finish().as_bytes())?;
    }
    Ok(())
}

/// The columns that all three files have.
struct Columns<'a> {
    problem: &'a Problem,
    /// Each result's noise. It is empty in an exact run.
    noise: &'a [f64],
}

impl<'a> Columns<'a> {
    fn of(optimizer: &'a Optimizer) -> Self {
        let (problem, noise) = (optimizer.problem(), optimizer.noise());
        Self { problem, noise }
    }

    /// Of one item for each result, those of the noisy results.
    fn noisy<T>(&self, items: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
        let items = items.into_iter().zip(self.noise);
        items.filter_map(|(item, &noise)| (noise != 0.0).then_some(item))
    }

    fn names<'r>(&self, row: &'r mut Row) -> &'r mut Row {
        let problem = self.problem;
        row.names(problem);
        for result in self.noisy(cells::result_names(problem)) {
            row.text(&cells::error_name(problem, result));
        }
        if !self.noise.is_empty() {
            row.text(&cells::added_name(problem, "repeats"));
        }
        if problem.has_tolerances() {
            row.text(&cells::added_name(problem, "reliability"));
        }
        if problem.is_constrained() {
            row.text("violation");
        }
        row
    }

    fn values<'r>(&self, row: &'r mut Row, member: &Member<'_>) -> &'r mut Row {
        row.point(self.problem, member.variables());
        row.numbers(member.objectives())
            .numbers(member.constraints())
            .results(member.records());
        if let Some(errors) = member.errors() {
            row.optional(self.noisy(errors).map(|&it| it.is_finite().then_some(it)));
            row.integer(member.repeats());
        }
        if self.problem.has_tolerances() {
            row.optional([member.reliability().filter(|it| it.is_finite())]);
        }
        if self.problem.is_constrained() {
            row.number(member.violation());
        }
        row
    }
}
