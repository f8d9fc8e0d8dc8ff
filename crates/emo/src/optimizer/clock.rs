use std::time::Instant;

use serde::{Deserialize, Serialize};

/// A run's time, summed over the first run and every resume.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Clock {
    seconds: f64,
    /// Summed over workers: the time in which they could have been evaluating, and in which they were.
    worker_seconds: f64,
    busy_seconds: f64,
    #[serde(skip)]
    running_since: Option<Instant>,
}

impl Clock {
    #[inline]
    pub(crate) fn start(&mut self) {
        self.running_since.get_or_insert_with(Instant::now);
    }

    pub(crate) fn stopped(&self) -> Self {
        Self {
            seconds: self.seconds(),
            running_since: None,
            ..*self
        }
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.seconds + (self.running_since).map_or(0.0, |it| it.elapsed().as_secs_f64())
    }

    pub(crate) fn add_work(&mut self, worker_seconds: f64, busy_seconds: f64) {
        self.worker_seconds += worker_seconds;
        self.busy_seconds += busy_seconds;
    }

    pub(crate) fn busy(&self) -> Option<f64> {
        (self.busy_seconds > 0.0).then(|| (self.busy_seconds / self.worker_seconds).min(1.0))
    }

    pub(crate) fn is_valid(&self) -> bool {
        // Some thirty million years: far past any run, and safe to make a `Duration` of.
        let plausible = 0.0..1e15;
        let times = [self.seconds, self.worker_seconds, self.busy_seconds];
        times.iter().all(|time| plausible.contains(time))
    }
}
