//! Finding a table's separator, header and title from its first records.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::column::folded;
use super::number;
use super::record::{Content, Record, Records};
use crate::tables::cells::{Cells, Separator, unguarded};
use crate::wording::excerpt;

const SAMPLE: usize = 200;

/// A comma also occurs within numbers and a space within text, so they lose a tie.
const SEPARATORS: [Separator; 4] = [
    Separator::Tab,
    Separator::Semicolon,
    Separator::Comma,
    Separator::Spaces,
];

#[derive(Debug)]
pub(super) struct Layout {
    pub(super) separator: Separator,
    pub(super) header: Option<Record>,
    /// A note on what was skipped above the table.
    pub(super) title: Option<String>,
    /// No row lies above this line.
    pub(super) first_line: usize,
    pub(super) width: usize,
    /// The line that the width was taken from.
    pub(super) width_line: usize,
}

impl Layout {
    /// An error's text is made to follow the file's name.
    pub(super) fn find(text: &str, expected: &[&str]) -> Result<Self, String> {
        let expected: BTreeSet<String> = expected.iter().map(|name| folded(name)).collect();
        let readings = SEPARATORS.map(|separator| Reading::new(text, separator, &expected));
        let readings = readings.iter().flatten();
        let most_covered = readings.clone().map(Reading::covered).max().unwrap_or(0);
        let best = readings.min_by_key(|it| Reverse(it.merit(most_covered)));
        best.ok_or(": it has no rows of values")?.layout(text)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Empty,
    Value,
    Missing,
    /// Values that another separator would part.
    Joined,
    Text,
}

impl Sort {
    fn of(cell: &str) -> Self {
        let is_number = |text: &str| number::parse(text).is_some();
        let are_numbers = |text: &str| {
            let pieces = text.split([',', ';', ' ', '\t', '"']);
            let mut pieces = pieces.filter(|piece| !piece.is_empty()).peekable();
            pieces.peek().is_some() && pieces.all(is_number)
        };
        let list = cell.strip_prefix('[').and_then(|it| it.strip_suffix(']'));
        if cell.is_empty() {
            Self::Empty
        } else if number::is_missing(cell) {
            Self::Missing
        } else if is_number(cell) || number::is_formatted(cell) || list.is_some_and(are_numbers) {
            Self::Value
        } else if are_numbers(cell) {
            Self::Joined
        } else {
            Self::Text
        }
    }
}

/// One record, as one separator cuts it.
struct Shape {
    record: Record,
    /// Leaves out the empty cells at the end, which `count` includes.
    sorts: Vec<Sort>,
    count: usize,
    /// How many cells hold an expected name, or one such as `f1`.
    names: usize,
    /// How many bytes its values hold.
    covered: usize,
}

impl Shape {
    fn has(&self, sort: Sort) -> bool {
        self.sorts.contains(&sort)
    }

    fn is_mostly_names(&self) -> bool {
        2 * self.names > self.sorts.len()
    }

    fn has_values(&self) -> bool {
        self.has(Sort::Value) && !self.is_mostly_names()
    }

    fn has_room_for(&self, other: &Self) -> bool {
        (self.sorts.len()..=self.count).contains(&other.sorts.len())
    }

    /// Its cells in the columns where `row` has values.
    fn above_values<'a>(&'a self, row: &'a Self) -> impl Iterator<Item = Sort> + 'a {
        let pairs = self.sorts.iter().zip(&row.sorts);
        pairs.filter_map(|(&sort, &below)| (below == Sort::Value).then_some(sort))
    }

    fn is_row_like(&self, typical: &Self) -> bool {
        let matches = self.sorts.len() == typical.sorts.len()
            && self.above_values(typical).all(|sort| sort != Sort::Text);
        self.has_values() && (matches || !self.has(Sort::Text))
    }

    fn could_head(&self, row: &Self) -> bool {
        let has_words = self.above_values(row).any(|sort| sort == Sort::Text);
        let has_numbers = self.has_values() || self.has(Sort::Joined);
        row.has_room_for(self) && !has_numbers && (has_words || self.names > 0)
    }
}

/// The start of the table, as one separator cuts it. Records are indices into `shapes`.
struct Reading {
    separator: Separator,
    shapes: Vec<Shape>,
    /// The last row of the most common width.
    typical: usize,
    first_row: Option<usize>,
    /// The records with the best claim to be the header.
    headers: Vec<usize>,
}

impl Reading {
    fn new(text: &str, separator: Separator, expected: &BTreeSet<String>) -> Option<Self> {
        let shapes = shapes(text, separator, expected);
        let has_values = shapes.iter().any(Shape::has_values);
        let rows = (0..shapes.len()).filter(|&it| shapes[it].has_values() || !has_values);
        let mut widths = BTreeMap::new();
        for row in rows.clone() {
            *widths.entry(shapes[row].sorts.len()).or_insert(0) += 1;
        }
        let typical = rows.max_by_key(|&row| widths[&shapes[row].sorts.len()])?;
        let first_row = shapes
            .iter()
            .position(|it| it.is_row_like(&shapes[typical]));

        // Under a line such as `Results`, `1,5` may be one number or two.
        let first_line = text[shapes[typical].record.start..].lines().next()?;
        let needs_name = shapes[typical].count == 1 && first_line.contains(',');
        let could_head = |&index: &usize| {
            let mut models = [Some(typical), first_row].into_iter().flatten();
            models.any(|row| shapes[index].could_head(&shapes[row]))
                && (shapes[index].names > 0 || !needs_name)
        };
        let above = 0..first_row.unwrap_or(shapes.len());
        let mut headers: Vec<usize> = above.filter(could_head).collect();
        let most_names = headers.iter().map(|&it| shapes[it].names).max();
        headers.retain(|&it| Some(shapes[it].names) == most_names);
        Some(Self {
            separator,
            shapes,
            typical,
            first_row,
            headers,
        })
    }

    fn covered(&self) -> usize {
        self.shapes.iter().map(|shape| shape.covered).sum()
    }

    /// The right separator finds a header, finds values, and leaves no values joined.
    fn merit(&self, most_covered: usize) -> (usize, bool, bool, usize) {
        let below = &self.shapes[self.headers.last().map_or(0, |header| header + 1)..];
        let count = |has: fn(&Shape) -> bool| below.iter().filter(|it| has(it)).count();
        let (with_values, joined) = (count(Shape::has_values), count(|it| it.has(Sort::Joined)));
        let signs = [
            !self.headers.is_empty(),
            self.headers.iter().any(|&it| self.shapes[it].names > 0),
            with_values > 0,
            2 * self.covered() >= most_covered,
            2 * joined < with_values.max(1),
        ];
        let signs = signs.into_iter().filter(|&sign| sign).count();
        let splits = self.shapes[self.typical].count > 1;
        (
            signs,
            splits,
            self.separator != Separator::Spaces,
            self.covered(),
        )
    }

    fn layout(&self, text: &str) -> Result<Layout, String> {
        let line = |index: usize| self.shapes[index].record.line;
        if let [.., upper, lower] = self.headers[..]
            && !(upper + 1..=lower).any(|it| self.shapes[it].record.follows_gap)
        {
            let (upper, lower) = (line(upper), line(lower));
            return Err(format!(
                ", line {lower}, column 1: this line or line {upper} could be the header; start \
                 the other one with `#`"
            ));
        }
        let header = self.headers.last().copied();
        let top = header.unwrap_or_else(|| self.lines_of_title(text));
        let model = header.or(self.first_row).unwrap_or(top);
        // Without a header, a separator at the end of a line starts a column only if a row fills it.
        let alike = self.shapes[top..]
            .iter()
            .filter(|it| it.count <= self.shapes[model].count);
        let widest = alike.map(|it| it.sorts.len()).max();
        let title = text[self.shapes[0].record.start..].lines().next();
        let title = title.filter(|_| top > 0).map(|title| {
            let (title, top) = (excerpt(title), line(top));
            format!("what is above line {top} was taken for a title: {title}")
        });
        Ok(Layout {
            separator: self.separator,
            header: header.map(|it| self.shapes[it].record),
            title,
            first_line: match header {
                Some(header) => line(header) + 1,
                None if top > 0 => line(top),
                None => 0,
            },
            width: match header {
                Some(header) => self.shapes[header].sorts.len(),
                None => widest.unwrap_or_default(),
            },
            width_line: line(model),
        })
    }

    /// With no header below it, text is a title only if it cannot be a header with the wrong
    /// number of names: it is set apart by a gap, or is a single cell.
    fn lines_of_title(&self, text: &str) -> usize {
        let Some(first_row) = self.first_row else {
            return 0;
        };
        let (above, row) = (&self.shapes[..first_row], &self.shapes[first_row]);
        let line = text[row.record.start..].lines().next().unwrap_or_default();
        let is_unclear = self.separator == Separator::Spaces || number::parse(line).is_some();
        let is_title = |it: &Shape| it.names == 0 && !row.has_room_for(it);
        let is_clear = row.record.follows_gap
            || (!is_unclear && above.iter().all(|it| it.sorts == [Sort::Text]));
        if is_clear && above.iter().all(|it| is_title(it) && !it.has_values()) {
            first_row
        } else {
            0
        }
    }
}

fn shapes(text: &str, separator: Separator, expected: &BTreeSet<String>) -> Vec<Shape> {
    let is_name = |name: String| {
        let number = name.strip_prefix('f').unwrap_or_default();
        expected.contains(&name) || number.parse::<u16>().is_ok()
    };
    let shape = |record: Record| {
        let Content::Cells { count, filled } = record.content else {
            return None;
        };
        let cells = Cells::new(&text[record.start..], separator).take(filled);
        let (mut sorts, mut names, mut covered) = (Vec::new(), 0, 0);
        for cell in cells {
            let sort = Sort::of(&cell);
            covered += if sort == Sort::Value { cell.len() } else { 0 };
            names += usize::from(sort != Sort::Value && is_name(folded(&unguarded(cell))));
            sorts.push(sort);
        }
        Some(Shape {
            record,
            sorts,
            count,
            names,
            covered,
        })
    };
    let records = Records::new(text, separator);
    records.filter_map(shape).take(SAMPLE).collect()
}
