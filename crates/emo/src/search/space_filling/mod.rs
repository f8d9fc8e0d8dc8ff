//! The search `random`: points that fill the space evenly, whatever their results are.

mod sequence;

use ciborium::Value;
use serde::{Deserialize, Serialize};

use super::operators::Genome;
use super::population::Population;
use super::{Observation, Repeat, Request, Strategy, pack, unpack};
use crate::error::Error;
use crate::plugin::SurvivalRule;
use crate::problem::encoding::{Encoding, Gene};
use crate::problem::{Kind, Problem};
use crate::random::Random;
use crate::settings::Settings;
use crate::study::{Design, Study};

/// In a noisy run, one design in so many is a repeat. That measures the noise, and corrects lucky draws.
const REPEAT_ONE_IN: u64 = 8;
/// After so many refusals in a row, points are drawn at random. An earlier run with the same seed may have
/// had any number of the sequence's.
const MOST_SKIPPED: usize = 1000;

#[derive(Debug, Clone)]
pub(super) struct SpaceFilling {
    population: Population,
    encoding: Encoding,
    genome: Genome,
    /// Each gene that the sequence sets, its place in a point, and whether it is a share.
    axes: Vec<(Gene, usize, bool)>,
    seed: u64,
    state: State,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
struct State {
    /// The index of the next point of the sequence.
    drawn: u64,
    /// How many designs it has been asked for since the run was found to be noisy.
    noisy_turns: u64,
}

impl SpaceFilling {
    pub(super) fn new(
        problem: &Problem,
        settings: &Settings,
        encoding: &Encoding,
        population: Population,
    ) -> Self {
        let genes = encoding.genes().iter().zip(problem.variables());
        let axes = genes.filter_map(|((gene, place), variable)| {
            let is_free = match *gene {
                Gene::Real { min, max } | Gene::Integer { min, max } => min < max,
                Gene::Choice { count } => count > 1,
                Gene::Permutation => false,
            };
            let is_share = matches!(variable.kind(), Kind::Share { .. });
            is_free.then_some((*gene, place.start, is_share))
        });
        Self {
            population,
            encoding: encoding.clone(),
            genome: Genome::new(encoding),
            axes: axes.collect(),
            seed: Random::new(settings.seed).bits(),
            state: State::default(),
        }
    }
}

impl Strategy for SpaceFilling {
    fn population(&self) -> &Population {
        &self.population
    }

    fn propose(
        &mut self,
        request: Request<'_>,
        point: &mut [f64],
        random: &mut Random,
    ) -> Option<u8> {
        self.genome.sample(point, random);
        if request.refusals >= MOST_SKIPPED {
            return None;
        }
        for (axis, &(gene, place, is_share)) in self.axes.iter().enumerate() {
            let share = sequence::coordinate(self.seed, axis, self.state.drawn);
            point[place] = match gene {
                // Equal weights would crowd the middle. Exponential ones make all mixtures equally likely.
                _ if is_share => -libm::log(share),
                Gene::Real { min, max } => (min + (max - min) * share).clamp(min, max),
                Gene::Integer { min, max } => (min + ((max - min + 1.0) * share).floor()).min(max),
                Gene::Choice { count } => (count as f64 * share).floor(),
                Gene::Permutation => continue,
            };
        }
        self.state.drawn += 1;
        // This brings the weights into their genes' range.
        self.encoding.decode(point);
        self.encoding.encode(point);
        None
    }

    fn observe(&mut self, observation: Observation<'_>) -> Result<(), Error> {
        self.population.offer(observation).map(drop)
    }

    fn retract(&mut self, design: Design<'_>, _: &Study) {
        self.population.remove(design);
    }

    fn wants_repeat(&mut self, _: &Study) -> Option<Repeat> {
        self.state.noisy_turns += 1;
        (self.state.noisy_turns.is_multiple_of(REPEAT_ONE_IN)).then_some(Repeat::MostDoubtful)
    }

    // Nothing is bred from the members, and a noisy run reports the study's estimates in their place.
    fn reconsider(&mut self, _: usize, _: &Study) {}

    fn revise(&mut self, _: &Study, _: Option<&dyn SurvivalRule>) {}

    fn draws_at_random(&self, _: Request<'_>) -> bool {
        true
    }

    fn save(&self) -> Value {
        pack(&self.state)
    }

    fn restore(&mut self, saved: &Value) -> Option<()> {
        let is_possible = |it: &State| it.drawn.max(it.noisy_turns) < u64::MAX / 4;
        self.state = unpack(saved).filter(is_possible)?;
        Some(())
    }

    fn boxed_clone(&self) -> Box<dyn Strategy> {
        Box::new(self.clone())
    }
}
