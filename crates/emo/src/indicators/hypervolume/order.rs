//! Sorting rows by one objective.

use std::cmp::Ordering;

use crate::lanes::ordinal;

/// Scratch space. An entry is a row number below the leading bits of its value's key, so the sort
/// moves single words; the few entries that agree in those bits are then compared in full.
#[derive(Clone, Debug, Default)]
pub(super) struct Order(Vec<u64>);

impl Order {
    /// `rows` of `points` by rising value in `column`, and by `tie` among equals.
    pub(super) fn of(
        &mut self,
        (points, objectives): (&[f64], usize),
        rows: impl Iterator<Item = usize>,
        column: usize,
        tie: impl Fn(usize, usize) -> Ordering,
    ) -> impl ExactSizeIterator<Item = usize> {
        let count = points.len() / objectives;
        let row_bits = count.next_power_of_two() as u64 - 1;
        let row = move |entry: &u64| (entry & row_bits) as usize;
        let key = |row: usize| ordinal(points[row * objectives + column]);
        self.0.clear();
        self.0.reserve(count);
        self.0
            .extend(rows.map(|row| key(row) & !row_bits | row as u64));
        self.sort((points, objectives), column, row_bits, &tie);
        self.0.iter().map(row)
    }

    /// Apart from the generic code, so that the sorts are compiled once.
    fn sort(
        &mut self,
        (points, objectives): (&[f64], usize),
        column: usize,
        row_bits: u64,
        tie: &dyn Fn(usize, usize) -> Ordering,
    ) {
        let row = |entry: &u64| (entry & row_bits) as usize;
        let key = |entry: &u64| ordinal(points[row(entry) * objectives + column]);
        self.0.sort_unstable();
        for close in self
            .0
            .chunk_by_mut(|a, b| a ^ b <= row_bits)
            .filter(|close| close.len() > 1)
        {
            close.sort_unstable_by(|a, b| key(a).cmp(&key(b)).then_with(|| tie(row(a), row(b))));
        }
    }

    /// Every row by rising value in `column`; among equals, the earlier row first.
    pub(super) fn of_all(
        &mut self,
        points: &[f64],
        objectives: usize,
        column: usize,
    ) -> impl Iterator<Item = usize> {
        self.of(
            (points, objectives),
            0..points.len() / objectives,
            column,
            |a, b| a.cmp(&b),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_one_ulp_apart_are_in_order_and_equal_ones_keep_theirs() {
        let values = [
            1.0_f64.next_up(),
            1.0,
            0.0,
            -1.0,
            -0.0,
            (-1.0_f64).next_down(),
            1.0,
        ];
        let rows: Vec<_> = Order::default().of_all(&values, 1, 0).collect();
        assert_eq!(rows, [5, 3, 2, 4, 1, 6, 0]);
    }
}
