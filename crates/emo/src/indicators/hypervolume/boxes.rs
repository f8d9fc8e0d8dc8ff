//! Four or more objectives: a sweep along the last that keeps the free space of the others as boxes.
//!
//! In the other objectives, the *axes*, the space that no point so far dominates lies below a set
//! of local upper bounds. On each axis a bound rests against one point, its *support*, which is
//! below the bound on every other axis. Give each bound the box that reaches down, on each axis, to
//! the highest support of the earlier axes: these boxes tile the free space. A new point gains its
//! share of the box of each bound above it, and replaces that bound by those lowered copies that
//! keep all their other supports. This is the box decomposition of Lacour, Klamroth and Fonseca.
//!
//! Coordinates are ranks, so there are no ties, a bound names its supports, and many bounds are
//! compared at once.

use fearless_simd::{Level, dispatch, prelude::*};

use super::bounds::Bounds;
use super::exact::sorting_steps;
use super::order::Order;

/// 256 MB of bounds.
const MOST_COLUMNS: usize = 1 << 22;

#[derive(Clone, Debug, Default)]
pub(super) struct BoxSweep {
    /// Each point's rank on each axis, from 1. After the points comes one wall per axis: the
    /// reference's rank on that axis, and 0 on the others.
    ranks: Vec<i32>,
    /// By rank, then axis.
    levels: Vec<RankLevel>,
    bounds: Bounds,
    above: Vec<usize>,
    /// For the bound in hand: on each axis, the highest of the other axes' supports.
    floors: Vec<i32>,
}

#[derive(Clone, Copy, Debug, Default)]
struct RankLevel {
    value: f64,
    /// Where the point with this rank starts in `ranks`.
    owner: usize,
}

impl BoxSweep {
    /// The hypervolume of points inside the reference box, sorted by their last objective; or
    /// `None` once the steps per point so far put the whole beyond `limit`.
    pub(super) fn volume(
        &mut self,
        level: Level,
        limit: Option<u64>,
        order: &mut Order,
        sorted: &[f64],
        reference: &[f64],
    ) -> Option<f64> {
        self.start(order, sorted, reference);
        // A constant number of axes lets the compiler unroll the short loops over them.
        match reference.len() - 1 {
            3 => dispatch!(level, simd => self.sweep(simd, 3, limit, sorted, reference)),
            4 => dispatch!(level, simd => self.sweep(simd, 4, limit, sorted, reference)),
            axes => dispatch!(level, simd => self.sweep(simd, axes, limit, sorted, reference)),
        }
    }

    fn start(&mut self, order: &mut Order, sorted: &[f64], reference: &[f64]) {
        let (count, axes) = (sorted.len() / reference.len(), reference.len() - 1);
        self.ranks.clear();
        self.ranks.resize((count + axes) * axes, 0);
        self.levels.resize((count + 2) * axes, RankLevel::default());
        for axis in 0..axes {
            let rising = order.of_all(sorted, reference.len(), axis);
            let rising = rising.map(|row| (row, sorted[row * reference.len() + axis]));
            for (rank, (row, value)) in (1..).zip(rising.chain([(count + axis, reference[axis])])) {
                self.ranks[row * axes + axis] = rank as i32;
                self.levels[rank * axes + axis] = RankLevel {
                    value,
                    owner: row * axes,
                };
            }
        }
        self.floors.resize(axes, 0);
        self.bounds.reset(axes, count as i32 + 1);
    }

    #[inline(always)]
    fn sweep<S: Simd>(
        &mut self,
        simd: S,
        axes: usize,
        limit: Option<u64>,
        sorted: &[f64],
        reference: &[f64],
    ) -> Option<f64> {
        let count = sorted.len() / (axes + 1);
        let (mut volume, mut steps) = (0.0, 0);
        for (row, point) in sorted.chunks_exact(axes + 1).enumerate() {
            self.bounds
                .find_above(simd, &self.ranks[row * axes..][..axes], &mut self.above);
            steps += (self.bounds.columns() / 2 + self.above.len() * axes * (axes + 6)) as u64;
            let foreseen = || {
                (steps / (row as u64 + 1)).saturating_mul(count as u64) + sorting_steps(count, axes)
            };
            if limit.is_some_and(|limit| foreseen() > limit) {
                return None;
            }
            let mut gained = 0.0;
            // From the back, so that a removal moves only a bound that has been dealt with.
            while let Some(bound) = self.above.pop() {
                gained += self.split(axes, bound, row);
                if limit.is_some() && self.bounds.columns() > MOST_COLUMNS {
                    return None;
                }
            }
            volume += gained * (reference[axes] - point[axes]);
        }
        Some(volume)
    }

    /// Replaces a bound above the point in `row`, and returns the point's share of its box.
    #[inline(always)]
    fn split(&mut self, axes: usize, bound: usize, row: usize) -> f64 {
        let point = &self.ranks[row * axes..][..axes];
        let floors = &mut self.floors[..axes];
        floors.fill(0);
        let mut share = 1.0;
        for axis in 0..axes {
            let top = self.levels[self.bounds.get(axes, bound, axis) as usize * axes + axis];
            let floor = floors[axis];
            share *= top.value - self.levels[floor.max(point[axis]) as usize * axes + axis].value;
            for (floor, &support) in floors.iter_mut().zip(&self.ranks[top.owner..][..axes]) {
                *floor = support.max(*floor);
            }
            floors[axis] = floor;
        }

        let mut lowered = (0..axes).filter(|&axis| point[axis] > floors[axis]);
        let Some(first) = lowered.next() else {
            self.bounds.swap_remove(axes, bound);
            return share;
        };
        for axis in lowered {
            let copy = self.bounds.push_copy(axes, bound);
            self.bounds.set(axes, copy, axis, point[axis]);
        }
        self.bounds.set(axes, bound, first, point[first]);
        share
    }
}
