//! `optimize rank`: a table's rows, each with its rank and crowding distance.

use std::io::{self, BufWriter, Write};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use ndlu_core::{Fronts, Ranking};

use super::columns;
use crate::config::RANKINGS;
use crate::error::Error;
use crate::runner::Runner;
use crate::tables::cells::Row;
use crate::tables::reader::Table;

const ADDED: [&str; 2] = ["rank", "crowding"];

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    objectives: columns::Arguments,
    /// The method of sorting; all give the same result
    #[arg(long, value_name = "NAME", default_value = "indexed", value_parser = ranking())]
    ranking: Ranking,
}

fn ranking() -> impl TypedValueParser<Value = Ranking> {
    PossibleValuesParser::new(RANKINGS.iter().map(|it| it.0)).try_map(|name| {
        let found = RANKINGS.iter().find(|it| it.0 == name);
        found.map(|it| it.1).ok_or("unknown ranking")
    })
}

pub(super) fn main(runner: &Runner, arguments: &Arguments) -> Result<(), Error> {
    let opened = arguments.objectives.open(runner)?;
    let (mut objectives, origin) = arguments.objectives.read(runner, opened)?;
    origin.mention_constraints(runner, &mut objectives.table, &objectives.columns);
    let (points, count) = (&objectives.values, objectives.columns.len());
    let ranks = ranks(points, count, arguments.ranking).map_err(Error::input)?;
    let distances = ndlu_core::crowding_distances(points, count, &ranks).map_err(Error::input)?;
    Error::unless_closed_pipe(print(runner, &objectives.table, &ranks, &distances))
}

fn ranks(points: &[f64], count: usize, ranking: Ranking) -> Result<Vec<usize>, ndlu_core::Error> {
    if ranking == Ranking::Indexed {
        return ndlu_core::ranks(points, count);
    }
    let mut fronts = Fronts::with_ranking(count, ranking)?;
    let ids = points.chunks_exact(count).map(|point| fronts.insert(point));
    let ids: Vec<_> = ids.collect::<Result<_, _>>()?;
    ids.into_iter().map(|id| fronts.rank(id)).collect()
}

fn print(runner: &Runner, table: &Table, ranks: &[usize], distances: &[f64]) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let (mut row, columns) = (Row::default(), table.filled_columns());
    for &column in &columns {
        row.text(&carried_name(runner, table, table.name(column)));
    }
    out.write_all(row.text(ADDED[0]).text(ADDED[1]).finish().as_bytes())?;

    let clean = table.cleaner();
    let mut cells = Vec::new();
    for (index, (&rank, &distance)) in ranks.iter().zip(distances).enumerate() {
        cells.clear();
        cells.extend(table.cells(index));
        for &column in &columns {
            row.text(&clean(column, std::mem::take(&mut cells[column])));
        }
        row.integer(rank as u64).number(distance);
        out.write_all(row.finish().as_bytes())?;
    }
    out.flush()
}

/// The name under which an input column is printed: `input_rank` for `rank`, which this command
/// adds.
fn carried_name(runner: &Runner, table: &Table, name: &str) -> String {
    if !ADDED.iter().any(|added| name.eq_ignore_ascii_case(added)) {
        return name.into();
    }
    let mut renamed = format!("input_{name}");
    while table.columns_named(&[&renamed]).is_ok() {
        renamed.insert_str(0, "input_");
    }
    runner.note(format!("the input's `{name}` is kept as `{renamed}`"));
    renamed
}
