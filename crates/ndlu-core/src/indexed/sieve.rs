//! The index of a small front: every point's keys, tested 32 points at a time. For a front this
//! small, that costs less than choosing among the boxes of a tree, and than keeping them.
//!
//! A key is a value shifted, scaled and rounded to 15 bits, none of which reverses an order. So, as
//! with the box tree, nothing is missed, and the caller confirms each hit in `f64`.
//!
//! Invariant: lane `i` has the keys of `points[i]`, and `lanes[points[i]]` is `i`.

use fearless_simd::prelude::*;
use fearless_simd::{Level, i16x32};

use super::keys::{MOST_AXES, Scale, Side, fit_scales, with_constant};
use crate::dispatch;
use crate::points::{PointId, Rows};

const LANES: usize = 32;
/// A lane's number fits a byte.
const CAPACITY: usize = 256;
/// Changes per point after which the points may have drifted far from the scales.
const WEAR: usize = 32;

#[derive(Clone, Debug, Default)]
pub(super) struct Sieve {
    scales: Vec<Scale>,
    /// For each block of points, one column for each axis.
    columns: Vec<[i16; LANES]>,
    points: Vec<PointId>,
    changes: usize,
}

/// Like a tiny float, with a sign, 5 bits of exponent and 9 of mantissa: a far outlier stretches
/// the scale, but leaves the other points their different keys.
#[inline(always)]
fn key(scale: Scale, value: f64) -> i16 {
    const LEAST: f64 = 1.0 / (1_u64 << 29) as f64;
    const DROPPED_BITS: u32 = 52 - 9;
    let scaled = scale.apply(value);
    let size = ((scaled.abs() + LEAST).to_bits() - LEAST.to_bits()) >> DROPPED_BITS;
    let size = size.min((1 << 14) - 1) as i16;
    if scaled < 0.0 { -size } else { size }
}

impl Sieve {
    /// A sieve for more points would soon be full.
    pub(super) const BUILT_UP_TO: usize = CAPACITY * 3 / 4;

    #[inline]
    pub(super) fn is_built(&self) -> bool {
        !self.scales.is_empty()
    }

    #[inline]
    pub(super) fn is_worn(&self) -> bool {
        self.changes > WEAR * self.points.len().max(LANES)
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.scales.clear();
    }

    /// `lanes` is shared by all sieves, and gives each point's lane in its own.
    #[inline(never)]
    pub(super) fn rebuild(
        &mut self,
        held: impl Iterator<Item = PointId>,
        points: Rows<'_>,
        lanes: &mut Vec<u8>,
    ) {
        self.points.clear();
        self.points.extend(held);
        fit_scales(&mut self.scales, self.points.iter().copied(), points);
        self.columns.clear();
        for lane in 0..self.points.len() {
            self.fill_lane(lane, points, lanes);
        }
        self.changes = 0;
    }

    /// A sieve that has no room for the point is left unbuilt.
    #[inline]
    pub(super) fn insert(&mut self, point: PointId, points: Rows<'_>, lanes: &mut Vec<u8>) {
        if self.points.len() == CAPACITY {
            return self.clear();
        }
        self.points.push(point);
        self.fill_lane(self.points.len() - 1, points, lanes);
        self.changes += 1;
    }

    #[inline]
    fn fill_lane(&mut self, lane: usize, points: Rows<'_>, lanes: &mut Vec<u8>) {
        let (point, start) = (self.points[lane], lane / LANES * self.scales.len());
        if self.columns.len() == start {
            self.columns.resize(start + self.scales.len(), [0; LANES]);
        }
        let values = self.scales.iter().zip(points.vector(point));
        for (column, (&scale, &value)) in self.columns[start..].iter_mut().zip(values) {
            column[lane % LANES] = key(scale, value);
        }
        if lanes.len() <= point as usize {
            lanes.resize(point as usize + 1, 0);
        }
        lanes[point as usize] = lane as u8;
    }

    /// Moves the last point into the lane of the one that goes.
    #[inline]
    pub(super) fn remove(&mut self, point: PointId, lanes: &mut [u8]) {
        let (lane, last) = (usize::from(lanes[point as usize]), self.points.len() - 1);
        lanes[self.points[last] as usize] = lane as u8;
        self.points.swap_remove(lane);
        let axes = self.scales.len();
        for axis in 0..axes {
            self.columns[lane / LANES * axes + axis][lane % LANES] =
                self.columns[last / LANES * axes + axis][last % LANES];
        }
        self.changes += 1;
    }

    /// Shows `visit` every point on that side of `vector`, and maybe some others, until it returns
    /// false.
    #[inline]
    pub(super) fn search(
        &self,
        level: Level,
        vector: &[f64],
        side: Side,
        mut visit: impl FnMut(PointId) -> bool,
    ) {
        let mut hits = [0; CAPACITY / LANES];
        dispatch!(level, simd => with_constant(self.scales.len(), #[inline(always)] |axes| {
            self.sift(simd, axes, vector, side, &mut hits);
        }));
        for (points, pair) in self.points.chunks(2 * LANES).zip(hits.as_chunks::<2>().0) {
            let mut lanes = u64::from(pair[0]) | u64::from(pair[1]) << LANES;
            // Lanes past the last point hold stale keys.
            while let Some(&point) = points.get(lanes.trailing_zeros() as usize) {
                if !visit(point) {
                    return;
                }
                lanes &= lanes - 1;
            }
        }
    }

    /// Sets a bit for each lane whose keys are on that side of the vector's.
    #[inline(always)]
    fn sift<S: Simd>(&self, simd: S, axes: usize, vector: &[f64], side: Side, hits: &mut [u32]) {
        let mut keys = [0; MOST_AXES];
        for (own, (&scale, &value)) in keys[..axes]
            .iter_mut()
            .zip(self.scales[..axes].iter().zip(&vector[..axes]))
        {
            *own = key(scale, value);
        }
        // A point is below if its least difference from the keys is not negative, and likewise above.
        let (floor, ceiling) = match side {
            Side::Below => (-1, i16::MIN),
            Side::Above => (i16::MAX, 1),
            Side::Both => (-1, 1),
        };
        let blocks = self.columns.chunks_exact(axes);
        for (block, hits) in blocks.zip(&mut hits[..self.points.len().div_ceil(LANES)]) {
            let mut least = i16x32::splat(simd, keys[0]) - i16x32::from_slice(simd, &block[0]);
            let mut greatest = least;
            for (column, &key) in block[1..].iter().zip(&keys[1..]) {
                let difference = i16x32::splat(simd, key) - i16x32::from_slice(simd, column);
                (least, greatest) = (least.min(difference), greatest.max(difference));
            }
            // The mask of a whole block would take `pext`, which is very slow on older AMD processors.
            let (least, greatest) = (least.split(), greatest.split());
            let first = least.0.simd_gt(floor) | greatest.0.simd_lt(ceiling);
            let second = least.1.simd_gt(floor) | greatest.1.simd_lt(ceiling);
            *hits = (first.to_bitmask() | second.to_bitmask() << (LANES / 2)) as u32;
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn keys_never_reverse_an_order_and_tell_points_apart_beside_an_outlier() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut scales = Vec::new();
        for ends in [[0.0, 1e6], [-f64::MAX, f64::MAX], [5.0, 5.0], [0.0, 5e-324]] {
            let rows = Rows {
                values: &ends,
                objectives: 1,
            };
            fit_scales(&mut scales, 0..2, rows);
            let any = (0..5_000).map(|_| f64::from_bits(rng.random()));
            let mut values: Vec<f64> = any.filter(|value| value.is_finite()).chain(ends).collect();
            values.sort_by(f64::total_cmp);
            assert!(
                values
                    .iter()
                    .map(|&value| key(scales[0], value))
                    .is_sorted()
            );
        }
        fit_scales(
            &mut scales,
            0..2,
            Rows {
                values: &[0.0, 1e6],
                objectives: 1,
            },
        );
        let keys = (0..100).map(|step| key(scales[0], f64::from(step) / 100.0));
        assert!(keys.is_sorted_by(|a, b| a < b));
    }
}
