//! The parts that every design is judged on. They are the same for all, so no design gains by a lucky draw.

use super::constants::*;
use crate::problem::Problem;
use crate::random::Random;

/// Their offsets, in tolerances: Halton's sequence, with its digits shuffled; flat.
pub(super) struct SharedOffsets {
    offsets: Vec<f64>,
    width: usize,
}

impl SharedOffsets {
    pub(super) fn count(problem: &Problem) -> usize {
        ((SHARED_LOSSES / (1.0 - problem.reliability())) as usize).max(SHARED_PARTS)
    }

    pub(super) fn new(problem: &Problem) -> Self {
        let (count, width) = (Self::count(problem), problem.toleranced().len());
        let (mut offsets, mut random) = (vec![0.0; count * width], Random::new(0));
        let primes =
            (2..).filter(|it: &usize| (2..=it.isqrt()).all(|divisor| !it.is_multiple_of(divisor)));
        for ((column, it), base) in problem.toleranced().iter().enumerate().zip(primes) {
            let (mut shares, mut cells) = (vec![0.0; count], 1);
            while cells < count {
                let mut digits = Vec::from_iter(0..base);
                (1..base).for_each(|it| digits.swap(it, random.below(it + 1)));
                for (row, share) in shares.iter_mut().enumerate() {
                    *share = *share * base as f64 + digits[row / cells % base] as f64;
                }
                cells *= base;
            }
            for (row, share) in shares.iter().enumerate() {
                offsets[row * width + column] = it.tolerance.quantile((share + 0.5) / cells as f64);
            }
        }
        Self { offsets, width }
    }

    pub(super) fn get(&self, index: usize) -> &[f64] {
        &self.offsets[index * self.width..][..self.width]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[f64]> {
        self.offsets.chunks_exact(self.width)
    }
}
