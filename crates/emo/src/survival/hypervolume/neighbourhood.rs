//! Finds a member's neighbours through the index of its front.
//!
//! The index gives its *ceiling*: in each objective, the best value among the members that are
//! worse in that objective only. No member past the ceiling is a neighbour, so there are only the
//! few up to it to sift.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, mask64x8};
use ndlu_core::RowIndex;

use crate::lanes::{LANES, lanes_in};

#[derive(Debug, Clone)]
pub(super) struct Neighbourhood<const M: usize> {
    pub(super) level: Level,
    pub(super) point: [f64; M],
    /// Infinite where nothing bounds the member.
    pub(super) ceiling: [f64; M],
    /// The corners that no other dominates, each with the slot of a member that makes it.
    pub(super) corners: Vec<([f64; M], usize)>,
    /// The slots of the members up to the ceiling.
    near: Vec<u32>,
    /// Their corners by column, padded with NaN.
    blocks: Vec<[[f64; LANES]; M]>,
    /// For each block, the lanes that no corner is known to cover.
    uncovered: Vec<u64>,
}

impl<const M: usize> Neighbourhood<M> {
    pub(super) fn new() -> Self {
        Self {
            level: Level::new(),
            point: [0.0; M],
            ceiling: [0.0; M],
            corners: Vec::new(),
            near: Vec::new(),
            blocks: Vec::new(),
            uncovered: Vec::new(),
        }
    }

    pub(super) fn find(&mut self, index: &mut RowIndex<M>, slot: usize) {
        self.point = index.vectors()[slot];
        self.ceiling = index.surroundings(slot, &mut self.near);
        self.blocks.clear();
        self.uncovered.clear();
        for slots in self.near.chunks(LANES) {
            let mut block = [[f64::NAN; LANES]; M];
            for (lane, &slot) in slots.iter().enumerate() {
                let vector = &index.vectors()[slot as usize];
                (0..M).for_each(|j| block[j][lane] = self.point[j].max(vector[j]));
            }
            self.blocks.push(block);
            self.uncovered.push((1 << slots.len()) - 1);
        }
        dispatch!(self.level, simd => self.sift(simd));
    }

    /// The corners that cut into the box from the member to its ceiling.
    pub(super) fn corners_inside(&self) -> impl Iterator<Item = &[f64; M]> {
        let corners = self.corners.iter().map(|(corner, _)| corner);
        corners.filter(|corner| corner.iter().zip(&self.ceiling).all(|(it, top)| it < top))
    }

    /// A ceiling for the region past one of the corners, above which a third member dominates.
    pub(super) fn ceiling_of(&self, corner: &[f64; M]) -> [f64; M] {
        dispatch!(self.level, simd => self.lowest_above(simd, corner))
    }

    #[inline(always)]
    fn sift<S: Simd>(&mut self, simd: S) {
        for place in 0..self.near.len() {
            let (home, lane) = (place / LANES, place % LANES);
            if self.uncovered[home] >> lane & 1 == 0 {
                continue;
            }
            let corner = &self.blocks[home];
            for (block, uncovered) in self.blocks.iter().zip(&mut self.uncovered) {
                let mut covered = mask64x8::splat(simd, true);
                for j in 0..M {
                    covered &= f64x8::from_slice(simd, &block[j]).simd_ge(corner[j][lane]);
                }
                *uncovered &= !covered.to_bitmask();
            }
            self.uncovered[home] |= 1 << lane;
        }
        self.corners.clear();
        for (home, (block, &uncovered)) in self.blocks.iter().zip(&self.uncovered).enumerate() {
            for lane in lanes_in(uncovered) {
                let corner = std::array::from_fn(|j| block[j][lane]);
                (self.corners).push((corner, self.near[home * LANES + lane] as usize));
            }
        }
    }

    #[inline(always)]
    fn lowest_above<S: Simd>(&self, simd: S, corner: &[f64; M]) -> [f64; M] {
        let mut lowest = [f64x8::splat(simd, f64::INFINITY); M];
        for block in &self.blocks {
            let mut no_worse = [mask64x8::splat(simd, true); M];
            for j in 0..M {
                no_worse[j] = f64x8::from_slice(simd, &block[j]).simd_le(corner[j]);
            }
            for j in 0..M {
                let values = f64x8::from_slice(simd, &block[j]);
                let mut lowers = values.simd_lt(lowest[j]) & !no_worse[j];
                for other in (0..M).filter(|&other| other != j) {
                    lowers &= no_worse[other];
                }
                lowest[j] = lowers.select(values, lowest[j]);
            }
        }
        let mut ceiling = [0.0; M];
        for j in 0..M {
            ceiling[j] = lowest[j].reduce_min();
        }
        ceiling
    }
}
