//! The nodes of one height of a box tree, stored by column so that one compare tests many lanes.
//!
//! A leaf's lane holds a point's key; a branch's lane holds a child's lower and upper corners.
//! Invariant: a vacant lane has NaN in its first column of each corner, so no compare picks it.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask32x16};

use super::Key;
use crate::dominance::Relation;
use crate::indexed::keys::Side;

pub(super) const LANES: usize = 32;

/// One bit for each lane.
pub(super) type Lanes = u32;

/// Breaks ties between boxes that hold a key in favour of the smaller.
const SIZE_PENALTY: f32 = 1.0 / 256.0;

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Column([f32; LANES]);

impl Column {
    #[inline(always)]
    fn halves<S: Simd>(&self, simd: S) -> [f32x16<S>; 2] {
        let (first, second) = self.0.split_at(LANES / 2);
        [
            f32x16::from_slice(simd, first),
            f32x16::from_slice(simd, second),
        ]
    }
}

#[inline(always)]
fn bits<S: Simd>([first, second]: [mask32x16<S>; 2]) -> Lanes {
    (first.to_bitmask() | second.to_bitmask() << (LANES / 2)) as Lanes
}

/// The lanes that are no larger than the key in every column if `BELOW`, or else no smaller.
#[inline(always)]
fn on_side<S: Simd, const BELOW: bool>(
    simd: S,
    columns: &[Column],
    key: &[f32],
) -> [mask32x16<S>; 2] {
    let mut lanes = [mask32x16::splat(simd, true); 2];
    for (column, &key) in columns[..key.len()].iter().zip(key) {
        let values = column.halves(simd);
        for half in 0..2 {
            lanes[half] &= if BELOW {
                values[half].simd_le(key)
            } else {
                values[half].simd_ge(key)
            };
        }
    }
    lanes
}

/// A lane of a node.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Address {
    pub(super) node: u32,
    lane: u32,
}

impl Address {
    #[inline(always)]
    pub(super) fn new(node: u32, lane: u32) -> Self {
        Self { node, lane }
    }

    #[inline(always)]
    pub(super) fn lane(self) -> usize {
        self.lane as usize % LANES
    }
}

#[derive(Clone, Debug)]
struct Node {
    used: Lanes,
    parent: Address,
    /// Points in a leaf, nodes of the tier below in a branch.
    items: [u32; LANES],
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tier {
    axes: usize,
    /// Where a node's upper corners start among its columns: 0 in leaves, whose corners coincide.
    upper: usize,
    columns: Vec<Column>,
    nodes: Vec<Node>,
}

impl Tier {
    pub(super) fn reset(&mut self, axes: usize, holds_leaves: bool) {
        self.axes = axes;
        self.upper = if holds_leaves { 0 } else { axes };
        self.columns.clear();
        self.nodes.clear();
    }

    pub(super) fn len(&self) -> u32 {
        self.nodes.len() as u32
    }

    pub(super) fn add_node(&mut self) -> u32 {
        let len = self.columns.len() + self.axes + self.upper;
        self.columns.resize(len, Column([f32::NAN; LANES]));
        self.nodes.push(Node {
            used: 0,
            parent: Address::default(),
            items: [0; LANES],
        });
        self.len() - 1
    }

    #[inline(always)]
    fn start(&self, node: u32) -> usize {
        node as usize * (self.axes + self.upper)
    }

    /// A node's lower and upper columns, axis by axis.
    #[inline(always)]
    fn corners(&self, node: u32) -> impl Iterator<Item = (&Column, &Column)> {
        let columns = &self.columns[self.start(node)..][..self.axes + self.upper];
        columns.iter().zip(&columns[self.upper..])
    }

    #[inline(always)]
    pub(super) fn item(&self, at: Address) -> u32 {
        self.nodes[at.node as usize].items[at.lane()]
    }

    /// Puts the items in some lanes of a node at the start of `room`, and may overwrite the rest.
    #[inline(always)]
    pub(super) fn list_items(&self, node: u32, mut lanes: Lanes, room: &mut [u32; LANES]) {
        let items = &self.nodes[node as usize].items;
        // In fours, so that the number of rounds is mostly the same.
        for four in room.as_chunks_mut::<4>().0 {
            for item in four {
                *item = items[lanes.trailing_zeros() as usize % LANES];
                lanes &= lanes.wrapping_sub(1);
            }
            if lanes == 0 {
                break;
            }
        }
    }

    #[inline]
    pub(super) fn set_item(&mut self, at: Address, item: u32) {
        self.nodes[at.node as usize].items[at.lane()] = item;
    }

    #[inline]
    pub(super) fn is_full(&self, node: u32) -> bool {
        self.nodes[node as usize].used == Lanes::MAX
    }

    pub(super) fn parent(&self, node: u32) -> Address {
        self.nodes[node as usize].parent
    }

    pub(super) fn set_parent(&mut self, node: u32, parent: Address) {
        self.nodes[node as usize].parent = parent;
    }

    /// The lanes that may hold a point on that side of the key.
    #[inline(always)]
    pub(super) fn lanes_on<S: Simd>(&self, simd: S, node: u32, key: &[f32], side: Side) -> Lanes {
        let columns = &self.columns[self.start(node)..][..key.len() + self.upper];
        let (lows, highs) = (columns, &columns[self.upper..]);
        bits(match side {
            Side::Below => on_side::<S, true>(simd, lows, key),
            Side::Above => on_side::<S, false>(simd, highs, key),
            Side::Both => {
                let (below, above) = (
                    on_side::<S, true>(simd, lows, key),
                    on_side::<S, false>(simd, highs, key),
                );
                [below[0] | above[0], below[1] | above[1]]
            }
        })
    }

    /// How a leaf's point stands to the key, if its keys are all smaller or all larger.
    #[inline(always)]
    pub(super) fn strict_relation(&self, at: Address, key: &[f32]) -> Option<Relation> {
        let (mut smaller, mut larger) = (true, true);
        let columns = &self.columns[at.node as usize * key.len()..][..key.len()];
        for (column, &key) in columns.iter().zip(key) {
            smaller &= column.0[at.lane()] < key;
            larger &= column.0[at.lane()] > key;
        }
        (smaller | larger)
            .then_some([Relation::Dominated, Relation::Dominates][usize::from(smaller)])
    }

    /// The lanes that may hold a point no larger than `top`, and larger than `key` on at most one
    /// axis.
    #[inline(always)]
    pub(super) fn lanes_along<S: Simd, const M: usize>(
        &self,
        simd: S,
        node: u32,
        key: &[f32; M],
        top: &[f32; M],
    ) -> Lanes {
        let lows = &self.columns[self.start(node)..][..M];
        // The lanes that are larger on no axis so far, and those that are still in question.
        let mut never_larger = [mask32x16::splat(simd, true); 2];
        let mut wanted = never_larger;
        for axis in 0..M {
            let low = lows[axis].halves(simd);
            for half in 0..2 {
                let no_larger = low[half].simd_le(key[axis]);
                wanted[half] &= no_larger | (never_larger[half] & low[half].simd_le(top[axis]));
                never_larger[half] &= no_larger;
            }
        }
        bits(wanted)
    }

    /// The lane of a branch whose box has least to grow to hold the key.
    #[inline(always)]
    pub(super) fn nearest<S: Simd>(&self, simd: S, node: u32, key: &[f32]) -> Address {
        let mut costs = [f32x16::splat(simd, 0.0); 2];
        let (lows, highs) = self.columns[self.start(node)..][..2 * key.len()].split_at(key.len());
        for ((low, high), &key) in lows.iter().zip(highs).zip(key) {
            let (low, high, key) = (
                low.halves(simd),
                high.halves(simd),
                f32x16::splat(simd, key),
            );
            for half in 0..2 {
                let outside = (low[half] - key).max(key - high[half]).max(0.0);
                costs[half] += outside + (high[half] - low[half]) * SIZE_PENALTY;
            }
        }
        let vacant = f32x16::splat(simd, f32::INFINITY);
        for cost in &mut costs {
            *cost = cost.is_nan().select(vacant, *cost);
        }
        let least = costs[0].min(costs[1]).reduce_min();
        let lanes = bits([costs[0].simd_eq(least), costs[1].simd_eq(least)]);
        Address::new(node, lanes.trailing_zeros())
    }

    /// Makes a branch's box hold the key.
    #[inline(always)]
    pub(super) fn widen(&mut self, at: Address, key: &[f32]) {
        let start = self.start(at.node);
        let (lows, highs) = self.columns[start..][..2 * key.len()].split_at_mut(key.len());
        for ((low, high), &key) in lows.iter_mut().zip(highs).zip(key) {
            let (low, high) = (&mut low.0[at.lane()], &mut high.0[at.lane()]);
            *low = if key < *low { key } else { *low };
            *high = if key > *high { key } else { *high };
        }
    }

    /// Puts an item in a node that is not full.
    #[inline(always)]
    pub(super) fn put(&mut self, node: u32, item: u32, low: &[f32], high: &[f32]) -> Address {
        let Node { used, items, .. } = &mut self.nodes[node as usize];
        let at = Address::new(node, used.trailing_ones());
        *used |= 1 << at.lane();
        items[at.lane()] = item;
        self.set_box(at, low, high);
        at
    }

    #[inline(always)]
    pub(super) fn set_box(&mut self, at: Address, low: &[f32], high: &[f32]) {
        let start = self.start(at.node);
        let (lows, highs) = self.columns[start..][..self.axes + self.upper].split_at_mut(self.axes);
        for (column, &key) in lows.iter_mut().zip(low) {
            column.0[at.lane()] = key;
        }
        for (column, &key) in highs.iter_mut().zip(high) {
            column.0[at.lane()] = key;
        }
    }

    #[inline]
    pub(super) fn vacate(&mut self, at: Address) {
        self.nodes[at.node as usize].used &= !(1 << at.lane());
        let start = self.start(at.node);
        self.columns[start].0[at.lane()] = f32::NAN;
        self.columns[start + self.upper].0[at.lane()] = f32::NAN;
    }

    #[inline(always)]
    pub(super) fn lower_corner<const M: usize>(&self, at: Address) -> [f32; M] {
        let lows = &self.columns[self.start(at.node)..][..M];
        std::array::from_fn(|axis| lows[axis].0[at.lane()])
    }

    /// The corners of one lane's box.
    pub(super) fn box_at(&self, at: Address) -> (Key, Key) {
        let (mut lows, mut highs) = (Key::default(), Key::default());
        for (axis, (low, high)) in self.corners(at.node).enumerate() {
            (lows[axis], highs[axis]) = (low.0[at.lane()], high.0[at.lane()]);
        }
        (lows, highs)
    }

    /// The corners of the box around a whole node.
    pub(super) fn box_around(&self, node: u32) -> (Key, Key) {
        let (mut lows, mut highs) = (Key::default(), Key::default());
        let used = self.nodes[node as usize].used;
        for (axis, (low, high)) in self.corners(node).enumerate() {
            let (mut least, mut most, mut rest) = (f32::INFINITY, f32::NEG_INFINITY, used);
            while rest != 0 {
                let lane = rest.trailing_zeros() as usize;
                rest &= rest - 1;
                let (low, high) = (low.0[lane], high.0[lane]);
                least = if low < least { low } else { least };
                most = if high > most { high } else { most };
            }
            (lows[axis], highs[axis]) = (least, most);
        }
        (lows, highs)
    }

    /// The lanes of a full node that lie in its upper half along its widest axis.
    pub(super) fn upper_half(&self, node: u32) -> [Address; LANES / 2] {
        let (lows, highs) = self.box_around(node);
        let axis = widest_axis(&lows[..self.axes], &highs);
        let start = self.start(node) + axis;
        let (low, high) = (&self.columns[start].0, &self.columns[start + self.upper].0);
        let mut lanes: [(f32, u32); LANES] =
            std::array::from_fn(|lane| (low[lane] + high[lane], lane as u32));
        lanes.select_nth_unstable_by(LANES / 2, |a, b| a.0.total_cmp(&b.0));
        std::array::from_fn(|index| Address::new(node, lanes[LANES / 2 + index].1))
    }
}

pub(super) fn widest_axis(lows: &[f32], highs: &[f32]) -> usize {
    let width = |axis: usize| highs[axis] - lows[axis];
    let wider = |a, b| if width(b) > width(a) { b } else { a };
    (1..lows.len()).fold(0, wider)
}
