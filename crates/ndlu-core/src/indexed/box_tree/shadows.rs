//! Lists the points up to a point's ceiling, less most of those that nearer ones hide from it.
//!
//! Seen from a point, one other *hides* a third if the third is larger still, in every objective in
//! which that other is larger than the point. With five objectives most are hidden, in whole boxes.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f32x16, mask32x16};

use super::tier::{Address, Lanes};
use super::{BoxTree, Workshop, key_of};
use crate::dispatch;
use crate::indexed::keys::Side;
use crate::points::PointId;

const LANES: usize = 16;
/// The first points to be found are the nearest. Later ones hide little more.
const BLOCKS: usize = 8;

/// By column, the keys of the points found so far, with minus infinity where they are no larger.
struct Shadows<const M: usize> {
    blocks: [[[f32; LANES]; M]; BLOCKS],
    len: usize,
}

impl<const M: usize> Shadows<M> {
    /// With fewer objectives, too few points are hidden to pay for the search.
    const ARE_CAST: bool = M > 3;

    #[inline(always)]
    fn cast(&mut self, keys: [f32; M], is_larger: impl Fn(usize) -> bool) {
        if let Some(block) = self.blocks.get_mut(self.len / LANES) {
            for j in 0..M {
                block[j][self.len % LANES] =
                    [f32::NEG_INFINITY, keys[j]][usize::from(is_larger(j))];
            }
            self.len += 1;
        }
    }

    /// Whether all is hidden whose keys are at least these. A larger key is of a larger value.
    #[inline(always)]
    fn hide<S: Simd>(&self, simd: S, keys: [f32; M]) -> bool {
        for pair in &self.blocks.as_chunks::<2>().0[..self.len.div_ceil(2 * LANES)] {
            let mut hiding = [mask32x16::splat(simd, true); 2];
            for (hiding, block) in hiding.iter_mut().zip(pair) {
                for j in 0..M {
                    *hiding &= f32x16::from_slice(simd, &block[j]).simd_lt(keys[j]);
                }
            }
            if (hiding[0] | hiding[1]).any_true() {
                return true;
            }
        }
        false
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
            blocks: [[[f32::INFINITY; LANES]; M]; BLOCKS],
            len: 0,
        };
        let (mut path, mut tier) = (self.path_around(home), 0);
        dispatch!(level, simd => {
            for (nodes, (node, left)) in self.tiers[..self.height].iter().zip(&mut path) {
                *left &= nodes.lanes_on(simd, *node, &top, Side::Below);
            }
            while tier < self.height {
                let (nodes, (node, left)): (_, (_, Lanes)) = (&self.tiers[tier], path[tier]);
                if left == 0 {
                    tier += 1;
                    continue;
                }
                path[tier].1 &= left - 1;
                let at = Address::new(node, left.trailing_zeros());
                let (item, keys) = (nodes.item(at), nodes.lower_corner(at));
                if Shadows::<M>::ARE_CAST && shadows.hide(simd, keys) {
                    continue;
                }
                if tier > 0 {
                    tier -= 1;
                    path[tier] = (item, self.tiers[tier].lanes_on(simd, item, &top, Side::Below));
                    continue;
                }
                let other = &vectors[item as usize];
                if (0..M).fold(true, |all, j| all & (other[j] <= ceiling[j])) {
                    near.push(item);
                    if Shadows::<M>::ARE_CAST {
                        shadows.cast(keys, |j| other[j] > vector[j]);
                    }
                }
            }
        });
    }
}
