//! The local upper bounds of the box sweep, and the scan for those above a point.
//!
//! In a large set that scan is most of the work. It then runs over a *sketch*, which has a byte for
//! each rank and misses nothing, and its hits are confirmed. Either way it finds the same list.

use fearless_simd::{i32x16, prelude::*, u8x64};

use crate::lanes::lanes_in;

const LANES: usize = 16;
const SKETCH_LANES: usize = 64;
const SKETCH_AXES: usize = 4;
/// With fewer points, keeping a sketch costs more than it saves.
const SKETCH_FROM: i32 = 10_000;

/// In blocks of one column per axis. A lane past `len` is 0 on the first axis, so it is above no point.
#[derive(Clone, Debug, Default)]
pub(super) struct Bounds {
    columns: Vec<Column<i32, LANES>>,
    len: usize,
    /// Empty if there is none.
    sketch: Vec<Column<u8, SKETCH_LANES>>,
    /// Times this, the ranks reach almost to 2⁴⁰.
    stretch: u64,
}

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Column<T, const N: usize>([T; N]);

impl Bounds {
    pub(super) fn reset(&mut self, axes: usize, reference_rank: i32) {
        self.columns.clear();
        self.columns.resize(axes, Column([0; LANES]));
        self.sketch.clear();
        if reference_rank > SKETCH_FROM && axes <= SKETCH_AXES {
            self.sketch.resize(axes, Column([0; SKETCH_LANES]));
            self.stretch = (1 << 40) / (reference_rank as u64 + 1);
        }
        self.len = 1;
        (0..axes).for_each(|axis| self.set(axes, 0, axis, reference_rank));
    }

    /// How many columns of ranks there are.
    #[inline(always)]
    pub(super) fn columns(&self) -> usize {
        self.columns.len()
    }

    #[inline(always)]
    pub(super) fn get(&self, axes: usize, bound: usize, axis: usize) -> i32 {
        self.columns[bound / LANES * axes + axis].0[bound % LANES]
    }

    #[inline(always)]
    pub(super) fn set(&mut self, axes: usize, bound: usize, axis: usize, rank: i32) {
        self.columns[bound / LANES * axes + axis].0[bound % LANES] = rank;
        let byte = self.byte(rank);
        if let Some(column) = self.sketch.get_mut(bound / SKETCH_LANES * axes + axis) {
            column.0[bound % SKETCH_LANES] = byte;
        }
    }

    #[inline(always)]
    fn byte(&self, rank: i32) -> u8 {
        ((rank as u64).wrapping_mul(self.stretch) >> 32) as u8
    }

    #[inline(always)]
    fn copy(&mut self, axes: usize, from: usize, to: usize) {
        for axis in 0..axes {
            self.set(axes, to, axis, self.get(axes, from, axis));
        }
    }

    #[inline(always)]
    pub(super) fn push_copy(&mut self, axes: usize, bound: usize) -> usize {
        if self.len.is_multiple_of(LANES) {
            (self.columns).resize(self.columns.len() + axes, Column([0; LANES]));
            if self.sketch.len() == self.len / SKETCH_LANES * axes && !self.sketch.is_empty() {
                (self.sketch).resize(self.sketch.len() + axes, Column([0; SKETCH_LANES]));
            }
        }
        self.copy(axes, bound, self.len);
        self.len += 1;
        self.len - 1
    }

    #[inline(always)]
    pub(super) fn swap_remove(&mut self, axes: usize, bound: usize) {
        self.len -= 1;
        self.copy(axes, self.len, bound);
        self.set(axes, self.len, 0, 0);
        self.columns.truncate(self.len.div_ceil(LANES) * axes);
    }

    /// Lists, in rising order, the bounds that are above `point` on every axis.
    #[inline(always)]
    pub(super) fn find_above<S: Simd>(&self, simd: S, point: &[i32], found: &mut Vec<usize>) {
        found.clear();
        if !self.sketch.is_empty() {
            return self.find_in_sketch(simd, point, found);
        }
        for (block, columns) in self.columns.chunks_exact(point.len()).enumerate() {
            let mut above = i32x16::from_slice(simd, &columns[0].0).simd_gt(point[0]);
            for (column, &rank) in columns[1..].iter().zip(&point[1..]) {
                above &= i32x16::from_slice(simd, &column.0).simd_gt(rank);
            }
            for lane in lanes_in(above.to_bitmask()) {
                found.push(block * LANES + lane);
            }
        }
    }

    #[inline(always)]
    fn find_in_sketch<S: Simd>(&self, simd: S, point: &[i32], found: &mut Vec<usize>) {
        let axes = point.len();
        let mut floors = [u8x64::splat(simd, 0); SKETCH_AXES];
        for (floor, &rank) in floors.iter_mut().zip(point) {
            *floor = u8x64::splat(simd, self.byte(rank));
        }
        let in_use = &self.sketch[..self.len.div_ceil(SKETCH_LANES) * axes];
        for (block, columns) in in_use.chunks_exact(axes).enumerate() {
            let mut above = u8x64::from_slice(simd, &columns[0].0).simd_ge(floors[0]);
            for (column, &floor) in columns[1..].iter().zip(&floors[1..]) {
                above &= u8x64::from_slice(simd, &column.0).simd_ge(floor);
            }
            for lane in lanes_in(above.to_bitmask()) {
                found.push(block * SKETCH_LANES + lane);
            }
        }
        found.retain(|&bound| {
            let is_above = |all, axis| all & (self.get(axes, bound, axis) > point[axis]);
            bound < self.len && (0..axes).fold(true, is_above)
        });
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::Random;
    use crate::lanes::levels;

    #[test]
    fn the_bounds_above_a_point_are_those_of_a_plain_list_with_and_without_a_sketch() {
        let (mut random, levels) = (Random::new(1), levels());
        let (mut bounds, mut found) = (Bounds::default(), Vec::new());
        for (axes, top) in [(3, 20_000), (4, 50), (4, i32::MAX), (3, 10_001), (6, 900)] {
            bounds.reset(axes, top);
            let mut plain = vec![vec![top; axes]];
            for turn in 0..3000 {
                // Some ranks are close to each other, and so share a byte.
                let ranks = (0..=axes).map(|_| match random.below(3) {
                    0 => 1 + random.below(9) as i32,
                    _ => 1 + random.below(top as usize) as i32,
                });
                let ranks: Vec<i32> = ranks.collect();
                let (bound, axis) = (random.below(plain.len()), random.below(axes));
                if plain.len() > 1 && random.below(4) < [1, 3][turn / 500 % 2] {
                    bounds.swap_remove(axes, bound);
                    plain.swap_remove(bound);
                } else {
                    let copy = bounds.push_copy(axes, bound);
                    bounds.set(axes, copy, axis, ranks[axes]);
                    plain.push(plain[bound].clone());
                    plain[copy][axis] = ranks[axes];
                }
                let (point, level) = (&ranks[..axes], levels[turn % levels.len()]);
                dispatch!(level, simd => bounds.find_above(simd, point, &mut found));
                let is_above = |&it: &usize| plain[it].iter().zip(point).all(|(a, b)| a > b);
                assert_eq!(found, Vec::from_iter((0..plain.len()).filter(is_above)));
            }
        }
    }
}
