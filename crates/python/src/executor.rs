//! A `concurrent.futures.Executor` as the engine's executor, through `Dispatcher` in `_dispatch.py`.

use std::collections::{BTreeMap, VecDeque};
use std::iter::repeat;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use emo::{Executor, Failure, Task};
use optimize::internal::FailureDelay;
use pyo3::prelude::*;

use crate::function::{Function, Outcome, Setback};

/// A task, what its call gave, and the seconds that it took.
type Ended = (Task, Vec<Outcome>, f64);

pub(crate) struct Futures<'a> {
    function: &'a Function,
    dispatcher: &'a Py<PyAny>,
    /// By worker, the tasks that the dispatcher has.
    out: BTreeMap<usize, Task>,
    /// Tasks with a failure, by the time at which it counts and then by worker.
    delayed: BTreeMap<(Instant, usize), (Ended, Setback)>,
    delays: Vec<FailureDelay>,
    /// What a worker's delay starts as.
    first_delay: FailureDelay,
    finished: VecDeque<Task>,
}

impl<'a> Futures<'a> {
    /// `None` if the function is to be called on the engine's own thread.
    pub(crate) fn of(function: &'a Function) -> Option<Self> {
        Some(Self {
            function,
            dispatcher: function.calls.dispatcher.as_ref()?,
            out: BTreeMap::new(),
            delayed: BTreeMap::new(),
            delays: Vec::new(),
            first_delay: FailureDelay::default(),
            finished: VecDeque::new(),
        })
    }

    /// Waits for one call to end, and takes what it gave.
    fn receive(&mut self, py: Python<'_>, patience: Duration) -> PyResult<()> {
        let polled = (self.dispatcher.bind(py)).call_method1("poll", (patience.as_secs_f64(),))?;
        if let Some((worker, seconds, result)) =
            polled.extract::<Option<(usize, f64, Bound<'_, PyAny>)>>()?
            && let Some(task) = self.out.remove(&worker)
        {
            let (count, mut setback) = (task.jobs().count(), None);
            let given = (self.function).outcomes(py, result.call0(), count, &mut setback);
            let Some(setback) = setback else {
                self.finish(task, given, seconds);
                return Ok(());
            };
            (self.delays).resize(self.delays.len().max(worker + 1), self.first_delay.clone());
            let due = Instant::now() + self.delays[worker].after(setback.suspicion);
            self.delayed
                .insert((due, worker), ((task, given, seconds), setback));
        }
        Ok(())
    }

    /// Finishes the tasks whose delay is over. An interrupt ends every delay.
    fn count_failures(&mut self, py: Python<'_>) {
        let is_interrupted = self.function.interrupt.load(Ordering::Relaxed);
        while let Some(first) = self.delayed.first_entry()
            && (is_interrupted || first.key().0 <= Instant::now())
        {
            let ((task, mut given, seconds), setback) = first.remove();
            (self.function).count_failures(py, setback, Duration::ZERO, &mut given);
            self.finish(task, given, seconds);
        }
    }

    fn finish(&mut self, mut task: Task, given: Vec<Outcome>, seconds: f64) {
        let (wanted, given) = (&self.function.reader.wanted, task.jobs().zip(given));
        let all =
            given.map(|(job, given)| Ok(wanted.complete(job.variables(), job.scenario(), &given?)));
        let all = Vec::from_iter(all);
        task.finish(all, seconds);
        self.finished.push_back(task);
    }

    fn fail(&mut self, mut task: Task, failure: Failure) {
        task.finish(repeat(Err(failure)), 0.0);
        self.finished.push_back(task);
    }
}

impl Executor for Futures<'_> {
    fn batch_size(&self) -> Option<usize> {
        self.function.batch
    }

    fn submit(&mut self, task: Task) {
        Python::attach(|py| {
            let (worker, jobs) = (task.worker(), Vec::from_iter(task.jobs()));
            let submitted = self.function.arguments(py, &jobs).and_then(|given| {
                let keywords = self.function.keywords(py, &jobs)?;
                (self.dispatcher).call_method(py, "submit", (worker, given), keywords.as_ref())
            });
            match submitted {
                Ok(_) => _ = self.out.insert(worker, task),
                Err(error) => self.fail(task, self.function.give_up(py, error)),
            }
        });
    }

    fn poll(&mut self, patience: Duration) -> Option<Task> {
        if self.finished.is_empty() {
            let first_due = self.delayed.keys().next().map(|it| it.0);
            let wait = first_due.map_or(patience, |it| (it - Instant::now()).min(patience));
            Python::attach(|py| {
                if let Err(error) = self.receive(py, wait) {
                    let failure = self.function.give_up(py, error);
                    while let Some((_, task)) = self.out.pop_first() {
                        self.fail(task, failure.clone());
                    }
                }
                self.count_failures(py);
            });
        }
        self.finished.pop_front()
    }
}
