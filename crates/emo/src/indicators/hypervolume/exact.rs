//! Exact hypervolume: puts the points in order, and picks the method by the number of objectives.

use fearless_simd::Level;

use super::boxes::BoxSweep;
use super::staircase::Staircase;
use super::{inside, subsets};

/// Scratch space for exact hypervolumes. Once it has grown to fit, a call allocates nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct ExactVolume {
    order: Order,
    /// The points inside the reference box, by their last objective.
    sorted: Vec<f64>,
    corners: Vec<f64>,
    staircase: Staircase,
    boxes: BoxSweep,
}

impl ExactVolume {
    /// The exact hypervolume, whatever it costs. `points` are whole and finite, and all minimized.
    pub(crate) fn of(&mut self, points: &[f64], reference: &[f64]) -> f64 {
        self.within(None, points, reference)
            .expect("only a limit on steps stops the sweep")
    }

    /// The exact hypervolume, or `None` if there are four or more objectives and it is on course
    /// to take more than `steps`.
    pub(super) fn within(
        &mut self,
        steps: Option<u64>,
        points: &[f64],
        reference: &[f64],
    ) -> Option<f64> {
        self.at_level(Level::new(), steps, points, reference)
    }

    pub(super) fn at_level(
        &mut self,
        level: Level,
        steps: Option<u64>,
        points: &[f64],
        reference: &[f64],
    ) -> Option<f64> {
        let objectives = reference.len();
        let affordable = |cost: u64| objectives <= 3 || steps.is_none_or(|steps| cost <= steps);
        self.order.0.clear();
        self.order.0.extend(
            inside(points, reference).map(|(row, point)| entry(point[objectives - 1], row)),
        );
        let count = self.order.0.len();
        if count == 0 {
            return Some(0.0);
        }
        if !affordable(sorting_steps(count, objectives)) {
            return None;
        }
        self.sort(points, objectives);
        match *reference {
            [limit] => Some(limit - self.sorted[0]),
            [right, top] => Some(area(&self.sorted, right, top)),
            [x, y, z] => Some(
                self.staircase
                    .volume(&mut self.order, &self.sorted, [x, y, z]),
            ),
            _ if subsets::suit(count, objectives)
                && affordable(subsets::steps(count, objectives)) =>
            {
                Some(subsets::volume(&self.sorted, reference, &mut self.corners))
            }
            _ => self
                .boxes
                .volume(level, steps, &mut self.order, &self.sorted, reference),
        }
    }

    /// Ties are settled by the other objectives, so that the sums do not depend on the input's order.
    fn sort(&mut self, points: &[f64], objectives: usize) {
        let point = |entry: &u128| &points[row(*entry) * objectives..][..objectives];
        let keys = |entry: &u128| point(entry).iter().map(|&value| key(value));
        self.order.0.sort_unstable();
        for ties in self
            .order
            .0
            .chunk_by_mut(|a, b| a >> 64 == b >> 64)
            .filter(|ties| ties.len() > 1)
        {
            ties.sort_unstable_by(|a, b| keys(a).cmp(keys(b)));
        }
        self.sorted.clear();
        self.sorted.extend(self.order.0.iter().flat_map(point));
    }
}

pub(super) fn sorting_steps(points: usize, objectives: usize) -> u64 {
    (points as u64).saturating_mul(30 * objectives as u64)
}

/// Scratch space for sorting rows by one objective: each entry is a value's key, then its row.
#[derive(Clone, Debug, Default)]
pub(super) struct Order(Vec<u128>);

impl Order {
    /// The rows by rising `values`; among equals, the earlier row first.
    pub(super) fn of(&mut self, values: impl Iterator<Item = f64>) -> impl Iterator<Item = usize> {
        self.0.clear();
        self.0
            .extend(values.enumerate().map(|(row, value)| entry(value, row)));
        self.0.sort_unstable();
        self.0.iter().map(|&entry| row(entry))
    }
}

/// An integer that sorts as the value does, with -0 equal to 0.
fn key(value: f64) -> u64 {
    let bits = (value + 0.0).to_bits();
    bits ^ (((bits as i64 >> 63) as u64) | 1 << 63)
}

fn entry(value: f64, row: usize) -> u128 {
    u128::from(key(value)) << 64 | row as u128
}

fn row(entry: u128) -> usize {
    entry as u64 as usize
}

/// Two objectives, by rising second: each point adds the strip to the left of all before it.
fn area(sorted: &[f64], mut right: f64, top: f64) -> f64 {
    let mut area = 0.0;
    for point in sorted.chunks_exact(2) {
        if point[0] < right {
            area += (right - point[0]) * (top - point[1]);
            right = point[0];
        }
    }
    area
}
