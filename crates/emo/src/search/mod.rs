//! The part of a run that decides which point to try next.
//!
//! A search is a [`Strategy`]. It does not see the budget, the clock or the workers, so its proposals
//! depend only on the seed and on what it has observed. The optimizer does the rest: starting points,
//! repair, and refusing a point that is known.

mod auto;
pub(crate) mod mend;
mod nsga2;
mod number;
mod operators;
pub(crate) mod population;
mod projection;
mod space_filling;

use std::fmt::Debug;

use ciborium::Value;
use serde::Serialize;
use serde::de::DeserializeOwned;

use auto::Auto;
pub(crate) use auto::State as AutoState;
pub(crate) use nsga2::SurvivalRates;
use nsga2::{Generational, Nsga2};
pub(crate) use operators::Genome;
use population::Population;
use space_filling::SpaceFilling;

use crate::error::Error;
use crate::plugin::SurvivalRule;
use crate::problem::Problem;
use crate::problem::encoding::Encoding;
use crate::random::Random;
use crate::settings::{Search, Settings};
use crate::study::{Design, Study};

/// How many known children in a row before random points are tried instead.
const BREEDING_ATTEMPTS: usize = 100;

/// What a search is told when it is asked for a point.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    /// The id that the candidate will have.
    pub(crate) id: u64,
    pub(crate) problem: &'a Problem,
    /// How many other candidates are open.
    pub(crate) in_flight: usize,
    /// How many proposals for this candidate were turned down, by the cache or by a constraint that
    /// is checked first.
    pub(crate) refusals: usize,
}

impl Request<'_> {
    /// Whether the members and the candidates in flight are still too few for a population.
    #[inline]
    pub(crate) fn is_filling(&self, population: &Population) -> bool {
        population.len() < 2 || population.len() + self.in_flight < population.capacity()
    }

    /// Whether to breed from the population, rather than to draw a random point.
    #[inline]
    pub(crate) fn wants_a_child(&self, population: &Population) -> bool {
        !self.is_filling(population) && self.refusals < BREEDING_ATTEMPTS
    }
}

/// What became of a point: a proposed one, a starting point, or one taken from a log.
#[derive(Clone, Copy)]
pub(crate) struct Observation<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) design: Design<'a>,
    /// What [`Strategy::propose`] returned for it, if it was proposed.
    pub(crate) operator: Option<u8>,
    /// The sum of its violations; 0 if it failed.
    pub(crate) violation: f64,
    /// The caller's own rule for which member to delete.
    pub(crate) survival_rule: Option<&'a dyn SurvivalRule>,
}

/// A design to evaluate again.
#[derive(Clone, Copy)]
pub(crate) enum Repeat {
    /// By the index of its sample.
    Of(usize),
    /// The one that the study knows least well, of those that matter.
    MostDoubtful,
}

/// One of the searches, with its population and all that it has learned.
pub(crate) trait Strategy: Debug + Send + Sync {
    /// The members that it breeds from.
    fn population(&self) -> &Population;

    /// The members to show the user, chosen from all that it has observed. Looking changes nothing.
    fn survivors(&self, _rule: Option<&dyn SurvivalRule>) -> &Population {
        self.population()
    }

    /// The seats of `count` parents, for the caller's variation operator.
    fn select(&mut self, _request: Request<'_>, count: usize, random: &mut Random) -> Vec<usize> {
        Vec::from_iter((0..count).map(|_| self.population().tournament(random)))
    }

    /// Whether idle workers are to wait, since its next point depends on the results of those in flight.
    fn awaits_results(&self, _in_flight: usize) -> bool {
        false
    }

    /// Writes an encoded point to `point`, which is padded to whole vectors. The number that it
    /// returns comes back as [`Observation::operator`].
    fn propose(
        &mut self,
        request: Request<'_>,
        point: &mut [f64],
        random: &mut Random,
    ) -> Option<u8>;

    /// Offers the point to the population, and learns from it. An error, which only the caller's
    /// survival rule can cause, changes nothing.
    fn observe(&mut self, observation: Observation<'_>) -> Result<(), Error>;

    /// Hears of an evaluation that [only teaches](Problem::only_teaches), by a `weight` of 1. With -1 it is taken back.
    fn teach(&mut self, _design: Design<'_>, _weight: i64, _problem: &Problem) {}

    /// Forgets the results that it observed for `design`, which are about to be replaced. `study`
    /// has a journal.
    fn retract(&mut self, design: Design<'_>, study: &Study);

    /// With scenarios: the only one in which a new design is evaluated at first. With `None`, every design is
    /// evaluated in all.
    fn first_scenario(&self, _study: &Study) -> Option<usize> {
        None
    }

    /// Unless that is `None`: the index of a sample to go on with, and the scenario.
    fn wants_scenario(&mut self, _study: &Study) -> Option<(usize, usize)> {
        None
    }

    /// In a noisy run: the design to repeat, if the next candidate is to be a repeat.
    fn wants_repeat(&mut self, study: &Study) -> Option<Repeat>;

    /// Hears that the sample at `index` has changed. It observes only a design's first results.
    fn reconsider(&mut self, index: usize, study: &Study);

    /// Hears that `study` has renewed its estimates. Designs that it has dropped may be good after all.
    fn revise(&mut self, study: &Study, survival_rule: Option<&dyn SurvivalRule>);

    /// Hears of a point, in the user's values, that it did not propose and that is being evaluated.
    /// It is in flight until an observation has `id`.
    fn expect(&mut self, _id: u64, _point: &[f64]) {}

    /// Hears that the results of its points in flight will never come.
    fn withdraw(&mut self) {}

    /// Hears the same of one of them.
    fn abandon(&mut self, _id: u64) {}

    /// Whether it answers `request` with a random point, so that one is as good as another.
    fn draws_at_random(&self, request: Request<'_>) -> bool;

    /// What cannot be rebuilt from the settings and the population, as [`pack`] gives it.
    fn save(&self) -> Value;

    /// Takes up a saved state. `None` if this problem cannot lead to it.
    fn restore(&mut self, saved: &Value) -> Option<()>;

    fn boxed_clone(&self) -> Box<dyn Strategy>;
}

impl Clone for Box<dyn Strategy> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}

/// The search that `settings` choose. It has learned nothing, and takes `population` for its own.
pub(crate) fn start(
    problem: &Problem,
    settings: &Settings,
    encoding: &Encoding,
    population: Population,
) -> Box<dyn Strategy> {
    match settings.search {
        Search::Nsga2 => {
            let search = Nsga2::new(problem, settings, encoding, population);
            match settings.offspring {
                1 => Box::new(search),
                _ => Box::new(Generational::new(search, problem, settings)),
            }
        }
        Search::Auto => Box::new(Auto::new(problem, settings, encoding, population)),
        Search::Random => Box::new(SpaceFilling::new(problem, settings, encoding, population)),
    }
}

/// A search's state as one string of bytes, which the optimizer's stored form knows nothing of.
///
/// Fields go by name, whatever format the run is saved in. So a search may drop a field, or add one
/// that has a default.
pub(crate) fn pack(state: &impl Serialize) -> Value {
    let mut bytes = Vec::new();
    ciborium::into_writer(state, &mut bytes).expect("a state is plain data");
    Value::Bytes(bytes)
}

fn unpack<T: DeserializeOwned>(saved: &Value) -> Option<T> {
    ciborium::from_reader(&saved.as_bytes()?[..]).ok()
}
