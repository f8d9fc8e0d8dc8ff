//! The points that a run is given before it starts: to evaluate first, or already tried.

use super::Optimizer;
use crate::error::Error;
use crate::search::Observation;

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
    /// The point is [normalized](crate::Problem::normalize) first.
    ///
    /// # Errors
    /// [`Error::Length`] or [`Error::Value`] for a bad point or result, and
    /// [`Error::AlreadyStarted`] after the first [`ask`](Self::ask); and [`Error::Plugin`] as for
    /// `ask`.
    pub fn start_from(&mut self, variables: &[f64], results: Option<&[f64]>) -> Result<(), Error> {
        let point = self.starting_point(variables)?;
        let Some(results) = results else {
            let is_refused = self.problem.checked_first().any(|it| it.refuses(&point));
            if !is_refused && self.cache.remember(&point) {
                self.starts.push_back(point);
            }
            return Ok(());
        };
        self.problem.check_result_count(results)?;
        let mut results = results.to_vec();
        let of_constraints = &mut results[self.problem.objectives().len()..];
        for (constraint, result) in self.problem.constraints().iter().zip(of_constraints) {
            *result = match constraint.value_at(&point) {
                Some(value) if !value.is_finite() => return self.start_from_failure(&point),
                value => value.unwrap_or(*result),
            };
        }
        self.problem.check_results(&results)?;
        self.observe(None, &point, Some(&results))?;
        self.cache.exclude(&point);
        Ok(())
    }

    /// Adds a point whose evaluation failed before this run. It is never proposed, and
    /// [`Search::Auto`](crate::Search::Auto) learns to keep away from it. It costs no budget, and
    /// is not among the run's [failures](Self::failed).
    ///
    /// # Errors
    /// As for [`start_from`](Self::start_from).
    pub fn start_from_failure(&mut self, variables: &[f64]) -> Result<(), Error> {
        let point = self.starting_point(variables)?;
        self.observe(None, &point, None)?;
        self.cache.exclude(&point);
        Ok(())
    }

    /// Adds a point that is being evaluated outside this run. It is never proposed, and
    /// [`Search::Auto`](crate::Search::Auto) takes it for one in flight. It costs no budget.
    ///
    /// # Errors
    /// As for [`start_from`](Self::start_from).
    pub fn start_from_pending(&mut self, variables: &[f64]) -> Result<(), Error> {
        let point = self.starting_point(variables)?;
        if self.cache.exclude(&point) {
            // No candidate has this id, so the point stays in flight.
            self.search.expect(u64::MAX, &point);
        }
        Ok(())
    }

    fn starting_point(&self, variables: &[f64]) -> Result<Vec<f64>, Error> {
        if self.ledger.bred() > 0 {
            return Err(Error::AlreadyStarted);
        }
        self.plugins.check_attached()?;
        self.normalized(variables)
    }

    pub(super) fn observe(
        &mut self,
        id: Option<u64>,
        point: &[f64],
        results: Option<&[f64]>,
    ) -> Result<(), Error> {
        self.search.observe(Observation {
            id,
            results,
            operator: None,
            point,
            violation: results.map_or(0.0, |it| self.problem.violation(it)),
            survival_rule: self.plugins.survival_rule.as_deref(),
        })?;
        results.map_or(Ok(()), |it| self.add_to_archive(id, point, it))
    }
}
