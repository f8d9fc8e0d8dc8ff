use std::fmt;

use serde::{Deserialize, Serialize};

/// Why a run ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StopReason {
    /// The budget of evaluations is spent.
    Evaluations,
    /// The time is up.
    Seconds,
    /// The target hypervolume is reached.
    Hypervolume,
    /// The front has stopped improving.
    Stagnation,
    /// No point could be found that has not been tried: before the run or, with the cache on, in it.
    Exhausted,
    /// Too many evaluations failed in a row. [`last_failure`](crate::Optimizer::last_failure) says
    /// why.
    MaxFailures,
    /// An [`Observer`](crate::Observer) asked for it. The run can be continued.
    Interrupted,
    /// No point could be found that meets the constraints that are
    /// [checked first](crate::Constraint::checked_first).
    /// [`unmet_constraint`](crate::Optimizer::unmet_constraint) says which.
    Infeasible,
}

impl StopReason {
    /// The reason in snake case, such as `max_failures`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Evaluations => "evaluations",
            Self::Seconds => "seconds",
            Self::Hypervolume => "hypervolume",
            Self::Stagnation => "stagnation",
            Self::Exhausted => "exhausted",
            Self::MaxFailures => "max_failures",
            Self::Interrupted => "interrupted",
            Self::Infeasible => "infeasible",
        }
    }
}

/// A clause for a reader, such as "the time is up".
impl fmt::Display for StopReason {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Evaluations => "the budget of evaluations is spent",
            Self::Seconds => "the time is up",
            Self::Hypervolume => "the target hypervolume is reached",
            Self::Stagnation => "the front has stopped improving",
            Self::Exhausted => "no untried design could be found",
            Self::MaxFailures => "too many evaluations failed in a row",
            Self::Interrupted => "the run was interrupted",
            Self::Infeasible => {
                "no design could be found that meets the constraints that are checked first"
            }
        })
    }
}
