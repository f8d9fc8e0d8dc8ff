//! NSGA-II's search (Deb, Pratap, Agarwal and Meyarivan, 2002): random points until the population
//! is full, and from then on children of the winners of binary tournaments.
//!
//! This is its steady-state form, in which each child joins the population as soon as it is evaluated.

mod adaptive;
mod breed;
mod generational;
mod mating;
mod noisy;
mod parents;
#[cfg(test)]
mod tests;

pub(crate) use adaptive::SurvivalRates;
use breed::Breeder;
pub(super) use generational::Generational;
use parents::Parents;

use ciborium::Value;

use super::population::Population;
use super::{Observation, Repeat, Request, Strategy, pack, unpack};
use crate::error::Error;
use crate::lanes::padded;
use crate::plugin::SurvivalRule;
use crate::problem::Problem;
use crate::problem::encoding::Encoding;
use crate::random::Random;
use crate::settings::Settings;
use crate::study::{Design, Study};

#[derive(Debug, Clone)]
pub(super) struct Nsga2 {
    population: Population,
    /// A population with no members.
    blank: Population,
    breeder: Breeder,
    rates: SurvivalRates,
    encoding: Encoding,
    /// By seat, each member's encoded point, padded. Empty if the user's points serve as they are.
    encoded: Vec<f64>,
}

impl Strategy for Nsga2 {
    fn population(&self) -> &Population {
        &self.population
    }

    fn propose(
        &mut self,
        request: Request<'_>,
        point: &mut [f64],
        random: &mut Random,
    ) -> Option<u8> {
        if !request.wants_a_child(&self.population) {
            self.breeder.sample(point, random);
            return None;
        }
        let (breeder, parents, rates) = self.for_breeding(point.len());
        let population = parents.population;
        breeder.breed(
            parents,
            rates,
            point,
            random,
            #[inline(always)]
            move |random| population.tournament(random),
        )
    }

    fn observe(&mut self, observation: Observation<'_>) -> Result<(), Error> {
        let parent = self
            .breeder
            .latest_parent
            .filter(|_| observation.survival_rule.is_none());
        let seat = match parent
            .zip(observation.design.results)
            .is_some_and(|(it, results)| self.population.rules_out(it, results))
        {
            true => None,
            false => self.population.offer(observation)?,
        };
        if let Some(operator) = observation.operator {
            self.rates.record(operator, seat.is_some());
        }
        if let Some(seat) = seat {
            self.encode(seat);
        }
        Ok(())
    }

    fn retract(&mut self, design: Design<'_>, _: &Study) {
        let refilled = self.population.remove(design);
        refilled.into_iter().for_each(|seat| self.encode(seat));
    }

    fn wants_repeat(&mut self, study: &Study) -> Option<Repeat> {
        self.least_repeated(study)
    }

    fn reconsider(&mut self, index: usize, study: &Study) {
        self.move_member(index, study);
    }

    fn revise(&mut self, study: &Study, survival_rule: Option<&dyn SurvivalRule>) {
        self.choose_anew(study, survival_rule);
    }

    fn draws_at_random(&self, request: Request<'_>) -> bool {
        request.is_filling(&self.population)
    }

    fn save(&self) -> Value {
        pack(&self.rates)
    }

    fn restore(&mut self, saved: &Value) -> Option<()> {
        self.rates = unpack(saved).filter(SurvivalRates::is_valid)?;
        Some(())
    }

    fn boxed_clone(&self) -> Box<dyn Strategy> {
        Box::new(self.clone())
    }
}

impl Nsga2 {
    pub(super) fn new(
        problem: &Problem,
        settings: &Settings,
        encoding: &Encoding,
        population: Population,
    ) -> Self {
        let mut search = Self {
            population,
            blank: Population::new(problem, settings),
            breeder: Breeder::new(encoding, settings, problem.is_constrained()),
            rates: SurvivalRates::default(),
            encoding: encoding.clone(),
            encoded: Vec::new(),
        };
        (0..search.population.len()).for_each(|seat| search.encode(seat));
        search
    }

    /// `padded` is the length of an encoded point.
    #[inline(always)]
    fn for_breeding(&mut self, padded: usize) -> (&mut Breeder, Parents<'_>, &SurvivalRates) {
        let parents = match self.encoding.is_identity() {
            true => Parents::of(&self.population),
            false => Parents::encoded(&self.population, &self.encoded, padded),
        };
        (&mut self.breeder, parents, &self.rates)
    }

    /// Brings the encoded point in `seat` up to date.
    #[inline]
    fn encode(&mut self, seat: usize) {
        if self.encoding.is_identity() {
            return;
        }
        let point = self.population.point(seat);
        let stride = padded(point.len());
        let end = self.encoded.len().max((seat + 1) * stride);
        self.encoded.resize(end, 0.0);
        let row = &mut self.encoded[seat * stride..][..point.len()];
        row.copy_from_slice(point);
        self.encoding.encode(row);
    }
}
