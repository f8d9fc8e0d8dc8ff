//! The shape of vector code. Its width is fixed, so that results do not depend on the CPU.

mod math;

use std::ops::Range;

pub(crate) use math::{exp, ln, power, to_float};

pub(crate) const LANES: usize = 8;

/// `len` rounded up to whole vectors.
pub(crate) fn padded(len: usize) -> usize {
    len.next_multiple_of(LANES)
}

/// As `f64::max` for numbers, in one instruction.
#[inline(always)]
pub(crate) fn greater(one: f64, other: f64) -> f64 {
    if one > other { one } else { other }
}

/// An integer that sorts as the value does, with -0 equal to 0.
#[inline]
pub(crate) fn ordinal(value: f64) -> u64 {
    let bits = (value + 0.0).to_bits();
    bits ^ (((bits as i64 >> 63) as u64) | 1 << 63)
}

/// The positions of the set bits, lowest first.
#[inline(always)]
pub(crate) fn lanes_in(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// Rows of equal width, stored in blocks of [`LANES`] rows with one vector for each column.
///
/// The last block is padded with NaN, for which no comparison holds.
#[derive(Debug, Clone)]
pub(crate) struct Columns {
    width: usize,
    len: usize,
    vectors: Vec<[f64; LANES]>,
}

impl Columns {
    pub(crate) fn new(width: usize) -> Self {
        Self {
            width,
            len: 0,
            vectors: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn blocks(&self) -> impl Iterator<Item = &[[f64; LANES]]> {
        self.vectors.chunks_exact(self.width)
    }

    /// The blocks that hold these rows.
    #[inline]
    pub(crate) fn blocks_of(&self, rows: Range<usize>) -> impl Iterator<Item = &[[f64; LANES]]> {
        let vectors = rows.start / LANES * self.width..rows.end.div_ceil(LANES) * self.width;
        self.vectors[vectors].chunks_exact(self.width)
    }

    #[inline]
    pub(crate) fn get(&self, row: usize, column: usize) -> f64 {
        self.vectors[row / LANES * self.width + column][row % LANES]
    }

    #[inline]
    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = f64> {
        (0..self.width).map(move |column| self.get(row, column))
    }

    #[inline]
    pub(crate) fn set(&mut self, row: usize, values: &[f64]) {
        let block = &mut self.vectors[row / LANES * self.width..][..self.width];
        for (vector, &value) in block.iter_mut().zip(values) {
            vector[row % LANES] = value;
        }
    }

    pub(crate) fn push(&mut self, values: &[f64]) {
        self.reach(self.len + 1);
        self.set(self.len - 1, values);
    }

    /// Adds rows of NaN until there are at least `len`.
    pub(crate) fn reach(&mut self, len: usize) {
        self.len = self.len.max(len);
        (self.vectors).resize(self.len.div_ceil(LANES) * self.width, [f64::NAN; LANES]);
    }

    /// Fills a row with NaN, so that no comparison finds it.
    pub(crate) fn blank(&mut self, row: usize) {
        let block = &mut self.vectors[row / LANES * self.width..][..self.width];
        block.iter_mut().for_each(|it| it[row % LANES] = f64::NAN);
    }
}

/// Every vector level that this CPU can run.
#[cfg(test)]
pub(crate) fn levels() -> Vec<fearless_simd::Level> {
    use fearless_simd::Level;

    let best = Level::new();
    let levels = [Some(Level::baseline()), Some(best)].into_iter();
    #[cfg(target_arch = "x86_64")]
    let levels = levels.chain([best.as_avx2().map(Level::Avx2)]);
    levels.flatten().collect()
}
