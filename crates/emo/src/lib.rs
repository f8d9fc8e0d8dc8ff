//! Steady-state NSGA-II.

mod error;
mod evaluator;
pub mod indicators;
pub mod limits;
mod problem;

pub use error::{Error, Part};
pub use evaluator::{Evaluator, Failure, Job};
pub use problem::{Constraint, Goal, Kind, Objective, Problem, Variable};
