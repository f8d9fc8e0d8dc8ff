//! Finds the direction on which a vector has the longest projection.
//!
//! Directions have length 1, so that one is also the nearest to the vector's own direction, and a
//! k-d tree rules out most others. Rounding never decides what is ruled out: the answer is that of a
//! scan of them all, to the bit.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};
use ndlu_core::internal::dispatch;

use crate::indicators::Tree;
use crate::lanes::{Columns, LANES};

/// Up to this many directions, a scan is quicker than a tree.
const SCAN_UP_TO: usize = 256;
const LEAF: usize = 8 * LANES;
/// Far more than rounding can change a squared distance between two unit vectors.
const ROUNDING: f64 = 1e-9;
/// The projections of a vector with a smaller squared length may underflow, and so tie anywhere.
const SHORTEST: f64 = 1e-200;

/// A direction, and the length of a projection on it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Bearing {
    /// Its place in the compass's own order.
    pub(super) row: usize,
    pub(super) along: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Compass {
    level: Level,
    /// Each leaf has its part of `order` rising, so that a scan's first is the first given.
    tree: Tree,
    /// In the tree's order.
    directions: Columns,
    unit: Vec<f64>,
    /// Nodes to visit, each with the squared distance to its box.
    pending: Vec<(usize, f64)>,
}

impl Compass {
    /// `units` are one or more vectors of length 1.
    pub(super) fn new(units: &[f64], objectives: usize) -> Self {
        let is_small = units.len() <= SCAN_UP_TO * objectives;
        let leaf = if is_small { SCAN_UP_TO } else { LEAF };
        let mut tree = Tree::new(units, objectives, leaf);
        tree.order.chunks_mut(leaf).for_each(<[_]>::sort_unstable);
        let mut directions = Columns::new(objectives);
        for &given in &tree.order {
            directions.push(&units[given * objectives..][..objectives]);
        }
        Self {
            level: Level::new(),
            tree,
            directions,
            unit: vec![0.0; objectives],
            pending: Vec::new(),
        }
    }

    pub(super) fn direction(&self, row: usize) -> impl Iterator<Item = f64> {
        self.directions.row(row)
    }

    /// Of the directions with the longest projection, the first given.
    pub(super) fn nearest(&mut self, vector: &[f64]) -> Bearing {
        dispatch!(self.level, simd => self.search(simd, vector))
    }

    #[inline(always)]
    fn search<S: Simd>(&mut self, simd: S, vector: &[f64]) -> Bearing {
        if self.tree.nodes.len() == 1 {
            return self.scan(simd, 0, vector);
        }
        let squared_length: f64 = vector.iter().map(|it| it * it).sum();
        let shrink = squared_length.max(SHORTEST).sqrt().recip();
        for (unit, value) in self.unit.iter_mut().zip(vector) {
            *unit = value * shrink;
        }
        let mut best = Bearing {
            row: 0,
            along: f64::MIN,
        };
        let mut reach = f64::INFINITY;
        self.pending.push((0, 0.0));
        while let Some((mut node, mut gap)) = self.pending.pop() {
            while gap <= reach
                && let Some(second) = self.tree.nodes[node].second
            {
                let [one, other] = [node + 1, second].map(|it| (it, self.squared_gap(it)));
                let swap = other.1 < one.1;
                (node, gap) = std::hint::select_unpredictable(swap, other, one);
                (self.pending).push(std::hint::select_unpredictable(swap, one, other));
            }
            if gap > reach {
                continue;
            }
            let found = self.scan(simd, node, vector);
            let is_earlier = || self.tree.order[found.row] < self.tree.order[best.row];
            if found.along > best.along || found.along == best.along && is_earlier() {
                best = found;
                if squared_length >= SHORTEST {
                    reach = 2.0 - 2.0 * best.along * shrink + ROUNDING;
                }
            }
        }
        best
    }

    #[inline(always)]
    fn squared_gap(&self, node: usize) -> f64 {
        let (lows, highs) = self.tree.corners(node);
        let sides = lows.iter().zip(highs).zip(&self.unit);
        sides.fold(0.0, |sum, ((&low, &high), &value)| {
            let inside = if value < low { low } else { value };
            let gap = value - if inside > high { high } else { inside };
            sum + gap * gap
        })
    }

    #[inline(always)]
    fn scan<S: Simd>(&self, simd: S, leaf: usize, vector: &[f64]) -> Bearing {
        let places = &self.tree.nodes[leaf].places;
        let mut longest = f64x8::splat(simd, f64::MIN);
        let mut rows = f64x8::from_fn(simd, |lane| lane as f64);
        let mut longest_rows = f64x8::splat(simd, 0.0);
        for block in self.directions.blocks_of(places.clone()) {
            let mut along = f64x8::splat(simd, 0.0);
            for (column, &value) in block.iter().zip(vector) {
                along += f64x8::from_slice(simd, column) * value;
            }
            let longer = along.simd_gt(longest);
            longest = longer.select(along, longest);
            longest_rows = longer.select(rows, longest_rows);
            rows += LANES as f64;
        }
        let length = longest.reduce_max();
        let others = f64x8::splat(simd, f64::MAX);
        let row = longest.simd_eq(length).select(longest_rows, others);
        Bearing {
            row: places.start + row.reduce_min() as usize,
            along: length + 0.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::spread::units;
    use super::*;
    use crate::lanes::levels;
    use crate::random::Random;

    #[test]
    fn the_nearest_direction_is_the_first_that_a_plain_scan_finds_at_every_level() {
        let (mut random, levels) = (Random::new(3), levels());
        for (objectives, count) in [(2, 700), (3, 20), (3, 990), (5, 1001), (5, 4000), (9, 495)] {
            let units = units(objectives, count);
            let mut compass = Compass::new(&units, objectives);
            for turn in 0..600 {
                // Few values make ties, and some vectors point away from every direction.
                let size = [1.0, 1e100, 1e-90, 1e-170, 5e-324, -1.0][turn % 6];
                let vector = (0..objectives).map(|_| match turn % 5 {
                    0 | 1 => random.below(3) as f64 * size,
                    _ => (random.uniform() - 0.1) * size,
                });
                let vector: Vec<f64> = vector.collect();
                let mut plain = (0, f64::MIN);
                for (given, unit) in units.chunks(objectives).enumerate() {
                    let along = unit
                        .iter()
                        .zip(&vector)
                        .fold(0.0, |sum, (a, b)| sum + a * b);
                    if along > plain.1 {
                        plain = (given, along);
                    }
                }
                compass.level = levels[turn / 30 % levels.len()];
                let Bearing { row, along } = compass.nearest(&vector);
                assert_eq!((compass.tree.order[row], along), plain, "{vector:?}");
            }
        }
    }
}
