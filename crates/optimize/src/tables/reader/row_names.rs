//! Telling a header over row names, as R and pandas print it, from one that has lost a name.

use std::collections::BTreeSet;

use super::roles::names_a_counter;
use super::shape::{CellKind, Shape};
use crate::tables::cells::{Cells, Separator};

/// Whether each of `rows` has one cell more than `header`, and starts with a name of its own.
///
/// A name is in quotes, is text, or is the row's number. Any other number could be a value.
pub(super) fn are_under(header: &Shape, rows: &[Shape], text: &str, separator: Separator) -> bool {
    let is_words =
        header.has(CellKind::Text) && !header.has_values() && !header.has(CellKind::Joined);
    if !is_words || rows.iter().any(|row| row.count != header.count + 1) {
        return false;
    }
    let line = |shape: &Shape| text[shape.raw.start..].trim_start_matches(' ');
    let cells = |shape: &Shape| Cells::new(line(shape), separator);
    let first_cell = |shape: &Shape| cells(shape).next().unwrap_or_default();
    if rows.iter().map(first_cell).collect::<BTreeSet<_>>().len() < rows.len() {
        return false;
    }
    let counts_from = |start: usize| {
        let mut numbered = (start..).zip(rows);
        numbered.all(|(number, row)| first_cell(row).parse() == Ok(number))
    };
    // Under one name, `1,5` and `2,5` may be numbers with decimal commas.
    let is_numbered =
        rows.len() > 1 && header.kinds.len() > 1 && [0, 1].into_iter().any(counts_from);
    let is_labelled = rows.iter().all(|row| row.kinds[0] == CellKind::Text);
    // A header that starts with `id` seems to name the first column, and to lack another name.
    let is_unnamed = (is_numbered || is_labelled) && !names_a_counter(&first_cell(header));
    let is_quoted = |row: &Shape| line(row).starts_with('"') && !first_cell(row).starts_with('"');
    is_unnamed || rows.iter().all(is_quoted)
}
