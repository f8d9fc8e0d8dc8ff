//! One call of the user's function: before it is made, and after.

use serde::{Deserialize, Serialize};

/// A candidate point that waits for its results.
#[derive(Debug, Clone, Copy)]
pub struct Job<'a> {
    id: u64,
    worker: usize,
    variables: &'a [f64],
}

impl<'a> Job<'a> {
    /// A job for calling an [`Evaluator`](crate::Evaluator) outside a run.
    #[inline]
    pub fn new(id: u64, worker: usize, variables: &'a [f64]) -> Self {
        Self {
            id,
            worker,
            variables,
        }
    }

    /// The candidate's number within its run, from 0.
    #[inline]
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The worker that evaluates it, from 0. In a run, a worker has one job at a time.
    #[inline]
    pub fn worker(&self) -> usize {
        self.worker
    }

    /// The point.
    #[inline]
    pub fn variables(&self) -> &'a [f64] {
        self.variables
    }
}

/// Why an evaluation was made.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Origin {
    /// The run asked for it. It counts against the budget.
    Asked,
    /// It is a later attempt at a design, and takes the place of the earlier one. It costs no budget.
    Again,
    /// It was made before the run, as for [`start_from`](crate::Optimizer::start_from).
    Start,
}

/// A finished evaluation, in your own values and signs.
#[derive(Debug, Clone, Copy)]
pub struct Evaluation<'a> {
    pub(crate) id: u64,
    pub(crate) origin: Origin,
    pub(crate) variables: &'a [f64],
    pub(crate) outcome: Result<&'a [f64], &'a str>,
    pub(crate) seconds: f64,
}

impl<'a> Evaluation<'a> {
    /// The evaluation of the candidate `id`, at the point at which it was in fact made.
    pub fn new(id: u64, variables: &'a [f64], outcome: Result<&'a [f64], &'a str>) -> Self {
        Self {
            id,
            origin: Origin::Asked,
            variables,
            outcome,
            seconds: f64::NAN,
        }
    }

    /// Makes it a [later attempt](Origin::Again) at the design that has its id.
    #[must_use]
    pub fn again(self) -> Self {
        let origin = Origin::Again;
        Self { origin, ..self }
    }

    /// Says how long it took.
    #[must_use]
    pub fn with_seconds(self, seconds: f64) -> Self {
        Self { seconds, ..self }
    }

    /// The candidate's number within its run. Starting points are numbered apart from those.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// Why it was made.
    pub fn origin(&self) -> Origin {
        self.origin
    }

    /// The point.
    pub fn variables(&self) -> &'a [f64] {
        self.variables
    }

    /// The results, all finite but for missing records; or the cause of the failure.
    pub fn outcome(&self) -> Result<&'a [f64], &'a str> {
        self.outcome
    }

    /// How long it took, retries included. NaN if it was not timed.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }
}
