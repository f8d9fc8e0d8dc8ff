//! A list of the box sweep's local upper bounds, and the scan for those above a point.

use fearless_simd::{i32x16, prelude::*};

use crate::lanes::lanes_in;

const LANES: usize = 16;

/// In blocks of one column per axis. A lane past `len` is 0 on every axis, so it is above no point.
#[derive(Clone, Debug, Default)]
pub(super) struct Bounds {
    columns: Vec<Column>,
    len: usize,
}

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Column([i32; LANES]);

impl Bounds {
    pub(super) fn clear(&mut self) {
        self.columns.clear();
        self.len = 0;
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.len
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
    }

    /// Adds a bound that is 0 on every axis, and returns it.
    #[inline(always)]
    pub(super) fn push(&mut self, axes: usize) -> usize {
        if self.len.is_multiple_of(LANES) {
            (self.columns).resize(self.columns.len() + axes, Column([0; LANES]));
        }
        self.len += 1;
        self.len - 1
    }

    #[inline(always)]
    pub(super) fn push_copy(&mut self, axes: usize, bound: usize) -> usize {
        let copy = self.push(axes);
        for axis in 0..axes {
            self.set(axes, copy, axis, self.get(axes, bound, axis));
        }
        copy
    }

    #[inline(always)]
    pub(super) fn swap_remove(&mut self, axes: usize, bound: usize) {
        self.len -= 1;
        for axis in 0..axes {
            self.set(axes, bound, axis, self.get(axes, self.len, axis));
            self.set(axes, self.len, axis, 0);
        }
        self.columns.truncate(self.len.div_ceil(LANES) * axes);
    }

    /// The highest rank on an axis, or 0 if there is no bound.
    #[inline(always)]
    pub(super) fn highest<S: Simd>(&self, simd: S, axes: usize, axis: usize) -> i32 {
        let mut most = i32x16::splat(simd, 0);
        for columns in self.columns.chunks_exact(axes) {
            most = most.max(i32x16::from_slice(simd, &columns[axis].0));
        }
        most.to_array().into_iter().fold(0, i32::max)
    }

    /// Appends, in rising order, the bounds that are above `point` on every axis.
    #[inline(always)]
    pub(super) fn find_above<S: Simd>(&self, simd: S, point: &[i32], found: &mut Vec<usize>) {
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
}

#[cfg(test)]
mod tests {
    use ndlu_core::internal::dispatch;

    use super::*;
    use crate::lanes::levels;
    use crate::random::Random;

    #[test]
    fn the_bounds_above_a_point_and_the_highest_ranks_are_those_of_a_plain_list() {
        let (mut random, levels) = (Random::new(1), levels());
        for (axes, top) in [(3, 20_000), (4, 50), (4, i32::MAX), (6, 900)] {
            let (mut bounds, mut plain) = (Bounds::default(), vec![vec![top; axes]]);
            bounds.push(axes);
            (0..axes).for_each(|axis| bounds.set(axes, 0, axis, top));
            for turn in 0..3000 {
                let ranks = (0..=axes).map(|_| 1 + random.below(top as usize) as i32);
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
                let mut found = Vec::new();
                dispatch!(level, simd => bounds.find_above(simd, point, &mut found));
                let is_above = |&it: &usize| plain[it].iter().zip(point).all(|(a, b)| a > b);
                assert_eq!(found, Vec::from_iter((0..plain.len()).filter(is_above)));
                let highest = dispatch!(level, simd => bounds.highest(simd, axes, axis));
                assert_eq!(Some(highest), plain.iter().map(|it| it[axis]).max());
            }
        }
    }
}
