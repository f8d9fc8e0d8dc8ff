//! Selection and variation: from a population to one child.

mod adaptive;
mod de;
mod genome;
mod mutation;
mod permutation;
mod power;
mod ranges;
mod sbx;

pub(crate) use adaptive::SurvivalRates;
use de::De;
use genome::Genome;
use mutation::Mutator;
use ranges::Ranges;
use sbx::Sbx;

use crate::population::Population;
use crate::settings::CrossoverKind;
use crate::{Bounds, Crossover, Problem, Random, Settings};

#[derive(Debug, Clone, Copy)]
enum Operator {
    Sbx,
    De(De),
    /// With no mutation of the numbers afterwards, whose steps do not shrink as the run converges.
    PlainDe(De),
}

/// The built-in operators, set up for one problem. It holds nothing that a saved run needs.
#[derive(Debug, Clone)]
pub(crate) struct Breeder {
    crossover: Crossover,
    bounds: Bounds,
    width: usize,
    genome: Genome,
    ranges: Ranges,
    sbx: Sbx,
    mutator: Mutator,
}

impl Breeder {
    pub(crate) fn new(problem: &Problem, settings: &Settings) -> Self {
        let (crossover, bounds) = (settings.crossover, settings.bounds);
        let ranges = Ranges::new(problem);
        Self {
            crossover,
            bounds,
            width: problem.width(),
            genome: Genome::new(problem),
            sbx: Sbx::new(crossover.eta_or_default(), bounds, &ranges),
            mutator: Mutator::new(settings.mutation, bounds, problem.variables().len()),
            ranges,
        }
    }

    /// How many different points there are; infinite if too many to count.
    pub(crate) fn point_count(&self) -> f64 {
        self.genome.point_count()
    }

    /// Makes `point` a uniformly random one.
    pub(crate) fn sample(&self, point: &mut [f64], random: &mut Random) {
        self.genome.sample(point, random);
    }

    /// Breeds into `child`, which is padded to whole vectors. Returns the operator's number in
    /// `rates`, if it was chosen by them.
    #[inline]
    pub(crate) fn breed(
        &mut self,
        population: &Population,
        rates: &SurvivalRates,
        child: &mut [f64],
        random: &mut Random,
    ) -> Option<u8> {
        let parent = population.padded_point(population.tournament(random));
        if random.uniform() >= self.crossover.probability {
            child.copy_from_slice(parent);
            self.genome.mutate(&self.mutator, true, child, random);
            return None;
        }
        let (number, operator) = self.choose_operator(rates, random);
        let mate = match operator {
            Operator::Sbx => {
                let mate = population.padded_point(population.tournament(random));
                self.sbx.cross([parent, mate], &self.ranges, child, random);
                mate
            }
            Operator::De(de) | Operator::PlainDe(de) => {
                let [from, to] = population
                    .random_pair(random)
                    .map(|it| population.point(it));
                let child = &mut child[..self.width];
                de.cross([parent, from, to], &self.ranges, self.bounds, child, random);
                to
            }
        };
        self.genome.cross_discrete([parent, mate], child, random);
        let numbers = !matches!(operator, Operator::PlainDe(_));
        self.genome.mutate(&self.mutator, numbers, child, random);
        number
    }

    #[inline]
    fn choose_operator(
        &self,
        rates: &SurvivalRates,
        random: &mut Random,
    ) -> (Option<u8>, Operator) {
        match self.crossover.kind {
            CrossoverKind::Sbx => (None, Operator::Sbx),
            CrossoverKind::De => {
                let weight = self.crossover.weight_or_default();
                let rate = self.crossover.rate_or_default();
                (None, Operator::De(De { weight, rate }))
            }
            CrossoverKind::Adaptive => {
                let (number, operator) = rates.choose(random);
                (Some(number), operator)
            }
        }
    }
}
