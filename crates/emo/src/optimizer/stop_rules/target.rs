//! Whether the front has reached the target of [`Stop::hypervolume`](crate::Stop::hypervolume).
//!
//! With many objectives a full measurement costs more than a whole run of a cheap function. So a
//! quick estimate decides when one is worth making, and only a full one ends the run.

use serde::{Deserialize, Serialize};

use crate::indicators::{Hypervolume, Scoring};

/// An estimate is raised by this many standard errors, so that it seldom hides a reached target.
const ERRORS: f64 = 2.0;
/// Between the quick estimate and the full measurement comes one that costs this many quick ones.
const CLOSER: u64 = 30;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct TargetWatch {
    /// By how much the raised estimate was above the last better measurement. Estimates use the same
    /// samples each time, so their error changes only slowly.
    excess: f64,
}

impl TargetWatch {
    /// For a `front` that is measured once in `interval` evaluations.
    pub(super) fn is_reached(
        &mut self,
        (target, scoring): &(f64, Scoring),
        front: &[f64],
        interval: u64,
    ) -> bool {
        let Ok(quick) = scoring.hypervolume_once_in(interval, front) else {
            return false;
        };
        if quick.is_exact() {
            return quick.value() >= *target;
        }
        if raised(quick) - self.excess < *target {
            return false;
        }
        let measured = match scoring.hypervolume_once_in(CLOSER * interval, front) {
            Ok(closer) if closer.is_exact() || raised(closer) < *target => Ok(raised(closer)),
            Ok(_) => scoring.hypervolume(front).map(Hypervolume::value),
            Err(_) => return false,
        };
        measured.is_ok_and(|measured| {
            self.excess = raised(quick) - measured;
            measured >= *target
        })
    }
}

fn raised(volume: Hypervolume) -> f64 {
    volume.value() + ERRORS * volume.standard_error().unwrap_or(0.0)
}
