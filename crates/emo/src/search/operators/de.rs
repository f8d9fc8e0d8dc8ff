//! Differential evolution (Storn and Price, 1997), with binomial crossover.
//!
//! It departs from DE/rand/1 in that one tournament winner is both the base and the target, and the
//! child competes with the whole population rather than with its parent.

use super::ranges::GeneRanges;
use crate::random::Random;
use crate::settings::Bounds;

#[derive(Debug, Clone, Copy)]
pub(crate) struct De {
    pub(crate) weight: f64,
    pub(crate) rate: f64,
}

impl De {
    /// Moves `parent` by `weight` times `to - from`, in a share `rate` of its variables and in at
    /// least one.
    pub(crate) fn cross(
        self,
        [parent, from, to]: [&[f64]; 3],
        ranges: &GeneRanges,
        bounds: Bounds,
        child: &mut [f64],
        random: &mut Random,
    ) {
        let certain = random.below(child.len());
        for (i, value) in child.iter_mut().enumerate() {
            let moves = self.rate >= 1.0 || (random.uniform() < self.rate) | (i == certain);
            let weight = if moves { self.weight } else { 0.0 };
            let moved = parent[i] + weight * (to[i] - from[i]);
            let clipped = moved.clamp(ranges.min[i], ranges.max[i]);
            *value = match bounds {
                Bounds::Scale if clipped != moved => parent[i].midpoint(clipped),
                Bounds::Scale | Bounds::Clip => clipped,
            };
        }
    }
}
