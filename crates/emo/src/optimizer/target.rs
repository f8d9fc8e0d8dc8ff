//! Whether the front has reached the target of [`Stop::hypervolume`](crate::Stop::hypervolume).
//!
//! With many objectives a full measurement costs more than a whole run of a cheap function. So a
//! quick estimate decides when one is worth making, and only a full one ends the run.

use serde::{Deserialize, Serialize};

use crate::indicators::Scoring;

/// An estimate is raised by this many standard errors, so that it seldom hides a reached target.
const ERRORS: f64 = 2.0;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct TargetWatch {
    /// By how much the raised estimate was above the last full measurement. Estimates use the same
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
        let Some(error) = quick.standard_error() else {
            return quick.value() >= *target;
        };
        let raised = quick.value() + ERRORS * error;
        raised - self.excess >= *target
            && scoring.hypervolume(front).is_ok_and(|full| {
                self.excess = raised - full.value();
                full.value() >= *target
            })
    }
}
