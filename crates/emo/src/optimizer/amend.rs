//! Taking a later attempt at an evaluation that failed.

use super::Optimizer;
use crate::drive::Observer;
use crate::error::Error;

impl Optimizer {
    /// Takes another attempt at the evaluation `id`, which has failed so far. The caller knows that,
    /// and its point, from a log.
    ///
    /// Results take the place of the failure: the point joins the run under its id, there is one
    /// failure fewer, and no budget is spent. Another failure changes only the latest cause.
    ///
    /// # Errors
    /// [`Error::UnknownCandidate`] if `id` has no outcome yet, [`Error::AlreadyTold`] if it is known
    /// to have results, and otherwise as for [`adopt`](Self::adopt).
    #[doc(hidden)]
    pub fn amend(
        &mut self,
        id: u64,
        variables: &[f64],
        outcome: Result<&[f64], &str>,
        observer: &mut dyn Observer,
    ) -> Result<(), Error> {
        self.plugins.check_attached()?;
        let variables = &self.normalized(variables)?[..];
        if let Ok(results) = outcome {
            self.problem.check_results(results)?;
        }
        self.check_amendable(id)?;
        // As in `replay`, so that the state is the same whether or not that was tried on the row.
        self.use_held_results(&mut |optimizer| _ = observer.stepped(optimizer))?;
        if self.settings.workers > 1 {
            self.breed_ahead()?;
        }

        match (self.ledger.held_failure(id), outcome) {
            (Some(place), _) => self.ledger.hold(place, outcome),
            (None, Ok(results)) => self.make_up(id, variables, results)?,
            (None, Err(cause)) => self.tally.last_failure = Some(cause.into()),
        }
        self.tally.amended.extend(outcome.is_ok().then_some(id));
        Ok(())
    }

    pub(crate) fn check_amendable(&self, id: u64) -> Result<(), Error> {
        let may_have_failed = match self.ledger.point(id) {
            Some(_) => self.ledger.held_failure(id).is_some(),
            None => self.failed() > 0 && !self.tally.amended.contains(&id),
        };
        if !self.ledger.is_told(id) {
            Err(Error::UnknownCandidate(id))
        } else if may_have_failed {
            Ok(())
        } else {
            Err(Error::AlreadyTold(id))
        }
    }

    /// Inserts the point of a failure that has been counted.
    fn make_up(&mut self, id: u64, point: &[f64], results: &[f64]) -> Result<(), Error> {
        self.observe(Some(id), point, Some(results))?;
        self.tally.take_back_failure();
        Ok(())
    }
}
