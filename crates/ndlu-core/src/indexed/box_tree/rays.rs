//! Follows a ray from a point along each axis, to where another point first covers it.

use std::ops::ControlFlow;

use fearless_simd::{Level, Simd};

use super::tier::{Address, Lanes};
use super::{BoxTree, Workshop, key_of};
use crate::dispatch::dispatch;
use crate::points::PointId;

impl BoxTree {
    /// Breaks with a copy of `point`; or else gives, for each objective, the least value among the
    /// points that are larger in that objective alone. No point may dominate `point`.
    #[inline]
    pub(in crate::indexed) fn ceiling<const M: usize>(
        &self,
        level: Level,
        point: PointId,
        vectors: &[[f64; M]],
        workshop: &Workshop,
    ) -> ControlFlow<PointId, [f64; M]> {
        let home = workshop.homes[point as usize];
        dispatch!(level, simd => self.walk_outward(simd, home, &vectors[point as usize], vectors))
    }

    /// Starts at the point's own leaf, whose points lower the ceiling enough to rule out most nodes.
    #[inline(always)]
    fn walk_outward<S: Simd, const M: usize>(
        &self,
        simd: S,
        home: Address,
        vector: &[f64; M],
        vectors: &[[f64; M]],
    ) -> ControlFlow<PointId, [f64; M]> {
        let scales = &self.scales[..M];
        let keys = |values: &[f64; M]| std::array::from_fn(|j| key_of(scales[j], values[j]));
        let mut ceiling = [f64::INFINITY; M];
        let (key, mut top): ([f32; M], [f32; M]) = (keys(vector), keys(&ceiling));

        // For each tier, a node and those of its lanes that have not been entered.
        let mut path = self.path_around(home);
        // One bit for each tier whose lanes have been held against the ceiling as it is now.
        let (mut tier, mut sifted) = (0, 0_u32);
        while tier < self.height {
            let (nodes, (node, left)) = (&self.tiers[tier], path[tier]);
            let mut lanes = match left {
                0 => 0,
                _ if sifted >> tier & 1 == 1 => left,
                _ => left & nodes.lanes_along(simd, node, &key, &top),
            };
            if lanes == 0 {
                tier += 1;
            } else if tier > 0 {
                let child = nodes.item(Address::new(node, lanes.trailing_zeros()));
                path[tier].1 = lanes & (lanes - 1);
                sifted = (sifted | 1 << tier) & !(1 << (tier - 1));
                tier -= 1;
                path[tier] = (child, Lanes::MAX);
            } else {
                while lanes != 0 {
                    let other = nodes.item(Address::new(node, lanes.trailing_zeros()));
                    lanes &= lanes - 1;
                    if lower(&mut ceiling, vector, &vectors[other as usize]) == 0 {
                        return ControlFlow::Break(other);
                    }
                }
                (top, sifted) = (keys(&ceiling), 0);
                tier += 1;
            }
        }
        ControlFlow::Continue(ceiling)
    }
}

/// Lowers the ceiling of `vector` for `other`, and returns in how many objectives that is larger.
#[inline(always)]
fn lower<const M: usize>(ceiling: &mut [f64; M], vector: &[f64; M], other: &[f64; M]) -> u32 {
    let larger = (0..M).fold(0_u32, |bits, j| bits | u32::from(other[j] > vector[j]) << j);
    if larger.is_power_of_two() {
        let j = larger.trailing_zeros() as usize;
        ceiling[j] = ceiling[j].min(other[j]);
    }
    larger.count_ones()
}
