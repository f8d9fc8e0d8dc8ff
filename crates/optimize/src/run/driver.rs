//! Driving a run from its start, or from a resume, to the next stop.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use emo::{Evaluator, Optimizer, StopReason};

use super::attempts::Attempts;
use super::heartbeat::LiveFile;
use super::past_fronts::PastFronts;
use super::progress::Progress;
use super::recorder::Recorder;
use super::restore::{self, Access, Restored};
use super::{Finished, Ready, StopRequest, folder, log, replaced, results, retract, summary, work};
use crate::atomic_file;
use crate::config::{Config, Source, Start};
use crate::error::{Error, ErrorKind, Phrase};
use crate::held_folder::HeldFolder;
use crate::runner::Runner;
use crate::wording::{counted, excerpt};

#[derive(Clone, Copy)]
pub(super) struct Driver<'a> {
    pub(super) runner: &'a Runner,
    pub(super) config: &'a Config,
    pub(super) folder: &'a Path,
    /// Not part of a sweep, so it has a progress bar and plots of its own.
    pub(super) is_alone: bool,
    /// The request to stop the sweep that it is part of.
    pub(super) sweep_stop: Option<&'a StopRequest>,
}

/// What a run has for as long as it works in its folder.
struct Post<'a> {
    live: Arc<LiveFile>,
    held: HeldFolder,
    evaluator: Ready<'a>,
}

/// Is called at each sample of the progress.
pub(crate) type OnSample<'a> = &'a mut (dyn FnMut(&Optimizer) + Send);

/// The id and the point of an evaluation that has failed.
type FailedPoint = (u64, Vec<f64>);

/// Whether a power cut would cost enough work to be worth waiting for the disk.
pub(super) fn is_worth_syncing(optimizer: &Optimizer) -> bool {
    optimizer.seconds() >= 1.0
}

/// The error for a run that has found no point to evaluate, if it has not.
pub(crate) fn unmet_constraint(optimizer: &Optimizer) -> Option<Error> {
    let name = excerpt(optimizer.unmet_constraint()?.name());
    Some(Error::failed(format!(
        "no point was found that meets the constraint {name}, which is checked before each \
         evaluation; look at its limits and formula, and at the variables' ranges"
    )))
}

impl<'a> Driver<'a> {
    pub(super) fn alone(runner: &'a Runner, config: &'a Config, folder: &'a Path) -> Self {
        Self {
            runner,
            config,
            folder,
            is_alone: true,
            sweep_stop: None,
        }
    }

    pub(super) fn begin(
        self,
        mut optimizer: Optimizer,
        on_sample: OnSample<'_>,
    ) -> Result<Finished, Error> {
        self.runner.attach_repair(&mut optimizer);
        work::require_room(self.config, self.folder)?;
        let post = self.occupy()?;
        if let Some(start) = &self.config.start {
            atomic_file::write(&self.folder.join(Start::FILE), |out| {
                start.write(self.config.problem(), out)
            })?;
        }
        let text = self.config.to_toml();
        atomic_file::write(&self.folder.join(folder::CONFIG), |out| {
            out.write_all(text.as_bytes())
        })?;
        let progress = Progress::new(self.config, Vec::new(), PastFronts::default(), 0);
        self.search(post, optimizer, progress, &[], on_sample)
    }

    pub(super) fn take_up(self, on_sample: OnSample<'_>) -> Result<Finished, Error> {
        let post = self.occupy()?;
        let Restored {
            optimizer,
            progress,
            mut changes,
        } = restore::restore(self, Access::Mend)?;
        // A suspended run may have woken meanwhile.
        post.held.require_in_place()?;
        let to_retry = self.points_to_retry(&optimizer)?;
        changes.retried = to_retry.len();
        // A run without a result has nothing that a mended program could be at odds with.
        if let Some(sources) = self.config.sources()
            && let Err(refusal) =
                (changes.edited_files()).try_for_each(|it| sources.allow_change(it))
            && self.has_results(&optimizer)?
        {
            return Err(Error::input(refusal));
        }
        changes.announce(self, optimizer.reported());
        if self.is_alone {
            self.runner.note(match optimizer.stop_reason() {
                _ if !to_retry.is_empty() => {
                    format!(
                        "trying {} again",
                        counted(to_retry.len(), "failed evaluation")
                    )
                }
                Some(reason) => format!(
                    "the run had already stopped ({}); --set stop.KEY=VALUE extends it",
                    reason.name()
                ),
                None => format!("going on after {} evaluations", optimizer.evaluations()),
            });
        }
        folder::remove(&self.folder.join(summary::FILE))?;
        let (path, text) = (self.folder.join(folder::CONFIG), self.config.to_toml());
        if !fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
            atomic_file::write_synced(&path, |out| out.write_all(text.as_bytes()))?;
        }
        // After the config, so that a kill cannot leave the record of a change that was never made.
        changes.record(self.folder, optimizer.reported())?;
        self.unless_fruitless(self.search(post, optimizer, progress, &to_retry, on_sample))
    }

    /// Finds what the machine lacks for this run, before any file is changed.
    fn occupy(self) -> Result<Post<'a>, Error> {
        let live = LiveFile::of(self.folder);
        let held = HeldFolder::new(self.folder).guarded_by(live.clone());
        let evaluator = self.config.evaluator(self.runner, &held)?;
        Ok(Post {
            live,
            held,
            evaluator,
        })
    }

    /// Starting rows count, and so do results that are held for their turn, which only a log tells
    /// from held failures.
    fn has_results(self, optimizer: &Optimizer) -> Result<bool, Error> {
        if !optimizer.front().is_empty() {
            return Ok(true);
        } else if !self.folder.join(log::FILE).exists() {
            return Ok(optimizer.reported() > optimizer.failed());
        }
        Attempts::read(self.folder).map(|it| it.evaluations > it.failed())
    }

    /// Puts back the run that `--force` has set aside, if this one has ended without a result.
    pub(super) fn unless_fruitless(
        self,
        outcome: Result<Finished, Error>,
    ) -> Result<Finished, Error> {
        if !replaced::is_waiting(self.folder) {
            return outcome;
        }
        let cause = match outcome {
            Err(error) if error.kind() == ErrorKind::Busy => return Err(error),
            Err(error) => error,
            Ok(it) if it.summary.is_interrupted() => Error::interrupted("interrupted"),
            // Its starting rows are its results.
            Ok(finished) => {
                replaced::discard(self.folder);
                return Ok(finished);
            }
        };
        Err(replaced::put_back(
            self.folder,
            &folder::own_paths(self.folder)?,
            "run",
            cause,
        ))
    }

    fn points_to_retry(self, optimizer: &Optimizer) -> Result<Vec<FailedPoint>, Error> {
        if !self.runner.retry_failed {
            return Ok(Vec::new());
        }
        let points = match self.config.output.log && self.folder.join(log::FILE).exists() {
            true => Attempts::read(self.folder)?.failed_points(self.config.problem()),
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

    /// Evaluates `to_retry`, and then what the search proposes.
    fn evaluate(
        self,
        optimizer: &mut Optimizer,
        to_retry: &[FailedPoint],
        evaluator: &dyn Evaluator,
        recorder: &mut Recorder<'_>,
    ) -> Result<StopReason, emo::Error> {
        if !to_retry.is_empty() {
            if !recorder.is_stopping() {
                optimizer.retry(to_retry, evaluator, recorder)?;
            }
            if recorder.is_stopping() {
                return Ok(StopReason::Interrupted);
            }
        } else if recorder.is_stopping() && optimizer.stop_reason().is_none() {
            return Ok(StopReason::Interrupted);
        }
        // These are too quick to be worth a lock for each evaluation.
        match self.config.source {
            Source::BuiltIn(_) | Source::Formulas(_) => optimizer.run_with(evaluator, recorder),
            _ => optimizer.run_watched(evaluator, recorder),
        }
    }

    /// Ends a run whose folder has gone. If it can be found, the state and the results go there.
    fn leave(self, error: Error, mut recorder: Recorder<'_>, optimizer: Optimizer) -> Error {
        if recorder.folder().is_taken_over() {
            return error;
        }
        let Some(folder) = &recorder.folder().new_place() else {
            return error
                .then_text("; the run has stopped, and can be resumed wherever its folder is");
        };
        recorder.move_to(folder);
        let (driver, reason) = (Driver { folder, ..self }, StopReason::Interrupted.name());
        let closed = recorder.close(&optimizer);
        match closed.and_then(|progress| results::write(driver, optimizer, progress, reason)) {
            Ok(_) => error.then_text("; the state is saved there. To go on: "),
            Err(cause) => error.then_text(format!("\n{cause}\nonce that is put right: ")),
        }
        .then(Phrase::Resume(folder.clone()))
    }

    fn search(
        self,
        Post {
            live,
            held,
            evaluator,
        }: Post<'_>,
        mut optimizer: Optimizer,
        progress: Progress,
        to_retry: &[FailedPoint],
        on_sample: OnSample<'_>,
    ) -> Result<Finished, Error> {
        let Self {
            runner,
            config,
            folder,
            ..
        } = self;
        let mut recorder = Recorder::new(
            self,
            (held.clone(), live.clone()),
            &optimizer,
            progress,
            on_sample,
        )?;
        // This binds the run to its config, and finds a full disk before any evaluation is paid for.
        recorder.save(&optimizer)?;
        recorder.look_around(&optimizer);

        let stopped = match self.evaluate(&mut optimizer, to_retry, evaluator.get(), &mut recorder)
        {
            Err(emo::Error::Fatal { .. }) if runner.is_interrupted() => Ok(StopReason::Interrupted),
            Err(emo::Error::AllFailed { stop_reason, .. }) => Ok(stop_reason),
            stopped => stopped.map_err(Error::failed),
        };
        if let Err(error) = recorder.folder().require_in_place() {
            drop(evaluator);
            return Err(self.leave(error, recorder, optimizer));
        }
        // The config is the likeliest fault of a run without a result, and a resume keeps most of it.
        let has_no_result = optimizer.evaluations() == optimizer.failed();
        let afresh = if has_no_result && config.files().is_some() {
            "\na resume takes corrected templates and scripts, problem.command and problem.copy; for \
             other faults in the config, correct it and start a new run instead"
        } else if has_no_result && matches!(config.source, Source::Program(_)) {
            "\na resume takes a mended program, and may change problem.command; for other faults in the \
             config, correct it and start a new run instead"
        } else {
            ""
        };
        // A sweep gives its own advice, and a run that gives way to an earlier one cannot be resumed.
        let resumable = |error| match !self.is_alone || replaced::is_waiting(folder) {
            true => Error::failed(error),
            false => Error::failed(format!("{error}\nonce that is put right: "))
                .then(Phrase::Resume(folder.into()))
                .then_text(afresh),
        };
        let mut progress = recorder.close(&optimizer).map_err(resumable)?;
        let ended = evaluator.finish();
        let stopped = match stopped {
            Ok(StopReason::Interrupted | StopReason::MaxFailures) | Err(_) => stopped,
            Ok(reason) => ended.map(|()| reason),
        };
        let doubted = evaluator.doubted();
        drop(evaluator);
        if !doubted.is_empty() && config.output.log {
            let restored = retract::retract(self, &doubted).map_err(resumable)?;
            optimizer = restored.optimizer;
            let recorder =
                Recorder::new(self, (held, live), &optimizer, restored.progress, on_sample);
            progress = recorder
                .and_then(|it| it.close(&optimizer))
                .map_err(resumable)?;
        }
        let stop_reason = stopped
            .as_ref()
            .map_or(summary::ERROR, |reason| reason.name());
        let finished = results::write(self, optimizer, progress, stop_reason).map_err(resumable)?;
        let reason = stopped.map_err(resumable)?;
        match self.failure(reason, &finished) {
            Some(failure) if reason == StopReason::MaxFailures => Err(resumable(failure)),
            Some(failure) => Err(failure),
            None => Ok(finished),
        }
    }

    /// Why a run that stopped in good order has failed all the same.
    fn failure(self, reason: StopReason, finished: &Finished) -> Option<Error> {
        let what = match reason {
            StopReason::MaxFailures => format!(
                "{} evaluations failed in a row, which is evaluation.max_failures",
                self.config.workers.max_failures
            ),
            StopReason::Interrupted => return None,
            StopReason::Infeasible => return unmet_constraint(&finished.optimizer),
            _ if finished.summary.front_size > 0 => return None,
            _ => format!("all {} evaluations failed", finished.summary.evaluations),
        };
        let cause = finished.optimizer.last_failure()?;
        Some(Error::failed(format!("{what}; the last one: {cause}")))
    }
}
