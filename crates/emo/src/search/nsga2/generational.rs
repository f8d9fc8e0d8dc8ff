//! NSGA-II by generations, as in the paper of 2002.
//!
//! A generation's children are all bred from the same parents, under SBX as twins. When their results
//! are in, they join the parents' fronts, and the worst are deleted together. A failed child is one of
//! its generation.

use std::borrow::Cow;
use std::sync::OnceLock;

use ciborium::Value;
use serde::{Deserialize, Serialize};

use super::mating::Mating;
use super::{Nsga2, SurvivalRates};
use crate::error::Error;
use crate::plugin::SurvivalRule;
use crate::problem::Problem;
use crate::random::Random;
use crate::search::population::{Child, Population, SavedPopulation};
use crate::search::{Observation, Repeat, Request, Strategy, pack, unpack};
use crate::settings::{CrossoverKind, Settings};
use crate::study::{Design, Study};

#[derive(Debug, Clone)]
pub(in crate::search) struct Generational {
    /// Holds the parents and the operators.
    search: Nsga2,
    problem: Problem,
    settings: Settings,
    generation: Generation,
    mating: Mating,
    /// The population, were this generation to end now.
    survivors: OnceLock<Population>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
struct Generation {
    number: u64,
    children: Vec<Child>,
    failures: usize,
    /// By seat, the crowding distances by which the parents were chosen, and which also decide their
    /// tournaments. If it is empty, their present ones do.
    distances: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
struct State<'a> {
    rates: SurvivalRates,
    generation: Cow<'a, Generation>,
    /// Whoever only reads the run lacks the caller's survival rule, and could not choose them again.
    survivors: Option<SavedPopulation<'a>>,
}

impl Strategy for Generational {
    fn population(&self) -> &Population {
        &self.search.population
    }

    fn survivors(&self, rule: Option<&dyn SurvivalRule>) -> &Population {
        let (parents, children) = (self.population(), &self.generation.children);
        if children.is_empty() {
            return parents;
        }
        self.survivors.get().unwrap_or_else(|| {
            let mut survivors = parents.clone();
            match survivors.merge(children, rule) {
                Ok(_) => self.survivors.get_or_init(|| survivors),
                // The end of the generation will show the caller that their rule is at fault.
                Err(_) => parents,
            }
        })
    }

    fn select(&mut self, request: Request<'_>, count: usize, random: &mut Random) -> Vec<usize> {
        let first = self.generation.place(request) * count;
        Vec::from_iter((first..first + count).map(|it| self.tournament(it, request, random)))
    }

    fn awaits_results(&self, in_flight: usize) -> bool {
        match self.population().capacity() - self.population().len() {
            0 => self.generation.len() + in_flight >= self.settings.offspring,
            free_seats => in_flight >= free_seats,
        }
    }

    fn propose(
        &mut self,
        request: Request<'_>,
        point: &mut [f64],
        random: &mut Random,
    ) -> Option<u8> {
        if !request.wants_a_child(self.population()) {
            return self.search.propose(request, point, random);
        }
        let place = self.generation.place(request);
        // A child that was refused would often be bred again from its twin's crossover.
        let has_twin = self.settings.crossover.kind == CrossoverKind::Sbx && request.refusals == 0;
        let tournaments = match has_twin {
            true => [place, place ^ 1],
            false => [2 * place, 2 * place + 1],
        };
        let seats = tournaments.map(|it| self.tournament(it, request, random));
        let (breeder, parents, rates) = self.search.for_breeding(point.len());
        if !has_twin {
            let mut seats = seats.into_iter();
            let select = |_: &mut Random| seats.next().expect("a child has two parents at most");
            return breeder.breed(parents, rates, point, random, select);
        }
        let shared = &mut self.mating.crossover(self.generation.number, place / 2);
        let parents = seats.map(|seat| parents.point(seat));
        breeder.breed_twin(parents, place % 2 == 1, point, shared, random);
        None
    }

    fn observe(&mut self, observation: Observation<'_>) -> Result<(), Error> {
        self.survivors.take();
        // A starting point is no child.
        if !self.population().is_full() || observation.design.id.is_none() {
            self.search.observe(observation)?;
            self.generation.distances.clear();
            return Ok(());
        }
        let child = Child::of(observation);
        let has_failed = child.is_none();
        self.generation.children.extend(child);
        if self.generation.len() + usize::from(has_failed) < self.settings.offspring {
            self.generation.failures += usize::from(has_failed);
        } else if let Err(error) = self.end_generation(observation.survival_rule) {
            self.generation.children.pop_if(|_| !has_failed);
            return Err(error);
        }
        if let Some(operator) = observation.operator.filter(|_| has_failed) {
            self.search.rates.record(operator, false);
        }
        Ok(())
    }

    fn retract(&mut self, design: Design<'_>, study: &Study) {
        let children = &mut self.generation.children;
        match children.iter().position(|it| it.point == design.point) {
            Some(place) => _ = children.remove(place),
            None => self.search.retract(design, study),
        }
        self.forget_standings();
    }

    fn wants_repeat(&mut self, study: &Study) -> Option<Repeat> {
        self.search.wants_repeat(study)
    }

    fn reconsider(&mut self, index: usize, study: &Study) {
        self.search.reconsider(index, study);
        self.forget_standings();
    }

    /// The parents are chosen from all designs, which ends the generation.
    fn revise(&mut self, study: &Study, survival_rule: Option<&dyn SurvivalRule>) {
        self.search.revise(study, survival_rule);
        self.generation = self.generation.next(Vec::new());
        self.survivors.take();
    }

    fn draws_at_random(&self, request: Request<'_>) -> bool {
        self.search.draws_at_random(request)
    }

    fn save(&self) -> Value {
        pack(&State {
            rates: self.search.rates.clone(),
            generation: Cow::Borrowed(&self.generation),
            survivors: self.survivors.get().map(Population::save),
        })
    }

    fn restore(&mut self, saved: &Value) -> Option<()> {
        let state: State<'_> = unpack(saved)?;
        let generation = state.generation.into_owned();
        let is_valid = state.rates.is_valid()
            && generation.len() < self.settings.offspring
            && [0, self.population().len()].contains(&generation.distances.len())
            && (generation.children.iter()).all(|it| it.fits(&self.problem));
        (self.search.rates, self.generation) = is_valid.then_some((state.rates, generation))?;
        if let Some(saved) = state.survivors {
            let survivors = Population::restore(saved, &self.problem, &self.settings);
            self.survivors = survivors.ok()?.into();
        }
        Some(())
    }

    fn boxed_clone(&self) -> Box<dyn Strategy> {
        Box::new(self.clone())
    }
}

impl Generational {
    pub(in crate::search) fn new(search: Nsga2, problem: &Problem, settings: &Settings) -> Self {
        Self {
            search,
            problem: problem.clone(),
            settings: settings.clone(),
            generation: Generation::default(),
            mating: Mating::new(settings.seed),
            survivors: OnceLock::new(),
        }
    }

    /// The seat that wins the generation's tournament of this number; after a refusal, a random one.
    fn tournament(&mut self, number: usize, request: Request<'_>, random: &mut Random) -> usize {
        let (parents, generation) = (&self.search.population, &self.generation);
        let rivals = match request.refusals {
            0 => self.mating.rivals(generation.number, number, parents.len()),
            _ => parents.random_pair(random),
        };
        parents.winner(rivals, &generation.distances)
    }

    /// An error changes nothing.
    fn end_generation(&mut self, rule: Option<&dyn SurvivalRule>) -> Result<(), Error> {
        let (search, children) = (&mut self.search, &self.generation.children);
        let before = rule.map(|_| search.population.clone());
        let (seats, distances) = search.population.merge(children, rule).inspect_err(|_| {
            search.population = before.expect("only the caller's rule can fail");
        })?;
        for (child, seat) in children.iter().zip(seats) {
            seat.into_iter().for_each(|seat| search.encode(seat));
            if let Some(operator) = child.operator {
                search.rates.record(operator, seat.is_some());
            }
        }
        self.generation = self.generation.next(distances);
        Ok(())
    }

    /// Must follow any change of the parents that is not the end of a generation.
    fn forget_standings(&mut self) {
        self.generation.distances.clear();
        self.survivors.take();
    }
}

impl Generation {
    fn next(&self, distances: Vec<f64>) -> Self {
        Self {
            number: self.number.wrapping_add(1),
            distances,
            ..Self::default()
        }
    }

    /// Which of its children is asked for, from 0.
    fn place(&self, request: Request<'_>) -> usize {
        self.len() + request.in_flight
    }

    /// How many of its evaluations are in.
    fn len(&self) -> usize {
        self.children.len().saturating_add(self.failures)
    }
}
