//! Applies to each gene of a point the operator made for its sort.

use std::ops::Range;

use super::mutation::Mutator;
use super::permutation;
use crate::problem::encoding::{Encoding, Gene};
use crate::random::Random;

#[derive(Debug, Clone)]
pub(crate) struct Genome {
    genes: Vec<(Gene, Range<usize>)>,
    all_real: bool,
    kept_items: Vec<bool>,
}

impl Genome {
    pub(crate) fn new(encoding: &Encoding) -> Self {
        let genes = encoding.genes().to_vec();
        Self {
            all_real: genes.iter().all(|it| matches!(it.0, Gene::Real { .. })),
            genes,
            kept_items: Vec::new(),
        }
    }

    /// Makes `point` a uniformly random one.
    pub(crate) fn sample(&self, point: &mut [f64], random: &mut Random) {
        for (gene, place) in &self.genes {
            let values = &mut point[place.clone()];
            match *gene {
                Gene::Real { min, max } => {
                    values[0] = (min + (max - min) * random.uniform()).clamp(min, max);
                }
                Gene::Integer { min, max } => {
                    values[0] = min + random.below_u64((max - min) as u64 + 1) as f64;
                }
                Gene::Choice { count } => values[0] = random.below(count) as f64,
                Gene::Permutation => permutation::shuffle(values, random),
            }
        }
    }

    /// Completes a child whose reals and integers have been crossed as real numbers.
    #[inline(always)]
    pub(crate) fn cross_discrete(
        &mut self,
        parents: [&[f64]; 2],
        child: &mut [f64],
        random: &mut Random,
    ) {
        if self.all_real {
            return;
        }
        for (gene, place) in &self.genes {
            let values = &mut child[place.clone()];
            let parents = parents.map(|parent| &parent[place.clone()]);
            match gene {
                Gene::Real { .. } => {}
                Gene::Integer { .. } => {
                    let below = values[0].floor();
                    values[0] = below + f64::from(random.uniform() < values[0] - below);
                }
                Gene::Choice { .. } => values[0] = parents[usize::from(random.coin())][0],
                Gene::Permutation => {
                    permutation::cross(parents, values, &mut self.kept_items, random);
                }
            }
        }
    }

    /// Mutates each variable with the mutator's probability; numbers only if `numbers` is set.
    #[inline(always)]
    pub(crate) fn mutate(
        &self,
        mutator: &Mutator,
        numbers: bool,
        child: &mut [f64],
        random: &mut Random,
    ) {
        let mut start = 0;
        while let Some(site) = mutator.next_site(start, random) {
            let mutates = match self.genes[site].0 {
                Gene::Real { .. } | Gene::Integer { .. } => numbers,
                Gene::Choice { .. } | Gene::Permutation => true,
            };
            if mutates {
                self.mutate_site(site, mutator, child, random);
            }
            start = site + 1;
        }
    }

    /// Mutates exactly one variable.
    pub(crate) fn mutate_one(&self, mutator: &Mutator, child: &mut [f64], random: &mut Random) {
        self.mutate_site(random.below(self.genes.len()), mutator, child, random);
    }

    #[inline]
    pub(crate) fn mutate_site(
        &self,
        site: usize,
        mutator: &Mutator,
        child: &mut [f64],
        random: &mut Random,
    ) {
        let (gene, place) = &self.genes[site];
        let values = &mut child[place.clone()];
        match *gene {
            Gene::Real { min, max } => values[0] = mutator.real(values[0], min, max, random),
            Gene::Integer { min, max } => values[0] = mutator.integer(values[0], min, max, random),
            Gene::Choice { count } => {
                values[0] = random.other_than(values[0] as usize, count) as f64
            }
            Gene::Permutation => permutation::mutate(values, random),
        }
    }
}
