//! How two vectors of finite values compare. Every objective is minimized, and `-0.0` equals `0.0`.

use std::cmp::Ordering;

/// The four ways in which one vector can stand to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Dominates,
    Dominated,
    Equal,
    Incomparable,
}

/// How `a` stands to `b`: the paper's CheckDom.
#[inline]
pub(crate) fn relation(a: &[f64], b: &[f64]) -> Relation {
    let (mut better, mut worse) = (false, false);
    for (a, b) in a.iter().zip(b) {
        better |= a < b;
        worse |= a > b;
    }
    match (better, worse) {
        (true, false) => Relation::Dominates,
        (false, true) => Relation::Dominated,
        (false, false) => Relation::Equal,
        (true, true) => Relation::Incomparable,
    }
}

/// The order of the first objective in which the two differ.
#[inline]
pub(crate) fn lexicographic(a: &[f64], b: &[f64]) -> Ordering {
    match a.iter().zip(b).find(|(a, b)| a != b) {
        Some((a, b)) if a < b => Ordering::Less,
        Some(_) => Ordering::Greater,
        None => Ordering::Equal,
    }
}

/// A finite value as an integer that orders the same way, which is quicker to compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ordinal(pub(crate) i64);

impl Ordinal {
    /// Above every finite value.
    pub(crate) const BEYOND: Self = Self(i64::MAX);

    #[inline]
    pub(crate) fn of(value: f64) -> Self {
        // Adding zero turns -0.0 into 0.0.
        Self(mirror_negatives((value + 0.0).to_bits().cast_signed()))
    }

    #[inline]
    pub(crate) fn value(self) -> f64 {
        f64::from_bits(mirror_negatives(self.0).cast_unsigned())
    }
}

#[inline]
fn mirror_negatives(bits: i64) -> i64 {
    bits ^ ((bits >> 63) & i64::MAX)
}
