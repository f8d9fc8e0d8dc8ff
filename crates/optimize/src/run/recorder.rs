//! Watching a run as it goes: the log, the samples, the checkpoints and the interrupt flag.

use std::fs::File;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use emo::{Evaluation, Observer, Optimizer};

use super::bar::Bar;
use super::checkpoint::{self, Header};
use super::log::Log;
use super::progress::Progress;
use super::work::Keeper;
use super::{Driver, folder};
use crate::config::Start;
use crate::error::Error;

const LONG_RUN_SECONDS: f64 = 2.0;
/// An archive grows, so a checkpoint with one is followed by this many times its own duration.
const PAUSE_WITH_ARCHIVE: u32 = 20;

pub(super) struct Recorder<'a> {
    driver: Driver<'a>,
    on_sample: &'a mut dyn FnMut(&Optimizer),
    progress: Progress,
    log: Option<Log>,
    keeper: Option<Keeper<'a>>,
    bar: Option<Bar>,
    interval: Duration,
    saved_at: Instant,
    /// How many evaluations had been reported when the checkpoint was written.
    saved_reported: Option<u64>,
    /// Whether the files written at the start have been synced. A short run never pays for it.
    is_durable: bool,
    /// True until the first warning about failed evaluations is printed.
    owes_warning: bool,
    /// A file could not be written. No checkpoint is written after it, so the last good state stays.
    failure: Option<Error>,
}

impl<'a> Recorder<'a> {
    pub(super) fn new(
        driver: Driver<'a>,
        optimizer: &Optimizer,
        progress: Progress,
        on_sample: &'a mut dyn FnMut(&Optimizer),
    ) -> Result<Self, Error> {
        let Driver {
            config,
            folder,
            runner,
            is_alone,
        } = driver;
        let log = config
            .output
            .log
            .then(|| Log::open(folder, config.problem()));
        let has_bar = is_alone && !runner.is_quiet();
        Ok(Self {
            driver,
            on_sample,
            progress,
            log: log.transpose()?,
            keeper: Keeper::new(driver),
            bar: has_bar
                .then(|| Bar::on_terminal(config, optimizer.evaluations()))
                .flatten(),
            interval: Duration::ZERO,
            saved_at: Instant::now(),
            saved_reported: None,
            is_durable: false,
            owes_warning: is_alone && optimizer.failed() == 0,
            failure: None,
        })
    }

    pub(super) fn save(&mut self, optimizer: &Optimizer) -> Result<(), Error> {
        let (started, synced) = (Instant::now(), super::is_worth_syncing(optimizer));
        if synced {
            self.sync()?;
        }
        let header = Header {
            identity: self.driver.config.identity(),
            log_bytes: self.log.as_ref().map_or(0, Log::bytes),
            progress: self.progress.samples().to_vec(),
            fronts: self.progress.fronts().clone(),
        };
        let writing = Instant::now();
        checkpoint::save(self.driver.folder, &header, optimizer, synced)?;
        // A save of more than a second stretches the interval, so that its share stays the same.
        let stretch = started.elapsed().as_secs_f64().max(1.0);
        self.interval =
            Duration::from_secs_f64(self.driver.config.output.checkpoint_seconds * stretch);
        if optimizer.keeps_archive() {
            self.interval = self.interval.max(writing.elapsed() * PAUSE_WITH_ARCHIVE);
        }
        (self.saved_at, self.saved_reported) = (Instant::now(), Some(optimizer.reported()));
        Ok(())
    }

    /// Writes the last checkpoint, unless a file has already failed.
    pub(super) fn close(mut self, optimizer: &Optimizer) -> Result<Progress, Error> {
        if let Some(failure) = self.failure {
            return Err(failure);
        }
        if self.has_news(optimizer) {
            self.save(optimizer)?;
        }
        if let Some(keeper) = &mut self.keeper {
            keeper.finish(optimizer);
        }
        Ok(self.progress)
    }

    fn has_news(&self, optimizer: &Optimizer) -> bool {
        self.saved_reported != Some(optimizer.reported())
    }

    fn sync(&mut self) -> Result<(), Error> {
        if !std::mem::replace(&mut self.is_durable, true) {
            for name in [folder::CONFIG, Start::FILE, checkpoint::FILE, "."] {
                // Some may be absent, and not every system syncs a file that is open for reading.
                let _ = File::open(self.driver.folder.join(name)).and_then(|file| file.sync_all());
            }
        }
        self.log.as_mut().map_or(Ok(()), Log::sync)
    }

    fn sync_if_due(&mut self) -> Result<(), Error> {
        if self.log.as_ref().is_some_and(Log::sync_is_due) {
            self.sync()?;
        }
        Ok(())
    }

    fn save_if_due(&mut self, optimizer: &Optimizer) -> Result<(), Error> {
        if self.saved_at.elapsed() >= self.interval && self.has_news(optimizer) {
            self.save(optimizer)?;
        }
        self.sync_if_due()
    }

    /// A short run leaves this to its closing summary.
    fn warn_of_failures(&mut self, optimizer: &Optimizer) {
        if self.owes_warning
            && optimizer.seconds() >= LONG_RUN_SECONDS
            && let Some(cause) = optimizer.last_failure()
        {
            self.owes_warning = false;
            let runner = self.driver.runner;
            let warn = || {
                runner.warn(format!(
                    "an evaluation failed, and the run goes on: {cause}"
                ))
            };
            match &self.bar {
                Some(bar) => bar.suspend(warn),
                None => warn(),
            }
        }
    }

    #[inline]
    fn unless_interrupted(&self) -> ControlFlow<()> {
        if self.driver.runner.is_interrupted() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    #[cold]
    fn sample(&mut self, optimizer: &Optimizer) {
        self.progress.record(optimizer);
        (self.on_sample)(optimizer);
    }
}

impl Observer for Recorder<'_> {
    fn wants_evaluations(&self) -> bool {
        self.log.is_some() || self.keeper.is_some()
    }

    fn evaluated(&mut self, evaluation: &Evaluation<'_>) -> ControlFlow<()> {
        if let Some(keeper) = &self.keeper {
            keeper.mark_if_failed(evaluation);
        }
        // A break here discards the evaluation, so only its own failure to be logged may ask for one.
        let problem = self.driver.config.problem();
        let logged = self
            .log
            .as_mut()
            .map_or(Ok(()), |log| log.append(problem, evaluation));
        let Err(failure) = logged.and_then(|()| self.sync_if_due()) else {
            if let Some(keeper) = &mut self.keeper {
                keeper.note_result(evaluation.id());
            }
            return ControlFlow::Continue(());
        };
        self.failure.get_or_insert(failure);
        ControlFlow::Break(())
    }

    fn stepped(&mut self, optimizer: &Optimizer) -> ControlFlow<()> {
        if self.progress.is_due(optimizer) {
            self.sample(optimizer);
        }
        self.unless_interrupted()
    }

    fn tick(&mut self, optimizer: &Optimizer) -> ControlFlow<()> {
        if let Some(bar) = &self.bar {
            bar.update(optimizer, self.progress.samples());
        }
        self.warn_of_failures(optimizer);
        if let Some(keeper) = &mut self.keeper {
            keeper.prune_if_due(optimizer);
        }
        if self.failure.is_none() {
            self.failure = self.save_if_due(optimizer).err();
        }
        if self.failure.is_some() {
            ControlFlow::Break(())
        } else {
            self.unless_interrupted()
        }
    }
}
