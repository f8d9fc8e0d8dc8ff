//! Keeps what a resume needs on the disk: the log, and a checkpoint now and then.

use std::path::Path;
use std::time::{Duration, Instant};

use emo::{Evaluation, Optimizer};

use super::checkpoint::{self, Header};
use super::folder;
use super::log::Log;
use super::progress::Progress;
use crate::config::{Config, Start};
use crate::error::Error;
use crate::evaluate::program::Sources;
use crate::file_system::sync;

/// An archive grows, so a checkpoint with one is followed by this many times its own duration.
const PAUSE_WITH_ARCHIVE: u32 = 20;

pub(super) struct Saver<'a> {
    config: &'a Config,
    log: Option<Log>,
    interval: Duration,
    saved_at: Instant,
    /// How many evaluations had been reported when the checkpoint was written, and the log's length,
    /// which a retry changes too.
    saved_counts: Option<[u64; 2]>,
    /// How many of the command's files the checkpoint knows to be the program's output.
    saved_outputs: usize,
    /// Whether the files written at the start have been synced. A short run never pays for it.
    is_durable: bool,
}

impl<'a> Saver<'a> {
    pub(super) fn new(config: &'a Config, folder: &Path) -> Result<Self, Error> {
        let log = (config.output.log).then(|| Log::open(folder, config.problem(), config.seed));
        Ok(Self {
            config,
            log: log.transpose()?,
            interval: Duration::ZERO,
            saved_at: Instant::now(),
            saved_counts: None,
            saved_outputs: 0,
            is_durable: false,
        })
    }

    pub(super) fn log(&mut self, folder: &Path, evaluation: &Evaluation<'_>) -> Result<(), Error> {
        if let Some(log) = &mut self.log {
            log.append(self.config.problem(), evaluation)?;
        }
        self.sync_if_due(folder)
    }

    /// Whether the run has turned out to be noisy, and its log lacks the columns for that.
    #[inline]
    pub(super) fn must_widen_log(&self, optimizer: &Optimizer) -> bool {
        self.log.as_ref().is_some_and(|it| !it.is_wide()) && optimizer.is_noisy() == Some(true)
    }

    pub(super) fn widen_log(&mut self, folder: &Path, optimizer: &Optimizer) -> Result<(), Error> {
        let (problem, design_of) = (self.config.problem(), |it: &[f64]| optimizer.design_of(it));
        let widened = (self.log.take()).map_or(Ok(()), |it| it.widen(folder, problem, design_of));
        // Whichever log is there now has to take the evaluations that are still in flight.
        self.log = Some(Log::open(folder, problem, self.config.seed)?);
        widened
    }

    pub(super) fn save(
        &mut self,
        folder: &Path,
        optimizer: &Optimizer,
        progress: &Progress,
    ) -> Result<(), Error> {
        let (started, synced) = (Instant::now(), super::is_worth_syncing(optimizer));
        if synced {
            self.sync(folder)?;
        }
        self.saved_outputs = self.outputs();
        let counts @ [_, log_bytes] = self.counts(optimizer);
        let header = Header {
            identity: self.config.identity(),
            log_bytes,
            is_log_wide: self.log.as_ref().is_some_and(Log::is_wide),
            progress: progress.samples().to_vec(),
            fronts: progress.fronts().clone(),
        };
        let writing = Instant::now();
        checkpoint::save(folder, &header, optimizer, synced)?;
        // A save of more than a second stretches the interval, so that its share stays the same.
        let stretch = started.elapsed().as_secs_f64().max(1.0);
        self.interval = Duration::from_secs_f64(self.config.output.checkpoint_seconds * stretch);
        if optimizer.keeps_archive() {
            self.interval = self.interval.max(writing.elapsed() * PAUSE_WITH_ARCHIVE);
        }
        (self.saved_at, self.saved_counts) = (Instant::now(), Some(counts));
        Ok(())
    }

    /// Whether the checkpoint is out of date.
    pub(super) fn has_news(&self, optimizer: &Optimizer) -> bool {
        self.saved_counts != Some(self.counts(optimizer)) || self.saved_outputs != self.outputs()
    }

    pub(super) fn is_due(&self, optimizer: &Optimizer) -> bool {
        // After a kill, a resume would take an output that it does not know of for a changed input.
        (self.saved_at.elapsed() >= self.interval || self.saved_outputs != self.outputs())
            && self.has_news(optimizer)
    }

    pub(super) fn sync_if_due(&mut self, folder: &Path) -> Result<(), Error> {
        if self.log.as_ref().is_some_and(Log::sync_is_due) {
            self.sync(folder)?;
        }
        Ok(())
    }

    fn sync(&mut self, folder: &Path) -> Result<(), Error> {
        if !std::mem::replace(&mut self.is_durable, true) {
            for name in [folder::CONFIG, Start::FILE, checkpoint::FILE, "."] {
                // Some may be absent, and not every file system can sync a folder.
                let _ = sync::path(&folder.join(name));
            }
        }
        self.log.as_mut().map_or(Ok(()), Log::sync)
    }

    fn outputs(&self) -> usize {
        self.config.sources().map_or(0, Sources::output_count)
    }

    fn counts(&self, optimizer: &Optimizer) -> [u64; 2] {
        let log_bytes = self.log.as_ref().map_or(0, Log::bytes);
        [optimizer.reported(), log_bytes]
    }
}
