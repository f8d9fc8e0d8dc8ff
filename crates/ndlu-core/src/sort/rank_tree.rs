//! Ranks of distinct vectors in lexicographic order, for any number of objectives.
//!
//! A vector's rank is the greatest *depth* among its dominators, a depth being a rank plus one.
//! Every vector has a fixed lane in the leaves of a k-d tree, and is entered there once its rank is
//! known. Invariant: a lane holds, for the entered vectors below it, the least key on each axis and
//! the greatest depth; 0 if there are none. A search skips lanes that cannot dominate, and lanes
//! that cannot raise the depth found so far.
//!
//! The vectors go in batches: each searches the tree, which can be done in parallel, and then the
//! earlier ones of its own batch.

use fearless_simd::prelude::*;
use fearless_simd::{Level, mask32x16, u32x16};
use rayon::prelude::*;

use super::is_parallel;
use crate::dispatch::dispatch;
use crate::dominance::Ordinal;

const LANES: usize = 16;
const BATCH: usize = 512;
/// Enough for 2³² vectors.
const MOST_TIERS: usize = 8;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Column([u32; LANES]);

impl Column {
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S) -> u32x16<S> {
        u32x16::from_slice(simd, &self.0)
    }
}

/// For each vector, its place in the order of each objective but the first. Ties go to the earlier
/// vector, so an earlier one dominates exactly if none of its keys is larger.
struct Keys {
    axes: usize,
    keys: Vec<u32>,
}

impl Keys {
    fn new(vectors: &[&[f64]], axes: usize) -> Self {
        let order = |axis: usize| -> Vec<u32> {
            let values = vectors.iter().map(|vector| Ordinal::of(vector[axis + 1]));
            let mut order: Vec<(Ordinal, u32)> = values.zip(0..).collect();
            order.sort_unstable_by_key(|&(value, _)| value);
            order
                .chunk_by_mut(|a, b| a.0 == b.0)
                .for_each(<[_]>::sort_unstable);
            order.iter().map(|&(_, index)| index).collect()
        };
        let orders: Vec<Vec<u32>> = if is_parallel(vectors.len()) {
            (0..axes).into_par_iter().map(order).collect()
        } else {
            (0..axes).map(order).collect()
        };
        let mut keys = vec![0; vectors.len() * axes];
        for (axis, order) in orders.iter().enumerate() {
            for (&index, place) in order.iter().zip(0..) {
                keys[index as usize * axes + axis] = place;
            }
        }
        Self { axes, keys }
    }

    #[inline(always)]
    fn of(&self, index: usize) -> &[u32] {
        &self.keys[index * self.axes..][..self.axes]
    }

    /// Orders (scratch, index) pairs so that each aligned run of a power of two is a k-d cell.
    fn arrange(&self, items: &mut [(u32, u32)], axis: usize) {
        if items.len() <= LANES {
            return;
        }
        for (key, index) in items.iter_mut() {
            *key = self.of(*index as usize)[axis];
        }
        let (len, next) = (items.len(), (axis + 1) % self.axes);
        let cut = len.next_power_of_two() / 2;
        items.select_nth_unstable_by_key(cut, |&(key, _)| key);
        let (lower, upper) = items.split_at_mut(cut);
        if is_parallel(len) {
            rayon::join(|| self.arrange(lower, next), || self.arrange(upper, next));
        } else {
            self.arrange(lower, next);
            self.arrange(upper, next);
        }
    }
}

/// Nodes of one height: for each, a column of depths and then a column for each axis.
struct Tier {
    axes: usize,
    columns: Vec<Column>,
}

impl Tier {
    fn new(lanes: usize, axes: usize) -> Self {
        let mut node = vec![Column([u32::MAX; LANES]); axes + 1];
        node[0] = Column([0; LANES]);
        let columns = node.repeat(lanes.div_ceil(LANES));
        Self { axes, columns }
    }

    #[inline(always)]
    fn enter(&mut self, lane: usize, key: &[u32], depth: u32) {
        let node = &mut self.columns[lane / LANES * (self.axes + 1)..];
        let lane = lane % LANES;
        node[0].0[lane] = node[0].0[lane].max(depth);
        for (column, &key) in node[1..].iter_mut().zip(key) {
            column.0[lane] = column.0[lane].min(key);
        }
    }

    /// A node's depths, with 0 in the lanes that cannot dominate the key.
    #[inline(always)]
    fn depths<S: Simd>(&self, simd: S, node: usize, key: &[u32]) -> u32x16<S> {
        let node = &self.columns[node * (self.axes + 1)..];
        let mut dominates = mask32x16::splat(simd, true);
        for (column, &key) in node[1..].iter().zip(key) {
            dominates &= column.load(simd).simd_le(key);
        }
        dominates.select(node[0].load(simd), u32x16::splat(simd, 0))
    }
}

/// The greatest depth among the entered vectors that dominate the key. The leaves are `tiers[0]`.
#[inline(always)]
fn search<S: Simd>(simd: S, tiers: &[Tier], key: &[u32]) -> u32 {
    let nothing = u32x16::splat(simd, 0);
    let mut found = 0;
    // For each tier, the node being searched and the depths of its lanes not yet entered.
    let mut path = [(0, nothing); MOST_TIERS];
    let mut tier = tiers.len() - 1;
    let (mut node, mut depths) = (0, tiers[tier].depths(simd, 0, key));
    loop {
        if tier == 1 {
            let mut lanes = depths.simd_gt(found).to_bitmask();
            let mut deepest = u32x16::splat(simd, found);
            while lanes != 0 {
                let leaf = node * LANES + lanes.trailing_zeros() as usize;
                deepest = deepest.max(tiers[0].depths(simd, leaf, key));
                lanes &= lanes - 1;
            }
            found = deepest.reduce_max();
        } else if depths.simd_gt(found).any_true() {
            // The deepest lane first, as it is the likeliest to rule out the others.
            let lane = depths
                .simd_eq(depths.reduce_max())
                .to_bitmask()
                .trailing_zeros();
            path[tier] = (
                node,
                mask32x16::from_bitmask(simd, 1 << lane).select(nothing, depths),
            );
            (tier, node) = (tier - 1, node * LANES + lane as usize);
            depths = tiers[tier].depths(simd, node, key);
            continue;
        }
        tier += 1;
        if tier == tiers.len() {
            return found;
        }
        (node, depths) = path[tier];
    }
}

/// Raises each rank of a batch, in order, above those of its dominators within the batch.
#[inline(always)]
fn settle_batch<S: Simd>(simd: S, keys: &Keys, start: usize, ranks: &mut [u32]) {
    let mut batch = Tier::new(ranks.len(), keys.axes);
    for (lane, rank) in ranks.iter_mut().enumerate() {
        let key = keys.of(start + lane);
        let mut deepest = u32x16::splat(simd, *rank);
        for node in 0..lane.div_ceil(LANES) {
            deepest = deepest.max(batch.depths(simd, node, key));
        }
        *rank = deepest.reduce_max();
        batch.enter(lane, key, *rank + 1);
    }
}

pub(super) fn ranks(vectors: &[&[f64]], level: Level) -> Vec<u32> {
    let Some(first) = vectors.first() else {
        return Vec::new();
    };
    let (len, axes) = (vectors.len(), first.len() - 1);
    let keys = Keys::new(vectors, axes);
    let mut items: Vec<(u32, u32)> = (0..len as u32).map(|index| (0, index)).collect();
    keys.arrange(&mut items, 0);
    let mut lanes = vec![0; len];
    for (&(_, index), lane) in items.iter().zip(0..) {
        lanes[index as usize] = lane;
    }
    let mut tiers = vec![Tier::new(len, axes)];
    while tiers.len() < 2 || len as u64 > (LANES as u64).pow(tiers.len() as u32) {
        tiers.push(Tier::new(len.div_ceil(LANES.pow(tiers.len() as u32)), axes));
    }

    let mut ranks = vec![0; len];
    let mut queries: Vec<(u32, usize, u32)> = Vec::new();
    for (start, ranks) in (0..).step_by(BATCH).zip(ranks.chunks_mut(BATCH)) {
        // In the tree's order, so that one search finds in the cache what the last one read.
        queries.clear();
        queries.extend((start..start + ranks.len()).map(|index| (lanes[index], index, 0)));
        queries.sort_unstable_by_key(|&(lane, ..)| lane);
        let answer = |(_, index, rank): &mut (u32, usize, u32)| {
            *rank = dispatch!(level, simd => search(simd, &tiers, keys.of(*index)));
        };
        if is_parallel(len) {
            queries.par_iter_mut().with_min_len(LANES).for_each(answer);
        } else {
            queries.iter_mut().for_each(answer);
        }
        for &(_, index, rank) in &queries {
            ranks[index - start] = rank;
        }
        dispatch!(level, simd => settle_batch(simd, &keys, start, ranks));
        for &(lane, index, _) in &queries {
            let mut lane = lane as usize;
            for tier in &mut tiers {
                tier.enter(lane, keys.of(index), ranks[index - start] + 1);
                lane /= LANES;
            }
        }
    }
    ranks
}
