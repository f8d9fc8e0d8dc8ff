//! The executor of a run with several workers: a thread for each.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Duration;

use super::evaluator::Evaluator;
use super::executor::Executor;
use super::task::Task;
use crate::error::Error;

pub(super) struct Threads {
    /// By worker. A thread ends when its sender is dropped.
    inboxes: Vec<Sender<Task>>,
    finished: Receiver<Task>,
}

/// Does `work` with `count` threads, and waits for them to end.
pub(super) fn with(
    count: usize,
    evaluator: &dyn Evaluator,
    work: impl FnOnce(&mut Threads) -> Result<(), Error>,
) -> Result<(), Error> {
    thread::scope(|scope| {
        let (outbox, finished) = mpsc::channel();
        let start = |worker| {
            let ((inbox, tasks), outbox) = (mpsc::channel::<Task>(), outbox.clone());
            let serve = move || {
                for mut task in tasks {
                    task.evaluate(evaluator);
                    // Nobody listens any more if the coordinator has panicked.
                    _ = outbox.send(task);
                }
            };
            let thread = thread::Builder::new().name(format!("ndlu-worker-{worker}"));
            match thread.spawn_scoped(scope, serve) {
                Ok(_) => Ok(inbox),
                Err(cause) => Err(Error::Threads(cause.to_string())),
            }
        };
        let inboxes = (0..count).map(start).collect::<Result<_, _>>()?;
        work(&mut Threads { inboxes, finished })
    })
}

impl Executor for Threads {
    fn submit(&mut self, task: Task) {
        let sent = self.inboxes[task.worker()].send(task);
        sent.expect("a thread outlives its inbox, since it catches every panic");
    }

    fn poll(&mut self, patience: Duration) -> Option<Task> {
        self.finished.recv_timeout(patience).ok()
    }
}
