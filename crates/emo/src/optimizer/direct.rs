//! A step whose candidate goes from the search to the population without being listed as pending.
//!
//! That list lets candidates wait, and costs over a tenth of the cheapest step. With one worker none
//! does. A direct step leaves the optimizer exactly as `ask` and `tell` would.

use super::Optimizer;
use crate::error::Error;
use crate::problem::Problem;
use crate::study::{Design, Job};

impl Optimizer {
    /// Whether `ask` would breed a candidate and hand it out, and nothing could refuse its result.
    /// It needs one worker, no journal, and an earlier `ask` in this run.
    #[inline]
    pub(crate) fn can_step_directly(&self) -> bool {
        self.study.pending.is_at_rest()
            && self.proposer.starts.is_empty()
            && self.proposer.plugins.survival_rule.is_none()
            && !self.study.problem.is_compound()
            && self.confirming.is_none()
            && self.room() > 0
            && !self.is_out_of_time()
    }

    /// `point` is a buffer. `evaluate` fails only to end the run. If no candidate is left to find,
    /// nothing is evaluated and the answer is false.
    #[inline(always)]
    pub(crate) fn step_directly<'a>(
        &mut self,
        point: &mut Vec<f64>,
        evaluate: impl FnOnce(&Problem, &Job<'_>) -> Result<Result<&'a [f64], &'a str>, Error>,
    ) -> Result<bool, Error> {
        let Some(operator) = self
            .proposer
            .find(&mut self.study, &mut *self.search, point)?
        else {
            return Ok(false);
        };
        let id = self.study.pending.next_id();
        let job = Job::new(id, 0, point).in_run(self.settings.seed);
        let outcome = evaluate(&self.study.problem, &job).inspect_err(|_| {
            self.study.pending.add(id, point.clone()).operator = operator;
            self.study.pending.release(1);
        })?;
        let (id, results) = (Some(id), outcome.ok());
        self.absorb(Design::new(id, point, results), operator)?;
        self.study.pending.pass();
        self.count(outcome.err());
        Ok(true)
    }
}
