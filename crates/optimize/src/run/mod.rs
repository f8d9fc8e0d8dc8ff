//! One run in one folder: starting it, resuming it, and the files that it keeps.

mod bar;
mod checkpoint;
mod evaluator;
pub(crate) mod folder;
#[cfg(fuzzing)]
pub mod fuzzing;
mod log;
mod members;
pub(crate) mod progress;
mod recorder;
mod replay;
mod restore;
mod results;
mod summary;

use std::io::Write;
use std::path::Path;

use emo::{Optimizer, StopReason};

pub(crate) use evaluator::Ready;
pub(crate) use progress::Sample;
pub use results::Finished;
pub use summary::Summary;

use crate::atomic::{self, Draft};
use crate::config::{Document, FREE_KEYS, Start};
use crate::{Config, Error, Runner, voice};
use folder::Lock;
use progress::Progress;
use recorder::Recorder;

/// One stretch of a run, from a start or a resume to the next stop.
#[derive(Clone, Copy)]
struct Sitting<'a> {
    runner: &'a Runner,
    config: &'a Config,
    folder: &'a Path,
    /// Not part of a sweep, so it has a progress bar and plots of its own.
    is_alone: bool,
}

/// Runs `config` in a folder that is empty, or whose run may be replaced.
pub(crate) fn start(runner: &Runner, config: &Config, folder: &Path) -> Result<Finished, Error> {
    runner.require_evaluator(config)?;
    let optimizer = config.optimizer()?;
    let _lock = folder::claim(folder, runner.force)?;
    Sitting {
        runner,
        config,
        folder,
        is_alone: true,
    }
    .begin(optimizer, &mut |_| {})
}

/// Continues the run in `folder`, and gives its config too.
pub(crate) fn resume(
    runner: &Runner,
    folder: &Path,
    overrides: &[String],
) -> Result<(Config, Finished), Error> {
    folder::require_run(folder)?;
    let _lock = Lock::take(folder)?;
    let config = resumed_config(runner, folder, overrides)?;
    let finished = Sitting {
        runner,
        config: &config,
        folder,
        is_alone: true,
    }
    .take_up(&mut |_| {})?;
    Ok((config, finished))
}

/// Draws the plots and the report of the run that has ended in `folder`.
pub(crate) fn report(runner: &Runner, folder: &Path) -> Result<(), Error> {
    folder::require_run(folder)?;
    let _lock = Lock::take(folder)?;
    let Some(summary) = Summary::read(folder)? else {
        let (shown, resume) = (folder.display(), resume_command(folder));
        return Err(Error::input(format!(
            "the run in {shown} has not ended; to go on: {resume}"
        )));
    };
    let config = &runner.load(folder.join(folder::CONFIG), &[])?;
    let (optimizer, _) = restore::restore(Sitting {
        runner,
        config,
        folder,
        is_alone: true,
    })?;
    let progress = progress::read(folder)?;
    crate::report::write_run(
        folder,
        config,
        &Finished {
            summary,
            optimizer,
            progress,
        },
    )
}

/// Starts a sweep's run, or continues it. An interrupt is an error, once the state is saved.
pub(crate) fn complete(
    runner: &Runner,
    config: &Config,
    folder: &Path,
    on_sample: &mut dyn FnMut(&Optimizer),
) -> Result<Finished, Error> {
    folder::create(folder)?;
    let _lock = Lock::take(folder)?;
    let sitting = Sitting {
        runner,
        config,
        folder,
        is_alone: false,
    };
    let finished = if folder.join(folder::CONFIG).exists() {
        sitting.take_up(on_sample)?
    } else {
        folder::clear(folder)?;
        sitting.begin(config.optimizer()?, on_sample)?
    };
    if finished.summary.is_interrupted() {
        return Err(interruption(folder));
    }
    Ok(finished)
}

/// The error for a run or sweep that was stopped with its state saved.
pub(crate) fn interruption(folder: &Path) -> Error {
    Error::interrupted(format!(
        "interrupted; the state is saved. To go on: {}",
        resume_command(folder)
    ))
}

/// What to type, in a shell, to continue the run or sweep in `folder`.
pub(crate) fn resume_command(folder: &Path) -> String {
    let path = folder.to_string_lossy();
    let is_plain = path
        .chars()
        .all(|it| it.is_alphanumeric() || "/._-+=,:@".contains(it));
    let path = if is_plain {
        path.into_owned()
    } else {
        format!("'{}'", path.replace('\'', r"'\''"))
    };
    format!("{} resume {path}", voice::command_name())
}

/// The folder's config with `overrides`, none of which may change the search.
fn resumed_config(runner: &Runner, folder: &Path, overrides: &[String]) -> Result<Config, Error> {
    let key = |argument: &str| {
        argument
            .split('=')
            .next()
            .unwrap_or_default()
            .trim()
            .to_owned()
    };
    let (free, binding): (Vec<_>, Vec<_>) = overrides.iter().partition(|argument| {
        let key = key(argument);
        FREE_KEYS.contains(&key.as_str()) || key.starts_with("stop.")
    });
    let mut document = Document::load(&folder.join(folder::CONFIG))?;
    for argument in free {
        document.set_argument(argument)?;
    }
    let config = runner.config(&document)?;
    for argument in binding {
        document.set_argument(argument)?;
        let difference = match runner.config(&document) {
            Ok(changed) => config.identity().difference(&changed.identity()),
            Err(_) => Some(format!("{} cannot be changed", key(argument))),
        };
        if let Some(difference) = difference {
            return Err(restore::refusal(folder, &difference));
        }
    }
    Ok(config)
}

/// Whether a power cut would cost enough work to be worth waiting for the disk.
fn is_worth_syncing(optimizer: &Optimizer) -> bool {
    optimizer.seconds() >= 1.0
}

impl Sitting<'_> {
    fn begin(
        self,
        optimizer: Optimizer,
        on_sample: &mut dyn FnMut(&Optimizer),
    ) -> Result<Finished, Error> {
        if let Some(start) = &self.config.start {
            atomic::write(&self.folder.join(Start::FILE), |out| {
                start.write(self.config.problem(), out)
            })?;
        }
        let progress = Progress::new(self.config, Vec::new(), 0);
        self.search(optimizer, progress, on_sample)
    }

    fn take_up(self, on_sample: &mut dyn FnMut(&Optimizer)) -> Result<Finished, Error> {
        let (optimizer, progress) = restore::restore(self)?;
        if self.is_alone {
            self.runner.note(match optimizer.stop_reason() {
                Some(reason) => format!(
                    "the run had already stopped ({}); --set stop.KEY=VALUE extends it",
                    reason.name()
                ),
                None => format!("going on after {} evaluations", optimizer.evaluations()),
            });
        }
        folder::remove(&self.folder.join(summary::FILE))?;
        self.search(optimizer, progress, on_sample)
    }

    fn search(
        self,
        mut optimizer: Optimizer,
        progress: Progress,
        on_sample: &mut dyn FnMut(&Optimizer),
    ) -> Result<Finished, Error> {
        let Self {
            runner,
            config,
            folder,
            ..
        } = self;
        let synced = is_worth_syncing(&optimizer);
        let write_config =
            |out: &mut std::io::BufWriter<_>| out.write_all(config.to_toml().as_bytes());
        Draft::write(&folder.join(folder::CONFIG), synced, write_config)?.publish()?;
        let mut recorder = Recorder::new(self, &optimizer, progress, on_sample)?;
        // This binds the run to its config, and finds a full disk before any evaluation is paid for.
        recorder.save(&optimizer)?;

        let evaluator = config.evaluator(runner, Some(folder))?;
        let stopped = match optimizer.run_with(evaluator.get(), &mut recorder) {
            Err(emo::Error::Fatal { .. }) if runner.is_interrupted() => Ok(StopReason::Interrupted),
            stopped => stopped.map_err(Error::failed),
        };
        let resumable = |error| {
            Error::failed(format!(
                "{error}\nonce that is put right: {}",
                resume_command(folder)
            ))
        };
        let progress = recorder.close(&optimizer).map_err(resumable)?;
        let stopped = match stopped {
            Ok(StopReason::Interrupted | StopReason::MaxFailures) | Err(_) => {
                drop(evaluator);
                stopped
            }
            Ok(reason) => evaluator.finish().map(|()| reason),
        };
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
            _ if finished.summary.front_size > 0 => return None,
            _ => format!("all {} evaluations failed", finished.summary.evaluations),
        };
        let cause = finished.optimizer.last_failure()?;
        Some(Error::failed(format!("{what}; the last one: {cause}")))
    }
}
