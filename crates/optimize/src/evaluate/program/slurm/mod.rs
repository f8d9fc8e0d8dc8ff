//! `evaluation.scheduler = "slurm"`: each evaluation is a job, which outlives the process that submitted it.

mod commands;
mod queue;
mod submission;

use std::sync::Mutex;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use emo::{Executor, Failure, Job, Task};

use super::Program;
use super::exchange::Trouble;
use crate::wording::counted;
pub(crate) use commands::{Commands, reserved_option};
use queue::Queue;
use submission::{BeforeSubmitting, Submission};

/// The cause of the fatal failure of an evaluation that is left for a resume, with nothing amiss.
pub(crate) const LEFT: &str = "the evaluation is left for a resume";

/// The longest wait between two looks at the interrupt flag.
const TICK: Duration = Duration::from_millis(50);

pub(super) struct Slurm {
    commands: Commands,
    queue: Mutex<Queue>,
}

impl Slurm {
    pub(super) fn new(commands: Commands) -> Self {
        let queue = Mutex::new(Queue::new());
        Self { commands, queue }
    }
}

/// Passes tasks to a thread that talks to Slurm, since Slurm's commands may take minutes to answer.
struct Channels(Sender<Task>, Receiver<Task>);

impl Executor for Channels {
    fn submit(&mut self, task: Task) {
        self.0.send(task).expect("the thread outlives its executor");
    }

    fn poll(&mut self, patience: Duration) -> Option<Task> {
        match self.1.recv_timeout(patience) {
            Err(RecvTimeoutError::Disconnected) => unreachable!("the thread outlives its executor"),
            task => task.ok(),
        }
    }
}

impl Program {
    /// Gives `run` an executor whose jobs stay with Slurm if the run is interrupted or fails.
    pub(crate) fn on_slurm<T>(
        &self,
        before: BeforeSubmitting<'_>,
        run: impl FnOnce(&mut dyn Executor) -> T,
    ) -> T {
        let slurm = self.slurm.as_ref().expect("the config has a scheduler");
        let ((submit, submitted), (finish, finished)) = (mpsc::channel(), mpsc::channel());
        thread::scope(|scope| {
            scope.spawn(move || self.attend(slurm, &submitted, &finish, before));
            run(&mut Channels(submit, finished))
        })
    }

    fn attend(
        &self,
        slurm: &Slurm,
        submitted: &Receiver<Task>,
        finish: &Sender<Task>,
        before: BeforeSubmitting<'_>,
    ) {
        let mut out: Vec<(Task, Submission<'_>)> = Vec::new();
        // After a fatal failure the other jobs are not waited for, which could take days.
        let (mut fatal, mut left) = (None::<Failure>, 0);
        loop {
            match submitted.recv_timeout(TICK) {
                Err(RecvTimeoutError::Disconnected) => break,
                first => {
                    let tasks = first.into_iter().chain(submitted.try_iter());
                    out.extend(tasks.map(|task| (task, Submission::new(self, slurm))));
                }
            }
            let is_finished = |(task, submission): &mut (Task, Submission<'_>)| {
                let job = task.jobs().next().expect("a task has one job");
                let advanced = match &fatal {
                    _ if self.interrupt.load(Ordering::Relaxed) => Err(Failure::fatal(LEFT)),
                    Some(failure) => Err(failure.clone()),
                    None => submission.advance(&job, before),
                };
                let (outcome, seconds) = match advanced {
                    Ok(None) => return false,
                    Ok(Some((given, seconds))) => {
                        (given.map(|it| self.completed(&job, &it)), seconds)
                    }
                    Err(failure) => {
                        left += usize::from(submission.leave(&job));
                        if failure.cause() != LEFT {
                            fatal = Some(failure.clone());
                        }
                        (Err(failure), 0.0)
                    }
                };
                task.finish([outcome], seconds);
                true
            };
            out.extract_if(.., is_finished)
                .for_each(|(task, _)| _ = finish.send(task));
        }
        if self.disk.watch().is_err() {
            slurm.commands.cancel(&[]);
        } else if left > 0 {
            self.warn(&format!(
                "leaving {} with Slurm, to be collected later; to cancel instead: {}",
                counted(left, "job"),
                slurm.commands.shown_cancel()
            ));
        }
    }

    /// Waits for one job outside a run. Nothing would collect it later, so an interrupt cancels it.
    pub(super) fn evaluate_on(&self, slurm: &Slurm, job: &Job<'_>) -> Result<Vec<f64>, Failure> {
        let mut submission = Submission::new(self, slurm);
        while !self.interrupt.load(Ordering::Relaxed) {
            match submission.advance(job, &mut |_| Ok(()))? {
                Some((outcome, _)) => return outcome,
                None => thread::sleep(TICK),
            }
        }
        if submission.leave(job) {
            slurm.commands.cancel(&[]);
            submission.discard(job);
        }
        Err(Failure::fatal(Trouble::Interrupted.describe(&self.command)))
    }
}
