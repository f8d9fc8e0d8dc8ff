//! Drivers that connect an optimizer to an evaluator.

mod batches;
mod evaluator;
mod observer;
mod parallel;
mod retry;
mod serial;
mod watched;

use std::time::Duration;

pub use evaluator::{Evaluator, Failure};
pub use observer::{Evaluation, Observer};

use crate::error::Error;
use crate::optimizer::Optimizer;
use crate::problem::Problem;
use crate::stop_reason::StopReason;
use crate::study::Job;

const TICK: Duration = Duration::from_millis(50);

impl Optimizer {
    /// Runs until a stop rule is met. `function` writes a point's objectives, constraints and
    /// records; with several workers it is called from that many threads.
    ///
    /// See the [crate's example](crate), and [`run_with`](Self::run_with) for the errors.
    pub fn run<F>(&mut self, function: F) -> Result<StopReason, Error>
    where
        F: Fn(&[f64], &mut [f64]) -> Result<(), Failure> + Sync,
    {
        self.run_with(&function, &mut ())
    }

    /// Runs until a stop rule is met or `observer` interrupts. Candidates that were asked for by
    /// hand and not told are evaluated too.
    ///
    /// # Errors
    /// [`Error::Fatal`] from the evaluator, [`Error::Threads`] or [`Error::Plugin`]. What was found
    /// until then is kept, and the run can be continued.
    ///
    /// [`Error::AllFailed`] if no evaluation has ever succeeded, unless the run was interrupted, or
    /// has starting points with results and did not stop for its failures. After
    /// [`set_stop`](Self::set_stop) it can be continued too.
    pub fn run_with(
        &mut self,
        evaluator: &dyn Evaluator,
        observer: &mut dyn Observer,
    ) -> Result<StopReason, Error> {
        self.drive(evaluator, |optimizer, trial| {
            match optimizer.settings.workers {
                1 => serial::run(optimizer, trial, observer),
                _ => parallel::run(optimizer, trial, observer),
            }
        })
        .and_then(|stop_reason| self.require_a_result(stop_reason))
    }

    fn require_a_result(&self, stop_reason: StopReason) -> Result<StopReason, Error> {
        let evaluations = self.evaluations();
        let is_in_vain = self.failed() == evaluations
            && match stop_reason {
                StopReason::Interrupted => false,
                StopReason::MaxFailures => true,
                _ => self.front().is_empty(),
            };
        match self.last_failure().filter(|_| is_in_vain) {
            None => Ok(stop_reason),
            Some(cause) => Err(Error::AllFailed {
                evaluations,
                cause: cause.into(),
                stop_reason,
            }),
        }
    }

    /// How many threads evaluate. The settings count a worker for each point of a batch.
    fn threads_for(&self, evaluator: &dyn Evaluator) -> usize {
        (self.settings.workers).div_ceil(evaluator.batch_size().unwrap_or(1))
    }

    /// What comes before and after every driver.
    fn drive(
        &mut self,
        evaluator: &dyn Evaluator,
        driver: impl FnOnce(&mut Self, Trial<'_>) -> Result<(), Error>,
    ) -> Result<StopReason, Error> {
        let problem = self.problem().clone();
        let trial = Trial {
            evaluator,
            problem: &problem,
            retries: self.settings.retries,
        };
        self.recall();
        let ended = driver(self, trial);
        self.recall();
        self.clock = self.clock.stopped();
        ended.map(|()| self.stop_reason().unwrap_or(StopReason::Interrupted))
    }
}

/// Evaluates points, and turns every way of going wrong into a [`Failure`].
#[derive(Clone, Copy)]
struct Trial<'a> {
    evaluator: &'a dyn Evaluator,
    problem: &'a Problem,
    retries: u32,
}

impl Trial<'_> {
    #[inline]
    fn evaluate(&self, job: &Job<'_>, results: &mut [f64]) -> Result<(), Failure> {
        let mut retries_left = self.retries;
        loop {
            match self.attempt(job, results) {
                Err(failure) if retries_left > 0 && !failure.is_fatal() => retries_left -= 1,
                outcome => return outcome,
            }
        }
    }

    #[inline(always)]
    fn attempt(&self, job: &Job<'_>, results: &mut [f64]) -> Result<(), Failure> {
        // A result that the evaluator forgets must not be taken over from another point.
        results.fill(f64::NAN);
        Failure::catching(|| self.evaluator.evaluate(job, results))??;
        Ok(self.problem.check_results(results)?)
    }
}

/// An evaluation's results or the cause of its failure, unless that ends the run.
#[inline]
fn outcome<'a>(
    status: &'a Result<(), Failure>,
    results: &'a [f64],
) -> Result<Result<&'a [f64], &'a str>, Error> {
    match status {
        Ok(()) => Ok(Ok(results)),
        Err(failure) if failure.is_fatal() => Err(Error::Fatal {
            cause: failure.cause().into(),
        }),
        Err(failure) => Ok(Err(failure.cause())),
    }
}
