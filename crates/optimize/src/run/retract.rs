//! Taking back logged results that may have been other lines than the program's replies.
//!
//! A line of numbers that a program prints before its reply is taken for the reply. That shows only
//! when the real one comes, by which time the run has used the other.

use std::collections::BTreeMap;

use emo::Optimizer;

use super::driver::Site;
use super::log::{self, Lines};
use super::progress::Progress;
use super::recorder::Recorder;
use super::restore::{self, Access, Restored};
use super::{Driver, OnSample, checkpoint, folder, log_damage};
use crate::console::Verbosity;
use crate::error::Error;
use crate::wording::counted;

impl Driver<'_> {
    /// The run without the results `ids`, saved. `None` if it stays as it is.
    pub(super) fn retract(
        self,
        ids: &[u64],
        site: Site,
        on_sample: OnSample<'_>,
    ) -> Result<Option<(Optimizer, Progress)>, Error> {
        if ids.is_empty() {
            return Ok(None);
        } else if !self.config.output.log {
            self.runner.alert("a result may not be what the program meant as its reply, and only a log could take it back; start a new run");
            return Ok(None);
        }
        let run = rebuild_without(self, ids)?;
        let recorder = Recorder::new(self, site, &run.optimizer, run.progress, on_sample)?;
        let progress = recorder.close(&run.optimizer)?;
        Ok(Some((run.optimizer, progress)))
    }
}

/// Moves the last line of each of `ids` out of the log, and rebuilds the run without them.
fn rebuild_without(driver: Driver<'_>, ids: &[u64]) -> Result<Restored, Error> {
    let (mut lines, mut last) = (Lines::open(driver.folder, 0)?, BTreeMap::new());
    while let Some((span, line)) = lines.next()? {
        let id = log::checked_fields(line).and_then(log::id_in);
        last.extend(id.filter(|id: &u64| ids.contains(id)).map(|id| (id, span)));
    }
    // Windows replaces no file that is open.
    drop(lines);
    let mut spans = Vec::from_iter(last.into_values());
    spans.sort_by_key(|it| it.start);
    // The checkpoints may hold those results. They go first, since the log alone is a whole run.
    for name in [checkpoint::PREVIOUS, checkpoint::FILE] {
        folder::remove(&driver.folder.join(name))?;
    }
    log_damage::keep_aside(driver.folder, &spans)?;
    log_damage::cut_out(driver.folder, &spans)?;
    driver.runner.alert(format!(
        "{} may not be what the program meant as its reply; moved to {}, to be evaluated again",
        counted(spans.len(), "result"),
        driver.folder.join(log::SET_ASIDE).display()
    ));
    let mut runner = driver.runner.clone();
    runner.verbosity = Verbosity::Silent;
    let runner = &runner;
    restore::restore(Driver { runner, ..driver }, Access::Mend)
}
