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

use fearless_simd::{Level, prelude::*};
use ndlu_core::internal::dispatch;

use super::bound_tree::BoundTree;
use super::bounds::Bounds;
use super::exact::sorting_steps;
use super::order::Order;

/// 256 MB of bounds.
const MOST_RANKS: usize = 1 << 26;
/// With fewer points, one list of bounds is scanned as fast as a tree.
pub(super) const TREE_FROM: usize = 10_000;
/// Stands for a number of axes that is known only at run time.
const ANY: usize = 0;

#[derive(Clone, Debug, Default)]
pub(super) struct BoxSweep {
    /// Each point's rank on each axis, from 1. After the points comes one wall per axis: the
    /// reference's rank on that axis, and 0 on the others.
    ranks: Vec<i32>,
    /// By rank, then axis.
    levels: Vec<RankLevel>,
    tree: BoundTree,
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

/// What a sweep has cost so far.
struct Tally {
    steps: u64,
    bounds: usize,
    most_bounds: usize,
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
            3 => dispatch!(level, simd => self.sweep::<_, 3>(simd, limit, sorted, reference)),
            4 => dispatch!(level, simd => self.sweep::<_, 4>(simd, limit, sorted, reference)),
            _ => dispatch!(level, simd => self.sweep::<_, ANY>(simd, limit, sorted, reference)),
        }
    }

    fn start(&mut self, order: &mut Order, sorted: &[f64], reference: &[f64]) {
        let (count, axes) = (sorted.len() / reference.len(), reference.len() - 1);
        self.ranks.clear();
        self.ranks.resize((count + axes) * axes, 0);
        self.levels.resize((count + 2) * axes, RankLevel::default());
        for axis in 0..axes {
            // Among equal values, a later point that ranks lower clears away the earlier ones' bounds.
            // Sets without a tree keep the other order, as `SmallSweep` does, since `hypervolume`
            // survival depends on their last bits.
            let tie = |a: usize, b: usize| {
                if count < TREE_FROM {
                    a.cmp(&b)
                } else {
                    b.cmp(&a)
                }
            };
            let rising = order.of((sorted, reference.len()), 0..count, axis, tie);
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
        self.tree.reset(axes, count as i32 + 1);
    }

    #[inline(always)]
    fn axes<const AXES: usize>(&self) -> usize {
        if AXES == ANY { self.floors.len() } else { AXES }
    }

    #[inline(always)]
    fn sweep<S: Simd, const AXES: usize>(
        &mut self,
        simd: S,
        limit: Option<u64>,
        sorted: &[f64],
        reference: &[f64],
    ) -> Option<f64> {
        let axes = self.axes::<AXES>();
        let count = sorted.len() / (axes + 1);
        let mut tree = std::mem::take(&mut self.tree);
        let (mut ranks, mut waiting) = (Vec::new(), Vec::new());
        let mut volume = 0.0;
        let mut tally = Tally {
            steps: 0,
            bounds: 1,
            most_bounds: limit.map_or(usize::MAX, |_| MOST_RANKS / axes),
        };
        for (row, point) in sorted.chunks_exact(axes + 1).enumerate() {
            let mut gained = 0.0;
            if count < TREE_FROM {
                self.cover::<_, AXES>(simd, (tree.only_leaf(), row), &mut gained, &mut tally);
            } else {
                self.ranks[row * axes..][..axes].clone_into(&mut ranks);
                let scanned = tree.visit(
                    simd,
                    &ranks,
                    &mut waiting,
                    #[inline(always)]
                    |leaf: &mut Bounds| {
                        self.cover::<_, AXES>(simd, (leaf, row), &mut gained, &mut tally)
                    },
                );
                tally.steps += scanned as u64 / 2;
            }
            let foreseen = || {
                (tally.steps / (row as u64 + 1)).saturating_mul(count as u64)
                    + sorting_steps(count, axes)
            };
            if tally.bounds > tally.most_bounds || limit.is_some_and(|limit| foreseen() > limit) {
                return None;
            }
            volume += gained * (reference[axes] - point[axes]);
        }
        self.tree = tree;
        Some(volume)
    }

    /// Replaces those of `bounds` that are above the point in `row`, and adds the point's share of
    /// their boxes to `gained`. False if there are none. It stops short if the bounds grow too many.
    #[inline(always)]
    fn cover<S: Simd, const AXES: usize>(
        &mut self,
        simd: S,
        (bounds, row): (&mut Bounds, usize),
        gained: &mut f64,
        tally: &mut Tally,
    ) -> bool {
        let axes = self.axes::<AXES>();
        self.above.clear();
        bounds.find_above(simd, &self.ranks[row * axes..][..axes], &mut self.above);
        let found = self.above.len();
        tally.steps += (bounds.columns() / 2 + found * axes * (axes + 6)) as u64;
        let elsewhere = tally.bounds - bounds.len();
        // From the back, so that a removal moves only a bound that has been dealt with.
        while tally.bounds <= tally.most_bounds
            && let Some(bound) = self.above.pop()
        {
            *gained += self.split(axes, bounds, bound, row);
            tally.bounds = elsewhere + bounds.len();
        }
        found > 0
    }

    /// Replaces a bound above the point in `row`, and returns the point's share of its box.
    #[inline(always)]
    fn split(&mut self, axes: usize, bounds: &mut Bounds, bound: usize, row: usize) -> f64 {
        let point = &self.ranks[row * axes..][..axes];
        let floors = &mut self.floors[..axes];
        floors.fill(0);
        let mut share = 1.0;
        for axis in 0..axes {
            let top = self.levels[bounds.get(axes, bound, axis) as usize * axes + axis];
            let floor = floors[axis];
            share *= top.value - self.levels[floor.max(point[axis]) as usize * axes + axis].value;
            for (floor, &support) in floors.iter_mut().zip(&self.ranks[top.owner..][..axes]) {
                *floor = support.max(*floor);
            }
            floors[axis] = floor;
        }

        let mut lowered = (0..axes).filter(|&axis| point[axis] > floors[axis]);
        let Some(first) = lowered.next() else {
            bounds.swap_remove(axes, bound);
            return share;
        };
        for axis in lowered {
            let copy = bounds.push_copy(axes, bound);
            bounds.set(axes, copy, axis, point[axis]);
        }
        bounds.set(axes, bound, first, point[first]);
        share
    }
}
