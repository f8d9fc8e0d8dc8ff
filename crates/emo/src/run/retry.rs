//! Evaluating again the points that have failed.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Instant;

use super::watched::Watched;
use super::{Evaluation, Observer, Trial, outcome};
use crate::{Error, Evaluator, Job, Optimizer};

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
        let workers = self.settings.workers.min(failed.len());
        let taken = AtomicUsize::new(0);
        let next = || failed.get(taken.fetch_add(1, Ordering::Relaxed));
        self.clock.start();
        let ended = self.drive(evaluator, |optimizer, trial| {
            Watched::during(optimizer, observer, |watched| {
                let stop_all = |_: &Error| watched.lock().interrupted = true;
                let work = |worker| work(watched, trial, worker, &next).inspect_err(stop_all);
                thread::scope(|scope| {
                    let start = |worker| {
                        let builder = thread::Builder::new().name(format!("ndlu-worker-{worker}"));
                        let started = builder.spawn_scoped(scope, move || work(worker));
                        started.map_err(|it| Error::Threads(it.to_string()))
                    };
                    let others: Result<Vec<_>, _> = (1..workers).map(start).collect();
                    let others = others.inspect_err(stop_all)?;
                    others.into_iter().fold(work(0), |ended, other| {
                        ended.and((other.join()).unwrap_or_else(|it| std::panic::resume_unwind(it)))
                    })
                })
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
