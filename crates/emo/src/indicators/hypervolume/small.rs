//! The box sweep for a small set with four or five objectives, as `hypervolume` survival measures
//! several times a step.
//!
//! On such a set, [`BoxSweep`](super::boxes::BoxSweep) spends most of its time on mispredicted
//! branches. Here ranks are counted rather than sorted for, a rank is a byte and a bound is a word,
//! and a bound is split without a branch. Without it, a step with five objectives and 100 members
//! takes over a tenth longer.
//!
//! Invariant: points and bounds come in the same order as there, so a volume has the same bits.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8, u32x16, u64x8};
use ndlu_core::internal::dispatch;

use super::exact::Pivot;
use super::subsets;
use crate::lanes::greater;

/// A rank, the reference's included, leaves the top bit of its byte free.
pub(super) const MOST_POINTS: usize = 126;
const RANKS: usize = 128;
const MOST_AXES: usize = 4;
/// The general sweep counts fewer steps for so few points. It counts under 50 for a point and a
/// bound, and in four axes there are fewer bounds than pairs of points.
pub(super) const MOST_STEPS: u64 = 50 * (RANKS as u64).pow(3);
/// Bounds are scanned this many at a time.
const BLOCK: usize = 64;

/// A rank on each axis, the first in the lowest byte.
type Word = u32;
const ONES: Word = 0x0101_0101;
const TOP_BITS: Word = 0x8080_8080;

/// The top bit of each byte in which `high` is above `low`.
#[inline(always)]
fn above(high: Word, low: Word) -> Word {
    ((high | TOP_BITS) - ONES - low) & TOP_BITS
}

#[inline(always)]
fn byte(axis: usize) -> Word {
    0xff << (8 * axis)
}

/// A point or a wall, as the support of a bound on one axis.
#[derive(Clone, Copy, Debug)]
struct Support {
    values: [f64; MOST_AXES],
    ranks: Word,
}

#[derive(Clone, Debug)]
struct Tables {
    /// By objective, then row.
    columns: [[f64; RANKS]; MOST_AXES + 1],
    /// Likewise, how many rows have a smaller value. For the last objective, `arrange` overwrites
    /// that with each row's place in the sweep.
    smaller: [[u64; RANKS]; MOST_AXES + 1],
    /// By axis, then rank: whose rank it is, among `supports`.
    owners: [[u8; RANKS]; MOST_AXES],
    /// The points in the sweep's order, then a wall for each axis.
    supports: [Support; RANKS + MOST_AXES],
}

#[derive(Clone, Debug, Default)]
pub(super) struct SmallSweep {
    tables: Option<Box<Tables>>,
    sorted: Vec<f64>,
    /// There is stale room past the last bound.
    bounds: Vec<Word>,
}

impl SmallSweep {
    /// The hypervolume of at most `MOST_POINTS`. `corners` is scratch space.
    pub(super) fn volume<const M: usize>(
        &mut self,
        level: Level,
        (points, reference): (&[[f64; M]], &[f64; M]),
        corners: &mut Vec<f64>,
    ) -> f64 {
        let tables = self.tables.get_or_insert_with(Tables::new);
        let count = tables.take_inside(points, reference);
        self.sorted.resize(count * M, 0.0);
        let sorted = self.sorted.as_chunks_mut::<M>().0;
        let kept = tables.arrange(level, sorted, reference);
        if subsets::suit(kept, M) {
            return subsets::volume(sorted[..kept].as_flattened(), reference, corners);
        }
        dispatch!(level, simd => tables.sweep(simd, &sorted[..kept], reference, &mut self.bounds))
    }
}

/// For each of the first `count` values, how many of them are smaller.
#[inline(never)]
fn count_smaller(level: Level, (values, count): (&[f64; RANKS], usize), counts: &mut [u64; RANKS]) {
    let blocks = values.as_chunks::<16>().0[..count.div_ceil(16)].iter();
    dispatch!(level, simd => for (block, counts) in blocks.zip(counts.as_chunks_mut::<16>().0) {
        let halves = [f64x8::from_slice(simd, &block[..8]), f64x8::from_slice(simd, &block[8..])];
        let mut sums = [u64x8::splat(simd, 0); 2];
        for &value in &values[..count] {
            for (sum, half) in sums.iter_mut().zip(halves) {
                *sum -= half.simd_gt(value).select(u64x8::splat(simd, u64::MAX), u64x8::splat(simd, 0));
            }
        }
        sums[0].store_slice(&mut counts[..8]);
        sums[1].store_slice(&mut counts[8..]);
    });
}

impl Tables {
    fn new() -> Box<Self> {
        let wall = Support {
            values: [0.0; MOST_AXES],
            ranks: 0,
        };
        Box::new(Self {
            columns: [[0.0; RANKS]; MOST_AXES + 1],
            smaller: [[0; RANKS]; MOST_AXES + 1],
            owners: [[0; RANKS]; MOST_AXES],
            supports: [wall; RANKS + MOST_AXES],
        })
    }

    /// Makes rows of the points inside the reference box, and counts them.
    fn take_inside<const M: usize>(&mut self, points: &[[f64; M]], reference: &[f64; M]) -> usize {
        let mut count = 0;
        for point in points {
            (0..M).for_each(|j| self.columns[j][count % RANKS] = point[j]);
            count += usize::from((0..M).fold(true, |all, j| all & (point[j] < reference[j])));
        }
        count
    }

    /// Puts the rows that a [`Pivot`] keeps at the start of `sorted`, in the sweep's order, makes
    /// supports of them, and counts them.
    fn arrange<const M: usize>(
        &mut self,
        level: Level,
        sorted: &mut [[f64; M]],
        reference: &[f64; M],
    ) -> usize {
        let count = sorted.len();
        for j in 0..M {
            count_smaller(level, (&self.columns[j], count), &mut self.smaller[j]);
        }
        // The sweep goes by the last objective, then the others, then the row. Those are six bytes,
        // which a float holds.
        let mut keys = [0.0; RANKS];
        for (row, key) in keys[..count].iter_mut().enumerate() {
            let digits = (0..M).map(|j| self.smaller[(j + M - 1) % M][row] as i64);
            *key = (digits.fold(0, |key, digit| key << 8 | digit) << 8 | row as i64) as f64;
        }
        count_smaller(level, (&keys, count), &mut self.smaller[M - 1]);
        let mut order = [0; RANKS];
        for (row, &place) in (0_u8..).zip(&self.smaller[M - 1][..count]) {
            order[place as usize % RANKS] = row;
        }

        let (mut pivot, mut kept) = (Pivot::new(reference), 0);
        // By axis and count of smaller values: how many rows so far have had that value.
        let mut equal = [[0_u8; RANKS]; MOST_AXES];
        let rows = order[..count].iter().map(|&row| usize::from(row) % RANKS);
        for (point, row) in sorted.iter_mut().zip(rows.clone()) {
            *point = std::array::from_fn(|j| self.columns[j][row]);
        }
        let mut is_kept = [false; RANKS];
        for (point, is_kept) in sorted.iter().zip(&mut is_kept) {
            *is_kept = pivot.keeps(point);
        }
        for (place, row) in rows.enumerate() {
            let (point, support) = (sorted[place], &mut self.supports[kept]);
            support.ranks = 0;
            for axis in 0..M - 1 {
                let smaller = self.smaller[axis][row] as u8;
                let equal = &mut equal[axis][usize::from(smaller) % RANKS];
                *equal += 1;
                self.owners[axis][usize::from(smaller + *equal) % RANKS] = kept as u8;
                support.ranks |= Word::from(smaller + *equal) << (8 * axis);
                support.values[axis] = point[axis];
            }
            sorted[kept] = point;
            kept += usize::from(is_kept[place]);
        }
        for axis in 0..M - 1 {
            let mut values = [f64::NEG_INFINITY; MOST_AXES];
            values[axis] = reference[axis];
            self.supports[RANKS + axis] = Support { values, ranks: 0 };
            self.owners[axis][RANKS - 1] = (RANKS + axis) as u8;
        }
        kept
    }

    #[inline(always)]
    fn sweep<S: Simd, const M: usize>(
        &self,
        simd: S,
        sorted: &[[f64; M]],
        reference: &[f64; M],
        bounds: &mut Vec<Word>,
    ) -> f64 {
        // With three axes, the fourth byte of each bound stays above that of each point.
        bounds.resize(bounds.len().max(BLOCK), 0);
        bounds[0] = !TOP_BITS;
        let (mut len, mut volume) = (1_usize, 0.0);
        for (point, own) in sorted.iter().zip(&self.supports) {
            let (mut gained, old_len) = (0.0, len);
            // From the back, so that a removal moves only a bound that has been dealt with.
            for start in (0..old_len.div_ceil(BLOCK)).rev().map(|it| it * BLOCK) {
                if bounds.len() < len + MOST_AXES * BLOCK {
                    bounds.resize(2 * (len + MOST_AXES * BLOCK), 0);
                }
                let present = u64::MAX >> (start + BLOCK).saturating_sub(old_len);
                let mut found = present & lanes_above(simd, &bounds[start..][..BLOCK], own.ranks);
                while let Some(lane) = found.checked_ilog2() {
                    found ^= 1 << lane;
                    gained += self.split(M - 1, (bounds, &mut len), start + lane as usize, own);
                }
            }
            volume += gained * (reference[M - 1] - point[M - 1]);
        }
        volume
    }

    /// Replaces a bound above the point, and returns the point's share of its box.
    #[inline(always)]
    fn split(
        &self,
        axes: usize,
        (bounds, len): (&mut [Word], &mut usize),
        place: usize,
        point: &Support,
    ) -> f64 {
        let bound = bounds[place];
        let (mut floors, mut share) = (point.values, 1.0);
        let mut lowered = TOP_BITS >> (8 * (MOST_AXES - axes));
        for axis in 0..axes {
            let owner = self.owners[axis][(bound >> (8 * axis)) as usize % RANKS];
            let support = &self.supports[usize::from(owner)];
            share *= support.values[axis] - floors[axis];
            (axis + 1..axes).for_each(|later| {
                floors[later] = greater(support.values[later], floors[later]);
            });
            lowered &= above(point.ranks, support.ranks) | byte(axis);
        }

        // A copy that is not counted is overwritten. The first goes last, and takes the bound's place.
        let copy = |bytes: Word| bound & !bytes | point.ranks & bytes;
        let later = lowered & lowered.wrapping_sub(1);
        for axis in 1..axes {
            bounds[*len] = copy(byte(axis));
            *len += (later >> (8 * axis + 7) & 1) as usize;
        }
        bounds[*len] = copy(((lowered ^ later) >> 7) * 0xff);
        *len -= usize::from(lowered == 0);
        bounds[place] = bounds[*len];
        share
    }
}

/// One bit for each of a block of bounds that is above the point on every axis.
#[inline(always)]
fn lanes_above<S: Simd>(simd: S, block: &[Word], point: Word) -> u64 {
    let mut lanes = 0;
    for start in (0..BLOCK).step_by(16) {
        let differences = u32x16::from_slice(simd, &block[start..][..16]) + (!TOP_BITS - point);
        lanes |= (differences & TOP_BITS).simd_eq(TOP_BITS).to_bitmask() << start;
    }
    lanes
}
