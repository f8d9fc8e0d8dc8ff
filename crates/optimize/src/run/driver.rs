//! Driving a run from its start, or from where `take_up.rs` has restored it, to the next stop.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use emo::{Optimizer, StopReason};

use super::heartbeat::LiveFile;
use super::past_fronts::PastFronts;
use super::progress::Progress;
use super::recorder::Recorder;
use super::{
    Finished, Ready, RunStatus, StopRequest, folder, jobs, replaced, results, summary, work,
};
use crate::atomic_file;
use crate::config::{Config, Source};
use crate::error::{Error, Phrase};
use crate::held_folder::HeldFolder;
use crate::runner::Runner;
use crate::wording::excerpt;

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

/// What a run holds for as long as it works in its folder.
pub(super) struct Resources<'a> {
    pub(super) site: Site,
    evaluator: Ready<'a>,
}

/// A run's folder, and the heartbeat in it.
pub(super) type Site = (HeldFolder, Arc<LiveFile>);

/// Is called at each sample of the progress.
pub(crate) type OnSample<'a> = &'a mut (dyn FnMut(&Optimizer) + Send);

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
        let resources = self.acquire()?;
        self.write_inputs()?;
        let progress = Progress::new(self.config, Vec::new(), PastFronts::default(), 0);
        self.search(resources, optimizer, progress, on_sample)
    }

    /// Writes a new run's own copies of its start rows, its true front and its config.
    pub(super) fn write_inputs(self) -> Result<(), Error> {
        if let Some(start) = &self.config.start {
            start.write(self.config.problem(), self.folder)?;
        }
        self.config.copy_true_front(self.folder)?;
        let text = self.config.to_toml();
        atomic_file::write(&self.folder.join(folder::CONFIG), |out| {
            out.write_all(text.as_bytes())
        })
    }

    pub(super) fn site(self) -> Site {
        let live = LiveFile::of(self.folder);
        (HeldFolder::new(self.folder).guarded_by(live.clone()), live)
    }

    /// Finds what the machine lacks for this run, before any file is changed.
    pub(super) fn acquire(self) -> Result<Resources<'a>, Error> {
        let site = self.site();
        let evaluator = self.config.evaluator(self.runner, &site.0)?;
        Ok(Resources { site, evaluator })
    }

    /// Evaluates what `optimizer` asks for, until it or the recorder stops.
    pub(super) fn evaluate(
        self,
        optimizer: &mut Optimizer,
        evaluator: &Ready<'_>,
        recorder: &mut Recorder<'_>,
    ) -> Result<StopReason, emo::Error> {
        if recorder.is_stopping() && optimizer.stop_reason().is_none() {
            return Ok(StopReason::Interrupted);
        }
        let evaluator = match evaluator {
            Ready::Program(program) if self.config.has_scheduler() => {
                return self.evaluate_on_slurm(optimizer, program, recorder);
            }
            evaluator => evaluator.get(),
        };
        match self.config.source {
            Source::Caller(..)
                if let Some(mut executor) =
                    self.runner.host.as_ref().and_then(|it| it.executor()) =>
            {
                optimizer.run_on(&mut *executor, recorder)
            }
            // These are too quick to need ticks during an evaluation.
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

    pub(super) fn search(
        self,
        resources: Resources<'_>,
        optimizer: Optimizer,
        progress: Progress,
        on_sample: OnSample<'_>,
    ) -> Result<Finished, Error> {
        self.conduct(resources, optimizer, progress, on_sample, Self::evaluate)
    }

    /// Records the evaluations that `work` makes, and then saves the run and writes its results.
    pub(super) fn conduct(
        self,
        Resources { site, evaluator }: Resources<'_>,
        mut optimizer: Optimizer,
        progress: Progress,
        on_sample: OnSample<'_>,
        work: impl FnOnce(
            Self,
            &mut Optimizer,
            &Ready<'_>,
            &mut Recorder<'_>,
        ) -> Result<StopReason, emo::Error>,
    ) -> Result<Finished, Error> {
        let (runner, config, folder) = (self.runner, self.config, self.folder);
        let mut recorder = Recorder::new(self, site.clone(), &optimizer, progress, on_sample)?;
        // This binds the run to its config, and finds a full disk before any evaluation is paid for.
        recorder.save_news(&optimizer)?;
        recorder.look_around(&optimizer);

        let stopped = match work(self, &mut optimizer, &evaluator, &mut recorder) {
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
        let afresh = if has_no_result && config.has_scheduler() {
            "\na resume may change evaluation.options and problem.command"
        } else if has_no_result && config.files().is_some() {
            "\na resume takes corrected templates and scripts, problem.command and problem.copy; for \
             other faults in the config, correct it and start a new run instead"
        } else if has_no_result && matches!(config.source, Source::Program(_)) {
            "\na resume takes a mended program, and may change problem.command; for other faults in the \
             config, correct it and start a new run instead"
        } else {
            ""
        };
        // A sweep gives its own advice, and a run that gives way to an earlier one cannot be resumed.
        let gives_way = || {
            replaced::is_waiting(folder) && !RunStatus::has_result(folder) && !jobs::has_any(folder)
        };
        let resumable = |error| match !self.is_alone || gives_way() {
            true => Error::failed(error),
            false => Error::failed(format!("{error}\nonce that is put right: "))
                .then(Phrase::Resume(folder.into()))
                .then_text(afresh),
        };
        // The programs may take seconds to end, and a scheduler's kill may come meanwhile.
        recorder.save_news(&optimizer).map_err(resumable)?;
        let ended = evaluator.finish();
        let mut progress = recorder.close(&optimizer).map_err(resumable)?;
        let stopped = match stopped {
            Ok(StopReason::Interrupted | StopReason::MaxFailures) | Err(_) => stopped,
            Ok(reason) => ended.map(|()| reason),
        };
        let doubted = evaluator.doubted();
        drop(evaluator);
        if let Some(rebuilt) = self.retract(&doubted, site, on_sample).map_err(resumable)? {
            (optimizer, progress) = rebuilt;
        }
        let stop_reason = stopped.as_ref().map_or(summary::ERROR, |it| it.name());
        let finished = results::write(self, optimizer, progress, stop_reason);
        // A full disk is the cause of both, and the first error says more.
        let finished =
            finished.map_err(|error| resumable(stopped.clone().err().unwrap_or(error)))?;
        let reason = stopped.map_err(resumable)?;
        match self.failure(reason, &finished) {
            Some(failure) if reason == StopReason::MaxFailures => Err(resumable(failure)),
            Some(failure) => Err(failure),
            None => Ok(finished),
        }
    }

    /// Why a run that stopped in good order has failed all the same.
    fn failure(self, reason: StopReason, finished: &Finished) -> Option<Error> {
        const UNFINISHED: &str = "no design has results in every scenario";
        let (evaluations, failed) = (finished.summary.evaluations, finished.summary.failed);
        let what = match reason {
            StopReason::MaxFailures => format!(
                "{} evaluations failed in a row, which is evaluation.max_failures",
                self.config.workers.max_failures
            ),
            StopReason::Interrupted => return None,
            StopReason::Infeasible => return unmet_constraint(&finished.optimizer),
            _ if finished.summary.front_size > 0 => return None,
            _ if self.config.problem().scenarios().is_empty() => {
                format!("all {evaluations} evaluations failed")
            }
            _ if failed == 0 => {
                return Some(Error::failed(format!(
                    "{UNFINISHED} after {evaluations} evaluations"
                )));
            }
            _ => format!("{UNFINISHED}, and {failed} of {evaluations} evaluations failed"),
        };
        let cause = finished.optimizer.last_failure()?;
        Some(Error::failed(format!("{what}; the last one: {cause}")))
    }
}
