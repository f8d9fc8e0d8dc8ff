//! A step whose candidate goes from the search to the population without an entry in the ledger.
//!
//! The ledger lets candidates wait, and costs a tenth of the cheapest step. With one worker none
//! does. A direct step leaves the optimizer exactly as `ask` and `tell` would.

use super::ledger::Candidate;
use super::{Optimizer, Whose};
use crate::error::Error;
use crate::study::Job;

impl Optimizer {
    /// Whether `ask` would breed a candidate and hand it out, and nothing could refuse its result.
    /// Needs one worker, and an earlier `ask` in this run.
    #[inline]
    pub(crate) fn can_step_directly(&self) -> bool {
        self.ledger.is_at_rest()
            && self.starts.is_empty()
            && self.ledger.bred() < self.tally.allowance()
            && self.plugins.survival_rule.is_none()
            && !self.is_out_of_time()
    }

    /// False if there is no candidate left to find. `evaluate` fails only to end the run.
    #[inline(always)]
    pub(crate) fn step_directly<'a>(
        &mut self,
        evaluate: impl FnOnce(&Job<'_>) -> Result<Result<&'a [f64], &'a str>, Error>,
    ) -> Result<bool, Error> {
        let (id, mut point) = (self.ledger.bred(), self.ledger.spare_point());
        let Some(operator) = self.find_candidate(&mut point)? else {
            return Ok(false);
        };
        match evaluate(&Job::new(id, 0, &point)) {
            Ok(outcome) => {
                let candidate = Candidate::new(id, point, operator);
                self.absorb(Whose::Own(&candidate), outcome)?;
                self.ledger.pass(candidate.point);
                self.count(outcome.err());
                Ok(true)
            }
            Err(error) => {
                self.ledger.add(point, operator);
                self.ledger.release(self.tally.allowance());
                Err(error)
            }
        }
    }
}
