//! Cutting a table's text into raw rows: its lines of cells and its comments, before it is known
//! which are the title, the header and the values. A quoted cell may make one span several lines.

use super::number::is_spreadsheet_error;
use crate::tables::cells::{Cells, Separator};

#[derive(Clone, Copy, Debug)]
pub(super) struct RawRow {
    /// Its offset in the text, in bytes.
    pub(super) start: usize,
    /// Counts from 1.
    pub(super) line: usize,
    pub(super) content: Content,
    /// A blank line, an empty row or a comment lies between it and the cells before.
    pub(super) follows_gap: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Content {
    Comment,
    /// A line such as `//NFE=100`, which belongs to the set below it.
    Property,
    /// `filled` leaves out the empty cells at the end.
    Cells {
        count: usize,
        filled: usize,
    },
}

/// The comments above the first line of values, each with its line number and without its `#`.
/// Lines before `first_line` do not count as values.
pub(super) fn leading_comments(
    text: &str,
    first_line: usize,
) -> impl Iterator<Item = (usize, &str)> {
    let lines = (1..).zip(text.lines().map(str::trim_start));
    let leading = lines.take_while(move |&(number, line)| {
        number < first_line
            || line.starts_with('#')
            || line.trim_matches([',', ';', ' ', '\t']).is_empty()
    });
    let comments = leading.filter(|it| it.1.starts_with('#'));
    comments.map(|(number, line)| (number, line.trim_start_matches('#').trim()))
}

/// Leaves out blank lines and rows of empty cells.
pub(super) fn raw_rows(text: &str, separator: Separator) -> impl Iterator<Item = RawRow> {
    let (mut start, mut line, mut follows_gap) = (0, 1, false);
    let all = std::iter::from_fn(move || {
        let rest = Some(&text[start..]).filter(|it| !it.is_empty())?;
        let (content, length) = measure(rest, separator);
        let raw = RawRow {
            start,
            line,
            content,
            follows_gap,
        };
        start += length;
        line += rest[..length].bytes().filter(|&it| it == b'\n').count();
        follows_gap = !matches!(content, Content::Cells { filled: 1.., .. });
        Some(raw)
    });
    all.filter(|raw| !matches!(raw.content, Content::Cells { filled: 0, .. }))
}

/// What `text` starts with, and its length.
fn measure(text: &str, separator: Separator) -> (Content, usize) {
    let line_length = || text.find('\n').map_or(text.len(), |end| end + 1);
    if is_comment(text, separator) {
        return (Content::Comment, line_length());
    }
    if is_property(text, separator) {
        return (Content::Property, line_length());
    }
    let mut cells = Cells::new(text, separator);
    let (mut count, mut filled) = (0, 0);
    for cell in cells.by_ref() {
        count += 1;
        if !cell.is_empty() {
            filled = count;
        }
    }
    let length = text.len() - cells.rest().len();
    (Content::Cells { count, filled }, length)
}

/// MOEA Framework notes a set's properties as `//NFE=100`. A path such as `//host/a` is a cell.
fn is_property(text: &str, separator: Separator) -> bool {
    let Some(rest) = text.strip_prefix("//") else {
        return false;
    };
    let mut cells = Cells::new(rest.lines().next().unwrap_or_default(), separator);
    let first = cells.next().unwrap_or_default();
    (first.is_empty() || first.contains('='))
        && (separator == Separator::Spaces || cells.all(|cell| cell.is_empty()))
}

/// A column named `#` and a spreadsheet's `#N/A` are cells.
fn is_comment(text: &str, separator: Separator) -> bool {
    if !text.trim_start_matches([' ', '\t']).starts_with('#') {
        return false;
    }
    let mut cells = Cells::new(text.lines().next().unwrap_or_default(), separator);
    let first = cells.next().unwrap_or_default();
    let is_header = first == "#"
        && matches!(separator, Separator::Comma | Separator::Semicolon)
        && cells.next().is_some_and(|name| !name.is_empty());
    !is_header && !is_spreadsheet_error(&first)
}
