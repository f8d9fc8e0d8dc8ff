//! Takes rows one by one, each time the one that adds the most hypervolume.
//!
//! The space that the rows so far leave free is kept as boxes, so a row's gain is one pass over them.
//! Gains only shrink as rows are taken, so a row is measured again only when its old gain is the
//! largest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};

use crate::lanes::Columns;

/// The reference point, in every objective.
pub(super) const REFERENCE: f64 = 1.1;

/// The first `count` rows of `points`, whose values are between 0 and 1, in the order of their taking.
/// Of equal gains the earlier row is taken.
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
        } else {
            queue.push(entry(&free, row, taken.len()));
        }
    }
    taken
}

/// What no point dominates, as the boxes of Lacour, Klamroth and Fonseca (2017).
///
/// Each box hangs from a corner that cannot rise on any axis, because a point is in the way: that
/// axis's *support*. On each axis it reaches down to the highest support of the earlier axes. Of two
/// equal values, the later point's counts as the higher.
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
        self.tile();
    }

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
