//! Deciding when a run is over.

mod stagnation;
mod target;

pub(super) use stagnation::LastProgress;
pub(super) use target::TargetWatch;

use super::Optimizer;
use crate::error::Error;
use crate::plugin::Plugins;
use crate::search::Strategy;
use crate::search::population::Population;
use crate::settings::{Settings, Stop};
use crate::stop_reason::StopReason;
use crate::study::Study;

/// What the rules that depend on results have made of those so far.
#[derive(Debug, Clone, Default)]
pub(super) struct StopRules {
    pub(super) failures_in_a_row: u64,
    /// A rule that has been met, and stays met while the evaluations in flight come in.
    pub(super) halt: Option<StopReason>,
    pub(super) last_progress: Option<LastProgress>,
    pub(super) target_watch: TargetWatch,
}

/// Where a run stands: by its population or, if it is noisy, by its estimates.
#[derive(Clone, Copy)]
pub(super) struct Standing<'a> {
    pub(super) study: &'a Study,
    pub(super) population: &'a Population,
}

impl Standing<'_> {
    pub(super) fn front_objectives(self) -> Vec<f64> {
        let Some(findings) = self.study.findings(self.population.capacity()) else {
            return self.population.front_objectives();
        };
        let members = findings.feasible_front().iter();
        members
            .flat_map(|it| &it.results[..it.counts[0]])
            .copied()
            .collect()
    }

    fn least_violation(self) -> Option<f64> {
        match self.study.findings(self.population.capacity()) {
            Some(findings) => findings.front().first().map(|it| it.violation),
            None => self.population.least_violation(),
        }
    }

    /// Whether it has as many results as a population holds. With repeats, the designs may be fewer.
    fn is_full(self) -> bool {
        let results = (self.study.budget.used - self.study.budget.failed)
            / self.study.problem.scenario_count() as u64;
        self.population.is_full()
            || (self.study.deriving().is_some() && results >= self.population.capacity() as u64)
    }
}

impl StopRules {
    /// Lets a run go on that stopped on failures, whose cause may have been mended since.
    pub(super) fn forgive_failures(&mut self) {
        if self.halt == Some(StopReason::MaxFailures) {
            (self.halt, self.failures_in_a_row) = (None, 0);
        }
    }

    /// Follows each result that is used.
    #[inline]
    pub(super) fn apply(
        &mut self,
        has_failed: bool,
        settings: &Settings,
        study: &Study,
        search: &dyn Strategy,
        plugins: &Plugins,
    ) {
        self.failures_in_a_row = if has_failed {
            self.failures_in_a_row + 1
        } else {
            0
        };
        if has_failed && self.failures_in_a_row >= settings.max_failures {
            self.halt.get_or_insert(StopReason::MaxFailures);
        }
        if settings.stop.hypervolume.is_some() || settings.stop.stagnation.is_some() {
            self.judge_the_front(&settings.stop, study, search, plugins);
        }
    }

    fn judge_the_front(
        &mut self,
        stop: &Stop,
        study: &Study,
        search: &dyn Strategy,
        plugins: &Plugins,
    ) {
        let (now, size) = (study.budget.used, search.population().capacity());
        let standing = || Standing {
            study,
            population: search.survivors(plugins.survival_rule.as_deref()),
        };
        if let Some(target) = &stop.hypervolume
            && let interval = size as u64
            && now.is_multiple_of(interval)
            && (self.target_watch).is_reached(target, &standing().front_objectives(), interval)
        {
            self.halt.get_or_insert(StopReason::Hypervolume);
        }
        if let Some(span) = stop.patience(size)
            && let interval = (span / 4).max(1)
            && now.is_multiple_of(interval)
            && standing().is_full()
        {
            let current = LastProgress::new(standing(), now);
            let last = match self.last_progress.take() {
                Some(last) if !current.improves_on(&last, study.problem.objectives(), interval) => {
                    last
                }
                _ => current,
            };
            if now - last.evaluations >= span {
                self.halt.get_or_insert(StopReason::Stagnation);
            }
            self.last_progress = Some(last);
        }
    }

    /// Lifts a halt whose rule has changed.
    fn change(&mut self, old: &Stop, new: &Stop) {
        self.forgive_failures();
        self.halt.take_if(|halt| match halt {
            StopReason::Hypervolume => new.hypervolume != old.hypervolume,
            // Without a span of its own, it was the target that the run gave up on.
            _ if new.stagnation.is_none() => new != old,
            _ => new.stagnation != old.stagnation,
        });
        if new.hypervolume != old.hypervolume {
            self.target_watch = TargetWatch::default();
        }
    }
}

impl Optimizer {
    /// Why the run is over; `None` while it has a candidate in flight or more to propose.
    pub fn stop_reason(&self) -> Option<StopReason> {
        let (pending, budget) = (&self.study.pending, &self.study.budget);
        if pending.in_flight() > 0 || pending.has_retries() || pending.oldest_outcome().is_some() {
            return None;
        }
        let left = if self.confirming.is_some() {
            u64::MAX
        } else {
            budget.left()
        };
        let finished = if pending.due(left).is_some() {
            None
        } else if self.stop_rules.halt.is_some() {
            self.stop_rules.halt
        } else if budget.left() == 0 || self.confirming.is_some() {
            Some(StopReason::Evaluations)
        } else {
            let is_exhausted = self.proposer.is_exhausted(&self.study) && pending.len() == 0;
            is_exhausted.then_some(match self.proposer.unmet {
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
        stop.check(&self.study.problem)?;
        self.stop_rules.change(&self.settings.stop, &stop);
        self.study.budget.limit = stop.budget();
        self.settings.stop = stop;
        Ok(())
    }

    #[inline]
    pub(super) fn is_out_of_time(&self) -> bool {
        (self.settings.stop.seconds).is_some_and(|limit| self.clock.seconds() >= limit)
    }
}
