//! A run's observer. It passes what happens to the saver and the display, and decides when to stop.

use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use emo::{Evaluation, Observer, Optimizer};

use super::display::Display;
use super::driver::Site;
use super::progress::Progress;
use super::saver::Saver;
use super::work::Keeper;
use super::{Driver, OnSample, StopRequest, replaced};
use crate::error::Error;
use crate::held_folder::HeldFolder;

/// How often the folder is looked at, which takes a while on a shared file system.
const LOOK_PERIOD: Duration = Duration::from_millis(200);

pub(super) struct Recorder<'a> {
    driver: Driver<'a>,
    held: HeldFolder,
    saver: Saver<'a>,
    display: Display<'a>,
    keeper: Option<Keeper<'a>>,
    progress: Progress,
    on_sample: OnSample<'a>,
    stop_request: StopRequest,
    looked_at: Instant,
    /// It starts nothing new, because of a request or because its folder has gone.
    is_stopping: bool,
    pub(super) is_confirming: bool,
    /// A file could not be written. No checkpoint is written after it, so the last good state stays.
    failure: Option<Error>,
}

impl<'a> Recorder<'a> {
    pub(super) fn new(
        driver: Driver<'a>,
        (held, live): Site,
        optimizer: &Optimizer,
        progress: Progress,
        on_sample: OnSample<'a>,
    ) -> Result<Self, Error> {
        Ok(Self {
            driver,
            held,
            saver: Saver::new(driver.config, driver.folder)?,
            display: Display::new(driver, live, optimizer),
            keeper: Keeper::new(driver),
            progress,
            on_sample,
            stop_request: StopRequest::to(driver.folder),
            looked_at: Instant::now(),
            is_stopping: false,
            is_confirming: false,
            failure: None,
        })
    }

    /// Brings the checkpoint up to date, unless a file has already failed.
    pub(super) fn save_news(&mut self, optimizer: &Optimizer) -> Result<(), Error> {
        self.widen_log_if_due(optimizer);
        match self.failure.take() {
            Some(failure) => Err(failure),
            None if self.saver.has_news(optimizer) => {
                self.saver.save(self.held.path(), optimizer, &self.progress)
            }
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

    /// Hears that `count` evaluations of one design come next, whatever the budget.
    pub(super) fn begin_confirmation(&mut self, optimizer: &Optimizer, count: u64) {
        self.display.aim_at(optimizer.reported() + count);
        self.is_confirming = true;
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
        self.heed_stop_request();
        if self.is_stopping {
            self.display.announce_stop(optimizer);
        }
        let (folder, is_stopping) = (self.held.path(), self.is_stopping());
        (self.display).update_files(folder, optimizer, &self.progress, is_stopping);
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

    fn heed_stop_request(&mut self) {
        self.is_stopping |=
            self.stop_request.is_made() || self.driver.sweep_stop.is_some_and(StopRequest::is_made);
    }

    #[inline]
    fn widen_log_if_due(&mut self, optimizer: &Optimizer) {
        if self.saver.must_widen_log(optimizer) && self.failure.is_none() && self.held.is_in_place()
        {
            self.failure = self.saver.widen_log(self.held.path(), optimizer).err();
        }
    }

    fn save_if_due(&mut self, optimizer: &Optimizer) -> Result<(), Error> {
        // A checkpoint cannot hold a confirmation that is under way, and the log can.
        let is_skipped = self.is_confirming && self.driver.config.output.log;
        if self.saver.is_due(optimizer) && !is_skipped && self.held.is_in_place() {
            self.save_news(optimizer)?;
        }
        self.saver.sync_if_due(self.held.path())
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
        self.driver.config.output.log || self.keeper.is_some()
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
        let Err(failure) = self.saver.log(self.held.path(), evaluation) else {
            if let Some(keeper) = &mut self.keeper {
                keeper.note_result(evaluation);
            }
            return ControlFlow::Continue(());
        };
        self.failure.get_or_insert(failure);
        ControlFlow::Break(())
    }

    fn stepped(&mut self, optimizer: &Optimizer) -> ControlFlow<()> {
        self.widen_log_if_due(optimizer);
        if self.progress.is_due(optimizer) {
            self.sample(optimizer);
        }
        if let Some(host) = &self.driver.runner.host {
            self.is_stopping |= host.stepped(optimizer, self.held.path()).is_break();
        }
        self.unless_stopping()
    }

    fn tick(&mut self, optimizer: &Optimizer) -> ControlFlow<()> {
        self.display.update_terminal(optimizer, &self.progress);
        if let Some(host) = &self.driver.runner.host {
            self.is_stopping |= host.tick(optimizer).is_break();
        }
        if self.looked_at.elapsed() >= LOOK_PERIOD {
            self.look_around(optimizer);
        }
        if self.failure.is_none() {
            self.failure = self.save_if_due(optimizer).err();
        }
        self.unless_stopping()
    }
}
