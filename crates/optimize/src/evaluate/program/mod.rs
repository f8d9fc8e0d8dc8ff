//! Evaluating by another program, over pipes or through files.

mod blame;
mod command;
mod disk;
mod exchange;
mod hesitation;
mod launch;
mod message;
mod named_files;
mod open_files;
mod process;
mod simulation;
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
use std::time::{Duration, Instant, SystemTime};

use emo::{Evaluator, Failure, Job};

use crate::held_folder::HeldFolder;
use blame::{Blame, Setback};
pub(crate) use command::{Command, Protocol};
use disk::Disk;
use exchange::Trouble;
use hesitation::Hesitation;
use message::BadReply;
#[cfg(fuzzing)]
pub(crate) use message::parse_reply;
use open_files::Allowance;
use process::{Process, Supervision};
pub(crate) use sources::{Checksums, Sources, is_change};
#[cfg(unix)]
use unix as system;
use watch::Watch;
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
    command: Command,
    workers: Vec<Mutex<Worker>>,
    /// By worker.
    hesitations: Vec<Mutex<Hesitation>>,
    supervision: Arc<Supervision>,
    disk: Disk,
    _open_files: Allowance,
    interrupt: Arc<AtomicBool>,
    notify: Option<Notify>,
    /// No reply has come yet, and the user has not been told what the reason may be.
    owes_hint: AtomicBool,
    /// A process has printed one reply too many.
    is_out_of_step: AtomicBool,
}

#[derive(Default)]
struct Worker {
    process: Option<Process>,
    request: String,
    reply: Option<String>,
    /// The evaluation of its last reply, until its process has read on without printing another.
    unconfirmed: Option<u64>,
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
        Ok(Self {
            is_out_of_step: AtomicBool::new(false),
            _open_files: Allowance::for_workers(workers, command.protocol)?,
            disk: Disk::of(options.run.path()),
            owes_hint: AtomicBool::new(command.protocol.keeps_running()),
            command,
            workers: (0..workers).map(|_| Mutex::default()).collect(),
            hesitations: (0..workers).map(|_| Mutex::default()).collect(),
            supervision: Arc::new(Supervision::new(workers, options.run)),
            interrupt: options.interrupt,
            notify: options.notify,
        })
    }

    pub(crate) fn command(&self) -> &Command {
        &self.command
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
            false => self.command.shown_for(job.variables()),
        };
        Trial {
            request,
            reply: worker.reply.take(),
            outcome,
        }
    }

    /// Closes each process's input, and gives it a moment to end before it is killed.
    ///
    /// A reply that is left over then is an error, since some other line was taken for it.
    pub(crate) fn finish(&self) -> Result<(), String> {
        let workers = self.workers.iter();
        let mut processes: Vec<_> = workers.filter_map(|it| lock(it).process.take()).collect();
        let ending = SystemTime::now();
        let has_processes = !processes.is_empty();
        processes.iter_mut().for_each(Process::close_input);
        let deadline = Instant::now() + GRACE;
        let mut outcome = Ok(());
        for process in &mut processes {
            process.wait_for_exit(deadline, &self.interrupt);
            process.ask_to_end();
        }
        for mut process in processes {
            process.kill();
            if let Some(line) = self.reply_among(&process.output) {
                self.is_out_of_step.store(true, Ordering::Relaxed);
                outcome = Err(self.explain(Trouble::Surplus(line), &process));
            }
        }
        if has_processes {
            self.mention_outputs(self.command.sources.settle_after_exit(ending));
        }
        outcome
    }

    /// The evaluations whose results may have been other lines than the replies. If one process
    /// has printed a reply too many, so may any that has not been heard from again.
    pub(crate) fn doubted(&self) -> Vec<u64> {
        let is_out_of_step = self.is_out_of_step.load(Ordering::Relaxed);
        let workers = self.workers.iter().filter(|_| is_out_of_step);
        workers.filter_map(|it| lock(it).unconfirmed).collect()
    }

    /// The first line of `output` that reads as a reply.
    fn reply_among(&self, output: &[u8]) -> Option<String> {
        let mut results = vec![0.0; self.command.wanted.names().len()];
        let output = String::from_utf8_lossy(output);
        let mut lines = output.lines();
        let reply = lines.find(|line| self.parse(line, &mut results).is_ok());
        reply.map(str::to_owned)
    }

    fn parse(&self, reply: &str, results: &mut [f64]) -> Result<(), BadReply> {
        message::parse_reply(self.command.protocol, &self.command.wanted, reply, results)
    }

    fn attempt(
        &self,
        worker: &mut Worker,
        job: &Job<'_>,
        results: &mut [f64],
    ) -> Result<(), Trouble> {
        let mut watch = Watch::start(self);
        watch.tick()?;
        let process = match &mut worker.process {
            Some(process) => process,
            none => {
                self.require_folder()?;
                none.insert(self.start(job)?)
            }
        };
        process.begin(job.id())?;
        let reply = match self.command.protocol {
            Protocol::Once => exchange::last_line(process, &watch)?,
            _ => exchange::reply_to(&worker.request, process, &mut watch)?,
        };
        let reply = worker.reply.insert(reply);
        let parsed = self.parse(reply, results);
        if let Err(BadReply::Unreadable(cause)) = parsed {
            let is_banner = !reply.trim().is_empty() && self.reply_among(&process.output).is_some();
            return Err(if is_banner {
                Trouble::Surplus(reply.clone())
            } else {
                Trouble::Unreadable(cause)
            });
        }
        exchange::refuse_output(process, Trouble::Surplus)?;
        blame::require_no_full_disk(&process.stderr_tail)?;
        self.look_around(watch.elapsed())?;
        process.has_replied = true;
        self.owes_hint.store(false, Ordering::Relaxed);
        parsed.map_err(|it| Trouble::Declined(it.to_string()))
    }

    fn start(&self, job: &Job<'_>) -> Result<Process, Trouble> {
        self.command.sources.verify().map_err(Trouble::Unfit)?;
        Process::start(&self.command, job, &self.supervision).map_err(Trouble::CannotStart)
    }

    /// Looks for a reason to give up an evaluation that has taken `time` so far.
    fn look_around(&self, time: Duration) -> Result<(), Trouble> {
        if self.supervision.held.is_taken_over() {
            return self.require_folder();
        }
        // A process that replies at once writes no files, and is not to be slowed.
        match self.command.protocol.keeps_running() && time < Duration::from_millis(1) {
            true => Ok(()),
            false => self.disk.watch().map_err(Trouble::Unfit),
        }
    }

    /// Another run may have taken the folder's name.
    fn require_folder(&self) -> Result<(), Trouble> {
        let held = self.supervision.held.require_in_place();
        held.map_err(|error| Trouble::Unfit(error.to_string()))
    }

    /// Waits a moment for our own signal, and says whether the run is interrupted.
    fn hesitate(&self, job: &Job<'_>, was_signalled: bool) -> bool {
        let hesitation = &self.hesitations[job.worker() % self.hesitations.len()];
        lock(hesitation).wait(was_signalled, &self.interrupt);
        self.interrupt.load(Ordering::Relaxed)
    }

    fn explain(&self, trouble: Trouble, process: &Process) -> String {
        let cause = trouble.describe(&self.command);
        match process.stderr_tail.end() {
            None => cause,
            Some(end) => format!("{cause}\nthe end of its standard error:\n{end}"),
        }
    }

    /// What `trouble` amounts to. `explain` gives its cause.
    fn setback(
        &self,
        job: &Job<'_>,
        trouble: Trouble,
        explain: impl FnOnce(Trouble) -> String,
    ) -> Setback {
        let was_signalled =
            matches!(trouble, Trouble::Ended(Some(it)) if system::was_asked_to_end(it));
        match self.hesitate(job, was_signalled) {
            true => Setback::new(Blame::Run, Trouble::Interrupted.describe(&self.command)),
            false => Setback::new(trouble.blame(), explain(trouble)),
        }
    }

    /// The user may have edited such a file at that very time, so they should know.
    fn mention_outputs(&self, names: Vec<String>) {
        for (name, notify) in names.iter().zip(self.notify.iter().cycle()) {
            notify(&format!(
                "{name} changed while the program ran, and is taken for its output; if you edited \
                 it, the results before and after are not comparable"
            ));
        }
    }

    /// Tells the user, once, why a first reply may be late.
    fn hint(&self, text: &str) {
        if self.owes_hint.swap(false, Ordering::Relaxed)
            && let Some(notify) = &self.notify
        {
            notify(text);
        }
    }

    /// Writes the results that have no formula.
    fn ask(&self, job: &Job<'_>, results: &mut [f64]) -> Result<(), Setback> {
        if let Some(files) = &self.command.files {
            return self.simulate(files, job, results);
        }
        let worker = &mut *lock(&self.workers[job.worker() % self.workers.len()]);
        worker.reply = None;
        message::write_request(&self.command, job.variables(), &mut worker.request);
        let started = SystemTime::now();
        let mut outcome = self.attempt(worker, job, results);
        if matches!(outcome, Err(Trouble::Retired)) {
            worker.process = None;
            self.mention_outputs(self.command.sources.settle_after_exit(started));
            outcome = self.attempt(worker, job, results);
        }
        match &outcome {
            Ok(()) => worker.unconfirmed = Some(job.id()),
            Err(Trouble::Surplus(line)) if self.reply_among(line.as_bytes()).is_some() => {
                self.is_out_of_step.store(true, Ordering::Relaxed);
                worker.unconfirmed.take_if(|_| worker.reply.is_some());
            }
            Err(_) => worker.unconfirmed = None,
        }
        let is_reusable = self.command.protocol.keeps_running()
            && matches!(outcome, Ok(()) | Err(Trouble::Declined(_)));
        let mut ended = worker.process.take_if(|_| !is_reusable);
        ended.iter_mut().for_each(Process::kill);
        if ended.is_some() && self.command.protocol.keeps_running() {
            self.mention_outputs(self.command.sources.settle_after_exit(started));
        }
        let Err(trouble) = outcome else {
            return Ok(());
        };
        Err(self.setback(job, trouble, |trouble| {
            match ended.as_ref().or(worker.process.as_ref()) {
                Some(process) => self.explain(trouble, process),
                None => trouble.describe(&self.command),
            }
        }))
    }
}

impl Evaluator for Program {
    fn evaluate(&self, job: &Job<'_>, results: &mut [f64]) -> Result<(), Failure> {
        let wanted = &self.command.wanted;
        wanted.evaluate(job, results, |given| {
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
                self.hesitate(job, false);
            } else {
                hesitation::wait_after_result(started.elapsed(), &self.interrupt);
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
