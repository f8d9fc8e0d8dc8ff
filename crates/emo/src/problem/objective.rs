use serde::{Deserialize, Serialize};

use super::excess;

/// Which way an [`Objective`] improves.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Goal {
    /// Smaller is better.
    #[default]
    Minimize,
    /// Larger is better.
    Maximize,
}

impl Goal {
    /// The factor that turns a value into one to minimize, and back.
    pub(crate) fn sign(self) -> f64 {
        match self {
            Self::Minimize => 1.0,
            Self::Maximize => -1.0,
        }
    }
}

/// A named result to make as small, or as large, as possible.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Objective {
    name: String,
    goal: Goal,
    #[serde(default)]
    min: Option<f64>,
    #[serde(default)]
    max: Option<f64>,
    #[serde(default)]
    unit: Option<String>,
}

impl Objective {
    /// A result to make small.
    pub fn minimize(name: impl Into<String>) -> Self {
        Self::new(name, Goal::Minimize)
    }

    /// A result to make large.
    pub fn maximize(name: impl Into<String>) -> Self {
        Self::new(name, Goal::Maximize)
    }

    fn new(name: impl Into<String>, goal: Goal) -> Self {
        Self {
            name: name.into(),
            goal,
            min: None,
            max: None,
            unit: None,
        }
    }

    /// Makes a point infeasible if this objective falls below `min`.
    #[must_use]
    pub fn at_least(self, min: f64) -> Self {
        let min = Some(min);
        Self { min, ..self }
    }

    /// Makes a point infeasible if this objective exceeds `max`.
    #[must_use]
    pub fn at_most(self, max: f64) -> Self {
        let max = Some(max);
        Self { max, ..self }
    }

    /// Gives it a unit, which is shown and never converted.
    #[must_use]
    pub fn with_unit(self, unit: impl Into<String>) -> Self {
        let unit = Some(unit.into());
        Self { unit, ..self }
    }

    /// The objective's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Which way it improves.
    pub fn goal(&self) -> Goal {
        self.goal
    }

    /// Its unit, if it has one.
    pub fn unit(&self) -> Option<&str> {
        self.unit.as_deref()
    }

    /// How far `value` lies outside its limits; 0 if it has none.
    pub fn violation(&self, value: f64) -> f64 {
        self.range().map_or(0.0, |range| excess(value, range))
    }

    /// The least and the greatest feasible value, if it has a limit. A side that has none is infinite.
    pub fn range(&self) -> Option<(f64, f64)> {
        let (min, max) = (self.min, self.max);
        let range = (
            min.unwrap_or(f64::NEG_INFINITY),
            max.unwrap_or(f64::INFINITY),
        );
        min.or(max).map(|_| range)
    }

    /// What is wrong with the declaration, if anything.
    pub(super) fn fault(&self) -> Option<String> {
        for (key, limit) in [("min", self.min), ("max", self.max)] {
            if let Some(number) = limit.filter(|it| !it.is_finite()) {
                return Some(format!("has {key} {number}; it must be a finite number"));
            }
        }
        let (min, max) = self.range()?;
        (min > max).then(|| format!("has min {min} above max {max}"))
    }
}
