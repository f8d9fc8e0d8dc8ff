//! Selection and variation: from a population to one encoded child.

use super::adaptive::SurvivalRates;
use super::parents::Parents;
use crate::problem::encoding::Encoding;
use crate::random::Random;
use crate::search::operators::{De, GeneRanges, Genome, Mutator, Sbx};
use crate::settings::{Bounds, Crossover, CrossoverKind, Settings};

/// How many random members [`Operator::Slide`] picks its neighbour from.
const NEIGHBOUR_CANDIDATES: usize = 8;

#[derive(Debug, Clone, Copy)]
pub(super) enum Operator {
    Sbx,
    De,
    /// Differential evolution that spares one child in four the mutation of its numbers, whose
    /// steps do not shrink as a run converges.
    FineDe,
    /// One variable takes a step of any length, which reaches regions that the population has lost.
    Jump,
    /// A step towards or away from a near member, which tends to stay on an active constraint.
    Slide,
}

/// The built-in operators, set up for one problem. It holds nothing that a saved run needs.
#[derive(Debug, Clone)]
pub(crate) struct Breeder {
    crossover: Crossover,
    bounds: Bounds,
    width: usize,
    constrained: bool,
    genome: Genome,
    ranges: GeneRanges,
    sbx: Sbx,
    mutator: Mutator,
    jumper: Mutator,
    /// The seat of the latest child's first parent.
    pub(super) latest_parent: Option<usize>,
}

impl Breeder {
    pub(crate) fn new(encoding: &Encoding, settings: &Settings, constrained: bool) -> Self {
        let (crossover, bounds) = (settings.crossover, settings.bounds);
        let ranges = GeneRanges::new(encoding);
        Self {
            crossover,
            bounds,
            width: encoding.width(),
            constrained,
            genome: Genome::new(encoding),
            sbx: Sbx::new(crossover.eta_or_default(), bounds, &ranges),
            mutator: Mutator::new(settings.mutation, bounds, encoding.genes().len()),
            jumper: Mutator::jumping(bounds),
            ranges,
            latest_parent: None,
        }
    }

    /// Makes `point` a uniformly random one.
    pub(crate) fn sample(&self, point: &mut [f64], random: &mut Random) {
        self.genome.sample(point, random);
    }

    /// Breeds into `child`, which is padded to whole vectors. Returns the operator's number in
    /// `rates`, if it was chosen by them. `select` gives the seat of a parent.
    #[inline]
    pub(crate) fn breed(
        &mut self,
        parents: Parents<'_>,
        rates: &SurvivalRates,
        child: &mut [f64],
        random: &mut Random,
        mut select: impl FnMut(&mut Random) -> usize,
    ) -> Option<u8> {
        let population = parents.population;
        let parent = parents.point(*self.latest_parent.insert(select(random)));
        if random.uniform() >= self.crossover.probability {
            child.copy_from_slice(parent);
            self.genome.mutate(&self.mutator, true, child, random);
            return None;
        }
        let (number, operator) = match self.crossover.kind {
            CrossoverKind::Sbx => (None, Operator::Sbx),
            CrossoverKind::De => (None, Operator::De),
            CrossoverKind::Adaptive => {
                let (number, operator) = rates.choose(self.constrained, random);
                (Some(number), operator)
            }
        };
        let (mate, mutate_numbers) = match operator {
            Operator::Sbx => {
                let mate = parents.point(select(random));
                self.sbx.cross([parent, mate], &self.ranges, child, random);
                (mate, true)
            }
            Operator::De | Operator::FineDe => {
                let [from, to] = population.random_pair(random).map(|it| parents.point(it));
                let weight = self.crossover.weight_or_default();
                self.shift([parent, from, to], weight, child, random);
                (to, matches!(operator, Operator::De) || random.below(4) > 0)
            }
            Operator::Slide => {
                let near = self.neighbour(parent, parents, random);
                let weight = 2.0 * random.uniform() - 1.0;
                self.shift([parent, parent, near], weight, child, random);
                (near, false)
            }
            Operator::Jump => {
                child.copy_from_slice(parent);
                self.genome.mutate_one(&self.jumper, child, random);
                return number;
            }
        };
        self.genome.cross_discrete([parent, mate], child, random);
        self.genome
            .mutate(&self.mutator, mutate_numbers, child, random);
        number
    }

    /// Breeds one of the two children of an SBX. The twins have the same `shared` numbers, and their
    /// parents in opposite order.
    pub(super) fn breed_twin(
        &mut self,
        parents: [&[f64]; 2],
        is_second: bool,
        child: &mut [f64],
        shared: &mut Random,
        random: &mut Random,
    ) {
        if shared.uniform() < self.crossover.probability {
            (self.sbx).cross_twin(parents, is_second, &self.ranges, child, shared);
            self.genome.cross_discrete(parents, child, shared);
        } else {
            child.copy_from_slice(parents[0]);
        }
        self.genome.mutate(&self.mutator, true, child, random);
    }

    fn shift(&self, parents: [&[f64]; 3], weight: f64, child: &mut [f64], random: &mut Random) {
        let rate = self.crossover.rate_or_default();
        let child = &mut child[..self.width];
        De { weight, rate }.cross(parents, &self.ranges, self.bounds, child, random);
    }

    /// The nearest of a few random members that differ from `point`; failing that, `point` itself.
    #[inline(always)]
    fn neighbour<'a>(
        &self,
        point: &'a [f64],
        parents: Parents<'a>,
        random: &mut Random,
    ) -> &'a [f64] {
        (0..NEIGHBOUR_CANDIDATES)
            .map(|_| parents.point(random.below(parents.population.len())))
            .map(|other| (self.ranges.distance(point, other), other))
            .filter(|&(distance, _)| distance > 0.0)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(point, |(_, nearest)| nearest)
    }
}
