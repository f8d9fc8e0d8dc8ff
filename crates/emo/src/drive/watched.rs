//! Runs whose observer also gets its ticks during an evaluation on the calling thread.
//!
//! The optimizer and the observer are behind one lock, which is free only while a point is being
//! evaluated. A thread beside the run takes it for each tick.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Instant;

use super::{Evaluation, Observer, TICK, Trial, outcome};
use crate::drive::Evaluator;
use crate::error::Error;
use crate::optimizer::Optimizer;
use crate::stop_reason::StopReason;
use crate::study::Job;

impl Optimizer {
    /// As [`run_with`](Self::run_with), but with one worker [`Observer::tick`] is also called during
    /// an evaluation, from another thread. Evaluations stay on the calling thread. It also gives
    /// batches to an evaluator that takes them.
    ///
    /// # Errors
    /// As for [`run_with`](Self::run_with), but never [`Error::AllFailed`].
    #[doc(hidden)]
    pub fn run_watched(
        &mut self,
        evaluator: &dyn Evaluator,
        observer: &mut (dyn Observer + Send),
    ) -> Result<StopReason, Error> {
        self.drive(evaluator, |optimizer, trial| {
            if let Some(size) = evaluator.batch_size() {
                let threads = optimizer.threads_for(evaluator);
                return Watched::during(optimizer, observer, |watched| {
                    super::batches::run(watched, trial, size, threads)
                });
            }
            match optimizer.settings.workers {
                1 => Watched::during(optimizer, observer, |watched| serial(watched, trial)),
                _ => super::parallel::run(optimizer, trial, observer),
            }
        })
    }
}

pub(super) struct Watched<'a>(Mutex<State<'a>>);

pub(super) struct State<'a> {
    pub(super) optimizer: &'a mut Optimizer,
    pub(super) observer: &'a mut (dyn Observer + Send),
    pub(super) interrupted: bool,
    last_tick: Instant,
}

impl<'a> Watched<'a> {
    /// Does `work`, with a thread that ticks whenever the lock is free.
    pub(super) fn during(
        optimizer: &'a mut Optimizer,
        observer: &'a mut (dyn Observer + Send),
        work: impl FnOnce(&Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let watched = &Self(Mutex::new(State {
            optimizer,
            observer,
            interrupted: false,
            last_tick: Instant::now(),
        }));
        thread::scope(|scope| {
            // Dropping the sender ends the thread, after a panic too.
            let (_sender, receiver) = mpsc::channel::<()>();
            let tick = move || {
                while receiver.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    if let Ok(mut state) = watched.0.try_lock() {
                        state.tick_if_due();
                    }
                }
            };
            let ticker = thread::Builder::new().name("ndlu-ticker".into());
            (ticker.spawn_scoped(scope, tick)).map_err(|it| Error::Threads(it.to_string()))?;
            work(watched)
        })
    }

    /// Does `work` for each worker's number, the first on this thread. An error interrupts the rest.
    pub(super) fn on_threads(
        &self,
        workers: usize,
        work: impl Fn(usize) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let stop_all = |_: &Error| self.lock().interrupted = true;
        let work = |worker| work(worker).inspect_err(stop_all);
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
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, State<'a>> {
        self.0.lock().unwrap_or_else(interrupted_by_panic)
    }
}

/// An observer, a plugin or a problem's function has panicked while it held the lock. The other
/// workers finish what they have, and the panic then goes on to the caller.
pub(super) fn interrupted_by_panic<'a, 'b>(
    poisoned: PoisonError<MutexGuard<'a, State<'b>>>,
) -> MutexGuard<'a, State<'b>> {
    let mut state = poisoned.into_inner();
    state.interrupted = true;
    state
}

impl State<'_> {
    pub(super) fn tick_if_due(&mut self) {
        if self.last_tick.elapsed() >= TICK {
            self.last_tick = Instant::now();
            self.interrupted |= self.observer.tick(self.optimizer).is_break();
        }
    }

    /// Whether the observer lets the optimizer have the evaluation.
    pub(super) fn accepts(&mut self, evaluation: &Evaluation<'_>) -> bool {
        let is_refused =
            self.observer.wants_evaluations() && self.observer.evaluated(evaluation).is_break();
        self.interrupted |= is_refused;
        !is_refused
    }
}

fn serial(watched: &Watched<'_>, trial: Trial<'_>) -> Result<(), Error> {
    let (mut variables, mut results) = (Vec::new(), vec![0.0; trial.problem.result_count()]);
    let mut state = watched.lock();
    while !state.interrupted
        && let Some(job) = state.optimizer.ask()?
    {
        let id = job.id();
        job.variables().clone_into(&mut variables);
        drop(state);
        let start = Instant::now();
        let status = trial.evaluate(&Job::new(id, 0, &variables), &mut results);
        let evaluation = Evaluation {
            id,
            variables: &variables,
            outcome: outcome(&status, &results)?,
            seconds: start.elapsed().as_secs_f64(),
        };
        state = watched.lock();
        if state.accepts(&evaluation) {
            let state = &mut *state;
            (state.optimizer).report(id, evaluation.outcome, &mut |optimizer| {
                state.interrupted |= state.observer.stepped(optimizer).is_break();
            })?;
            state.tick_if_due();
        }
    }
    Ok(())
}
