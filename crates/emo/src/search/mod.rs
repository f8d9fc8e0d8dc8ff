//! The part of a run that decides which point to try next.
//!
//! A search *proposes* a point, *observes* what became of it, and is *saved* with the run. It does
//! not see the budget, the clock or the workers, so its proposals depend only on the seed and on
//! what it has observed. The optimizer does the rest: repair, the cache, insertion and deletion.

mod auto;
pub(crate) mod mend;
mod nsga2;
mod operators;
mod plain_results;
pub(crate) mod population;

use auto::Auto;
pub(crate) use auto::State as AutoState;
use nsga2::Nsga2;
pub(crate) use nsga2::SurvivalRates;
use plain_results::PlainResults;

use crate::problem::Problem;
use crate::problem::encoding::Encoding;
use crate::random::Random;
use crate::search::population::Population;
use crate::settings::{Search, Settings};

/// How many known children in a row before random points are tried instead.
const BREEDING_ATTEMPTS: usize = 100;

/// What a search is told when it is asked for a point.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    /// The id that the candidate will have.
    pub(crate) id: u64,
    pub(crate) problem: &'a Problem,
    pub(crate) population: &'a Population,
    /// Whether the members and the candidates in flight are still too few for a population.
    pub(crate) filling: bool,
    /// How many proposals for this candidate were turned down, by the cache or by a constraint that
    /// is checked first.
    pub(crate) refusals: usize,
}

impl Request<'_> {
    /// Whether to breed from the population, rather than to draw a random point.
    #[inline]
    pub(crate) fn wants_a_child(&self) -> bool {
        !self.filling && self.refusals < BREEDING_ATTEMPTS
    }
}

/// What became of a point: a proposed one, a starting point, or one taken from a log.
#[derive(Clone, Copy)]
pub(crate) struct Observation<'a> {
    /// The candidate's id; `None` for a starting point that had been tried.
    pub(crate) id: Option<u64>,
    /// What [`Proposer::propose`] returned for it, if it was proposed.
    pub(crate) operator: Option<u8>,
    /// In the user's values.
    pub(crate) point: &'a [f64],
    /// Its results, in the user's signs, unless it failed.
    pub(crate) results: Option<&'a [f64]>,
    /// Its seat in the population, unless it failed or was the worst.
    pub(crate) seat: Option<usize>,
}

/// One of the searches, with all that it has learned.
#[derive(Debug, Clone)]
pub(crate) enum Proposer {
    Nsga2(Box<Nsga2>),
    Auto(Box<Auto>, PlainResults),
}

impl Proposer {
    /// A search that has learned nothing, and breeds from `population`.
    pub(crate) fn new(
        problem: &Problem,
        settings: &Settings,
        encoding: &Encoding,
        population: &Population,
    ) -> Self {
        match settings.search {
            Search::Nsga2 => {
                Self::Nsga2(Nsga2::new(problem, settings, encoding, population).into())
            }
            Search::Auto => {
                let search = Auto::new(&problem.with_plain_results(), settings, encoding);
                Self::Auto(search.into(), PlainResults::new(problem))
            }
        }
    }

    /// Writes an encoded point to `point`, which is padded to whole vectors. The number that it
    /// returns comes back as [`Observation::operator`].
    #[inline]
    pub(crate) fn propose(
        &mut self,
        request: Request<'_>,
        point: &mut [f64],
        random: &mut Random,
    ) -> Option<u8> {
        match self {
            Self::Nsga2(search) => search.propose(request, point, random),
            Self::Auto(search, _) => {
                search.propose(request, point, random);
                None
            }
        }
    }

    /// The seat of a member that the latest point is likely to resemble.
    #[inline]
    pub(crate) fn latest_parent(&self) -> Option<usize> {
        match self {
            Self::Nsga2(search) => search.breeder.latest_parent,
            Self::Auto(..) => None,
        }
    }

    /// Whether its points are random ones while the population fills, so that one is as good as another.
    pub(crate) fn fills_at_random(&self) -> bool {
        matches!(self, Self::Nsga2(_))
    }

    #[inline(always)]
    pub(crate) fn observe(&mut self, observation: Observation<'_>) {
        match self {
            Self::Nsga2(search) => search.observe(observation),
            Self::Auto(search, plain) => search.observe(plain.of(observation)),
        }
    }

    /// Tells it of a point, in the user's values, that is being evaluated outside the run. It is in
    /// flight until an observation has `id`.
    pub(crate) fn observe_pending(&mut self, id: u64, point: &[f64]) {
        match self {
            Self::Nsga2(_) => {}
            Self::Auto(search, _) => search.observe_pending(id, point),
        }
    }

    /// Tells it that the results of its points in flight will never come.
    pub(crate) fn withdraw(&mut self) {
        match self {
            Self::Nsga2(_) => {}
            Self::Auto(search, _) => search.withdraw(),
        }
    }

    /// What cannot be rebuilt from the settings and the population.
    pub(crate) fn save(&self) -> (SurvivalRates, Option<&AutoState>) {
        match self {
            Self::Nsga2(search) => (search.rates.clone(), None),
            Self::Auto(search, _) => (SurvivalRates::default(), Some(search.save())),
        }
    }

    pub(crate) fn restore(
        &mut self,
        rates: SurvivalRates,
        auto: Option<AutoState>,
    ) -> Result<(), String> {
        if !rates.is_valid() {
            return Err("the operators' record is impossible".into());
        }
        match self {
            Self::Nsga2(search) => search.rates = rates,
            Self::Auto(search, _) => (auto.and_then(|state| search.restore(state)))
                .ok_or("the search's state is impossible")?,
        }
        Ok(())
    }
}
