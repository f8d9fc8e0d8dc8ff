//! Where the next candidate comes from: a starting point, the search, or the user's variation.

use super::Optimizer;
use super::screening::Screening;
use crate::error::Error;
use crate::lanes::padded;
use crate::plugin::{REPAIR, VARIATION};
use crate::search::Request;

/// How many known points in a row before the space counts as exhausted.
const ATTEMPTS: usize = 100_000;

impl Optimizer {
    /// Whether there is nothing left to propose. The cache knows a starting point before its turn.
    #[inline]
    pub(super) fn is_exhausted(&self) -> bool {
        (self.cache.is_exhausted() || self.tally.unmet.is_some()) && self.starts.is_empty()
    }

    /// Adds a candidate to the ledger, unless none can be found that is new and may be evaluated.
    #[inline]
    pub(super) fn propose(&mut self) -> Result<(), Error> {
        if let Some(point) = self.starts.pop_front() {
            self.ledger.add_start(point);
            return Ok(());
        }
        let mut point = self.ledger.spare_point();
        if let Some(operator) = self.find_candidate(&mut point)? {
            self.ledger.add(point, operator);
        }
        Ok(())
    }

    /// Makes `point` one that is new and may be evaluated, and gives the search's number for it.
    /// `None` if there is no such point.
    pub(super) fn find_candidate(
        &mut self,
        point: &mut Vec<f64>,
    ) -> Result<Option<Option<u8>>, Error> {
        let mut screening = (self.problem.checks_first()).then(Box::<Screening>::default);
        for refusals in 0..ATTEMPTS {
            if self.is_exhausted() {
                return Ok(None);
            }
            let operator = self.draft(point, refusals, screening.as_deref_mut())?;
            if let Some(repair) = &self.plugins.repair {
                repair.repair(point);
                self.check_plugin_point(REPAIR, point)?;
            }
            let is_allowed = (screening.as_mut()).is_none_or(|it| it.passes(&self.problem, point));
            if is_allowed && self.cache.remember(point) {
                return Ok(Some(operator));
            } else if (screening.as_ref()).is_some_and(|it| it.is_spent(&self.problem)) {
                break;
            }
        }
        self.tally.unmet = screening.and_then(|it| it.obstacle());
        if self.tally.unmet.is_none() {
            self.cache.give_up();
        }
        Ok(None)
    }

    /// Whether the members and the candidates in flight are still too few for a population.
    #[inline]
    pub(super) fn is_filling(&self) -> bool {
        let members = self.search.population().len();
        members < 2 || members + self.ledger.open() < self.settings.population
    }

    /// Makes `point` the next one to try, in the user's values, before any repair.
    #[inline]
    fn draft(
        &mut self,
        point: &mut Vec<f64>,
        refusals: usize,
        screening: Option<&mut Screening>,
    ) -> Result<Option<u8>, Error> {
        let request = Request {
            id: self.ledger.next_id(),
            problem: &self.problem,
            filling: self.is_filling(),
            refusals,
        };
        if let Some(variation) = &self.plugins.variation
            && request.wants_a_child()
        {
            let (population, random) = (self.search.population(), &mut self.random);
            let parents: Vec<&[f64]> = (0..variation.parents().max(1))
                .map(|_| population.point(population.tournament(random)))
                .collect();
            point.clear();
            point.extend_from_slice(parents[0]);
            variation.vary(&parents, point, random);
            if self.plugins.repair.is_none() {
                self.check_plugin_point(VARIATION, point)?;
            }
            return Ok(None);
        }
        point.resize(padded(self.problem.width()), 0.0);
        let operator = self.search.propose(request, point, &mut self.random);
        point.truncate(self.problem.width());
        if let Some(screening) = screening {
            self.mend(point, refusals, screening);
        }
        self.encoding.decode(point);
        self.problem.fix_inactive(point);
        Ok(operator)
    }

    fn check_plugin_point(&self, part: &'static str, point: &mut [f64]) -> Result<(), Error> {
        self.problem
            .normalize(point)
            .map_err(|fault| Error::Plugin {
                part,
                message: format!("left a point that is not valid: {fault}"),
            })
    }
}
