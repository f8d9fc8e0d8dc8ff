//! Takes rows by the hypervolume that each adds to the others.
//!
//! The space that the other rows leave free is kept as boxes, so a row's gain is one pass over them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};
use ndlu_core::dispatch;

use crate::lanes::Columns;

/// The reference point, in every objective.
pub(super) const REFERENCE: f64 = 1.1;

/// The first `count` rows of `points`, whose values are between 0 and 1, in the order of their taking.
/// Of equal gains the earlier row is taken.
///
/// Gains only shrink as rows are taken, so a row is measured again only when its old gain is the
/// largest.
pub(super) fn by_gain(points: &[f64], objectives: usize, count: usize) -> Vec<usize> {
    let vector = |row: usize| &points[row * objectives..][..objectives];
    let mut free = FreeSpace::new(objectives);
    // A gain is not negative, so its bits order as it does. The last field says when it was measured.
    let entry = |free: &FreeSpace, row, now| (free.gain(vector(row)).to_bits(), Reverse(row), now);
    let rows = 0..points.len() / objectives;
    let mut queue: BinaryHeap<_> = rows.map(|row| entry(&free, row, 0)).collect();
    let mut taken = Vec::new();
    while taken.len() < count
        && let Some((_, Reverse(row), measured)) = queue.pop()
    {
        if measured == taken.len() {
            taken.push(row);
            free.cover(vector(row));
            free.tile();
        } else {
            queue.push(entry(&free, row, taken.len()));
        }
    }
    taken
}

/// Puts in each place of `taken`, in turn, the row that adds the most to the other places' rows. It
/// tries the `nearest` rows to the one that is there, which stays unless another adds more.
///
/// An early greedy choice did not know of the later ones, so it is seldom where they want it.
pub(super) fn exchange(points: &[f64], objectives: usize, nearest: usize, taken: &mut [usize]) {
    exchange_within(FreeSpace::new(objectives), points, nearest, taken);
}

/// `free` is what the rows outside `taken` leave. A row cannot be taken out of it again, so each half
/// works on a copy that the other half has covered.
fn exchange_within(mut free: FreeSpace, points: &[f64], nearest: usize, taken: &mut [usize]) {
    let axes = free.axes;
    let vector = |row: usize| &points[row * axes..][..axes];
    match taken {
        [] => {}
        [row] => {
            free.tile();
            let mut most = free.gain(vector(*row));
            for other in nearest_rows(points, vector(*row), nearest) {
                let gain = free.gain(vector(other));
                if gain > most {
                    (*row, most) = (other, gain);
                }
            }
        }
        _ => {
            let (first, second) = taken.split_at_mut(taken.len() / 2);
            let mut copy = free.clone();
            second.iter().for_each(|&row| copy.cover(vector(row)));
            exchange_within(copy, points, nearest, first);
            first.iter().for_each(|&row| free.cover(vector(row)));
            exchange_within(free, points, nearest, second);
        }
    }
}

/// The `count` rows nearest to `point`, in rising order of rows.
fn nearest_rows(points: &[f64], point: &[f64], count: usize) -> Vec<usize> {
    let squares = |other: &[f64]| -> f64 {
        (other.iter().zip(point))
            .map(|(a, b)| (a - b) * (a - b))
            .sum()
    };
    let distances = points
        .chunks_exact(point.len())
        .map(|it| squares(it).to_bits());
    let mut rows: Vec<(u64, usize)> = distances.zip(0..).collect();
    if count < rows.len() {
        rows.select_nth_unstable(count);
        rows.truncate(count);
    }
    let mut rows: Vec<usize> = rows.into_iter().map(|(_, row)| row).collect();
    rows.sort_unstable();
    rows
}

/// What no point dominates, as the boxes of Lacour, Klamroth and Fonseca (2017).
///
/// Each box hangs from a corner that cannot rise on any axis, because a point is in the way: that
/// axis's *support*. On each axis it reaches down to the highest support of the earlier axes. Of two
/// equal values, the later point's counts as the higher.
#[derive(Clone)]
struct FreeSpace {
    level: Level,
    axes: usize,
    /// First a wall for each axis, which lies at the reference on that axis and at 0 on the others.
    points: Vec<f64>,
    /// For each corner and axis, where the support starts in `points`.
    supports: Vec<usize>,
    /// For each box and axis, the lower and the upper edge.
    boxes: Columns,
}

impl FreeSpace {
    fn new(axes: usize) -> Self {
        let walls = (0..axes * axes).map(|at| REFERENCE * f64::from(at / axes == at % axes));
        let mut space = Self {
            level: Level::new(),
            axes,
            points: walls.collect(),
            supports: (0..axes).map(|axis| axis * axes).collect(),
            boxes: Columns::new(2 * axes),
        };
        space.tile();
        space
    }

    fn highest<'a>(&self, supports: impl Iterator<Item = &'a usize>, axis: usize) -> f64 {
        (supports.map(|start| self.points[start + axis])).fold(0.0, f64::max)
    }

    /// Replaces each corner above `point` by those lowered copies that keep their other supports.
    fn cover(&mut self, point: &[f64]) {
        let mut kept = Vec::with_capacity(self.supports.len());
        for corner in self.supports.chunks_exact(self.axes) {
            if (0..self.axes).any(|axis| self.points[corner[axis] + axis] <= point[axis]) {
                kept.extend_from_slice(corner);
                continue;
            }
            for (axis, &value) in point.iter().enumerate() {
                let (before, after) = (&corner[..axis], &corner[axis + 1..]);
                if value >= self.highest(before.iter().chain(after), axis) {
                    kept.extend(before.iter().chain([&self.points.len()]).chain(after));
                }
            }
        }
        self.supports = kept;
        self.points.extend_from_slice(point);
    }

    /// Makes the boxes match the corners. [`gain`](Self::gain) reads only the boxes.
    fn tile(&mut self) {
        let (mut boxes, mut edges) = (Columns::new(2 * self.axes), Vec::new());
        for corner in self.supports.chunks_exact(self.axes) {
            edges.clear();
            for (axis, start) in corner.iter().enumerate() {
                let low = self.highest(corner[..axis].iter(), axis);
                edges.extend([low, self.points[start + axis]]);
            }
            if edges.chunks_exact(2).all(|it| it[0] < it[1]) {
                boxes.push(&edges);
            }
        }
        self.boxes = boxes;
    }

    /// The free volume that `point` dominates.
    fn gain(&self, point: &[f64]) -> f64 {
        let sums = dispatch!(self.level, simd => {
            let zero = f64x8::splat(simd, 0.0);
            let mut sums = zero;
            for block in self.boxes.blocks() {
                let mut volumes = f64x8::splat(simd, 1.0);
                for (edges, &value) in block.chunks_exact(2).zip(point) {
                    let low = f64x8::from_slice(simd, &edges[0]).max(value);
                    let side = f64x8::from_slice(simd, &edges[1]) - low;
                    // The padding of the last block is NaN, and fails this too.
                    volumes *= side.simd_gt(0.0).select(side, zero);
                }
                sums += volumes;
            }
            sums.to_array()
        });
        sums.iter().sum()
    }
}
