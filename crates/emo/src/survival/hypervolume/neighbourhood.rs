//! Finds a member's neighbours by two vector scans of its front.
//!
//! The first finds its *ceiling*: in each objective, the best value among the members that are
//! worse in that objective only. No member past the ceiling is a neighbour, so the second scan has
//! only the few up to it to sift.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, mask64x8};

use crate::lanes::{Columns, LANES, lanes_in};
pub(super) use crate::limits::HYPERVOLUME_SURVIVAL_OBJECTIVES as MOST;

/// Places past the number of objectives are unused.
type Vector = [f64; MOST];

#[derive(Debug, Clone, Default)]
pub(super) struct Neighbourhood {
    pub(super) point: Vector,
    /// Infinite where nothing bounds the member.
    pub(super) ceiling: Vector,
    /// The corners that no other dominates, each with the slot of a member that makes it. They are
    /// sorted, so that a volume's rounding does not depend on the slots.
    corners: Vec<(Vector, usize)>,
}

impl Neighbourhood {
    pub(super) fn find(&mut self, level: Level, points: &mut Columns, slot: usize) {
        for (value, stored) in self.point.iter_mut().zip(points.row(slot)) {
            *value = stored;
        }
        // Hides the member from its own scans.
        points.set(slot, &[f64::NAN; MOST]);
        dispatch!(level, simd => match points.width() {
            3 => self.scan::<_, 3>(simd, points),
            4 => self.scan::<_, 4>(simd, points),
            _ => self.scan::<_, MOST>(simd, points),
        });
        points.set(slot, &self.point);
    }

    pub(super) fn slots(&self) -> impl Iterator<Item = usize> {
        self.corners.iter().map(|&(_, slot)| slot)
    }

    /// The corners that cut into the box from the member to its ceiling.
    pub(super) fn corners_inside(&self) -> impl Iterator<Item = &Vector> {
        let corners = self.corners.iter().map(|(corner, _)| corner);
        corners.filter(|corner| corner.iter().zip(&self.ceiling).all(|(it, top)| it < top))
    }

    #[inline(always)]
    fn scan<S: Simd, const M: usize>(&mut self, simd: S, points: &Columns) {
        self.find_ceiling::<S, M>(simd, points);
        self.corners.clear();
        for (index, block) in points.blocks().enumerate() {
            let mut within = mask64x8::splat(simd, true);
            for (column, &top) in block[..M].iter().zip(&self.ceiling) {
                within &= f64x8::from_slice(simd, column).simd_le(top);
            }
            for lane in lanes_in(within.to_bitmask()) {
                let mut corner = self.point;
                for (value, column) in corner.iter_mut().zip(&block[..M]) {
                    *value = value.max(column[lane]);
                }
                self.sift::<M>(corner, index * LANES + lane);
            }
        }
        (self.corners).sort_unstable_by(|a, b| a.0.partial_cmp(&b.0).expect("values are finite"));
    }

    /// A copy of the member counts as worse in each objective alone, which leaves an empty box.
    #[inline(always)]
    fn find_ceiling<S: Simd, const M: usize>(&mut self, simd: S, points: &Columns) {
        let mut lowest = [f64x8::splat(simd, f64::INFINITY); M];
        for block in points.blocks() {
            let mut no_worse = [mask64x8::splat(simd, true); M];
            for j in 0..M {
                no_worse[j] = f64x8::from_slice(simd, &block[j]).simd_le(self.point[j]);
            }
            for j in 0..M {
                let values = f64x8::from_slice(simd, &block[j]);
                let mut lowers = values.simd_lt(lowest[j]);
                for other in (0..M).filter(|&other| other != j) {
                    lowers &= no_worse[other];
                }
                lowest[j] = lowers.select(values, lowest[j]);
            }
        }
        self.ceiling = [f64::INFINITY; MOST];
        for (top, lowest) in self.ceiling.iter_mut().zip(lowest) {
            *top = lowest.reduce_min();
        }
    }

    #[inline(always)]
    fn sift<const M: usize>(&mut self, corner: Vector, slot: usize) {
        let covers = |a: &Vector, b: &Vector| (0..M).fold(true, |all, j| all & (a[j] <= b[j]));
        if !self.corners.iter().any(|(kept, _)| covers(kept, &corner)) {
            self.corners.retain(|(kept, _)| !covers(&corner, kept));
            self.corners.push((corner, slot));
        }
    }
}
