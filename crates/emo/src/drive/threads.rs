//! The executor of a run with several workers: a pool with a thread for each.
//!
//! An idle thread of rayon's looks for work for a moment before it sleeps. For a cheap function that
//! is about four times as fast as waking a thread for each task.

use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use rayon::{Scope, ThreadPoolBuilder};

use super::evaluator::Evaluator;
use super::executor::Executor;
use super::task::Task;
use crate::error::Error;

struct Threads<'a, 'scope> {
    scope: &'a Scope<'scope>,
    evaluator: &'scope dyn Evaluator,
    sender: Sender<Task>,
    finished: Receiver<Task>,
}

/// Does `work` with `count` threads, and waits for their tasks to end.
pub(super) fn with(
    count: usize,
    evaluator: &dyn Evaluator,
    work: impl FnOnce(&mut dyn Executor) -> Result<(), Error>,
) -> Result<(), Error> {
    let builder = ThreadPoolBuilder::new().thread_name(|it| format!("ndlu-worker-{it}"));
    let pool = (builder.num_threads(count).build()).map_err(|it| Error::Threads(it.to_string()))?;
    let (sender, finished) = mpsc::channel();
    pool.in_place_scope(|scope| {
        work(&mut Threads {
            scope,
            evaluator,
            sender,
            finished,
        })
    })
}

impl Executor for Threads<'_, '_> {
    fn submit(&mut self, mut task: Task) {
        let (evaluator, sender) = (self.evaluator, self.sender.clone());
        self.scope.spawn(move |_| {
            task.evaluate(evaluator);
            // Nobody listens any more if the coordinator has panicked.
            _ = sender.send(task);
        });
    }

    fn poll(&mut self, patience: Duration) -> Option<Task> {
        self.finished.recv_timeout(patience).ok()
    }
}
