//! The arithmetic of crowding distance, in one place so that every route gives the same bits.

/// The difference between two values of one objective.
///
/// A difference too large for an `f64` is kept as minus its half, so nothing overflows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span(f64);

impl Span {
    /// The range of a flat objective.
    pub(crate) const ZERO: Self = Self(0.0);
    /// The gap around an extreme, which has a neighbour on one side at most.
    pub(crate) const OPEN: Self = Self(f64::INFINITY);

    /// Needs `low <= high`, unless either is infinite, as a missing neighbour is: then it is open.
    #[inline]
    pub(crate) fn between(low: f64, high: f64) -> Self {
        // Between 0.0 and -0.0 the difference is -0.0.
        let width = (high - low).abs();
        if width < f64::INFINITY {
            Self(width)
        } else {
            std::hint::cold_path();
            match low.is_finite() && high.is_finite() {
                true => Self(low * 0.5 - high * 0.5),
                false => Self::OPEN,
            }
        }
    }

    /// As [`between`](Self::between) for each pair, with one test for them all.
    #[inline(always)]
    pub(crate) fn all_between(pairs: [(f64, f64); 3]) -> [Self; 3] {
        let [a, b, c] = pairs.map(|(low, high)| (high - low).abs());
        if a + b + c < f64::INFINITY {
            [Self(a), Self(b), Self(c)]
        } else {
            std::hint::cold_path();
            pairs.map(|(low, high)| Self::between(low, high))
        }
    }

    /// The difference, or a negative number if it overflows.
    #[inline(always)]
    pub(super) fn plain(self) -> f64 {
        self.0
    }

    /// What this gap adds to a crowding distance in a front of that `range`.
    #[inline]
    pub(crate) fn share_of(self, range: Self) -> f64 {
        if range.0 > 0.0 && self.0 >= 0.0 {
            self.0 / range.0
        } else if range.0 == 0.0 {
            0.0
        } else {
            self.half() / range.half()
        }
    }

    /// The factor by which shares change when this range becomes `now`, if the change is modest.
    #[inline]
    pub(crate) fn rescaling_to(self, now: Self) -> Option<f64> {
        if self == now {
            return Some(1.0);
        }
        Some(self.0 / now.0).filter(|factor| (0.5..=2.0).contains(factor))
    }

    fn half(self) -> f64 {
        if self.0 < 0.0 { -self.0 } else { self.0 * 0.5 }
    }
}
