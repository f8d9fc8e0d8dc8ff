//! The one reader of tables of points, in the forms in which people and other tools save them.
//!
//! A table keeps its text and where each row starts, and cuts a row into cells on demand.

mod column;
mod layout;
mod number;
mod objectives;
mod points;
mod record;

#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Read};
use std::path::Path;

use crate::decoding;
use crate::error::Error;
use crate::tables::cells::{Cells, Separator};
use crate::wording::{counted, excerpt};
use column::Column;
use layout::Layout;
pub(crate) use points::Points;
use record::{Content, Record, Records};

/// Names the file, and the line and column where there is one.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct TableError(String);

impl From<TableError> for Error {
    fn from(error: TableError) -> Self {
        Self::input(error)
    }
}

#[derive(Debug)]
pub(crate) struct Table {
    source: String,
    text: String,
    separator: Separator,
    header_line: Option<usize>,
    columns: Vec<Column>,
    rows: Vec<Row>,
    /// The first row of each run of rows that no blank line or comment divides.
    set_starts: Vec<usize>,
    notes: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
struct Row {
    start: usize,
    line: usize,
}

impl Table {
    /// Reads a file, or standard input for `-`. Names that the caller will look for, in `expected`,
    /// help to tell the header from a title.
    pub(crate) fn read(path: &Path, expected: &[&str]) -> Result<Self, TableError> {
        let (source, bytes) = if path == Path::new("-") {
            let mut bytes = Vec::new();
            let read = io::stdin().read_to_end(&mut bytes);
            ("standard input".into(), read.map(|_| bytes))
        } else {
            (path.display().to_string(), std::fs::read(path))
        };
        let bytes = bytes.map_err(|cause| TableError(format!("cannot read {source}: {cause}")))?;
        Self::parse(source, bytes, expected)
    }

    pub(crate) fn parse(
        source: String,
        bytes: Vec<u8>,
        expected: &[&str],
    ) -> Result<Self, TableError> {
        let text = decoding::decode(bytes)
            .map_err(|cause| TableError(format!("cannot read {source}: {cause}")))?;
        let layout = Layout::find(&text.content, expected)
            .map_err(|cause| TableError(format!("{source}{cause}")))?;
        let mut table = Self {
            source,
            text: text.content,
            separator: layout.separator,
            header_line: layout.header.map(|header| header.line),
            columns: Vec::new(),
            rows: Vec::new(),
            set_starts: Vec::new(),
            notes: Vec::new(),
        };
        if text.is_windows_1252 {
            table.note("it is not UTF-8, so its text was read as Windows-1252");
        }
        if let Some(title) = &layout.title {
            table.note(title);
        }
        table.index_rows(&layout)?;
        table.name_columns(&layout);
        table.note_total();
        Ok(table)
    }

    fn index_rows(&mut self, layout: &Layout) -> Result<(), TableError> {
        let mut columns = vec![Column::default(); layout.width];
        let mut comments = Vec::new();
        for record in Records::new(&self.text, self.separator) {
            match record.content {
                _ if record.line < layout.first_line => continue,
                Content::Comment => {
                    comments.push(record);
                    continue;
                }
                Content::Cells { count, filled }
                    if count < layout.width || filled > layout.width =>
                {
                    return Err(self.ragged(&record, filled.max(count.min(layout.width)), layout));
                }
                Content::Cells { .. } => {}
            }
            if record.follows_gap || self.rows.is_empty() {
                self.set_starts.push(self.rows.len());
            }
            let cells = Cells::new(&self.text[record.start..], self.separator);
            for (column, cell) in columns.iter_mut().zip(cells) {
                column.observe(self.rows.len(), &cell);
            }
            let (start, line) = (record.start, record.line);
            self.rows.push(Row { start, line });
        }
        self.columns = columns;
        if self.rows.is_empty() {
            return Err(self.error("it has no rows of values"));
        }
        comments.iter().try_for_each(|it| self.check_comment(it))
    }

    fn ragged(&self, record: &Record, found: usize, layout: &Layout) -> TableError {
        let (column, fault) = if found < layout.width {
            (found + 1, "is missing")
        } else {
            (layout.width + 1, "is one too many")
        };
        let (model, width) = (layout.width_line, layout.width);
        let advice = if layout.header.is_none() && record.line < model {
            "; if it is a title, start it with `#`"
        } else {
            ""
        };
        TableError(format!(
            "{}, line {}, column {column}: the cell {fault}; this line has {}, and line {model} has \
             {width}{advice}",
            self.source,
            record.line,
            counted(found, "cell"),
        ))
    }

    /// A row whose label starts with `#` must not vanish as a comment.
    fn check_comment(&self, comment: &Record) -> Result<(), TableError> {
        let line = self.text[comment.start..]
            .lines()
            .next()
            .unwrap_or_default();
        let cells: Vec<_> = Cells::new(line, self.separator).collect();
        let fits = |(column, cell): (&Column, &Cow<'_, str>)| {
            !column.is_numeric() || number::parse(cell).is_some()
        };
        let is_label = cells[0].len() > 1 && !cells[0].starts_with("# ");
        let could_be_row = cells.len() >= self.columns.len().max(2)
            && !self.columns[0].is_numeric()
            && self.columns.iter().zip(&cells).all(fits);
        if !(is_label && could_be_row) {
            return Ok(());
        }
        Err(TableError(format!(
            "{}, line {}, column 1: {} could start a row or a comment; put it in quotes, or put a \
             space after the `#`",
            self.source,
            comment.line,
            excerpt(&cells[0]),
        )))
    }

    fn name_columns(&mut self, layout: &Layout) {
        if let Some(header) = layout.header {
            let names = Cells::new(&self.text[header.start..], self.separator);
            for (column, name) in self.columns.iter_mut().zip(names) {
                column.name = crate::tables::cells::unguarded(name).into_owned();
            }
            return;
        }
        let mut objectives = 0;
        for (number, column) in (1..).zip(&mut self.columns) {
            column.name = if column.is_numeric() {
                objectives += 1;
                format!("f{objectives}")
            } else {
                format!("column{number}")
            };
        }
    }

    /// The word may also be a design's name, so the row is kept.
    fn note_total(&mut self) {
        let last = self.len() - 1;
        let words = ["total", "grand total", "sum", "mean", "average"];
        let is_total = |cell: &str| words.contains(&column::folded(cell).trim_end_matches(':'));
        let total = self
            .cells(last)
            .find(|cell| is_total(cell))
            .map(|cell| excerpt(&cell));
        if let Some(total) = total {
            let line = self.rows[last].line;
            self.note(format!(
                "line {line} says {total}, but is read as a point like any other"
            ));
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn name(&self, column: usize) -> &str {
        &self.columns[column].name
    }

    /// The columns that hold anything, be it only a name.
    pub(crate) fn filled_columns(&self) -> Vec<usize> {
        let is_filled = |&index: &usize| {
            let is_named = self.header_line.is_some() && !self.name(index).is_empty();
            is_named || !self.columns[index].is_empty()
        };
        (0..self.columns.len()).filter(is_filled).collect()
    }

    /// One cell for each column.
    pub(crate) fn cells(&self, row: usize) -> impl Iterator<Item = Cow<'_, str>> {
        let cells = Cells::new(&self.text[self.rows[row].start..], self.separator);
        cells.take(self.columns.len())
    }

    /// The rows of each set. Blank lines and comments divide sets.
    pub(crate) fn sets(&self) -> impl ExactSizeIterator<Item = std::ops::Range<usize>> {
        self.set_starts
            .iter()
            .enumerate()
            .map(|(set, &start)| start..self.set_starts.get(set + 1).copied().unwrap_or(self.len()))
    }

    /// What the user should know about how the table was read.
    pub(crate) fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }

    pub(crate) fn note(&mut self, note: impl Display) {
        self.notes.push(format!("{}: {note}", self.source));
    }

    pub(crate) fn error(&self, cause: impl Display) -> TableError {
        TableError(format!("{}: {cause}", self.source))
    }

    fn cell_error(&self, row: usize, column: usize, cause: impl Display) -> TableError {
        let (source, line, number) = (&self.source, self.rows[row].line, column + 1);
        let (row, name) = (row + 1, excerpt(self.name(column)));
        TableError(format!(
            "{source}, line {line} (row {row}), column {number} ({name}): {cause}"
        ))
    }
}
