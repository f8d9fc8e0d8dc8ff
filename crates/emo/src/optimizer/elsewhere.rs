//! Taking an evaluation at a point that the search did not choose.

use super::Optimizer;
use crate::Error;

impl Optimizer {
    /// Takes an evaluation at `variables`, at any time in a run with one worker. It stands in for the
    /// candidate `instead_of`, or else gets a new id. Unlike [`adopt`](Self::adopt), it leaves the
    /// other candidates in flight.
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
        self.use_result(place, outcome)
    }
}
