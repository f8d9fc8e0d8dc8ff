//! Steady-state NSGA-II: each step breeds one offspring, inserts it into non-dominated fronts that
//! are kept incrementally, and deletes the worst member.
//!
//! ```
//! use emo::{Optimizer, Problem, Settings};
//!
//! let problem = Problem::real(&[(-5.0, 5.0), (-5.0, 5.0)], 2)?;
//! let mut optimizer = Optimizer::new(problem, Settings::default())?;
//! optimizer.run(|x, f| {
//!     f[0] = x[0] * x[0] + x[1] * x[1];
//!     f[1] = (x[0] - 1.0).powi(2) + (x[1] - 1.0).powi(2);
//!     Ok(())
//! })?;
//! for member in optimizer.front() {
//!     println!("{:?} gives {:?}", member.variables(), member.objectives());
//! }
//! # assert_eq!(optimizer.front().len(), 100);
//! # Ok::<(), emo::Error>(())
//! ```
//!
//! A [`Problem`] names the variables, objectives and constraints, [`Settings`] say how to search,
//! and an [`Optimizer`] is the run. The crate reads no files and prints nothing.

pub mod defaults;
mod digest;
mod drive;
mod error;
mod geometry;
pub mod indicators;
mod lanes;
pub mod limits;
mod model;
mod optimizer;
mod plugin;
// The compiler, not a wildcard arm, must show what a new kind of variable or gene bears on.
#[deny(clippy::wildcard_enum_match_arm)]
mod problem;
mod random;
#[deny(clippy::wildcard_enum_match_arm)]
mod search;
mod settings;
mod stop_reason;
mod study;
mod surrogate;

pub use drive::{Evaluator, Executor, Failure, Task};
pub use error::{Error, Part};
pub use model::{Direction, Effect, Explanation, Model, Prediction, WhatIf};
pub use ndlu_core::Ranking;
pub use optimizer::{Confirmation, Member, Observer, Optimizer, Outlook, Reliability, Verdict};
pub use plugin::{Repair, SurvivalRule, Variation};
pub use problem::{
    Constraint, Goal, Kind, Objective, Over, Problem, Record, Scenario, ScenarioValue, Tolerance,
    ValueType, Variable,
};
pub use random::Random;
pub use settings::{Bounds, Crossover, Mutation, Order, Search, Settings, Stop, Survival};
pub use stop_reason::StopReason;
pub use study::{Evaluation, Job, Journal, Origin};

/// What ndlu's other crates need of this one, and you should not. It may change in any release.
pub mod internal {
    pub use crate::drive::catching;
    pub use crate::geometry::scaling::{Ranges, minimized};
    pub use crate::geometry::spread::best_spread;
    pub use crate::optimizer::{add_to_archive, recall_fronts};
    pub use crate::study::sampling::{CONFIDENCE, is_rounding};
}
