//! Evaluating over pipes, under the protocols `lines`, `json` and `once`: each worker's process, and
//! what is made of its replies.

use std::sync::atomic::Ordering;
use std::time::{Instant, SystemTime};

use emo::Job;

use super::blame::{self, Setback};
use super::exchange::{self, Trouble};
use super::message::{self, BadReply};
use super::process::Process;
use super::watch::Watch;
use super::{GRACE, Program, Protocol, lock};

#[derive(Default)]
pub(super) struct Worker {
    process: Option<Process>,
    pub(super) request: String,
    pub(super) reply: Option<String>,
    /// The evaluation of its last reply, until its process has read on without printing another.
    unconfirmed: Option<u64>,
}

impl Program {
    pub(super) fn converse(&self, job: &Job<'_>, results: &mut [f64]) -> Result<(), Setback> {
        let worker = &mut *lock(&self.workers[job.worker() % self.workers.len()]);
        worker.reply = None;
        message::write_request(&self.command, job, &mut worker.request);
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
        process.begin(job)?;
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

    fn explain(&self, trouble: Trouble, process: &Process) -> String {
        let cause = trouble.describe(&self.command);
        match process.stderr_tail.end() {
            None => cause,
            Some(end) => format!("{cause}\nthe end of its standard error:\n{end}"),
        }
    }
}
