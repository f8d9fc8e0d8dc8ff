//! Going on with a stored run: what a resume checks, says and records before the search goes on.

use std::fs;
use std::io::Write;

use emo::Optimizer;

use super::asked::{Asked, Line, Status};
use super::attempts::Attempts;
use super::changes::Changes;
use super::driver::Resources;
use super::restore::{self, Access, Restored};
use super::reuse::with_way_on;
use super::{Driver, Finished, OnSample, RunStatus, folder, jobs, log, summary};
use crate::atomic_file;
use crate::console::command_on;
use crate::error::Error;
use crate::evaluate::files::work;
use crate::wording::counted;

impl<'a> Driver<'a> {
    pub(super) fn take_up(self, on_sample: OnSample<'_>) -> Result<Finished, Error> {
        let (resources, mut restored) = self.reopen()?;
        let (optimizer, changes) = (&mut restored.optimizer, &mut restored.changes);
        let to_retry = self.points_to_retry(optimizer)?;
        changes.retried = to_retry.len();
        self.accept(changes, optimizer)?;
        if self.is_alone {
            let (retried, done) = (
                counted(changes.retried, "failed evaluation"),
                optimizer.evaluations(),
            );
            self.runner.note(match optimizer.stop_reason() {
                _ if changes.retried > 0 => format!("trying {retried} again"),
                _ if self.config.budget().is_some_and(|it| it < done) => format!(
                    "with its confirmations, the run has made {done} evaluations; a larger \
                     stop.evaluations extends it"
                ),
                Some(reason) => format!(
                    "the run had already stopped ({}); --set stop.KEY=VALUE extends it",
                    reason.name()
                ),
                None => format!("going on after {done} evaluations"),
            });
        }
        for entry in &to_retry {
            self.forget_failed_job(entry.id)?;
            // It refuses a point that has results by now, which a log that lost its end may not show.
            _ = optimizer.retry_evaluation(&entry.evaluation());
        }
        self.settle_replacement(self.search(
            resources,
            restored.optimizer,
            restored.progress,
            on_sample,
        ))
    }

    /// The run as its folder has it, and what it needs to go on.
    pub(super) fn reopen(self) -> Result<(Resources<'a>, Restored), Error> {
        super::refuse_by_hand(self.runner, self.folder)?;
        self.runner.require_evaluator(self.config)?;
        let resources = self.acquire()?;
        let restored = restore::restore(self, Access::Mend)?;
        // A suspended run may have woken meanwhile.
        let (held, _) = &resources.site;
        held.require_in_place()?;
        self.spare_job_folders(&restored.optimizer)?;
        Ok((resources, restored))
    }

    /// Refuses to evaluate here what may be running elsewhere, or have ended there.
    fn spare_job_folders(self, optimizer: &Optimizer) -> Result<(), Error> {
        let asked = Asked::open(self.folder, self.config)?;
        let is_out = |it: &&Line| {
            // A scheduler knows only the jobs that a run has submitted.
            let is_adopted = self.config.has_scheduler() && it.status == Status::Submitted;
            !is_adopted && work::has_job(self.folder, it.entry.id)
        };
        match asked.open_in(optimizer).filter(is_out).count() {
            count @ 1.. => {
                let [tell, ask] = ["tell", "ask"].map(|it| command_on(it, self.folder));
                Err(Error::input(format!(
                    "{} has {} still open\nto take those that have ended: {tell}\nto give up the \
                     rest: {ask} --withdraw all",
                    self.folder.display(),
                    counted(count, "job folder"),
                )))
            }
            _ => Ok(()),
        }
    }

    /// Refuses `changes`, or else announces and records them. The run is then under way again.
    pub(super) fn accept(self, changes: &Changes, optimizer: &Optimizer) -> Result<(), Error> {
        // A run without a result has nothing that a mended program could be at odds with. Its
        // starting rows count, and so do results that are held for their turn. A sweep compares for its runs.
        if let Some(sources) = self.config.sources().filter(|_| self.is_alone)
            && let Err(refusal) =
                (changes.edited_files()).try_for_each(|it| sources.allow_change(it))
            && (!optimizer.front().is_empty()
                || RunStatus::has_result(self.folder)
                || jobs::has_any(self.folder))
        {
            let Self { folder, config, .. } = self;
            return Err(with_way_on(
                Error::input(refusal),
                folder,
                &config.overrides,
                config,
            ));
        }
        changes.announce(self, optimizer.reported());
        folder::remove(&self.folder.join(summary::FILE))?;
        self.config.copy_true_front(self.folder)?;
        let (path, text) = (self.folder.join(folder::CONFIG), self.config.to_toml());
        if !fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
            atomic_file::write_synced(&path, |out| out.write_all(text.as_bytes()))?;
        }
        // After the config, so that a kill cannot leave the record of a change that was never made.
        changes.record(self.folder, optimizer.reported())
    }

    fn points_to_retry(self, optimizer: &Optimizer) -> Result<Vec<log::Entry>, Error> {
        if !self.runner.retry_failed {
            return self.retries_out();
        }
        let points = match self.config.output.log && self.folder.join(log::FILE).exists() {
            true => Attempts::read(self.folder)?.failed_entries(self.config.problem()),
            false => Vec::new(),
        };
        let (folder, failed) = (self.folder.display(), optimizer.failed() as usize);
        if points.is_empty() && failed > 0 {
            return Err(Error::input(format!(
                "cannot try again the {} in {folder}: only a log has their points, and output.log \
                 was off or the log has been lost",
                counted(failed, "failed evaluation"),
            )));
        } else if points.len() < failed {
            let lost = failed - points.len();
            (self.runner).alert(format!(
                "the log in {folder} lacks {lost} of the failed evaluations"
            ));
        } else if points.is_empty() && self.is_alone {
            self.runner
                .note("no evaluation has failed, so there is none to try again");
        }
        Ok(points)
    }
}
