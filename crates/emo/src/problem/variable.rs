use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::limits;

/// Every whole number up to this size is exact as an `f64`, and so is the difference of two.
const LARGEST_INTEGER: i64 = 1 << 52;

/// A named decision variable. [`Problem::new`](crate::Problem::new) checks it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Variable {
    name: String,
    kind: Kind,
}

/// The values that a [`Variable`] takes, and how they appear in a point.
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
}

impl Variable {
    /// A real number from `min` to `max`, both included.
    pub fn real(name: impl Into<String>, min: f64, max: f64) -> Self {
        Self::new(name, Kind::Real { min, max })
    }

    /// A whole number from `min` to `max`, both included and within ±2⁵².
    pub fn integer(name: impl Into<String>, min: i64, max: i64) -> Self {
        Self::new(name, Kind::Integer { min, max })
    }

    /// A switch, held as 0 or 1.
    pub fn boolean(name: impl Into<String>) -> Self {
        Self::new(name, Kind::Boolean)
    }

    /// One of several unordered labels, held as its index.
    pub fn choice(
        name: impl Into<String>,
        choices: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        let choices = choices.into_iter().map(Into::into).collect();
        Self::new(name, Kind::Choice { choices })
    }

    /// An order of the numbers `0..length`.
    pub fn permutation(name: impl Into<String>, length: usize) -> Self {
        Self::new(name, Kind::Permutation { length })
    }

    fn new(name: impl Into<String>, kind: Kind) -> Self {
        let name = name.into();
        Self { name, kind }
    }

    /// The variable's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The values that it takes.
    pub fn kind(&self) -> &Kind {
        &self.kind
    }

    /// How many values of a point it holds: a permutation's length, otherwise 1.
    pub fn width(&self) -> usize {
        match self.kind {
            Kind::Permutation { length } => length,
            Kind::Real { .. } | Kind::Integer { .. } | Kind::Boolean | Kind::Choice { .. } => 1,
        }
    }

    /// What is wrong with the declaration, if anything.
    pub(super) fn fault(&self) -> Option<String> {
        match self.kind {
            Kind::Real { min, max } if !min.is_finite() || !max.is_finite() => Some(format!(
                "has min {min} and max {max}; both must be finite numbers"
            )),
            Kind::Real { min, max } if min > max => Some(format!("has min {min} above max {max}")),
            Kind::Real { min, max } if !(max - min).is_finite() => Some(format!(
                "spans {min:e} to {max:e}, which is wider than the largest number"
            )),
            Kind::Integer { min, max } if min > max => {
                Some(format!("has min {min} above max {max}"))
            }
            Kind::Integer { min, max } if min < -LARGEST_INTEGER || max > LARGEST_INTEGER => Some(
                format!("has min {min} and max {max}; both must lie within ±{LARGEST_INTEGER}"),
            ),
            Kind::Choice { ref choices } if choices.is_empty() => {
                Some("needs at least one choice".into())
            }
            Kind::Choice { ref choices } => {
                let mut seen = BTreeSet::new();
                let repeated = choices.iter().find(|label| !seen.insert(*label))?;
                Some(format!("lists the choice {repeated:?} twice"))
            }
            Kind::Permutation { length } if !(1..=limits::VARIABLES).contains(&length) => Some(
                format!("has length {length}; it must be 1 to {}", limits::VARIABLES),
            ),
            Kind::Real { .. } | Kind::Integer { .. } | Kind::Boolean | Kind::Permutation { .. } => {
                None
            }
        }
    }

    /// Why the variable cannot take `values`, which are [`width`](Self::width) long.
    pub(super) fn objection(&self, values: &[f64]) -> Option<String> {
        let value = values[0];
        let whole = |min: i64, max: i64| is_whole_within(value, min as f64, max as f64);
        let allowed = match self.kind {
            Kind::Real { min, max } if !(min..=max).contains(&value) => {
                format!("a number from {min} to {max}")
            }
            Kind::Integer { min, max } if !whole(min, max) => {
                format!("a whole number from {min} to {max}")
            }
            Kind::Boolean if !whole(0, 1) => "0 or 1".into(),
            Kind::Choice { ref choices } if !whole(0, choices.len() as i64 - 1) => {
                format!("the index of a choice, from 0 to {}", choices.len() - 1)
            }
            Kind::Permutation { length } if !is_permutation(values) => {
                return Some(format!(
                    "must hold each whole number from 0 to {} once",
                    length - 1
                ));
            }
            Kind::Real { .. }
            | Kind::Integer { .. }
            | Kind::Boolean
            | Kind::Choice { .. }
            | Kind::Permutation { .. } => return None,
        };
        Some(format!("is {value}; it must be {allowed}"))
    }
}

fn is_whole_within(value: f64, min: f64, max: f64) -> bool {
    (min..=max).contains(&value) && value.fract() == 0.0
}

pub(crate) fn is_permutation(values: &[f64]) -> bool {
    let mut seen = vec![false; values.len()];
    values.iter().all(|&value| {
        is_whole_within(value, 0.0, values.len() as f64 - 1.0)
            && !std::mem::replace(&mut seen[value as usize], true)
    })
}
