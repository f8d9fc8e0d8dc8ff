use serde::{Deserialize, Serialize};

use super::{Over, excess};

/// What stands for the logarithm of 0. It is so far below any real one that the scaling of objectives
/// takes it for a pole, and leaves it out of the range.
const LOGARITHM_OF_ZERO: f64 = -1e8;
/// Less than the logarithm of the least positive number, which is about -744.4.
const LEAST_LOGARITHM: f64 = -745.0;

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
    #[serde(default)]
    is_log: bool,
    #[serde(default)]
    pub(super) over: Over,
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
            is_log: false,
            over: Over::Worst,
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

    /// Judges it by its logarithm, so that each decade gets the same share of the search and of the
    /// front. Results, limits and [`Scoring`](crate::indicators::Scoring) stay in its own unit.
    ///
    /// A result of 0 or less is kept, and ranks below every positive one. It lies far off the scale, as
    /// a pole or a penalty does.
    #[must_use]
    pub fn log_scale(self) -> Self {
        let is_log = true;
        Self { is_log, ..self }
    }

    /// Says which of its values in the [scenarios](crate::Problem::with_scenarios) it takes. Default the worst.
    #[must_use]
    pub fn over(self, over: Over) -> Self {
        Self { over, ..self }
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

    /// Whether it is judged on a [log scale](Self::log_scale).
    pub fn has_log_scale(&self) -> bool {
        self.is_log
    }

    /// `value` as a search sees it: its logarithm on a log scale, and negated if it is maximized.
    /// A better value never gives a greater number, and a finite one gives a finite one.
    #[inline]
    pub fn minimized(&self, value: f64) -> f64 {
        let value = if self.is_log { logarithm(value) } else { value };
        match self.goal {
            Goal::Minimize => value,
            Goal::Maximize => -value,
        }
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
        if self.is_log && max <= 0.0 {
            return Some(format!("has max {max}; a log scale needs it above 0"));
        }
        (min > max).then(|| format!("has min {min} above max {max}"))
    }
}

/// The natural logarithm, continued to 0 and below so that the order of values is kept.
#[cold]
fn logarithm(value: f64) -> f64 {
    let of_size = libm::log(value.abs());
    if value > 0.0 {
        of_size
    } else {
        LOGARITHM_OF_ZERO - (of_size - LEAST_LOGARITHM).max(0.0)
    }
}
