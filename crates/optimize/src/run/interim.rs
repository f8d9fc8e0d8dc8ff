//! Rewriting a run's tables and report while it is under way, in about 1% of its time.

use std::path::Path;
use std::time::{Duration, Instant};

use emo::Optimizer;

use super::Driver;
use super::progress::Progress;
use super::report::{self, Stage};
use super::report_model::LiveModel;
use super::results::{self, Findings};
use crate::error::Error;
use crate::report::Page;

/// Each writing is followed by a pause of this many times its own duration.
pub(crate) const PAUSE: u32 = 100;
const SHORTEST_PAUSE: Duration = Duration::from_secs(2);
/// Nothing has been timed before the first writing, so its pause grows with the designs that it may
/// have to list.
const FIRST_PAUSE_FOR_EACH_DESIGN: Duration = Duration::from_millis(3);
const MOST_DESIGNS_EXPECTED: u64 = 20_000;

pub(super) struct Interim {
    since: Instant,
    /// When the page last got a sign of life.
    alive_at: Instant,
    /// How long the last writing took, and the evaluations and failures that it showed.
    last: Option<(Duration, [u64; 2])>,
    model: LiveModel,
}

impl Interim {
    pub(super) fn new() -> Self {
        Self {
            since: Instant::now(),
            alive_at: Instant::now(),
            last: None,
            model: LiveModel::new(),
        }
    }

    /// `folder` is the driver's, as an absolute path.
    pub(super) fn write_if_due(
        &mut self,
        driver: Driver<'_>,
        folder: &Path,
        optimizer: &Optimizer,
        progress: &Progress,
    ) -> Result<(), Error> {
        if self.alive_at.elapsed() >= Page::LIFE_INTERVAL {
            self.alive_at = Instant::now();
            Page::show_life(folder)?;
        }
        let config = driver.config;
        let counts = [optimizer.evaluations(), optimizer.failed()];
        let checkpoints = Duration::from_secs_f64(config.output.checkpoint_seconds);
        let pause = match self.last {
            Some((_, shown)) if shown == counts => return Ok(()),
            Some((cost, _)) => SHORTEST_PAUSE.min(checkpoints).max(cost * PAUSE),
            None => {
                let designs = counts[0].min(MOST_DESIGNS_EXPECTED) as u32;
                (SHORTEST_PAUSE + FIRST_PAUSE_FOR_EACH_DESIGN * designs).min(checkpoints)
            }
        };
        if self.since.elapsed() < pause {
            return Ok(());
        }
        let (started, history) = (Instant::now(), progress.so_far(optimizer));
        let written = results::write_tables(folder, config, optimizer, &history, false);
        let written = written.and_then(|summary| match driver.is_alone && config.output.plots {
            true => {
                let findings = Findings::new(&summary, optimizer, &history);
                report::write(
                    folder,
                    config,
                    findings,
                    Stage::UnderWay,
                    Some(&mut self.model),
                )
            }
            false => Ok(()),
        });
        // The model has a share of the time of its own, so that it makes the page no rarer.
        let cost = started
            .elapsed()
            .saturating_sub(std::mem::take(&mut self.model.spent));
        (self.since, self.last) = (Instant::now(), Some((cost, counts)));
        written
    }
}
