//! Evaluating again the points that have failed.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use super::watched::Watched;
use super::{Evaluation, Observer, Trial, outcome};
use crate::drive::Evaluator;
use crate::error::Error;
use crate::optimizer::Optimizer;
use crate::study::Job;

impl Optimizer {
    /// Evaluates each of `failed`, an id and its point, and [amends](Self::amend) the run by the
    /// outcomes as they come in. It breeds nothing, and stop rules do not hold it back.
    ///
    /// `observer` sees each evaluation, and gets ticks as in [`run_watched`](Self::run_watched).
    ///
    /// # Errors
    /// As for [`run_with`](Self::run_with) and [`amend`](Self::amend).
    #[doc(hidden)]
    pub fn retry(
        &mut self,
        failed: &[(u64, Vec<f64>)],
        evaluator: &dyn Evaluator,
        observer: &mut (dyn Observer + Send),
    ) -> Result<(), Error> {
        let workers = self.threads_for(evaluator).min(failed.len());
        let taken = AtomicUsize::new(0);
        let next = || failed.get(taken.fetch_add(1, Ordering::Relaxed));
        self.clock.start();
        let ended = self.drive(evaluator, |optimizer, trial| {
            Watched::during(optimizer, observer, |watched| {
                watched.on_threads(workers, |worker| work(watched, trial, worker, &next))
            })
        });
        ended.map(drop)
    }
}

fn work<'a>(
    watched: &Watched<'_>,
    trial: Trial<'_>,
    worker: usize,
    next: &impl Fn() -> Option<&'a (u64, Vec<f64>)>,
) -> Result<(), Error> {
    let mut results = vec![0.0; trial.problem.result_count()];
    let mut state = watched.lock();
    while !state.interrupted
        && let Some(&(id, ref variables)) = next()
    {
        // A log that has lost its end may not know that the point has been made up.
        if state.optimizer.check_amendable(id).is_err() {
            continue;
        }
        state.optimizer.retries_in_flight += 1;
        drop(state);
        let start = Instant::now();
        let status = trial.evaluate(&Job::new(id, worker, variables), &mut results);
        let seconds = start.elapsed().as_secs_f64();
        state = watched.lock();
        state.optimizer.retries_in_flight -= 1;
        let evaluation = Evaluation {
            id,
            variables,
            outcome: outcome(&status, &results)?,
            seconds,
        };
        if state.accepts(&evaluation) {
            let state = &mut *state;
            (state.optimizer).amend(id, variables, evaluation.outcome, state.observer)?;
            state.tick_if_due();
        }
    }
    Ok(())
}
