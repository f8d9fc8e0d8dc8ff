//! The table of points that `evaluate`, `predict` and `explain` are given.

use emo::Problem;

use crate::error::Error;
use crate::runner::Runner;
use crate::tables::reader::{Points, Request, Table};

/// The table's other columns: their names, and then each point's cells.
pub(super) type Beside = Vec<Vec<String>>;

/// Each design once, however many scenarios a log has it in.
pub(super) fn read(
    runner: &Runner,
    mut table: Table,
    problem: &Problem,
    request: Request<'_>,
) -> Result<(Points, Beside), Error> {
    table.pass_over_parts(Some(problem))?;
    let request = Request {
        scenario_cells: table.scenario_cells(problem),
        ..request
    };
    let mut points = Points::read(&mut table, problem, request)?;
    points.merge_scenarios();
    points.notes().iter().for_each(|note| runner.note(note));

    let (columns, clean) = (table.columns_beside(problem), table.cleaner());
    let mut beside = vec![Vec::from_iter(
        columns.iter().map(|&it| table.name(it).to_owned()),
    )];
    let is_point = |&row: &usize| {
        points
            .rows
            .binary_search_by_key(&table.number_of(row), |it| it.number)
            .is_ok()
    };
    for row in (0..table.len()).filter(is_point) {
        let cells = Vec::from_iter(table.cells(row));
        beside.push(
            columns
                .iter()
                .map(|&it| clean(it, cells[it].clone()).into())
                .collect(),
        );
    }
    Ok((points, beside))
}
