//! Where jobs are evaluated.

use std::time::Duration;

use super::task::Task;

/// Has jobs evaluated, for [`Optimizer::run_on`](crate::Optimizer::run_on): on a cluster, in a pool of
/// processes, or anywhere else from where results come back later.
///
/// It never has more tasks than the run has workers. The run does the rest: it checks the results,
/// submits a failed job again if it has retries left, and waits for all tasks before it ends.
///
/// ```
/// use std::collections::VecDeque;
/// use std::time::Duration;
///
/// use emo::{Executor, Optimizer, Problem, Settings, Task};
///
/// struct Queue(VecDeque<Task>);
///
/// impl Executor for Queue {
///     fn submit(&mut self, task: Task) {
///         self.0.push_back(task);
///     }
///
///     fn poll(&mut self, _patience: Duration) -> Option<Task> {
///         let mut task = self.0.pop_front()?;
///         let x = task.jobs().next()?.variables()[0];
///         task.finish([Ok(vec![x, 1.0 - x])], 0.0);
///         Some(task)
///     }
/// }
///
/// let settings = Settings::default().workers(8);
/// let mut optimizer = Optimizer::new(Problem::real(&[(0.0, 1.0)], 2)?, settings)?;
/// optimizer.run_on(&mut Queue(VecDeque::new()), &mut ())?;
/// assert_eq!(optimizer.evaluations(), 25_000);
/// # Ok::<(), emo::Error>(())
/// ```
pub trait Executor {
    /// How many jobs a task may have, if more than one. Each counts as a worker in the run's settings.
    fn batch_size(&self) -> Option<usize> {
        None
    }

    /// Starts a task, and does not wait for it.
    fn submit(&mut self, task: Task);

    /// Gives back a task that is [finished](Task::finish). It should wait for one, but for no longer
    /// than about `patience`, so that the run's observer gets its ticks.
    fn poll(&mut self, patience: Duration) -> Option<Task>;
}

/// Evaluates one task at a time, on the thread that polls.
pub(super) struct Inline<F> {
    evaluate: F,
    task: Option<Task>,
}

impl<F: FnMut(&mut Task)> Inline<F> {
    pub(super) fn new(evaluate: F) -> Self {
        let task = None;
        Self { evaluate, task }
    }
}

impl<F: FnMut(&mut Task)> Executor for Inline<F> {
    fn submit(&mut self, task: Task) {
        self.task = Some(task);
    }

    fn poll(&mut self, _: Duration) -> Option<Task> {
        (self.evaluate)(self.task.as_mut()?);
        self.task.take()
    }
}
