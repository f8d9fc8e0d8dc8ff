use serde::{Deserialize, Serialize};

/// A named result that must stay within limits. A value exactly on a limit is feasible.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Constraint {
    name: String,
    limit: Limit,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Limit {
    AtMost(f64),
    AtLeast(f64),
    Between(f64, f64),
    Equals { value: f64, tolerance: f64 },
}

impl Constraint {
    /// A result that may not exceed `max`.
    pub fn at_most(name: impl Into<String>, max: f64) -> Self {
        Self::new(name, Limit::AtMost(max))
    }

    /// A result that may not fall below `min`.
    pub fn at_least(name: impl Into<String>, min: f64) -> Self {
        Self::new(name, Limit::AtLeast(min))
    }

    /// A result that must lie from `min` to `max`.
    pub fn between(name: impl Into<String>, min: f64, max: f64) -> Self {
        Self::new(name, Limit::Between(min, max))
    }

    /// A result that must lie within `tolerance` of `value`.
    pub fn equals(name: impl Into<String>, value: f64, tolerance: f64) -> Self {
        Self::new(name, Limit::Equals { value, tolerance })
    }

    fn new(name: impl Into<String>, limit: Limit) -> Self {
        let name = name.into();
        Self { name, limit }
    }

    /// The constraint's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How far `value` lies outside the limits, in its own unit: 0 if it is feasible, and infinite
    /// if it is NaN.
    pub fn violation(&self, value: f64) -> f64 {
        let (min, max) = self.range();
        if value < min {
            min - value
        } else if value > max {
            value - max
        } else if value.is_nan() {
            f64::INFINITY
        } else {
            0.0
        }
    }

    /// The least and the greatest feasible value.
    pub(crate) fn range(&self) -> (f64, f64) {
        match self.limit {
            Limit::AtMost(max) => (f64::NEG_INFINITY, max),
            Limit::AtLeast(min) => (min, f64::INFINITY),
            Limit::Between(min, max) => (min, max),
            Limit::Equals { value, tolerance } => (value - tolerance, value + tolerance),
        }
    }

    /// What is wrong with the declaration, if anything.
    pub(super) fn fault(&self) -> Option<String> {
        let numbers: &[(&str, f64)] = match self.limit {
            Limit::AtMost(max) => &[("max", max)],
            Limit::AtLeast(min) => &[("min", min)],
            Limit::Between(min, max) => &[("min", min), ("max", max)],
            Limit::Equals { value, tolerance } => &[("equals", value), ("tolerance", tolerance)],
        };
        if let Some((key, number)) = numbers.iter().find(|(_, number)| !number.is_finite()) {
            return Some(format!("has {key} {number}; it must be a finite number"));
        }
        match self.limit {
            Limit::Between(min, max) if min > max => Some(format!("has min {min} above max {max}")),
            Limit::Equals { tolerance, .. } if tolerance < 0.0 => {
                Some(format!("has tolerance {tolerance}; it must be 0 or more"))
            }
            Limit::AtMost(_) | Limit::AtLeast(_) | Limit::Between(..) | Limit::Equals { .. } => {
                None
            }
        }
    }
}
