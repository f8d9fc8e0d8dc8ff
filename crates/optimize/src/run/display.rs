//! What people see of a run while it goes on: the progress bar, warnings, the heartbeat, and the
//! tables and report so far.

use std::path::Path;
use std::sync::Arc;

use emo::Optimizer;

use super::Driver;
use super::bar::Bar;
use super::heartbeat::{Heartbeat, LiveFile};
use super::interim::Interim;
use super::progress::Progress;
use crate::wording::counted;

/// A shorter run leaves its failures to the closing summary.
const LONG_RUN_SECONDS: f64 = 2.0;

pub(super) struct Display<'a> {
    driver: Driver<'a>,
    bar: Option<Bar>,
    heartbeat: Heartbeat,
    interim: Interim,
    has_warned_of_interim: bool,
    /// True until the first warning about failed evaluations is printed.
    owes_warning: bool,
}

impl<'a> Display<'a> {
    pub(super) fn new(driver: Driver<'a>, live: Arc<LiveFile>, optimizer: &Optimizer) -> Self {
        let has_bar = driver.is_alone && !driver.runner.is_quiet();
        let bar = has_bar.then(|| Bar::on_terminal(driver.config, optimizer.evaluations()));
        Self {
            driver,
            bar: bar.flatten(),
            heartbeat: Heartbeat::new(live, optimizer),
            interim: Interim::new(),
            has_warned_of_interim: false,
            owes_warning: driver.is_alone && optimizer.failed() == 0,
        }
    }

    pub(super) fn update_terminal(&mut self, optimizer: &Optimizer, progress: &Progress) {
        if let Some(bar) = &self.bar {
            bar.update(optimizer, progress.samples());
        }
        if self.owes_warning
            && optimizer.seconds() >= LONG_RUN_SECONDS
            && let Some(cause) = optimizer.last_failure()
        {
            self.owes_warning = false;
            let warning = format!("an evaluation failed, and the run goes on: {cause}");
            self.print(|| self.driver.runner.warn(warning));
        }
    }

    pub(super) fn aim_at(&self, evaluations: u64) {
        self.bar.iter().for_each(|bar| bar.aim_at(evaluations));
    }

    /// Says once that the run has been asked to stop.
    pub(super) fn announce_stop(&self, optimizer: &Optimizer) {
        if !self.heartbeat.is_stopping() && self.driver.is_alone {
            let running = counted(optimizer.in_flight(), "evaluation");
            self.print(|| (self.driver.runner).note(format!("asked to stop; finishing {running}")));
        }
    }

    pub(super) fn update_files(
        &mut self,
        folder: &Path,
        optimizer: &Optimizer,
        progress: &Progress,
        is_stopping: bool,
    ) {
        (self.heartbeat).beat_if_due(
            self.driver.config,
            optimizer,
            progress.samples(),
            is_stopping,
        );
        // The log and the checkpoints say when a run cannot go on.
        if let Err(error) = (self.interim).write_if_due(self.driver, folder, optimizer, progress)
            && !std::mem::replace(&mut self.has_warned_of_interim, true)
        {
            self.print(|| self.driver.runner.warn(format!("{error}; the run goes on")));
        }
    }

    fn print(&self, print: impl FnOnce()) {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}
