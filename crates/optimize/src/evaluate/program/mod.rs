//! Evaluating by another program, over pipes or through files.

mod blame;
mod command;
mod conversation;
mod disk;
mod exchange;
pub(crate) mod failure_delay;
mod job_folder;
mod job_script;
mod launch;
mod message;
mod named_files;
mod open_files;
mod process;
mod rounding;
mod simulation;
mod single_braces;
mod slurm;
mod sources;
mod stderr;
#[cfg(unix)]
mod unix;
mod watch;
#[cfg(windows)]
mod windows;

#[cfg(all(test, unix))]
mod tests;

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use emo::{Evaluator, Failure, Job};

use crate::held_folder::HeldFolder;
use blame::{Blame, Setback};
pub(crate) use command::{Command, Protocol};
use conversation::Worker;
use disk::Disk;
use exchange::Trouble;
use failure_delay::{FailureDelay, Suspicion};
pub(crate) use job_folder::Collected;
#[cfg(fuzzing)]
pub(crate) use message::parse_reply;
use open_files::Allowance;
pub use process::ENDING_SIGNALS;
use process::{Process, Supervision};
use slurm::Slurm;
pub(crate) use slurm::{Commands, LEFT, reserved_option};
pub(crate) use sources::{Checksums, Sources, is_change};
#[cfg(unix)]
use unix as system;
#[cfg(windows)]
use windows as system;

/// The file in a run folder that holds the end of the program's standard error.
pub(crate) const STDERR_LOG: &str = "stderr.log";

/// How long a program gets to end by itself, once its input or its output is closed.
const GRACE: Duration = Duration::from_secs(1);

/// Shows the user a hint while the run waits.
pub(crate) type Notify = Box<dyn Fn(&str) + Send + Sync>;

pub(crate) struct Options {
    pub(crate) workers: usize,
    /// The run's folder, which must exist.
    pub(crate) run: HeldFolder,
    pub(crate) interrupt: Arc<AtomicBool>,
    pub(crate) notify: Option<Notify>,
}

/// An evaluator whose processes start when they are first needed, and end when it is dropped.
pub(crate) struct Program {
    pub(crate) command: Command,
    workers: Vec<Mutex<Worker>>,
    /// By worker.
    delays: Vec<Mutex<FailureDelay>>,
    supervision: Arc<Supervision>,
    disk: Disk,
    slurm: Option<Slurm>,
    _open_files: Allowance,
    interrupt: Arc<AtomicBool>,
    notify: Option<Notify>,
    /// No reply has come yet, and the user has not been told what the reason may be.
    owes_hint: AtomicBool,
    /// A process has printed one reply too many.
    is_out_of_step: AtomicBool,
}

/// One evaluation, with what was said on each side.
#[derive(Debug)]
pub(crate) struct Trial {
    pub(crate) request: String,
    pub(crate) reply: Option<String>,
    pub(crate) outcome: Result<Vec<f64>, String>,
}

impl Program {
    pub(crate) fn new(command: Command, options: Options) -> Result<Self, String> {
        let workers = options.workers.max(1);
        launch::require_place(&command, options.run.path())?;
        let slurm = (command.slurm.as_ref())
            .map(|it| Commands::new(options.run.path(), it, Arc::clone(&options.interrupt)));
        let processes = if slurm.is_some() { 1 } else { workers };
        Ok(Self {
            slurm: slurm.map(Slurm::new),
            is_out_of_step: AtomicBool::new(false),
            _open_files: Allowance::for_workers(processes, command.protocol)?,
            disk: Disk::of(options.run.path()),
            owes_hint: AtomicBool::new(command.protocol.keeps_running()),
            command,
            workers: (0..workers).map(|_| Mutex::default()).collect(),
            delays: (0..workers).map(|_| Mutex::default()).collect(),
            supervision: Arc::new(Supervision::new(workers, options.run)),
            interrupt: options.interrupt,
            notify: options.notify,
        })
    }

    pub(crate) fn run_folder(&self) -> &Path {
        self.supervision.held.name()
    }

    /// Evaluates one point, and ends the program.
    pub(crate) fn trial(&self, job: &Job<'_>) -> Trial {
        let mut results = vec![f64::NAN; self.command.problem.result_count()];
        let outcome = self.evaluate(job, &mut results);
        let outcome = outcome.map_err(|failure| failure.cause().to_owned());
        let outcome = outcome.and_then(|()| self.finish()).map(|()| results);
        let mut worker = lock(&self.workers[0]);
        let request = match self.command.protocol.keeps_running() {
            true => worker.request.trim_end().to_owned(),
            false => self.command.shown_for(job),
        };
        Trial {
            request,
            reply: worker.reply.take(),
            outcome,
        }
    }

    fn start(&self, job: &Job<'_>) -> Result<Process, Trouble> {
        self.require_fit(job)?;
        Process::start(&self.command, job, &self.supervision).map_err(Trouble::CannotStart)
    }

    /// Checks that the program is still the same, and has a value for each placeholder.
    fn require_fit(&self, job: &Job<'_>) -> Result<(), Trouble> {
        self.command.sources.verify().map_err(Trouble::Unfit)?;
        (self.command.require_defined(job)).map_err(Trouble::Declined)
    }

    /// Looks for a reason to give up an evaluation that has taken `time` so far.
    fn look_around(&self, time: Duration) -> Result<(), Trouble> {
        if self.supervision.held.is_taken_over() {
            return self.require_folder();
        }
        // Skip the disk check for a very quick reply: such a process writes no files, and the check
        // would slow it.
        match self.command.protocol.keeps_running() && time < Duration::from_millis(1) {
            true => Ok(()),
            false => self.disk.watch().map_err(Trouble::Unfit),
        }
    }

    /// Checks that the run's folder is still in its place, and has not been replaced by another
    /// run's.
    fn require_folder(&self) -> Result<(), Trouble> {
        let held = self.supervision.held.require_in_place();
        held.map_err(|error| Trouble::Unfit(error.to_string()))
    }

    /// Waits a moment for our own signal, and says whether the run is interrupted.
    fn delay_failure(&self, job: &Job<'_>, suspicion: Suspicion) -> bool {
        let length = lock(&self.delays[job.worker() % self.delays.len()]).after(suspicion);
        failure_delay::sleep(length, &self.interrupt);
        self.interrupt.load(Ordering::Relaxed)
    }

    /// Decides whose fault `trouble` is. `explain` gives its cause.
    fn setback(
        &self,
        job: &Job<'_>,
        trouble: Trouble,
        explain: impl FnOnce(Trouble) -> String,
    ) -> Setback {
        let suspicion = match trouble {
            Trouble::Ended(Some(it)) if system::was_asked_to_end(it) => Suspicion::Signal,
            _ => Suspicion::Program,
        };
        match self.delay_failure(job, suspicion) {
            true => Setback::new(Blame::Run, Trouble::Interrupted.describe(&self.command)),
            false => Setback::new(trouble.blame(), explain(trouble)),
        }
    }

    /// Tells the user which files are now taken for the program's output, in case they edited one
    /// themselves.
    fn mention_outputs(&self, names: Vec<String>) {
        for name in names {
            self.warn(&format!(
                "{name} changed while the program ran, and is taken for its output; if you edited \
                 it, the results before and after are not comparable"
            ));
        }
    }

    /// Tells the user, once, why a first reply may be late.
    fn hint(&self, text: &str) {
        if self.owes_hint.swap(false, Ordering::Relaxed) {
            self.warn(text);
        }
    }

    fn warn(&self, text: &str) {
        self.notify.iter().for_each(|notify| notify(text));
    }

    /// Writes the results that have no formula.
    fn ask(&self, job: &Job<'_>, results: &mut [f64]) -> Result<(), Setback> {
        match &self.command.files {
            Some(files) => self.simulate(files, job, results),
            None => self.converse(job, results),
        }
    }
}

impl Evaluator for Program {
    fn evaluate(&self, job: &Job<'_>, results: &mut [f64]) -> Result<(), Failure> {
        let wanted = &self.command.wanted;
        wanted.evaluate(job, results, |given| {
            if let Some(slurm) = &self.slurm {
                return (self.evaluate_on(slurm, job)).map(|it| given.copy_from_slice(&it));
            }
            let started = Instant::now();
            let outcome = match self.ask(job, given) {
                Err(setback) if setback.may_pass() => self.ask(job, given),
                outcome => outcome,
            };
            let outcome = outcome.map_err(|it| it.failure(job.id()));
            if !outcome.as_ref().is_err_and(Failure::is_fatal) {
                self.mention_outputs(self.command.sources.settle().map_err(Failure::fatal)?);
            }
            outcome?;
            // A script may reply NaN when a signal has ended its simulator.
            if given[..wanted.required()].iter().any(|it| !it.is_finite()) {
                self.delay_failure(job, Suspicion::Program);
            } else {
                failure_delay::wait_after_result(started.elapsed(), &self.interrupt);
            }
            match self.interrupt.load(Ordering::Relaxed) {
                true => Err(Failure::fatal(Trouble::Interrupted.describe(&self.command))),
                false => Ok(()),
            }
        })
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        // A caller that wants to hear of a reply left over has called `finish` already.
        let _ = self.finish();
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
