//! Taking an evaluation at a point that the search did not choose.

use super::Optimizer;
use crate::error::Error;

impl Optimizer {
    /// Makes a point that someone else is evaluating a candidate in flight, and gives its id. The
    /// run must have one worker, budget to spare, and no candidate that waits to be handed out.
    ///
    /// # Errors
    /// [`Error::Length`] or [`Error::Value`] for a bad point, and [`Error::Plugin`] as for
    /// [`ask`](Self::ask).
    #[doc(hidden)]
    pub fn add_in_flight(&mut self, variables: &[f64]) -> Result<u64, Error> {
        self.plugins.check_attached()?;
        let (id, point) = (self.ledger.next_id(), self.normalized(variables)?);
        self.cache.remember(&point);
        self.search.expect(id, &point);
        self.ledger.add(point, None);
        self.ledger.release(id + 1);
        self.ledger.hand_out(self.tally.budget());
        Ok(id)
    }

    /// Takes an evaluation at `variables`, which stands in for the candidate `instead_of` and
    /// waits for its turn as [`tell`](Self::tell) would. With the cache on, neither point is
    /// proposed again.
    ///
    /// Without a candidate it gets a new id, and is used at once. Unlike [`adopt`](Self::adopt), it
    /// leaves the other candidates in flight.
    ///
    /// # Errors
    /// As for [`tell`](Self::tell), and [`Error::Value`] for a bad point or result.
    #[doc(hidden)]
    pub fn tell_at(
        &mut self,
        instead_of: Option<u64>,
        variables: &[f64],
        outcome: Result<&[f64], &str>,
    ) -> Result<(), Error> {
        self.plugins.check_attached()?;
        let point = self.normalized(variables)?;
        if let Ok(results) = outcome {
            self.problem.check_results(results)?;
        }
        let place = match instead_of {
            Some(id) => self.ledger.find(id)?,
            None => {
                self.ledger.add(Vec::new(), None);
                self.ledger.open() - 1
            }
        };
        self.cache.remember(&point);
        self.ledger.set_point(place, point);
        match instead_of {
            Some(id) => self.report(id, outcome, &mut |_| {}),
            None => self.use_result(place, outcome),
        }
    }
}
