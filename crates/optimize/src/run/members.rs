//! `front.csv`, `population.csv` and `archive.csv`.

use std::io::{self, Write};

use emo::{Member, Problem};

use crate::tables::cells::Row;

pub(super) const FRONT: &str = "front.csv";
pub(super) const POPULATION: &str = "population.csv";
pub(super) const ARCHIVE: &str = "archive.csv";

pub(super) fn write_front(
    problem: &Problem,
    front: &[Member<'_>],
    out: &mut impl Write,
) -> io::Result<()> {
    let mut row = Row::default();
    out.write_all(names(&mut row, problem).finish().as_bytes())?;
    for member in front {
        out.write_all(values(&mut row, problem, member).finish().as_bytes())?;
    }
    Ok(())
}

pub(super) fn write_population(
    problem: &Problem,
    population: &[Member<'_>],
    out: &mut impl Write,
) -> io::Result<()> {
    let mut row = Row::default();
    names(&mut row, problem).text("rank").text("crowding");
    out.write_all(row.finish().as_bytes())?;
    for member in population {
        values(&mut row, problem, member)
            .integer(member.rank() as u64)
            .number(member.crowding());
        out.write_all(row.finish().as_bytes())?;
    }
    Ok(())
}

/// A design that was not evaluated in this run has an empty `id`.
pub(super) fn write_archive(
    problem: &Problem,
    archive: &[Member<'_>],
    out: &mut impl Write,
) -> io::Result<()> {
    let mut row = Row::default();
    out.write_all(names(row.text("id"), problem).finish().as_bytes())?;
    for member in archive {
        match member.id() {
            Some(id) => row.integer(id),
            None => row.empty(),
        };
        out.write_all(values(&mut row, problem, member).finish().as_bytes())?;
    }
    Ok(())
}

/// Adds the columns that all three files have.
fn names<'a>(row: &'a mut Row, problem: &Problem) -> &'a mut Row {
    row.names(problem);
    if problem.is_constrained() {
        row.text("violation");
    }
    row
}

fn values<'a>(row: &'a mut Row, problem: &Problem, member: &Member<'_>) -> &'a mut Row {
    row.point(problem, member.variables());
    row.numbers(member.objectives())
        .numbers(member.constraints())
        .results(member.records());
    if problem.is_constrained() {
        row.number(member.violation());
    }
    row
}
