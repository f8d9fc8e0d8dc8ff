//! Where the next candidate comes from: a starting point, a random point, or a child.

use super::Optimizer;
use crate::Error;
use crate::lanes::padded;
use crate::plugin::{REPAIR, VARIATION};

/// With the cache on: how many known children in a row before random points are tried instead.
const BREEDING_ATTEMPTS: usize = 100;
/// How many known points in a row before the space counts as exhausted.
const ATTEMPTS: usize = 100_000;

impl Optimizer {
    /// Whether there is nothing left to propose. The cache knows a starting point before its turn.
    #[inline]
    pub(super) fn is_exhausted(&self) -> bool {
        self.cache.is_exhausted() && self.starts.is_empty()
    }

    /// Adds a candidate to the ledger, unless the cache finds every point already tried.
    #[inline]
    pub(super) fn propose(&mut self) -> Result<(), Error> {
        if let Some(point) = self.starts.pop_front() {
            self.ledger.add(point, None);
            return Ok(());
        }
        let members = self.population.len();
        let filling = members < 2 || members + self.ledger.open() < self.settings.population;
        let mut point = self.ledger.spare_point();
        for attempt in 0..ATTEMPTS {
            if self.cache.is_exhausted() {
                return Ok(());
            }
            point.resize(padded(self.problem.width()), 0.0);
            let operator = if filling || attempt >= BREEDING_ATTEMPTS {
                self.breeder.sample(&mut point, &mut self.random);
                None
            } else {
                self.breed(&mut point)?
            };
            point.truncate(self.problem.width());
            if let Some(repair) = &self.plugins.repair {
                repair.repair(&mut point);
                self.check_plugin_point(REPAIR, &point)?;
            }
            if self.cache.remember(&point) {
                self.ledger.add(point, operator);
                return Ok(());
            }
        }
        self.cache.give_up();
        Ok(())
    }

    #[inline]
    fn breed(&mut self, child: &mut [f64]) -> Result<Option<u8>, Error> {
        let (population, random) = (&self.population, &mut self.random);
        let Some(variation) = &self.plugins.variation else {
            return Ok(self.breeder.breed(population, &self.rates, child, random));
        };
        let parents: Vec<&[f64]> = (0..variation.parents().max(1))
            .map(|_| population.point(population.tournament(random)))
            .collect();
        let child = &mut child[..self.problem.width()];
        child.copy_from_slice(parents[0]);
        variation.vary(&parents, child, random);
        if self.plugins.repair.is_none() {
            self.check_plugin_point(VARIATION, child)?;
        }
        Ok(None)
    }

    fn check_plugin_point(&self, part: &'static str, point: &[f64]) -> Result<(), Error> {
        self.problem.check(point).map_err(|fault| Error::Plugin {
            part,
            message: format!("left a point that is not valid: {fault}"),
        })
    }
}
