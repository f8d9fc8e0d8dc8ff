//! The loop of a run: give each idle worker a task, wait for one to finish, record its outcomes.
//!
//! The optimizer counts each job in flight as a worker, and knows nothing of batches. So a run with
//! batches breeds, logs and resumes exactly as one with that many workers does.
//!
//! After an interruption or an error nothing more is asked for, but the results that still come in are
//! paid for, and are recorded.

use std::ops::ControlFlow;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;
use std::time::Instant;

use super::TICK;
use super::executor::Executor;
use super::task::{Slot, Task};
use crate::error::Error;
use crate::optimizer::{Observer, Optimizer};
use crate::study::Origin;

pub(super) struct Coordinator<'a, O: ?Sized> {
    optimizer: &'a mut Optimizer,
    watch: Watch<'a, O>,
    /// How many tasks may be out at once.
    pub(super) workers: usize,
    batch_size: usize,
    error: Option<Error>,
    last_tick: Instant,
    last_result: Instant,
}

/// An observer, and whether it has asked for the run to stop.
struct Watch<'a, O: ?Sized> {
    observer: &'a mut O,
    wants_evaluations: bool,
    is_interrupted: bool,
}

impl<O: Observer + ?Sized> Observer for Watch<'_, O> {
    fn stepped(&mut self, optimizer: &Optimizer) -> ControlFlow<()> {
        self.is_interrupted |= self.observer.stepped(optimizer).is_break();
        ControlFlow::Continue(())
    }
}

impl<'a, O: Observer + ?Sized> Coordinator<'a, O> {
    pub(super) fn new(
        optimizer: &'a mut Optimizer,
        observer: &'a mut O,
        batch_size: Option<usize>,
    ) -> Self {
        let batch_size = batch_size.unwrap_or(1).max(1);
        let mut watch = Watch {
            wants_evaluations: observer.wants_evaluations(),
            observer,
            is_interrupted: false,
        };
        Self {
            error: optimizer.use_held_results(&mut watch).err(),
            workers: optimizer.settings.workers.div_ceil(batch_size),
            optimizer,
            watch,
            batch_size,
            last_tick: Instant::now(),
            last_result: Instant::now(),
        }
    }

    pub(super) fn run(self, executor: &mut dyn Executor) -> Result<(), Error> {
        Self::coordinate(&Mutex::new(self), executor)
    }

    /// As [`run`](Self::run), for an executor whose `poll` may take long. Another thread gives the
    /// observer its ticks meanwhile.
    pub(super) fn run_ticking(self, executor: &mut dyn Executor) -> Result<(), Error>
    where
        O: Send,
    {
        let shared = &Mutex::new(self);
        thread::scope(|scope| {
            // Dropping the sender ends the thread, after a panic too.
            let (_sender, receiver) = mpsc::channel::<()>();
            let tick = move || {
                while receiver.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    if let Ok(mut this) = shared.try_lock() {
                        this.tick_if_due(Instant::now());
                    }
                }
            };
            let ticker = thread::Builder::new().name("ndlu-ticker".into());
            (ticker.spawn_scoped(scope, tick)).map_err(|it| Error::Threads(it.to_string()))?;
            Self::coordinate(shared, executor)
        })
    }

    /// The lock is free only while the executor is polled.
    fn coordinate(shared: &Mutex<Self>, executor: &mut dyn Executor) -> Result<(), Error> {
        let mut this = Self::lock(shared);
        let (problem, seed) = (this.optimizer.problem(), this.optimizer.settings.seed);
        let scenarios = Arc::from(problem.scenarios());
        let new_task = |worker| Task::new(worker, problem, seed, Arc::clone(&scenarios));
        let mut idle: Vec<Task> = (0..this.workers).rev().map(new_task).collect();
        loop {
            while let Some(task) = idle.pop_if(|task| this.fill(task)) {
                executor.submit(task);
            }
            if idle.len() == this.workers {
                return this.error.take().map_or(Ok(()), Err);
            }
            drop(this);
            let finished = executor.poll(TICK);
            this = Self::lock(shared);
            let now = Instant::now();
            if let Some(mut task) = finished {
                if task.check_and_reopen(this.optimizer.problem()) {
                    executor.submit(task);
                } else {
                    this.collect(&task, now);
                    idle.push(task);
                }
            }
            this.tick_if_due(now);
        }
    }

    fn lock(shared: &Mutex<Self>) -> MutexGuard<'_, Self> {
        shared.lock().unwrap_or_else(|poisoned| {
            // The observer has panicked in a tick. The panic goes on to the caller when the run ends.
            let mut this = poisoned.into_inner();
            this.watch.is_interrupted = true;
            this
        })
    }

    /// Gives `task` as many jobs as it takes, and says whether there was any.
    fn fill(&mut self, task: &mut Task) -> bool {
        task.reset(self.optimizer.settings.retries);
        // One point may have made its whole batch fail, so each is tried again alone.
        let has_retries = self.optimizer.study.pending.has_retries();
        let size = if has_retries { 1 } else { self.batch_size };
        while task.slots().len() < size && !self.watch.is_interrupted && self.error.is_none() {
            match self.optimizer.ask() {
                Ok(Some(job)) => task.add(job),
                Ok(None) => break,
                Err(error) => self.error = Some(error),
            }
        }
        !task.slots().is_empty()
    }

    fn collect(&mut self, task: &Task, now: Instant) {
        if self.workers > 1 {
            let waited = now - std::mem::replace(&mut self.last_result, now);
            let worker_seconds = self.workers as f64 * waited.as_secs_f64();
            self.optimizer.clock.add_work(worker_seconds, task.seconds);
        }
        for slot in task.slots() {
            if let Err(error) = self.record(slot, task.seconds / task.slots().len() as f64) {
                self.error.get_or_insert(error);
            }
        }
    }

    fn record(&mut self, slot: &Slot, seconds: f64) -> Result<(), Error> {
        let outcome = match slot.outcome() {
            Ok(results) => Ok(results),
            Err(failure) => Err(failure.unless_fatal()?),
        };
        let evaluation = self.optimizer.evaluation_of(slot.id, &slot.point, outcome);
        let (evaluation, watch) = (evaluation.with_seconds(seconds), &mut self.watch);
        if watch.wants_evaluations && watch.observer.evaluated(&evaluation).is_break() {
            watch.is_interrupted = true;
            return Ok(());
        }
        self.optimizer.record(&evaluation, watch)?;
        // A later attempt is no step, and the observer needs a chance to stop the run after it.
        if evaluation.origin() == Origin::Again {
            watch.is_interrupted |= watch.observer.tick(self.optimizer).is_break();
        }
        Ok(())
    }

    fn tick_if_due(&mut self, now: Instant) {
        if now - self.last_tick >= TICK {
            self.last_tick = now;
            self.watch.is_interrupted |= self.watch.observer.tick(self.optimizer).is_break();
        }
    }
}
