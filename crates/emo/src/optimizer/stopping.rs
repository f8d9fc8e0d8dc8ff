//! Counting results, and deciding when a run is over.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::Optimizer;
use super::stagnation::LastProgress;
use super::target::TargetWatch;
use crate::error::Error;
use crate::settings::Stop;
use crate::stop_reason::StopReason;

/// The results used so far, and what the stop rules have made of them.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Tally {
    pub(super) evaluations: u64,
    pub(super) failed: u64,
    failures_in_a_row: u64,
    pub(super) last_failure: Option<String>,
    /// A rule that has been met, and stays met while the evaluations in flight come in.
    halt: Option<StopReason>,
    last_progress: Option<LastProgress>,
    /// The ids that failed and got results at a later attempt, so that none gets them twice.
    #[serde(default)]
    pub(super) amended: BTreeSet<u64>,
    /// The index of the constraint for which the run gave up looking for a point.
    #[serde(default)]
    pub(super) unmet: Option<usize>,
    #[serde(default)]
    target_watch: TargetWatch,
    #[serde(skip)]
    budget: u64,
}

impl Tally {
    #[inline]
    pub(super) fn budget(&self) -> u64 {
        self.budget
    }

    pub(super) fn set_budget(&mut self, stop: &Stop) {
        self.budget = stop.budget();
    }

    /// The id up to which new candidates may be released.
    #[inline]
    pub(super) fn allowance(&self) -> u64 {
        if self.halt.is_some() { 0 } else { self.budget }
    }

    /// Lets a run go on that stopped on failures, whose cause may have been mended since.
    pub(super) fn forgive_failures(&mut self) {
        if self.halt == Some(StopReason::MaxFailures) {
            (self.halt, self.failures_in_a_row) = (None, 0);
        }
    }

    /// Counts a failed evaluation as one with results.
    pub(super) fn take_back_failure(&mut self) {
        (self.failed, self.failures_in_a_row) = (self.failed - 1, 0);
        self.last_failure.take_if(|_| self.failed == 0);
    }

    pub(super) fn is_valid(&self, objectives: usize) -> bool {
        self.failures_in_a_row <= self.failed
            && self.failed <= self.evaluations
            && (self.last_progress.as_ref()).is_none_or(|it| it.fits(objectives, self.evaluations))
    }
}

impl Optimizer {
    /// Why the run is over; `None` while it has a candidate in flight or more to propose.
    pub fn stop_reason(&self) -> Option<StopReason> {
        let tally = &self.tally;
        if self.ledger.handed_out() > 0 || self.ledger.oldest_outcome().is_some() {
            return None;
        }
        let finished = if self.ledger.has_due(tally.budget) {
            None
        } else if tally.halt.is_some() {
            tally.halt
        } else if tally.evaluations >= tally.budget {
            Some(StopReason::Evaluations)
        } else {
            (self.is_exhausted() && self.ledger.open() == 0).then_some(match tally.unmet {
                Some(_) => StopReason::Infeasible,
                None => StopReason::Exhausted,
            })
        };
        finished.or_else(|| self.is_out_of_time().then_some(StopReason::Seconds))
    }

    /// Replaces the stop rules, to extend a run or cut it short. A run that stopped on failures
    /// may go on afterwards.
    ///
    /// The rules never change which points a run proposes, only how many. Results that are held for
    /// their turn are paid for, so they are used even where that passes a lowered budget.
    ///
    /// # Errors
    /// [`Error::Setting`] for a rule that is out of range.
    pub fn set_stop(&mut self, stop: Stop) -> Result<(), Error> {
        stop.check(&self.problem)?;
        let (old, tally) = (&self.settings.stop, &mut self.tally);
        tally.forgive_failures();
        tally.halt.take_if(|halt| match halt {
            StopReason::Hypervolume => stop.hypervolume != old.hypervolume,
            // Without a span of its own, it was the target that the run gave up on.
            _ if stop.stagnation.is_none() => stop != *old,
            _ => stop.stagnation != old.stagnation,
        });
        if stop.hypervolume != old.hypervolume {
            tally.target_watch = TargetWatch::default();
        }
        tally.set_budget(&stop);
        self.settings.stop = stop;
        Ok(())
    }

    #[inline]
    pub(super) fn is_out_of_time(&self) -> bool {
        (self.settings.stop.seconds).is_some_and(|limit| self.clock.seconds() >= limit)
    }

    /// Counts one used result, and applies the rules that depend on results.
    #[inline]
    pub(super) fn count(&mut self, failure: Option<&str>) {
        let tally = &mut self.tally;
        tally.evaluations += 1;
        if let Some(cause) = failure {
            tally.failed += 1;
            tally.failures_in_a_row += 1;
            tally.last_failure = Some(cause.into());
            if tally.failures_in_a_row >= self.settings.max_failures {
                tally.halt.get_or_insert(StopReason::MaxFailures);
            }
        } else {
            tally.failures_in_a_row = 0;
        }
        let stop = &self.settings.stop;
        if stop.hypervolume.is_some() || stop.stagnation.is_some() {
            self.apply_quality_rules();
        }
    }

    fn apply_quality_rules(&mut self) {
        let (stop, tally) = (&self.settings.stop, &mut self.tally);
        let now = tally.evaluations;
        if let Some(target) = &stop.hypervolume
            && let interval = self.settings.population as u64
            && now.is_multiple_of(interval)
            && (tally.target_watch).is_reached(
                target,
                &self.search.population().front_objectives(),
                interval,
            )
        {
            tally.halt.get_or_insert(StopReason::Hypervolume);
        }
        if let Some(span) = stop.patience(self.settings.population)
            && let interval = (span / 4).max(1)
            && now.is_multiple_of(interval)
            && self.search.population().is_full()
        {
            let current = LastProgress::new(self.search.population(), now);
            let last = match tally.last_progress.take() {
                Some(last) if !current.improves_on(&last, &self.problem.goals(), interval) => last,
                _ => current,
            };
            if now - last.evaluations >= span {
                tally.halt.get_or_insert(StopReason::Stagnation);
            }
            tally.last_progress = Some(last);
        }
    }
}
