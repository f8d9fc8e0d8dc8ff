//! Lists the points up to a point's ceiling, less most of those that nearer ones hide from it.
//!
//! Seen from a point, one other *hides* a third if the third is larger still, in every objective in
//! which that other is larger than the point. With five objectives most are hidden, in whole boxes.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd::{Level, f32x16, mask32x16, u32x16};

use super::tier::{Address, Lanes};
use super::{BoxTree, Workshop, key_of};
use crate::dispatch::dispatch;
use crate::indexed::keys::Side;
use crate::points::PointId;
use crate::prefetch::prefetch;

const LANES: usize = 16;
/// The first points to be found are the nearest. Later ones hide little more.
const BLOCKS: usize = 8;

/// By column, the bits of the keys of the points found so far, with minus infinity where they are
/// no larger.
struct Shadows<const M: usize> {
    blocks: [[[u32; LANES]; M]; BLOCKS],
    len: usize,
}

impl<const M: usize> Shadows<M> {
    /// With fewer objectives, too few points are hidden to pay for the search.
    const ARE_CAST: bool = M > 3;

    #[inline(always)]
    fn cast(&mut self, keys: [f32; M], is_larger: impl Fn(usize) -> bool) {
        let lane = self.len % LANES;
        if let Some(block) = self.blocks.get_mut(self.len / LANES) {
            for j in 0..M {
                // Between floats, the choice would become a branch.
                let [own, none] = [keys[j], f32::NEG_INFINITY].map(f32::to_bits);
                block[j][lane] = select_unpredictable(is_larger(j), own, none);
            }
            self.len += 1;
        }
    }

    /// Whether all is hidden whose keys are at least these. A larger key is of a larger value.
    #[inline(always)]
    fn hide<S: Simd>(&self, simd: S, keys: [f32; M]) -> bool {
        let mut hidden = mask32x16::splat(simd, false);
        for block in &self.blocks[..self.len.div_ceil(LANES)] {
            let mut hiding = mask32x16::splat(simd, true);
            for j in 0..M {
                let column: f32x16<S> = u32x16::from_slice(simd, &block[j]).bitcast();
                hiding &= column.simd_lt(keys[j]);
            }
            hidden |= hiding;
        }
        hidden.any_true()
    }
}

impl BoxTree {
    /// Appends to `near` other points that are nowhere past `ceiling`: all that none hides, and
    /// maybe more.
    #[inline]
    pub(in crate::indexed) fn list_unhidden<const M: usize>(
        &self,
        level: Level,
        (point, ceiling): (PointId, &[f64; M]),
        (vectors, workshop): (&[[f64; M]], &Workshop),
        near: &mut Vec<PointId>,
    ) {
        let (vector, home) = (&vectors[point as usize], workshop.homes[point as usize]);
        let top: [f32; M] = std::array::from_fn(|j| key_of(self.scales[j], ceiling[j]));
        let mut shadows = Shadows {
            blocks: [[[f32::INFINITY.to_bits(); LANES]; M]; BLOCKS],
            len: 0,
        };
        let (mut path, mut tier) = (self.path_around(home), 0);
        dispatch!(level, simd => {
            for (nodes, (node, left)) in self.tiers[..self.height].iter().zip(&mut path) {
                *left &= nodes.lanes_on(simd, *node, &top, Side::Below);
            }
            while tier < self.height {
                let (nodes, (node, mut left)): (_, (_, Lanes)) = (&self.tiers[tier], path[tier]);
                if tier == 0 {
                    // A leaf's points are all tested before any casts a shadow, which needs no branch.
                    let mut untested = if Shadows::<M>::ARE_CAST { left } else { 0 };
                    while untested != 0 {
                        let lane = untested.trailing_zeros();
                        let at = Address::new(node, lane);
                        prefetch(&vectors[nodes.item(at) as usize]);
                        let keys = nodes.lower_corner(at);
                        left ^= Lanes::from(shadows.hide(simd, keys)) << lane;
                        untested &= untested - 1;
                    }
                    while left != 0 {
                        let at = Address::new(node, left.trailing_zeros());
                        let other = &vectors[nodes.item(at) as usize];
                        if (0..M).fold(true, |all, j| all & (other[j] <= ceiling[j])) {
                            near.push(nodes.item(at));
                            if Shadows::<M>::ARE_CAST {
                                shadows.cast(nodes.lower_corner(at), |j| other[j] > vector[j]);
                            }
                        }
                        left &= left - 1;
                    }
                }
                if left == 0 {
                    tier += 1;
                    continue;
                }
                let at = Address::new(node, left.trailing_zeros());
                path[tier].1 &= left - 1;
                if !(Shadows::<M>::ARE_CAST && shadows.hide(simd, nodes.lower_corner(at))) {
                    let child = nodes.item(at);
                    tier -= 1;
                    path[tier] = (child, self.tiers[tier].lanes_on(simd, child, &top, Side::Below));
                }
            }
        });
    }
}
