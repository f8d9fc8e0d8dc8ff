//! Applies to each variable of a point the operator made for its kind.

use std::ops::Range;

use super::mutation::Mutator;
use super::permutation;
use crate::{Kind, Problem, Random};

#[derive(Debug, Clone, Copy)]
enum Gene {
    Real {
        min: f64,
        max: f64,
    },
    Integer {
        min: f64,
        max: f64,
    },
    /// A boolean is a choice between two.
    Choice {
        count: usize,
    },
    Permutation,
}

#[derive(Debug, Clone)]
pub(super) struct Genome {
    genes: Vec<(Gene, Range<usize>)>,
    all_real: bool,
    kept_items: Vec<bool>,
}

impl Genome {
    pub(super) fn new(problem: &Problem) -> Self {
        let mut end = 0;
        let genes: Vec<_> = (problem.variables().iter())
            .map(|variable| {
                let gene = match *variable.kind() {
                    Kind::Real { min, max } => Gene::Real { min, max },
                    Kind::Integer { min, max } => Gene::Integer {
                        min: min as f64,
                        max: max as f64,
                    },
                    Kind::Boolean => Gene::Choice { count: 2 },
                    Kind::Choice { ref choices } => Gene::Choice {
                        count: choices.len(),
                    },
                    Kind::Permutation { .. } => Gene::Permutation,
                };
                end += variable.width();
                (gene, end - variable.width()..end)
            })
            .collect();
        Self {
            all_real: genes.iter().all(|it| matches!(it.0, Gene::Real { .. })),
            genes,
            kept_items: Vec::new(),
        }
    }

    /// How many different points there are; infinite if too many to count.
    pub(super) fn point_count(&self) -> f64 {
        let values = |(gene, place): &(Gene, Range<usize>)| match *gene {
            Gene::Real { min, max } if min == max => 1.0,
            Gene::Real { .. } => f64::INFINITY,
            Gene::Integer { min, max } => max - min + 1.0,
            Gene::Choice { count } => count as f64,
            Gene::Permutation => (1..=place.len()).map(|it| it as f64).product(),
        };
        self.genes.iter().map(values).product()
    }

    /// Makes `point` a uniformly random one.
    pub(super) fn sample(&self, point: &mut [f64], random: &mut Random) {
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
    #[inline]
    pub(super) fn cross_discrete(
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
    #[inline]
    pub(super) fn mutate(
        &self,
        mutator: &Mutator,
        numbers: bool,
        child: &mut [f64],
        random: &mut Random,
    ) {
        let mut start = 0;
        while let Some(site) = mutator.next_site(start, random) {
            if numbers || matches!(self.genes[site].0, Gene::Choice { .. } | Gene::Permutation) {
                self.mutate_site(site, mutator, child, random);
            }
            start = site + 1;
        }
    }

    /// Mutates exactly one variable.
    pub(super) fn mutate_one(&self, mutator: &Mutator, child: &mut [f64], random: &mut Random) {
        self.mutate_site(random.below(self.genes.len()), mutator, child, random);
    }

    #[inline]
    fn mutate_site(&self, site: usize, mutator: &Mutator, child: &mut [f64], random: &mut Random) {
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
