//! The kinds of variable, and the five types of value that they come down to.

use serde::{Deserialize, Serialize};

/// Every whole number up to this size is exact as an `f64`, and so is the difference of two.
pub(super) const LARGEST_INTEGER: i64 = 1 << 52;

/// The values that a [`Variable`](crate::Variable) takes, and how they appear in a point.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    /// A real number.
    #[non_exhaustive]
    Real {
        /// The least value.
        min: f64,
        /// The greatest value.
        max: f64,
    },
    /// A whole number.
    #[non_exhaustive]
    Integer {
        /// The least value.
        min: i64,
        /// The greatest value.
        max: i64,
    },
    /// 0 or 1.
    Boolean,
    /// One of several unordered labels, held as its index.
    #[non_exhaustive]
    Choice {
        /// The labels.
        choices: Vec<String>,
    },
    /// An order of the numbers `0..length`, held as `length` values.
    #[non_exhaustive]
    Permutation {
        /// How many items there are to order.
        length: usize,
    },
    /// One of several numbers, held as itself, whose neighbours in size are taken to be alike.
    #[non_exhaustive]
    Ordered {
        /// The numbers, least first.
        values: Vec<f64>,
    },
    /// One of several numbers, held as itself, and searched as labels are.
    #[non_exhaustive]
    Unordered {
        /// The numbers.
        values: Vec<f64>,
    },
    /// One of `count` variables in a row, which are at least 0 and add up to `total`.
    #[non_exhaustive]
    Share {
        /// Which of them it is, from 0.
        index: usize,
        /// How many there are.
        count: usize,
        /// Their sum.
        total: f64,
    },
}

/// How a variable's part of a point is to be read and written.
///
/// Unlike [`Kind`], this list is closed: any new kind will have one of these types, so a `match`
/// needs no wildcard.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ValueType<'a> {
    /// One number.
    Real,
    /// One whole number.
    Integer,
    /// 0 or 1.
    Boolean,
    /// The index of one of these labels.
    Label(&'a [String]),
    /// An order of this many numbers, from 0.
    Permutation(usize),
}

impl Kind {
    #[inline]
    pub(super) fn value_type(&self) -> ValueType<'_> {
        let is_whole = |it: &f64| it.fract() == 0.0 && it.abs() <= LARGEST_INTEGER as f64;
        match self {
            Self::Real { .. } | Self::Share { .. } => ValueType::Real,
            Self::Integer { .. } => ValueType::Integer,
            Self::Boolean => ValueType::Boolean,
            Self::Choice { choices } => ValueType::Label(choices),
            Self::Permutation { length } => ValueType::Permutation(*length),
            Self::Ordered { values } | Self::Unordered { values } => {
                match values.iter().all(is_whole) {
                    true => ValueType::Integer,
                    false => ValueType::Real,
                }
            }
        }
    }

    /// The bounds of a real or an integer, which are the kinds that may have a step or a log scale.
    pub(crate) fn bounds(&self) -> Option<(f64, f64)> {
        match *self {
            Self::Real { min, max } => Some((min, max)),
            Self::Integer { min, max } => Some((min as f64, max as f64)),
            Self::Boolean
            | Self::Choice { .. }
            | Self::Permutation { .. }
            | Self::Ordered { .. }
            | Self::Unordered { .. }
            | Self::Share { .. } => None,
        }
    }

    /// Writes the one value that a variable has while it is inactive.
    pub(crate) fn write_fixed_value(&self, own: &mut [f64]) {
        own[0] = match *self {
            Self::Real { min, .. } => min,
            Self::Integer { min, .. } => min as f64,
            Self::Boolean | Self::Choice { .. } => 0.0,
            Self::Ordered { ref values } | Self::Unordered { ref values } => values[0],
            Self::Share { count, total, .. } => total / count as f64,
            Self::Permutation { .. } => {
                return (own.iter_mut().zip(0..)).for_each(|(it, item)| *it = f64::from(item));
            }
        };
    }
}
