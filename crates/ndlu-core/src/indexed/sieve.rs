//! The index of a front of up to 2,048 points: every point's keys, tested 32 points at a time. At
//! that size this costs less than choosing among the boxes of a tree, and than keeping them.
//!
//! A key is a value shifted, scaled and rounded to 15 bits, none of which reverses an order. So, as
//! with the box tree, nothing is missed, and the caller confirms each hit in `f64`.
//!
//! Invariant: lane `i` has the keys of `points[i]`, and `lanes[points[i]]` is `i`.

use fearless_simd::prelude::*;
use fearless_simd::{Level, i16x32};

use super::keys::{MOST_AXES, Scale, Side, fit_scales, with_constant};
use crate::dispatch::dispatch;
use crate::points::{PointId, Rows};

const LANES: usize = 32;
/// A word has a bit for each block.
const CAPACITY: usize = 64 * LANES;
/// Changes per point after which the points may have drifted far from the scales.
const WEAR: usize = 32;
/// Scales that were fitted to some points say little about so many times as many, or as few.
const GROWTH: usize = 4;
/// Up to so many points, a sieve is quick enough even if it lets them all through.
const ALWAYS_SERVES: usize = 192;
/// A larger one is dear once its points have drifted, so it is fitted again sooner.
const LARGE_WEAR: usize = 4;
/// It is then tried on so many of its own points, and may let so many through for each.
const TRIALS: usize = 4;
const MOST_HITS: usize = 16;

#[derive(Clone, Debug, Default)]
pub(super) struct Sieve {
    scales: Vec<Scale>,
    /// For each block of points, one column for each axis.
    columns: Vec<[i16; LANES]>,
    points: Vec<PointId>,
    len_when_built: usize,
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
        let len = self.points.len();
        let wear = if len > ALWAYS_SERVES {
            LARGE_WEAR
        } else {
            WEAR
        };
        self.changes > wear * len.max(LANES)
            || len > GROWTH * self.len_when_built
            || self.len_when_built > GROWTH * len
    }

    /// Whether the keys tell the points apart. Far from a front's least values, they may not.
    pub(super) fn serves(&self, level: Level, points: Rows<'_>) -> bool {
        let (len, mut hits) = (self.points.len(), 0);
        len <= ALWAYS_SERVES || {
            for &point in self.points.iter().step_by(len.div_ceil(TRIALS)) {
                self.search(level, points.vector(point), Side::Both, |_| {
                    hits += 1;
                    true
                });
            }
            hits <= TRIALS * MOST_HITS
        }
    }

    /// Keeps the buffers for the next build, unless they have held a large front.
    #[inline]
    pub(super) fn clear(&mut self) {
        self.scales.clear();
        if self.points.capacity() > 2 * ALWAYS_SERVES {
            (self.points, self.columns) = (Vec::new(), Vec::new());
        }
    }

    /// `lanes` is shared by all sieves, and gives each point's lane in its own.
    #[inline(never)]
    pub(super) fn rebuild(
        &mut self,
        held: impl Iterator<Item = PointId>,
        points: Rows<'_>,
        lanes: &mut Vec<u16>,
    ) {
        self.points.clear();
        self.points.extend(held);
        fit_scales(&mut self.scales, self.points.iter().copied(), points);
        self.columns.clear();
        for lane in 0..self.points.len() {
            self.fill_lane(lane, points, lanes);
        }
        (self.changes, self.len_when_built) = (0, self.points.len());
    }

    /// A sieve that has no room for the point is left unbuilt.
    #[inline]
    pub(super) fn insert(&mut self, point: PointId, points: Rows<'_>, lanes: &mut Vec<u16>) {
        if self.points.len() == CAPACITY {
            return self.clear();
        }
        self.points.push(point);
        self.fill_lane(self.points.len() - 1, points, lanes);
        self.changes += 1;
    }

    #[inline]
    fn fill_lane(&mut self, lane: usize, points: Rows<'_>, lanes: &mut Vec<u16>) {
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
        lanes[point as usize] = lane as u16;
    }

    /// Moves the last point into the lane of the one that goes.
    #[inline]
    pub(super) fn remove(&mut self, point: PointId, lanes: &mut [u16]) {
        let (lane, last) = (usize::from(lanes[point as usize]), self.points.len() - 1);
        lanes[self.points[last] as usize] = lane as u16;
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
        let mut blocks = self.sift_at(level, vector, side, &mut hits);
        while blocks != 0 {
            let block = blocks.trailing_zeros() as usize;
            let mut lanes = hits[block];
            // Lanes past the last point hold stale keys.
            let points = &self.points[block * LANES..];
            let points = &points[..points.len().min(LANES)];
            while let Some(&point) = points.get(lanes.trailing_zeros() as usize) {
                if !visit(point) {
                    return;
                }
                lanes &= lanes - 1;
            }
            blocks &= blocks - 1;
        }
    }

    /// Apart from the generic code, so that it is compiled once.
    #[inline]
    fn sift_at(&self, level: Level, vector: &[f64], side: Side, hits: &mut [u32]) -> u64 {
        dispatch!(level, simd => with_constant(self.scales.len(), #[inline(always)] |axes| {
            self.sift(simd, axes, vector, side, hits)
        }))
    }

    /// Sets a bit for each lane whose keys are on that side of the vector's, and returns one for each
    /// block that has such a lane.
    #[inline(always)]
    fn sift<S: Simd>(
        &self,
        simd: S,
        axes: usize,
        vector: &[f64],
        side: Side,
        hits: &mut [u32],
    ) -> u64 {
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
        let (hits, mut found) = (&mut hits[..self.points.len().div_ceil(LANES)], 0);
        for (index, (block, hits)) in self.columns.chunks_exact(axes).zip(hits).enumerate() {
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
            found |= u64::from(*hits != 0) << index;
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn a_large_sieve_serves_unless_low_outliers_leave_the_others_one_key() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
        let mut values = Vec::new();
        for _ in 0..1_000 {
            let (x, y): (f64, f64) = (rng.random(), rng.random());
            values.extend([x, y, -x - y]);
        }
        let serves = |values: &[f64]| {
            let (mut sieve, rows) = (
                Sieve::default(),
                Rows {
                    values,
                    objectives: 3,
                },
            );
            sieve.rebuild(0..1_000, rows, &mut Vec::new());
            sieve.serves(Level::new(), rows)
        };
        assert!(serves(&values));
        values[3..6].copy_from_slice(&[-1e5, 2.0, 2.0]);
        assert!(!serves(&values));
    }

    #[test]
    fn a_sieve_that_has_outgrown_its_scales_is_worn() {
        let values = Vec::from_iter((0..100).flat_map(|it| [it, -it, 0]).map(f64::from));
        let rows = Rows {
            values: &values,
            objectives: 3,
        };
        let (mut sieve, mut lanes) = (Sieve::default(), Vec::new());
        sieve.rebuild(0..5, rows, &mut lanes);
        assert!(!sieve.is_worn());
        (5..100).for_each(|point| sieve.insert(point, rows, &mut lanes));
        assert!(sieve.is_worn());
    }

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
