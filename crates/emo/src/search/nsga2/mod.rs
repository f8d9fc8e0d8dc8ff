//! NSGA-II's search (Deb, Pratap, Agarwal and Meyarivan, 2002): random points until the population
//! is full, and from then on children of the winners of binary tournaments.

mod adaptive;
mod breed;
mod forecast;
mod parents;
#[cfg(test)]
mod tests;

pub(crate) use adaptive::SurvivalRates;
use breed::Breeder;
use parents::Parents;

use super::{Observation, Request};
use crate::lanes::padded;
use crate::problem::Problem;
use crate::problem::encoding::Encoding;
use crate::random::Random;
use crate::search::population::Population;
use crate::settings::Settings;

#[derive(Debug, Clone)]
pub(crate) struct Nsga2 {
    pub(super) breeder: Breeder,
    pub(super) rates: SurvivalRates,
    encoding: Encoding,
    /// By seat, each member's encoded point, padded. Empty if the user's points serve as they are.
    encoded: Vec<f64>,
}

impl Nsga2 {
    pub(super) fn new(
        problem: &Problem,
        settings: &Settings,
        encoding: &Encoding,
        population: &Population,
    ) -> Self {
        let mut search = Self {
            breeder: Breeder::new(encoding, settings, problem.is_constrained()),
            rates: SurvivalRates::default(),
            encoding: encoding.clone(),
            encoded: Vec::new(),
        };
        if !encoding.is_identity() {
            (0..population.len()).for_each(|seat| search.encode(seat, population.point(seat)));
        }
        search
    }

    #[inline]
    pub(super) fn propose(
        &mut self,
        request: Request<'_>,
        point: &mut [f64],
        random: &mut Random,
    ) -> Option<u8> {
        if !request.wants_a_child() {
            self.breeder.sample(point, random);
            return None;
        }
        let parents = match self.encoding.is_identity() {
            true => Parents::of(request.population),
            false => Parents::encoded(request.population, &self.encoded, point.len()),
        };
        self.breeder.breed(parents, &self.rates, point, random)
    }

    #[inline(always)]
    pub(super) fn observe(&mut self, observation: Observation<'_>) {
        if let Some(operator) = observation.operator {
            self.rates.record(operator, observation.seat.is_some());
        }
        if let Some(seat) = observation.seat
            && !self.encoding.is_identity()
        {
            self.encode(seat, observation.point);
        }
    }

    fn encode(&mut self, seat: usize, point: &[f64]) {
        let stride = padded(point.len());
        let end = self.encoded.len().max((seat + 1) * stride);
        self.encoded.resize(end, 0.0);
        let row = &mut self.encoded[seat * stride..][..point.len()];
        row.copy_from_slice(point);
        self.encoding.encode(row);
    }
}
