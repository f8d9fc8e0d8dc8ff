//! A real or an integer gene, measured and moved in shares of its range.

use crate::problem::encoding::{Encoding, Gene};
use crate::random::Random;

/// A real or an integer that has more than one value.
#[derive(Debug, Clone, Copy)]
pub(super) struct Number {
    pub(super) place: usize,
    pub(super) min: f64,
    pub(super) max: f64,
    pub(super) span: f64,
    /// 1 / `span`, kept finite.
    pub(super) per_span: f64,
    pub(super) is_whole: bool,
}

impl Number {
    #[inline]
    pub(super) fn of(gene: Gene, place: usize) -> Option<Self> {
        match gene {
            Gene::Real { min, max } | Gene::Integer { min, max } => (min < max).then_some(Self {
                place,
                min,
                max,
                span: max - min,
                per_span: (1.0 / (max - min)).min(f64::MAX),
                is_whole: matches!(gene, Gene::Integer { .. }),
            }),
            Gene::Choice { .. } | Gene::Permutation => None,
        }
    }

    pub(super) fn all(encoding: &Encoding) -> Vec<Self> {
        let genes = encoding.genes().iter();
        Vec::from_iter(genes.filter_map(|(gene, place)| Self::of(*gene, place.start)))
    }

    /// A value that the gene can take, and that is `value` on average. So a step of less than 1 still
    /// has its effect on an integer.
    #[inline]
    pub(super) fn nearby(&self, value: f64, random: &mut Random) -> f64 {
        let value = value.clamp(self.min, self.max);
        if !self.is_whole {
            return value;
        }
        value.floor() + f64::from(random.uniform() < value - value.floor())
    }

    /// How far `to` lies from `from`, as a share of the range.
    #[inline]
    pub(super) fn offset(&self, from: &[f64], to: &[f64]) -> f64 {
        (to[self.place] - from[self.place]) * self.per_span
    }

    /// Where the point lies in the range, from 0 to 1.
    #[inline]
    pub(super) fn share(&self, point: &[f64]) -> f64 {
        (point[self.place] - self.min) * self.per_span
    }

    #[inline]
    pub(super) fn is_on_a_bound(&self, point: &[f64]) -> bool {
        point[self.place] == self.min || point[self.place] == self.max
    }

    /// Moves the point by `step`, a share of the range, to a value that the gene can take.
    #[inline]
    pub(super) fn shift(&self, point: &mut [f64], step: f64, random: &mut Random) {
        let moved = point[self.place] + step * self.span;
        if !moved.is_nan() {
            // Adding zero makes -0 and 0 one value.
            point[self.place] = self.nearby(moved, random) + 0.0;
        }
    }

    /// Rounds away the last bits of a real, so that values which differ only by rounding errors become
    /// one. What lies that near to a bound becomes the bound.
    #[inline]
    pub(super) fn round_off(&self, point: &mut [f64]) {
        const EXPONENT: u64 = f64::INFINITY.to_bits();
        let value = point[self.place];
        let error = (value.abs() * (256.0 * f64::EPSILON)).max(self.span * f64::EPSILON);
        // A narrow range far from 0 needs all of its bits.
        let grain = f64::from_bits(error.min(self.span * 1e-9).to_bits() & EXPONENT);
        // A sum with this has no finer bits than the grain.
        let large = grain * (1.5 / f64::EPSILON);
        if value - self.min < grain {
            point[self.place] = self.min;
        } else if self.max - value < grain {
            point[self.place] = self.max;
        } else if !self.is_whole && value.abs() < large / 4.0 && large < f64::MAX / 2.0 {
            point[self.place] = (value + large) - large;
        }
    }

    pub(super) fn set_share(&self, point: &mut [f64], share: f64, random: &mut Random) {
        point[self.place] = self.min;
        self.shift(point, share, random);
    }
}
