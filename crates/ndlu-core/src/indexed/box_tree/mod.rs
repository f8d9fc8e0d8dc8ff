//! A tree of bounding boxes over one front, whose nodes are searched by vector compares.
//!
//! It holds keys, not values: each value is shifted, scaled and rounded to an `f32`. None of those
//! steps reverses an order, so a point that is no worse than a vector has keys that are no larger.
//! The tree is thus a filter that misses nothing, and the caller confirms each hit in `f64`. Its
//! shape never affects a result.
//!
//! Invariants: `tiers[0]` holds the leaves and `tiers[height - 1]` only the root; a branch's lane
//! has a box around every key below it. Boxes do not shrink on removal, and no node is freed: the
//! tree is rebuilt when it has seen several changes per point.

mod build;
mod rays;
mod tier;

use std::ops::ControlFlow;

use fearless_simd::{Level, Simd, dispatch};

use crate::points::{PointId, Rows};
use tier::{Address, Tier};

/// Objectives beyond this many are left to the caller's exact comparison.
const MOST_AXES: usize = 32;
/// A split leaves nodes half full, so 2³² points need fewer tiers than this.
const MOST_TIERS: usize = 12;
/// Changes per point after which a rebuild pays.
const WEAR: usize = 4;
/// Keys stay within this, so that sums of their differences are finite.
const LARGEST_KEY: f32 = 1e30;

type Key = [f32; MOST_AXES];

/// Which points a search wants, seen from a vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    /// Those no larger in any objective.
    Below,
    /// Those no smaller in any objective.
    Above,
    Both,
}

/// What the trees of all fronts share.
#[derive(Clone, Debug, Default)]
pub(super) struct Workshop {
    /// By point: its place in the leaves of its front's tree.
    homes: Vec<Address>,
    items: Vec<build::Item>,
    keys: Vec<f32>,
}

/// Maps one objective's values to keys, which span about 0 to 1 when the tree is built.
#[derive(Clone, Copy, Debug)]
struct Scale {
    origin: f64,
    factor: f64,
}

impl Scale {
    #[inline(always)]
    fn key(self, value: f64) -> f32 {
        (((value - self.origin) * self.factor) as f32).clamp(-LARGEST_KEY, LARGEST_KEY)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct BoxTree {
    scales: Vec<Scale>,
    /// Tiers from `height` on are only kept for their buffers.
    tiers: Vec<Tier>,
    height: usize,
    len_when_built: usize,
    changes: usize,
}

impl BoxTree {
    #[inline]
    pub(super) fn is_built(&self) -> bool {
        self.height > 0
    }

    /// Whether to build the tree anew, for a front that now has `len` points.
    #[inline]
    pub(super) fn is_worn(&self, len: usize) -> bool {
        !self.is_built() || self.changes > WEAR * len.min(self.len_when_built).max(tier::LANES)
    }

    /// Keeps the buffers for the next build, unless they have held a large front.
    #[inline]
    pub(super) fn clear(&mut self) {
        self.height = 0;
        if self.tiers.len() > 2 {
            self.tiers.clear();
        }
    }

    #[inline(always)]
    fn key<'a>(&self, vector: &[f64], buffer: &'a mut Key) -> &'a [f32] {
        for ((key, scale), &value) in buffer.iter_mut().zip(&self.scales).zip(vector) {
            *key = scale.key(value);
        }
        &buffer[..self.scales.len()]
    }

    /// Shows `visit` every point on that side of `vector`, and maybe some others, until it breaks.
    #[inline]
    pub(super) fn search<T>(
        &self,
        level: Level,
        vector: &[f64],
        side: Side,
        visit: impl FnMut(PointId) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        dispatch!(level, simd => self.walk(simd, vector, side, visit))
    }

    #[inline(always)]
    fn walk<S: Simd, T>(
        &self,
        simd: S,
        vector: &[f64],
        side: Side,
        mut visit: impl FnMut(PointId) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        let mut buffer = Key::default();
        let key = self.key(vector, &mut buffer);
        // For each tier above the current one, the node and those of its lanes still to enter.
        let mut path = [(0, 0); MOST_TIERS];
        let mut tier = self.height - 1;
        let (mut node, mut lanes) = (0, self.tiers[tier].lanes_on(simd, 0, key, side));
        loop {
            while lanes == 0 {
                tier += 1;
                if tier == self.height {
                    return ControlFlow::Continue(());
                }
                (node, lanes) = path[tier];
            }
            let item = self.tiers[tier].item(Address::new(node, lanes.trailing_zeros()));
            lanes &= lanes - 1;
            if tier == 0 {
                visit(item)?;
            } else {
                path[tier] = (node, lanes);
                tier -= 1;
                (node, lanes) = (item, self.tiers[tier].lanes_on(simd, item, key, side));
            }
        }
    }

    pub(super) fn insert(
        &mut self,
        level: Level,
        point: PointId,
        points: Rows<'_>,
        workshop: &mut Workshop,
    ) {
        let mut buffer = Key::default();
        let key = self.key(points.vector(point), &mut buffer);
        let mut leaf = dispatch!(level, simd => self.make_way(simd, key));
        while self.tiers[0].is_full(leaf) {
            self.split(0, leaf, workshop);
            leaf = dispatch!(level, simd => self.make_way(simd, key));
        }
        if workshop.homes.len() <= point as usize {
            workshop
                .homes
                .resize(point as usize + 1, Address::default());
        }
        workshop.homes[point as usize] = self.tiers[0].put(leaf, point, key, key);
        self.changes += 1;
    }

    /// Goes down to the leaf whose box is nearest the key, and widens the boxes on the way.
    #[inline(always)]
    fn make_way<S: Simd>(&mut self, simd: S, key: &[f32]) -> u32 {
        let mut node = 0;
        for tier in self.tiers[1..self.height].iter_mut().rev() {
            let nearest = tier.nearest(simd, node, key);
            tier.widen(nearest, key);
            node = tier.item(nearest);
        }
        node
    }

    #[inline]
    pub(super) fn remove(&mut self, point: PointId, workshop: &Workshop) {
        self.tiers[0].vacate(workshop.homes[point as usize]);
        self.changes += 1;
    }

    /// Gives a point an id that no other has.
    #[inline]
    pub(super) fn rename(&mut self, from: PointId, to: PointId, workshop: &mut Workshop) {
        let home = workshop.homes[from as usize];
        workshop.homes[to as usize] = home;
        self.tiers[0].set_item(home, to);
    }
}
