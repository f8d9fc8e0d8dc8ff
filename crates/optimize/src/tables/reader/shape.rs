//! What the cells of a raw row look like, before it is known to be a title, the header or a row.

use std::collections::BTreeSet;

use super::failures::is_failure;
use super::names::folded;
use super::number;
use super::raw_rows::{Content, RawRow, raw_rows};
use crate::tables::cells::{Cells, Separator, unguarded};

const SAMPLE: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum CellKind {
    Empty,
    Value,
    Missing,
    /// Values that another separator would part.
    Joined,
    Text,
}

impl CellKind {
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

/// One raw row, as one separator cuts it.
pub(super) struct Shape {
    pub(super) raw: RawRow,
    /// Leaves out the empty cells at the end, which `count` includes.
    pub(super) kinds: Vec<CellKind>,
    pub(super) count: usize,
    /// How many cells hold an expected name, or one such as `f1`.
    pub(super) names: usize,
    /// How many bytes its values hold.
    pub(super) covered: usize,
    pub(super) repeats_a_word: bool,
    /// The places of its words such as `PENDING` or `failed`.
    statuses: Vec<usize>,
}

impl Shape {
    pub(super) fn has(&self, kind: CellKind) -> bool {
        self.kinds.contains(&kind)
    }

    fn is_mostly_names(&self) -> bool {
        2 * self.names > self.kinds.len()
    }

    pub(super) fn has_values(&self) -> bool {
        self.has(CellKind::Value) && !self.is_mostly_names()
    }

    pub(super) fn has_room_for(&self, other: &Self) -> bool {
        (self.kinds.len()..=self.count).contains(&other.kinds.len())
    }

    /// Its cells in the columns where `row` has values.
    fn above_values<'a>(&'a self, row: &'a Self) -> impl Iterator<Item = CellKind> + 'a {
        let pairs = self.kinds.iter().zip(&row.kinds);
        pairs.filter_map(|(&kind, &below)| (below == CellKind::Value).then_some(kind))
    }

    pub(super) fn words_above(&self, row: &Self) -> usize {
        let kinds = self.above_values(row);
        kinds.filter(|&it| it == CellKind::Text).count()
    }

    /// Whether it has such a word where `row` has a value.
    pub(super) fn has_status_above(&self, row: &Self) -> bool {
        (self.statuses.iter()).any(|&it| row.kinds.get(it) == Some(&CellKind::Value))
    }

    pub(super) fn is_row_like(&self, typical: &Self) -> bool {
        let matches = self.kinds.len() == typical.kinds.len() && self.words_above(typical) == 0;
        self.has_values() && (matches || !self.has(CellKind::Text))
    }

    pub(super) fn could_head(&self, row: &Self) -> bool {
        let has_numbers = self.has_values() || self.has(CellKind::Joined);
        row.has_room_for(self) && !has_numbers && (self.words_above(row) > 0 || self.names > 0)
    }
}

/// The shapes of the first raw rows. `expected` holds folded names.
pub(super) fn shapes(text: &str, separator: Separator, expected: &BTreeSet<String>) -> Vec<Shape> {
    let is_name = |name: String| {
        let number = name.strip_prefix('f').unwrap_or_default();
        expected.contains(&name) || number.parse::<u16>().is_ok()
    };
    let shape = |raw: RawRow| {
        let Content::Cells { count, filled } = raw.content else {
            return None;
        };
        let cells = Cells::new(&text[raw.start..], separator).take(filled);
        let (mut kinds, mut names, mut covered) = (Vec::new(), 0, 0);
        let (mut words, mut repeats_a_word, mut statuses) = (BTreeSet::new(), false, Vec::new());
        for cell in cells {
            let kind = CellKind::of(&cell);
            repeats_a_word |= kind == CellKind::Text && !words.insert(cell.clone());
            statuses.extend(is_failure(&cell).then_some(kinds.len()));
            match kind {
                CellKind::Value => covered += cell.len(),
                _ => names += usize::from(is_name(folded(&unguarded(cell)))),
            }
            kinds.push(kind);
        }
        Some(Shape {
            raw,
            kinds,
            count,
            names,
            covered,
            repeats_a_word,
            statuses,
        })
    };
    let rows = raw_rows(text, separator);
    rows.filter_map(shape).take(SAMPLE).collect()
}
