//! Runs whose evaluator takes several points at once.
//!
//! The optimizer counts each point in flight as a worker, and knows nothing of batches. So such a run
//! breeds, logs and resumes exactly as one with that many workers does.

use std::sync::Condvar;
use std::time::Instant;

use super::watched::{State, Watched, interrupted_by_panic};
use super::{Evaluation, Trial, outcome};
use crate::drive::Failure;
use crate::error::Error;
use crate::study::Job;

/// Evaluates batches of up to `size` points, on `threads` threads of which the caller's is one.
pub(super) fn run(
    watched: &Watched<'_>,
    trial: Trial<'_>,
    size: usize,
    threads: usize,
) -> Result<(), Error> {
    {
        let state = &mut *watched.lock();
        state.optimizer.use_held_results(&mut |optimizer| {
            state.interrupted |= state.observer.stepped(optimizer).is_break();
        })?;
    }
    let (told, start) = (Condvar::new(), Instant::now());
    let ended = watched.on_threads(threads, |worker| {
        let _wake_others = NotifyOnDrop(&told);
        let ended = work(watched, &told, trial, size, worker);
        watched.lock().interrupted |= ended.is_err();
        ended
    });
    if threads > 1 {
        let worker_seconds = threads as f64 * start.elapsed().as_secs_f64();
        watched.lock().optimizer.clock.add_work(worker_seconds, 0.0);
    }
    ended
}

/// Wakes the waiting workers however this one ends, even by a panic.
struct NotifyOnDrop<'a>(&'a Condvar);

impl Drop for NotifyOnDrop<'_> {
    fn drop(&mut self) {
        self.0.notify_all();
    }
}

fn work(
    watched: &Watched<'_>,
    told: &Condvar,
    trial: Trial<'_>,
    size: usize,
    worker: usize,
) -> Result<(), Error> {
    let mut state = watched.lock();
    while !state.interrupted {
        let mut batch = Vec::new();
        while batch.len() < size
            && let Some(job) = state.optimizer.ask()?
        {
            batch.push((job.id(), job.variables().to_vec()));
        }
        if batch.is_empty() && state.optimizer.in_flight() == 0 {
            break;
        } else if batch.is_empty() {
            state = told.wait(state).unwrap_or_else(interrupted_by_panic);
            continue;
        }
        drop(state);
        let jobs: Vec<_> = (batch.iter().map(|(id, point)| Job::new(*id, worker, point))).collect();
        let start = Instant::now();
        let outcomes = evaluate(trial, &jobs);
        let seconds = start.elapsed().as_secs_f64();
        state = watched.lock();
        if state.optimizer.settings.workers > size {
            state.optimizer.clock.add_work(0.0, seconds);
        }
        // An error must not cost the later points of the batch, which are paid for.
        let mut ended = Ok(());
        for (job, results) in jobs.iter().zip(outcomes) {
            ended = ended.and(tell(&mut state, job, results, seconds / jobs.len() as f64));
        }
        ended?;
        state.tick_if_due();
        told.notify_all();
    }
    Ok(())
}

/// Each job's checked results. The points that fail are tried again as a smaller batch.
fn evaluate(trial: Trial<'_>, jobs: &[Job<'_>]) -> Vec<Result<Vec<f64>, Failure>> {
    let mut outcomes = vec![Err(Failure::new("the batch gave no result")); jobs.len()];
    for _ in 0..=trial.retries {
        let is_open = |&at: &usize| outcomes[at].as_ref().is_err_and(|it| !it.is_fatal());
        let open: Vec<usize> = (0..jobs.len()).filter(is_open).collect();
        if open.is_empty() {
            break;
        }
        let again: Vec<_> = open.iter().map(|&at| jobs[at]).collect();
        let given = Failure::catching(|| trial.evaluator.evaluate_batch(&again));
        let given = given.unwrap_or_else(|failure| vec![Err(failure); again.len()]);
        for (at, given) in open.into_iter().zip(given) {
            outcomes[at] = given.and_then(|results| {
                trial.problem.check_results(&results)?;
                Ok(results)
            });
        }
    }
    outcomes
}

fn tell(
    state: &mut State<'_>,
    job: &Job<'_>,
    results: Result<Vec<f64>, Failure>,
    seconds: f64,
) -> Result<(), Error> {
    let (status, results) = match results {
        Ok(results) => (Ok(()), results),
        Err(failure) => (Err(failure), Vec::new()),
    };
    let evaluation = Evaluation {
        id: job.id(),
        variables: job.variables(),
        outcome: outcome(&status, &results)?,
        seconds,
    };
    if !state.accepts(&evaluation) {
        return Ok(());
    }
    (state.optimizer).report(evaluation.id, evaluation.outcome, &mut |optimizer| {
        state.interrupted |= state.observer.stepped(optimizer).is_break();
    })
}
