//! An evaluation under `protocol = "files"` that someone else starts, at any time: writing its folder
//! with a script, and reading the folder once that script has recorded its end.

use std::io::Write;
use std::path::PathBuf;

use emo::{Failure, Job};

use super::blame::{Blame, Setback};
use super::exchange::Trouble;
use super::job_script::{self, CANNOT_START, Exit, Label};
use super::stderr::Tail;
use super::{Program, simulation, system};
use crate::atomic_file;
use crate::evaluate::files::{Files, STDERR_LOG, STDOUT_LOG, work};
use crate::wording::excerpt;

/// What has become of a job.
#[derive(Debug)]
pub(crate) enum Collected {
    /// It has no folder, or has not ended, or not all of its output can be seen yet.
    Open,
    Ended {
        /// Every result, or the cause of a failure that counts.
        outcome: Result<Vec<f64>, String>,
        seconds: f64,
    },
    /// It ended for this cause, which does not count. Its folder is ready to be run again.
    Again(String),
}

/// What to do about a job that has ended.
pub(super) enum Verdict {
    /// The results that have no formula, or a failure; and the seconds that it took.
    Counts(Result<Vec<f64>, Failure>, f64),
    /// It is to be run again, for this cause and as this attempt.
    Void(String, u8),
}

impl Program {
    /// Writes the folder of `job`, unless it is there already.
    pub(crate) fn write_job(&self, job: &Job<'_>) -> Result<(), Failure> {
        let has_started = || self.folder_of(job).join(STDOUT_LOG).exists();
        match self.label_of(job) {
            Some(label) if self.is_current(&label, job) || has_started() => Ok(()),
            _ => self.write_job_afresh(job, 1),
        }
    }

    /// Reads the folder of `job`, if that has ended.
    pub(crate) fn collect_job(&self, job: &Job<'_>) -> Result<Collected, String> {
        let (cause, attempt) = match self.verdict(job) {
            None => return Ok(Collected::Open),
            Some(Verdict::Void(cause, attempt)) => (cause, attempt),
            Some(Verdict::Counts(Err(it), _)) if it.is_fatal() => (it.cause().into(), 1),
            Some(Verdict::Counts(given, seconds)) => {
                self.mention_outputs(self.command.sources.settle()?);
                let outcome = given.and_then(|given| {
                    let results = self.completed(job, &given);
                    self.command.problem.check_results(&results)?;
                    Ok(results)
                });
                let outcome = outcome.map_err(|it| it.cause().into());
                return Ok(Collected::Ended { outcome, seconds });
            }
        };
        (self.write_job_afresh(job, attempt)).map_err(|it| it.cause().to_owned())?;
        Ok(Collected::Again(cause))
    }

    pub(super) fn completed(&self, job: &Job<'_>, given: &[f64]) -> Vec<f64> {
        (self.command.wanted).complete(job.variables(), job.scenario(), given)
    }

    /// Absolute.
    pub(super) fn folder_of(&self, job: &Job<'_>) -> PathBuf {
        work::folder(self.supervision.held.path(), job.id())
    }

    fn files(&self) -> &Files {
        (self.command.files.as_deref()).expect("only the protocol `files` has job folders")
    }

    /// The label of the script in the folder of `job`, unless that is another job's with the same id.
    pub(super) fn label_of(&self, job: &Job<'_>) -> Option<Label> {
        Label::read(&self.folder_of(job))
            .filter(|it| it.job == Label::new(&self.command, job, 1).job)
    }

    fn is_current(&self, label: &Label, job: &Job<'_>) -> bool {
        *label == Label::new(&self.command, job, label.attempt)
    }

    pub(super) fn write_job_afresh(&self, job: &Job<'_>, attempt: u8) -> Result<(), Failure> {
        let (command, files, folder) = (&self.command, self.files(), self.folder_of(job));
        let written = (self.write_inputs(files, job)).and_then(|()| self.require_fit(job));
        written.map_err(|trouble| self.setback_in_folder(trouble, job).failure(job.id()))?;
        // The script comes last, so a folder that has one is whole.
        let label = Label::new(command, job, attempt);
        let (path, text) = (
            folder.join(work::SCRIPT),
            job_script::text(command, files, job, &label, &folder),
        );
        atomic_file::write(&path, |out| out.write_all(text.as_bytes())).map_err(Failure::fatal)?;
        system::make_executable(&path);
        Ok(())
    }

    /// `None` unless `job` has ended, and all of its output can be seen.
    pub(super) fn verdict(&self, job: &Job<'_>) -> Option<Verdict> {
        let (files, folder) = (self.files(), self.folder_of(job));
        let label = self.label_of(job)?;
        let exit = Exit::read(&folder).filter(|it| it.sees_outputs(files, &folder))?;
        let mut given = vec![f64::NAN; self.command.wanted.names().len()];
        let read = simulation::require_uncut(files, &folder).and_then(|()| match exit.code {
            Some(0) => self.read_results(files, job, &mut given),
            Some(126 | 127) if let Some(cause) = self.cause_of_no_start(job) => {
                Err(Trouble::Unfit(cause))
            }
            Some(code) => Err(Trouble::Ended(Some(system::status_of(code)))),
            None => Err(Trouble::TimedOut(None)),
        });
        Some(match read {
            Ok(()) => Verdict::Counts(Ok(given), exit.seconds),
            Err(trouble) => self.judge(
                self.setback_in_folder(trouble, job),
                job,
                &label,
                exit.seconds,
            ),
        })
    }

    pub(super) fn judge(
        &self,
        setback: Setback,
        job: &Job<'_>,
        label: &Label,
        seconds: f64,
    ) -> Verdict {
        if !self.is_current(label, job) {
            let cause = "it failed with a command, a template or a time-out that has since changed";
            Verdict::Void(cause.into(), 1)
        } else if setback.may_pass() && label.attempt == 1 {
            Verdict::Void(setback.cause, 2)
        } else {
            Verdict::Counts(Err(setback.failure(job.id())), seconds)
        }
    }

    fn setback_in_folder(&self, trouble: Trouble, job: &Job<'_>) -> Setback {
        self.blamed_in_folder(trouble.blame(), trouble, job)
    }

    pub(super) fn blamed_in_folder(
        &self,
        blame: Blame,
        trouble: Trouble,
        job: &Job<'_>,
    ) -> Setback {
        Setback::new(blame, self.explain_in_folder(trouble, self.files(), job))
    }

    fn cause_of_no_start(&self, job: &Job<'_>) -> Option<String> {
        let log = self.folder_of(job).join(STDERR_LOG);
        let end = Tail::of_file(&log).end()?;
        let (_, cause) = end
            .trim_start()
            .strip_prefix(CANNOT_START)?
            .rsplit_once(": ")?;
        let name = excerpt(&self.command.program);
        Some(format!(
            "cannot start {name} on the machine that ran the job: {cause}"
        ))
    }
}
