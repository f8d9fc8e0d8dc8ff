//! One evaluation's way through Slurm: submitted or adopted, submitted again if it is lost, and collected.
//!
//! Two rules keep it safe. A folder is written only while Slurm lists no living job for it. And a folder
//! is read only once Slurm has said how its job ended, since a preempted program may give a result too.

use std::fs;
use std::io::ErrorKind;
use std::time::{Duration, Instant};

use emo::{Failure, Job};

use super::Slurm;
use super::commands::{LOG, Listed, Refusal, STARTED};
use super::queue::List;
use crate::error::Error;
use crate::evaluate::files::work;
use crate::evaluate::program::blame::Blame;
use crate::evaluate::program::exchange::Trouble;
use crate::evaluate::program::job_folder::Verdict;
use crate::evaluate::program::job_script::Label;
use crate::evaluate::program::stderr::Tail;
use crate::evaluate::program::{Program, lock};

/// How long to wait for files that a job is known to have written. NFS may cache for a minute.
const FOR_FILES: Duration = Duration::from_secs(120);
/// How long to wait for a job that Slurm does not list. It ended long ago, or has yet to reach Slurm.
const FOR_UNLISTED: Duration = Duration::from_secs(5);
/// The run stops when one evaluation has been lost this often, to a cancellation or with a node.
const MOST_LOSSES: u32 = 10;
/// The same for a job that ends by itself without a record, and for a refusal by `sbatch`.
const MOST_FAULTS: u32 = 3;

/// Is called before a job's folder is written. Its failure ends the evaluation.
pub(crate) type BeforeSubmitting<'a> = &'a mut (dyn FnMut(&Job<'_>) -> Result<(), Failure> + Send);

/// The results that have no formula, or a failure that counts; and the seconds that it ran.
pub(super) type Ended = (Result<Vec<f64>, Failure>, f64);

pub(super) struct Submission<'a> {
    program: &'a Program,
    slurm: &'a Slurm,
    began: Instant,
    /// If it has a job, an earlier process has submitted that.
    is_adopted: bool,
    /// Only a later list has news for it.
    known_at: Option<Instant>,
    /// The attempt that is to be submitted once the folder is free.
    due: Option<u8>,
    /// The jobs that had ended before the folder was last written.
    earlier: Vec<u64>,
    /// What `sbatch` said, if it failed the last time.
    refusal: Option<Refusal>,
    missing_since: Option<Instant>,
    losses: u32,
    faults: u32,
}

impl<'a> Submission<'a> {
    pub(super) fn new(program: &'a Program, slurm: &'a Slurm) -> Self {
        Self {
            program,
            slurm,
            began: Instant::now(),
            is_adopted: true,
            known_at: None,
            due: None,
            earlier: Vec::new(),
            refusal: None,
            missing_since: None,
            losses: 0,
            faults: 0,
        }
    }

    /// Does what is due for `job`, and does not wait for it. An error is fatal.
    pub(super) fn advance(
        &mut self,
        job: &Job<'_>,
        before: BeforeSubmitting<'_>,
    ) -> Result<Option<Ended>, Failure> {
        let (program, commands) = (self.program, &self.slurm.commands);
        program.disk.watch().map_err(Failure::fatal)?;
        let list = lock(&self.slurm.queue).list(program, commands, self.began.elapsed())?;
        let Some(list) = list.filter(|it| Some(it.asked) > self.known_at) else {
            return Ok(None);
        };
        self.known_at = Some(list.asked);
        (program.supervision.held.require_in_place()).map_err(Failure::fatal)?;
        let listed = list.jobs.iter().filter(|it| it.evaluation == job.id());
        let listed = Vec::from_iter(listed.filter(|it| !self.earlier.contains(&it.id)));
        if self.due.is_none() {
            // A script that cannot be read must not pass for another job's, which would be cancelled.
            let script = program.folder_of(job).join(work::SCRIPT);
            if let Err(cause) = fs::read(&script)
                && cause.kind() != ErrorKind::NotFound
            {
                return Err(Failure::fatal(Error::reading(&script, cause)));
            }
            let is_retry = lock(&self.slurm.queue).collected.remove(&job.id());
            match program.label_of(job).filter(|_| !is_retry) {
                None => self.due = Some(1),
                Some(label) => {
                    if let Some(ended) = self.examine(job, &label, &list, &listed)? {
                        lock(&self.slurm.queue).collected.insert(job.id());
                        return Ok(Some(ended));
                    }
                }
            }
        }
        let Some(attempt) = self.due else {
            return Ok(None);
        };
        let living = Vec::from_iter(listed.iter().filter(|it| it.is_alive()).map(|it| it.id));
        if listed.iter().any(|it| it.is_alive() && !it.is_completing()) {
            commands.cancel(&living);
        }
        if !living.is_empty() || lock(&self.slurm.queue).is_refusing {
            return Ok(None);
        }
        self.earlier.extend(listed.iter().map(|it| it.id));
        before(job)?;
        self.is_adopted = false;
        match program.write_job_afresh(job, attempt) {
            Err(failure) if failure.is_fatal() => return Err(failure),
            Err(failure) => return Ok(Some((Err(failure), 0.0))),
            Ok(()) => self.refusal = commands.submit(&program.folder_of(job)).err(),
        }
        lock(&self.slurm.queue).is_refusing |= self.refusal.is_some();
        (self.due, self.missing_since, self.known_at) = (None, None, Some(Instant::now()));
        Ok(None)
    }

    /// Gives the outcome of the folder's job, or makes an attempt [due](Self::due), or waits.
    fn examine(
        &mut self,
        job: &Job<'_>,
        label: &Label,
        list: &List,
        listed: &[&Listed],
    ) -> Result<Option<Ended>, Failure> {
        if listed.iter().any(|it| it.is_alive()) {
            (self.missing_since, self.refusal) = (None, None);
            return Ok(None);
        }
        let refusal = self.refusal.take().filter(|_| listed.is_empty());
        if let Some(refusal) =
            refusal.filter(|_| !self.program.folder_of(job).join(STARTED).exists())
        {
            return self.try_again(job, label, list, &refusal).map(|()| None);
        }
        let missing_for = list.asked - *self.missing_since.get_or_insert(list.asked);
        let Some(verdict) = self.verdict(job, label, listed, missing_for) else {
            return Ok(None);
        };
        let program = self.program;
        match verdict {
            Verdict::Void(cause, _) if self.losses >= MOST_LOSSES || self.faults >= MOST_FAULTS => {
                let (id, count) = (job.id(), self.losses + self.faults);
                self.discard(job);
                Err(Failure::fatal(format!(
                    "evaluation {id} was lost {count} times, and does not count; the last time, {cause}"
                )))
            }
            Verdict::Void(cause, attempt) => Ok(self.repeat(job, &cause, attempt)),
            // The user may have put that right before this resume.
            Verdict::Counts(Err(failure), _) if failure.is_fatal() && self.is_adopted => {
                Ok(self.repeat(job, failure.cause(), 1))
            }
            Verdict::Counts(Err(failure), _) if failure.is_fatal() => {
                self.discard(job);
                Err(failure)
            }
            Verdict::Counts(outcome, seconds) => {
                program.mention_outputs(program.command.sources.settle().map_err(Failure::fatal)?);
                Ok(Some((outcome, seconds)))
            }
        }
    }

    /// What follows from the folder and from the `listed` jobs, which have all ended. `None` while files
    /// may yet show up.
    fn verdict(
        &mut self,
        job: &Job<'_>,
        label: &Label,
        listed: &[&Listed],
        missing_for: Duration,
    ) -> Option<Verdict> {
        let (program, folder) = (self.program, self.program.folder_of(job));
        let started = fs::read_to_string(folder.join(STARTED)).unwrap_or_default();
        let own = listed.iter().find(|it| started.trim() == it.id.to_string());
        let last = own.or(listed.iter().max_by_key(|it| it.id));
        let name = last.map_or("its Slurm job".into(), |it| format!("Slurm job {}", it.id));
        let log = Tail::of_file(&folder.join(LOG)).end().unwrap_or_default();
        let state = match last {
            Some(it) if it.is_preempted => "PREEMPTED",
            Some(it) => &it.state,
            None if log.contains("DUE TO TIME LIMIT") => "TIMEOUT",
            None => "",
        };
        let cut_short = |blame, how| {
            let trouble = Trouble::Declined(format!("{name} {how}"));
            let time = |file| folder.join(file).metadata().ok()?.modified().ok();
            let ran = || time(LOG)?.duration_since(time(STARTED)?).ok();
            let seconds = ran().unwrap_or_default().as_secs_f64();
            program.judge(
                program.blamed_in_folder(blame, trouble, job),
                job,
                label,
                seconds,
            )
        };
        let void = |how| Verdict::Void(format!("{name} {how}"), label.attempt);
        let mut lost = |how| {
            self.losses += 1;
            void(how)
        };
        // A program may have had Slurm's signal well before its script, and have ended early with a result.
        Some(match (state, program.verdict(job)) {
            ("PREEMPTED", _) => void("was preempted"),
            ("CANCELLED", _) => lost("was cancelled"),
            ("TIMEOUT", Some(Verdict::Counts(Ok(_), _))) => lost("ended as its time ran out"),
            ("TIMEOUT", _) if !started.is_empty() => {
                cut_short(Blame::Point, "reached its time limit, which --time sets")
            }
            ("OUT_OF_MEMORY", _) if !started.is_empty() => {
                cut_short(Blame::Unclear, "ran out of memory, which --mem sets")
            }
            ("NODE_FAIL", Some(result @ Verdict::Counts(Ok(_), _))) => result,
            ("NODE_FAIL" | "BOOT_FAIL", _) => lost("lost its node"),
            (_, Some(verdict)) => verdict,
            ("COMPLETED", _) if missing_for < FOR_FILES => return None,
            _ if folder.join(work::EXIT).exists() && missing_for < FOR_FILES => return None,
            ("", _) if missing_for < FOR_UNLISTED => return None,
            ("", _) => lost("left no result, and is no longer listed"),
            _ => {
                self.faults += 1;
                let why = match &*log {
                    "" => format!("; the nodes must be able to write in {}", folder.display()),
                    log => format!(", and printed:\n{log}"),
                };
                void(&format!(
                    "ended as {state} with no record of the command's end{why}"
                ))
            }
        })
    }

    fn repeat(&mut self, job: &Job<'_>, cause: &str, attempt: u8) -> Option<Ended> {
        let id = job.id();
        (self.program).warn(&format!(
            "evaluation {id} is to be made again, at no cost: {cause}"
        ));
        self.due = Some(attempt);
        None
    }

    /// After `sbatch` has failed, and `list` has shown that the job was not queued.
    fn try_again(
        &mut self,
        job: &Job<'_>,
        label: &Label,
        list: &List,
        refusal: &Refusal,
    ) -> Result<(), Failure> {
        // While other jobs are out, the cause may be a limit on their number.
        if refusal.may_pass() || list.jobs.iter().any(Listed::is_alive) {
            let text = format!("waiting for Slurm to take more jobs: {}", refusal.0);
            lock(&self.slurm.queue).warn(self.program, &refusal.0, text);
        } else {
            self.faults += 1;
        }
        if self.faults >= MOST_FAULTS {
            self.discard(job);
            let cause = &refusal.0;
            return Err(Failure::fatal(format!(
                "Slurm refuses the job; look at evaluation.options:\n{cause}"
            )));
        }
        self.due = Some(label.attempt);
        Ok(())
    }

    /// Gives up waiting, and says whether a job is left for a resume. One that a full disk may have
    /// cut off is not.
    pub(super) fn leave(&self, job: &Job<'_>) -> bool {
        if self.program.disk.watch().is_err()
            && !self.program.folder_of(job).join(work::EXIT).exists()
        {
            self.discard(job);
        }
        self.due.is_none() && self.program.label_of(job).is_some()
    }

    /// Removes the job's folder, so that a resume makes the evaluation again.
    pub(super) fn discard(&self, job: &Job<'_>) {
        if self.program.supervision.held.is_in_place() {
            _ = work::remove(self.program.supervision.held.path(), job.id());
        }
    }
}
