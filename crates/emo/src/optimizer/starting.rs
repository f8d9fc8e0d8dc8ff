//! The points that a run is given: to evaluate first, already tried, or being evaluated elsewhere.

use super::Optimizer;
use crate::error::Error;
use crate::study::{Evaluation, Origin};

const FAILED_EARLIER: &str = "it failed before this run";

impl Optimizer {
    /// Adds a point to the first population, which is topped up at random.
    ///
    /// With `results` it joins at once, costs no evaluation, and is never proposed. More points than
    /// the population holds are cut by the survival rule. A constraint that is
    /// [checked first](crate::Constraint::checked_first) is computed, whatever `results` hold for
    /// it; where it is undefined, the point counts as a [failure](Self::start_from_failure).
    ///
    /// Without `results` it is among the first candidates, unless it breaks such a constraint or is
    /// known: as a point that was tried or, with the cache on, as any that was given before.
    ///
    /// The point is [normalized](crate::Problem::normalize) first. With `results` it may be any
    /// [measured](crate::Problem::normalize_measured) one, and counts as it was made; outside the bounds it
    /// [only teaches](crate::Problem::only_teaches).
    ///
    /// # Errors
    /// [`Error::Length`] or [`Error::Value`] for a bad point or result, and
    /// [`Error::AlreadyStarted`] after the first [`ask`](Self::ask); and [`Error::Plugin`] as for
    /// `ask`.
    pub fn start_from(&mut self, variables: &[f64], results: Option<&[f64]>) -> Result<(), Error> {
        let Some(results) = results else {
            let (point, problem) = (self.starting_point(variables)?, &self.study.problem);
            // With scenarios, those that it is known in are skipped when its turn comes.
            if problem.allows(&point)
                && (self.study.cache.remember(&point) || problem.has_scenarios())
            {
                self.proposer.starts.push_back(point);
            }
            return Ok(());
        };
        self.start_with(variables, None, Ok(results), false)
    }

    /// Adds what a point gave in one scenario before this run, by the scenario's [index](crate::Scenario::index).
    /// It is not evaluated there again. Otherwise it is as [`start_from`](Self::start_from) with results.
    ///
    /// # Errors
    /// The same.
    pub fn start_from_scenario(
        &mut self,
        variables: &[f64],
        scenario: usize,
        outcome: Result<&[f64], &str>,
    ) -> Result<(), Error> {
        self.start_with(variables, Some(scenario), outcome, false)
    }

    /// Adds a point of which only some results were measured before this run; the others are NaN. It
    /// [only teaches](crate::Problem::only_teaches), and may still be proposed.
    ///
    /// # Errors
    /// As for [`start_from`](Self::start_from).
    pub fn start_from_partial(
        &mut self,
        variables: &[f64],
        scenario: Option<usize>,
        results: &[f64],
    ) -> Result<(), Error> {
        self.start_with(variables, scenario, Ok(results), true)
    }

    fn start_with(
        &mut self,
        variables: &[f64],
        scenario: Option<usize>,
        outcome: Result<&[f64], &str>,
        may_have_gaps: bool,
    ) -> Result<(), Error> {
        self.check_not_begun()?;
        let point = &self.study.problem.held(variables, false)?;
        let (problem, mut results) = (&self.study.problem, Vec::new());
        if let Ok(given) = outcome {
            problem.check_result_count(given)?;
            results.extend(given);
            let of_constraints = &mut results[problem.objectives().len()..];
            for (constraint, result) in problem.constraints().iter().zip(of_constraints) {
                *result = match constraint.value_at(point) {
                    Some(value) if !value.is_finite() => {
                        return self.start_with(point, scenario, Err(FAILED_EARLIER), false);
                    }
                    value => value.unwrap_or(*result),
                };
            }
        }
        let evaluation = Evaluation {
            origin: Origin::Start,
            scenario,
            may_have_gaps,
            ..Evaluation::new(0, point, outcome.map(|_| &results[..]))
        };
        self.record(&evaluation, &mut ())
    }

    /// Adds a point whose evaluation failed before this run. It is never proposed, and
    /// [`Search::Auto`](crate::Search::Auto) learns to keep away from it. It costs no budget, and
    /// is not among the run's [failures](Self::failed).
    ///
    /// # Errors
    /// As for [`start_from`](Self::start_from).
    pub fn start_from_failure(&mut self, variables: &[f64]) -> Result<(), Error> {
        let scenario = self.study.problem.has_scenarios().then_some(0);
        self.start_with(variables, scenario, Err(FAILED_EARLIER), false)
    }

    /// Adds a point that is being evaluated outside this run. It is never proposed, and
    /// [`Search::Auto`](crate::Search::Auto) takes it for one in flight. It costs no budget.
    ///
    /// # Errors
    /// As for [`start_from`](Self::start_from).
    pub fn start_from_pending(&mut self, variables: &[f64]) -> Result<(), Error> {
        let point = self.starting_point(variables)?;
        if self.study.cache.exclude(&point) {
            // No candidate has this id, so the point stays in flight.
            self.search.expect(u64::MAX, &point);
        }
        Ok(())
    }

    /// Makes a point that the search did not choose a candidate in flight, and gives the id under
    /// which to tell its results. They count against the budget.
    ///
    /// Any candidate that waits to be handed out stays ahead of it, so with several workers it may be
    /// handed out too.
    ///
    /// # Errors
    /// [`Error::Length`] or [`Error::Value`] for a bad point, and [`Error::Plugin`] as for
    /// [`ask`](Self::ask).
    pub fn add_in_flight(&mut self, variables: &[f64]) -> Result<u64, Error> {
        self.proposer.plugins.check_attached()?;
        let point = self.study.problem.normalized(variables)?;
        self.study.problem.scenario_index(None)?;
        let pending = &mut self.study.pending;
        let (id, is_next) = (pending.next_id(), pending.first_waiting().is_none());
        self.study.cache.remember(&point);
        self.search.expect(id, &point);
        pending.add(id, point);
        pending.release_below(id + 1);
        if is_next {
            pending.hand_out(u64::MAX, &[]);
        }
        Ok(id)
    }

    pub(super) fn start(&mut self, evaluation: &Evaluation<'_>) -> Result<(), Error> {
        self.check_not_begun()?;
        self.absorb_any((*evaluation).into(), None)?;
        // Starting points come first in a journal, and are numbered by their place in it.
        let id = self.journal().map_or(0, |it| it.iter().len() as u64);
        self.study.record(&Evaluation {
            id,
            design: id,
            ..*evaluation
        });
        Ok(())
    }

    fn starting_point(&self, variables: &[f64]) -> Result<Vec<f64>, Error> {
        self.check_not_begun()?;
        self.study.problem.normalized(variables)
    }

    fn check_not_begun(&self) -> Result<(), Error> {
        if self.study.pending.has_begun() {
            return Err(Error::AlreadyStarted);
        }
        self.proposer.plugins.check_attached()
    }
}
