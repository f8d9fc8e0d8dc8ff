//! Finds a member's neighbours through the index of its front.
//!
//! The index gives its *ceiling*: in each objective, the best value among the members that are
//! worse in that objective only. No member past the ceiling is a neighbour, and the index leaves
//! out most others that are none, so there are only a few to sift.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8, mask64x8};
use ndlu_core::internal::{RowIndex, dispatch};

use crate::lanes::{LANES, greater, lanes_in};

#[derive(Debug, Clone)]
pub(super) struct Neighbourhood<const M: usize> {
    pub(super) level: Level,
    pub(super) point: [f64; M],
    /// Infinite where nothing bounds the member.
    pub(super) ceiling: [f64; M],
    /// The corners that no other dominates, each with the slot of a member that makes it.
    pub(super) corners: Vec<([f64; M], usize)>,
    /// The slots of the members that may be neighbours.
    near: Vec<u32>,
    /// Corners by column, padded with NaN.
    blocks: Vec<[[f64; LANES]; M]>,
    /// For each block, the lanes that another corner is known to cover.
    covered: Vec<u64>,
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
            covered: Vec::new(),
        }
    }

    pub(super) fn find(&mut self, index: &mut RowIndex<M>, slot: usize) {
        self.point = index.vectors()[slot];
        self.ceiling = index.surroundings(slot, &mut self.near);
        self.corners.clear();
        self.corners.extend(self.near.iter().map(|&slot| {
            let vector = &index.vectors()[slot as usize];
            (
                std::array::from_fn(|j| greater(vector[j], self.point[j])),
                slot as usize,
            )
        }));
        self.lay_out_corners();
        dispatch!(self.level, simd => self.sift(simd));
    }

    /// After `find`, this leaves only the neighbours for `ceiling_of` to look at.
    pub(super) fn lay_out_corners(&mut self) {
        self.blocks.clear();
        (self.blocks).resize(self.corners.len().div_ceil(LANES), [[f64::NAN; LANES]; M]);
        for (place, (corner, _)) in self.corners.iter().enumerate() {
            let block = &mut self.blocks[place / LANES];
            (0..M).for_each(|j| block[j][place % LANES] = corner[j]);
        }
    }

    /// The corners that cut into the box from the member to its ceiling.
    pub(super) fn corners_inside(&self) -> impl Iterator<Item = &[f64; M]> {
        let corners = self.corners.iter().map(|(corner, _)| corner);
        corners.filter(|corner| corner.iter().zip(&self.ceiling).all(|(it, top)| it < top))
    }

    /// Shows `visit` each corner that is below `limit` in every objective, and its place.
    #[inline(always)]
    pub(super) fn each_below(&self, limit: &[f64; M], mut visit: impl FnMut(usize, &[f64; M])) {
        dispatch!(self.level, simd => for (group, blocks) in self.blocks.chunks(64 / LANES).enumerate() {
            let mut found = 0;
            for (index, block) in blocks.iter().enumerate() {
                let mut below = mask64x8::splat(simd, true);
                for j in 0..M {
                    below &= f64x8::from_slice(simd, &block[j]).simd_lt(limit[j]);
                }
                found |= below.to_bitmask() << (index * LANES);
            }
            for place in lanes_in(found).map(|lane| group * 64 + lane) {
                visit(place, &self.corners[place].0);
            }
        });
    }

    /// A ceiling for the region past one of the corners, above which a third member dominates.
    pub(super) fn ceiling_of(&self, corner: &[f64; M]) -> [f64; M] {
        dispatch!(self.level, simd => self.lowest_above(simd, corner))
    }

    #[inline(always)]
    fn sift<S: Simd>(&mut self, simd: S) {
        self.covered.clear();
        self.covered.resize(self.blocks.len(), 0);
        for (place, &(corner, _)) in self.corners.iter().enumerate() {
            let (home, lane) = (place / LANES, place % LANES);
            if self.covered[home] >> lane & 1 == 1 {
                continue;
            }
            for (block, known) in self.blocks.iter().zip(&mut self.covered) {
                let mut covered = mask64x8::splat(simd, true);
                for j in 0..M {
                    covered &= f64x8::from_slice(simd, &block[j]).simd_ge(corner[j]);
                }
                *known |= covered.to_bitmask();
            }
            self.covered[home] &= !(1 << lane);
        }
        let mut kept = 0;
        for place in 0..self.corners.len() {
            self.corners[kept] = self.corners[place];
            kept += usize::from(self.covered[place / LANES] >> (place % LANES) & 1 == 0);
        }
        self.corners.truncate(kept);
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
