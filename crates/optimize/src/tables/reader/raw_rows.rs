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
pub(super) struct RawRows<'a> {
    text: &'a str,
    separator: Separator,
    start: usize,
    line: usize,
    is_in_gap: bool,
}

impl<'a> RawRows<'a> {
    pub(super) fn new(text: &'a str, separator: Separator) -> Self {
        Self {
            text,
            separator,
            start: 0,
            line: 1,
            is_in_gap: false,
        }
    }

    /// What `text` starts with, and its length.
    fn measure(&self, text: &str) -> (Content, usize) {
        let line_length = || text.find('\n').map_or(text.len(), |end| end + 1);
        if self.is_comment(text) {
            return (Content::Comment, line_length());
        }
        if self.is_property(text) {
            return (Content::Property, line_length());
        }
        let mut cells = Cells::new(text, self.separator);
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
    fn is_property(&self, text: &str) -> bool {
        let Some(rest) = text.strip_prefix("//") else {
            return false;
        };
        let mut cells = Cells::new(rest.lines().next().unwrap_or_default(), self.separator);
        let first = cells.next().unwrap_or_default();
        (first.is_empty() || first.contains('='))
            && (self.separator == Separator::Spaces || cells.all(|cell| cell.is_empty()))
    }

    /// A column named `#` and a spreadsheet's `#N/A` are cells.
    fn is_comment(&self, text: &str) -> bool {
        if !text.trim_start_matches([' ', '\t']).starts_with('#') {
            return false;
        }
        let mut cells = Cells::new(text.lines().next().unwrap_or_default(), self.separator);
        let first = cells.next().unwrap_or_default();
        let is_header = first == "#"
            && matches!(self.separator, Separator::Comma | Separator::Semicolon)
            && cells.next().is_some_and(|name| !name.is_empty());
        !is_header && !is_spreadsheet_error(&first)
    }
}

impl Iterator for RawRows<'_> {
    type Item = RawRow;

    fn next(&mut self) -> Option<RawRow> {
        while self.start < self.text.len() {
            let rest = &self.text[self.start..];
            let (content, length) = self.measure(rest);
            let raw = RawRow {
                start: self.start,
                line: self.line,
                content,
                follows_gap: self.is_in_gap,
            };
            self.start += length;
            self.line += rest[..length].bytes().filter(|&it| it == b'\n').count();
            self.is_in_gap = !matches!(content, Content::Cells { filled: 1.., .. });
            if !matches!(content, Content::Cells { filled: 0, .. }) {
                return Some(raw);
            }
        }
        None
    }
}
