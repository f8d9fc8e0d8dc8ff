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

/// An integer that orders as the value does.
#[inline]
pub(crate) fn ordinal(value: f64) -> i64 {
    // Adding zero turns -0.0 into 0.0.
    let bits = (value + 0.0).to_bits().cast_signed();
    bits ^ ((bits >> 63) & i64::MAX)
}
