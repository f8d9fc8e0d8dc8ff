//! Watching a run as it goes: the log, the samples, the checkpoints, what others see of it, and
//! the reasons to stop.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use emo::{Evaluation, Observer, Optimizer};

use super::bar::Bar;
use super::checkpoint::{self, Header};
use super::heartbeat::{Heartbeat, LiveFile};
use super::interim::Interim;
use super::log::Log;
use super::progress::Progress;
use super::work::Keeper;
use super::{Driver, OnSample, StopRequest, folder, replaced};
use crate::config::Start;
use crate::error::Error;
use crate::evaluate::program::Sources;
use crate::file_system::sync;
use crate::held_folder::HeldFolder;
use crate::wording::counted;

const LONG_RUN_SECONDS: f64 = 2.0;
/// An archive grows, so a checkpoint with one is followed by this many times its own duration.
const PAUSE_WITH_ARCHIVE: u32 = 20;
/// How often the folder is looked at, which takes a while on a shared file system.
const LOOK_PERIOD: Duration = Duration::from_millis(200);

pub(super) struct Recorder<'a> {
    driver: Driver<'a>,
    held: HeldFolder,
    stop_request: StopRequest,
    heartbeat: Heartbeat,
    interim: Interim,
    looked_at: Instant,
    /// It starts nothing new, because of a request or because its folder has gone.
    is_stopping: bool,
    has_warned_of_interim: bool,
    on_sample: OnSample<'a>,
    progress: Progress,
    log: Option<Log>,
    keeper: Option<Keeper<'a>>,
    bar: Option<Bar>,
    interval: Duration,
    saved_at: Instant,
    /// How many evaluations had been reported when the checkpoint was written, and the log's length,
    /// which a retry changes too.
    saved_counts: Option<[u64; 2]>,
    /// How many of the command's files the checkpoint knows to be the program's output.
    saved_outputs: usize,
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
        (held, live): (HeldFolder, Arc<LiveFile>),
        optimizer: &Optimizer,
        progress: Progress,
        on_sample: OnSample<'a>,
    ) -> Result<Self, Error> {
        let Driver {
            config,
            folder,
            runner,
            is_alone,
            ..
        } = driver;
        let log = config
            .output
            .log
            .then(|| Log::open(folder, config.problem()));
        let has_bar = is_alone && !runner.is_quiet();
        Ok(Self {
            driver,
            held,
            stop_request: StopRequest::to(folder),
            heartbeat: Heartbeat::new(live, optimizer),
            interim: Interim::new(),
            looked_at: Instant::now(),
            is_stopping: false,
            has_warned_of_interim: false,
            on_sample,
            progress,
            log: log.transpose()?,
            keeper: Keeper::new(driver),
            bar: has_bar
                .then(|| Bar::on_terminal(config, optimizer.evaluations()))
                .flatten(),
            interval: Duration::ZERO,
            saved_at: Instant::now(),
            saved_counts: None,
            saved_outputs: 0,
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
        self.saved_outputs = self.outputs();
        let header = Header {
            identity: self.driver.config.identity(),
            log_bytes: self.log.as_ref().map_or(0, Log::bytes),
            progress: self.progress.samples().to_vec(),
            fronts: self.progress.fronts().clone(),
        };
        let writing = Instant::now();
        checkpoint::save(self.held.path(), &header, optimizer, synced)?;
        // A save of more than a second stretches the interval, so that its share stays the same.
        let stretch = started.elapsed().as_secs_f64().max(1.0);
        self.interval =
            Duration::from_secs_f64(self.driver.config.output.checkpoint_seconds * stretch);
        if optimizer.keeps_archive() {
            self.interval = self.interval.max(writing.elapsed() * PAUSE_WITH_ARCHIVE);
        }
        (self.saved_at, self.saved_counts) = (Instant::now(), Some(self.counts(optimizer)));
        Ok(())
    }

    /// Brings the checkpoint up to date, unless a file has already failed.
    pub(super) fn save_news(&mut self, optimizer: &Optimizer) -> Result<(), Error> {
        match self.failure.take() {
            Some(failure) => Err(failure),
            None if self.has_news(optimizer) => self.save(optimizer),
            None => Ok(()),
        }
    }

    pub(super) fn close(mut self, optimizer: &Optimizer) -> Result<Progress, Error> {
        self.save_news(optimizer)?;
        if let Some(keeper) = &mut self.keeper {
            keeper.finish(optimizer);
        }
        Ok(self.progress)
    }

    pub(super) fn folder(&self) -> &HeldFolder {
        &self.held
    }

    /// Follows the folder to where it has been moved, only to be closed there.
    pub(super) fn move_to(&mut self, folder: &Path) {
        (self.held, self.keeper) = (HeldFolder::new(folder), None);
    }

    /// Whether the run has a reason to start nothing new.
    pub(super) fn is_stopping(&self) -> bool {
        self.is_stopping || self.failure.is_some() || self.driver.runner.is_interrupted()
    }

    /// Looks for a request to stop, and shows others how far the run is.
    pub(super) fn look_around(&mut self, optimizer: &Optimizer) {
        self.looked_at = Instant::now();
        if !self.held.is_in_place() {
            self.is_stopping = true;
            return;
        }
        self.discard_replaced_if_due(optimizer);
        let was_stopping = self.heartbeat.is_stopping();
        self.heed_stop_request();
        if self.is_stopping && !was_stopping && self.driver.is_alone {
            let running = counted(optimizer.in_flight(), "evaluation");
            self.print(|| (self.driver.runner).note(format!("asked to stop; finishing {running}")));
        }
        let (folder, is_stopping) = (self.held.path(), self.is_stopping());
        (self.heartbeat).beat_if_due(optimizer, self.progress.samples(), is_stopping);
        // The log and the checkpoints say when a run cannot go on.
        if let Err(error) =
            (self.interim).write_if_due(self.driver, folder, optimizer, &self.progress)
            && !std::mem::replace(&mut self.has_warned_of_interim, true)
        {
            self.print(|| self.driver.runner.warn(format!("{error}; the run goes on")));
        }
        if let Some(keeper) = &mut self.keeper {
            keeper.prune_if_due(optimizer);
        }
    }

    /// Each worker's last result may yet be retracted, so it takes one more than that.
    fn discard_replaced_if_due(&self, optimizer: &Optimizer) {
        let results = optimizer.evaluations() - optimizer.failed();
        if results > self.driver.config.workers.count as u64 {
            replaced::discard(self.held.path());
        }
    }

    fn outputs(&self) -> usize {
        (self.driver.config.sources()).map_or(0, Sources::output_count)
    }

    fn heed_stop_request(&mut self) {
        self.is_stopping |=
            self.stop_request.is_made() || self.driver.sweep_stop.is_some_and(StopRequest::is_made);
    }

    fn print(&self, print: impl FnOnce()) {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    fn counts(&self, optimizer: &Optimizer) -> [u64; 2] {
        [
            optimizer.reported(),
            self.log.as_ref().map_or(0, Log::bytes),
        ]
    }

    fn has_news(&self, optimizer: &Optimizer) -> bool {
        self.saved_counts != Some(self.counts(optimizer)) || self.saved_outputs != self.outputs()
    }

    fn sync(&mut self) -> Result<(), Error> {
        if !std::mem::replace(&mut self.is_durable, true) {
            for name in [folder::CONFIG, Start::FILE, checkpoint::FILE, "."] {
                // Some may be absent, and not every file system can sync a folder.
                let _ = sync::path(&self.held.path().join(name));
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
        // After a kill, a resume would take an output that it does not know of for a changed input.
        if (self.saved_at.elapsed() >= self.interval || self.saved_outputs != self.outputs())
            && self.has_news(optimizer)
            && self.held.is_in_place()
        {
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
            let warning = format!("an evaluation failed, and the run goes on: {cause}");
            self.print(|| self.driver.runner.warn(warning));
        }
    }

    #[inline]
    fn unless_stopping(&self) -> ControlFlow<()> {
        if self.is_stopping() {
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
        if self.held.is_taken_over() {
            self.is_stopping = true;
            return ControlFlow::Break(());
        }
        if let Some(keeper) = self.keeper.as_ref().filter(|_| self.held.is_in_place()) {
            keeper.mark_if_failed(evaluation);
        }
        // The next one may take as long, and must not start after a request.
        if evaluation.seconds() >= LOOK_PERIOD.as_secs_f64() {
            self.heed_stop_request();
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
        if let Some(host) = &self.driver.runner.host {
            self.is_stopping |= host.stepped(optimizer, self.held.path()).is_break();
        }
        self.unless_stopping()
    }

    fn tick(&mut self, optimizer: &Optimizer) -> ControlFlow<()> {
        if let Some(bar) = &self.bar {
            bar.update(optimizer, self.progress.samples());
        }
        if let Some(host) = &self.driver.runner.host {
            self.is_stopping |= host.tick(optimizer).is_break();
        }
        self.warn_of_failures(optimizer);
        if self.looked_at.elapsed() >= LOOK_PERIOD {
            self.look_around(optimizer);
        }
        if self.failure.is_none() {
            self.failure = self.save_if_due(optimizer).err();
        }
        self.unless_stopping()
    }
}
