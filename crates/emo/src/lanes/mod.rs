//! The shape of vector code. Its width is fixed, so that results do not depend on the CPU.

mod math;

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

pub(crate) use math::{exp, ln, power, to_float};

pub(crate) const LANES: usize = 8;

/// `len` rounded up to whole vectors.
pub(crate) fn padded(len: usize) -> usize {
    len.next_multiple_of(LANES)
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
    pub(crate) fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub(crate) fn blocks(&self) -> impl Iterator<Item = &[[f64; LANES]]> {
        self.vectors.chunks_exact(self.width)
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
        self.resize(self.len + 1);
        self.set(self.len - 1, values);
    }

    /// Adds rows of NaN until there are at least `len`.
    pub(crate) fn reach(&mut self, len: usize) {
        self.resize(self.len.max(len));
    }

    /// Fills a row with NaN, so that no comparison finds it.
    pub(crate) fn blank(&mut self, row: usize) {
        let block = &mut self.vectors[row / LANES * self.width..][..self.width];
        block.iter_mut().for_each(|it| it[row % LANES] = f64::NAN);
    }

    /// Removes a row, and moves the last one into its place.
    pub(crate) fn swap_remove(&mut self, row: usize) {
        let last = self.len - 1;
        for column in 0..self.width {
            self.vectors[row / LANES * self.width + column][row % LANES] = self.get(last, column);
            self.vectors[last / LANES * self.width + column][last % LANES] = f64::NAN;
        }
        self.resize(last);
    }

    fn resize(&mut self, len: usize) {
        self.len = len;
        (self.vectors).resize(len.div_ceil(LANES) * self.width, [f64::NAN; LANES]);
    }

    /// The least and the greatest value in a column.
    #[inline(always)]
    pub(crate) fn range<S: Simd>(&self, simd: S, column: usize) -> (f64, f64) {
        let mut least = f64x8::splat(simd, f64::INFINITY);
        let mut greatest = -least;
        for block in self.blocks() {
            let values = f64x8::from_slice(simd, &block[column]);
            least = values.simd_lt(least).select(values, least);
            greatest = values.simd_gt(greatest).select(values, greatest);
        }
        (least.reduce_min(), greatest.reduce_max())
    }

    /// Calls `found` with each row that is at least `floor` in every column.
    #[inline(always)]
    pub(crate) fn each_at_least<S: Simd>(
        &self,
        simd: S,
        floor: &[f64],
        mut found: impl FnMut(usize),
    ) {
        for (index, block) in self.blocks().enumerate() {
            let mut bits = u64::MAX;
            for (vector, &floor) in block.iter().zip(floor) {
                bits &= f64x8::from_slice(simd, vector).simd_ge(floor).to_bitmask();
            }
            for lane in lanes_in(bits) {
                found(index * LANES + lane);
            }
        }
    }
}

/// Every vector level that this CPU can run.
#[cfg(test)]
pub(crate) fn levels() -> Vec<fearless_simd::Level> {
    use fearless_simd::Level;

    let best = Level::new();
    let levels = [Some(Level::baseline()), Some(best)].into_iter();
    #[cfg(target_arch = "x86_64")]
    let levels = levels.chain([
        best.as_sse4_2().map(Level::Sse4_2),
        best.as_avx2().map(Level::Avx2),
    ]);
    levels.flatten().collect()
}
