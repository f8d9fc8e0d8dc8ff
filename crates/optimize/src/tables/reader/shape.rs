//! What the cells of a record look like, before it is known to be a title, the header or a row.

use std::collections::BTreeSet;

use super::names::folded;
use super::number;
use super::record::{Content, Record, Records};
use crate::tables::cells::{Cells, Separator, unguarded};

const SAMPLE: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    Empty,
    Value,
    Missing,
    /// Values that another separator would part.
    Joined,
    Text,
}

impl Sort {
    pub(super) fn of(cell: &str) -> Self {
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
pub(super) struct Shape {
    pub(super) record: Record,
    /// Leaves out the empty cells at the end, which `count` includes.
    pub(super) sorts: Vec<Sort>,
    pub(super) count: usize,
    /// How many cells hold an expected name, or one such as `f1`.
    pub(super) names: usize,
    /// How many bytes its values hold.
    pub(super) covered: usize,
}

impl Shape {
    pub(super) fn has(&self, sort: Sort) -> bool {
        self.sorts.contains(&sort)
    }

    fn is_mostly_names(&self) -> bool {
        2 * self.names > self.sorts.len()
    }

    pub(super) fn has_values(&self) -> bool {
        self.has(Sort::Value) && !self.is_mostly_names()
    }

    pub(super) fn has_room_for(&self, other: &Self) -> bool {
        (self.sorts.len()..=self.count).contains(&other.sorts.len())
    }

    /// Its cells in the columns where `row` has values.
    fn above_values<'a>(&'a self, row: &'a Self) -> impl Iterator<Item = Sort> + 'a {
        let pairs = self.sorts.iter().zip(&row.sorts);
        pairs.filter_map(|(&sort, &below)| (below == Sort::Value).then_some(sort))
    }

    pub(super) fn is_row_like(&self, typical: &Self) -> bool {
        let matches = self.sorts.len() == typical.sorts.len()
            && self.above_values(typical).all(|sort| sort != Sort::Text);
        self.has_values() && (matches || !self.has(Sort::Text))
    }

    pub(super) fn could_head(&self, row: &Self) -> bool {
        let has_words = self.above_values(row).any(|sort| sort == Sort::Text);
        let has_numbers = self.has_values() || self.has(Sort::Joined);
        row.has_room_for(self) && !has_numbers && (has_words || self.names > 0)
    }
}

/// The shapes of the first records. `expected` holds folded names.
pub(super) fn shapes(text: &str, separator: Separator, expected: &BTreeSet<String>) -> Vec<Shape> {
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
