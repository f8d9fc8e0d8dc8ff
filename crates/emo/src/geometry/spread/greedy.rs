//! Takes rows by the hypervolume that each adds to the others.
//!
//! The space that the other rows leave free is kept as boxes, so a row's gain is one pass over them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};
use ndlu_core::internal::dispatch;

use crate::geometry::order::least;
use crate::geometry::undominated::Tiling;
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
    let mut tiling = Tiling::new(0.0, &vec![REFERENCE; objectives]);
    let mut free = FreeSpace::of(&tiling, objectives);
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
            tiling.cover(vector(row));
            free = FreeSpace::of(&tiling, objectives);
        } else {
            queue.push(entry(&free, row, taken.len()));
        }
    }
    taken
}

/// Puts in each place of `taken`, in turn, the row that adds the most to the other places' rows. It
/// tries the `nearest` rows to the one that is there, which stays unless another adds more.
///
/// An early greedy choice did not know of the later ones, so a row nearby often adds more.
pub(super) fn exchange(points: &[f64], objectives: usize, nearest: usize, taken: &mut [usize]) {
    let tiling = Tiling::new(0.0, &vec![REFERENCE; objectives]);
    exchange_within(tiling, (points, objectives), nearest, taken);
}

/// `tiling` is what the rows outside `taken` leave. A row cannot be taken out of it again, so each half
/// works on a copy that the other half has covered.
fn exchange_within(
    mut tiling: Tiling,
    (points, axes): (&[f64], usize),
    nearest: usize,
    taken: &mut [usize],
) {
    let vector = |row: usize| &points[row * axes..][..axes];
    match taken {
        [] => {}
        [row] => {
            let free = FreeSpace::of(&tiling, axes);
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
            let mut copy = tiling.clone();
            second.iter().for_each(|&row| copy.cover(vector(row)));
            exchange_within(copy, (points, axes), nearest, first);
            first.iter().for_each(|&row| tiling.cover(vector(row)));
            exchange_within(tiling, (points, axes), nearest, second);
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
    let distances = points.chunks_exact(point.len()).map(squares);
    let mut rows = Vec::from_iter(least(distances.zip(0..), count).iter().map(|it| it.1));
    rows.sort_unstable();
    rows
}

/// A tiling's boxes, laid out so that a gain is measured in eight of them at once.
struct FreeSpace {
    level: Level,
    /// For each box and axis, the lower and the upper edge.
    boxes: Columns,
}

impl FreeSpace {
    fn of(tiling: &Tiling, axes: usize) -> Self {
        let (mut boxes, mut edges) = (Columns::new(2 * axes), Vec::new());
        tiling.each_box(|sides| {
            edges.clear();
            edges.extend(sides.as_flattened().iter().map(|&it| tiling.edge(it)));
            boxes.push(&edges);
        });
        let level = Level::new();
        Self { level, boxes }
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
