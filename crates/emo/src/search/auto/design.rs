//! The first points, which are spread over the whole space because nothing is known of it.

use serde::{Deserialize, Serialize};

use super::constants::*;
use super::space::Space;
use crate::random::Random;

/// The middle of the ranges, and then a Latin hypercube: each number's range is cut into as many
/// parts as there are points, and each part is used once.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Design {
    /// For each point still to come, last first, the share of its range that each number takes.
    rows: Vec<Vec<f64>>,
}

impl Design {
    /// How many evaluations the search wants before it breeds.
    pub(super) fn size(space: &Space) -> usize {
        (space.freedom() + 1).clamp(DESIGN_SIZE.0, DESIGN_SIZE.1)
    }

    pub(super) fn new(space: &Space, random: &mut Random) -> Self {
        let count = Self::size(space) - 1;
        let mut rows = vec![Vec::new(); count];
        for _ in &space.numbers {
            let mut parts: Vec<usize> = (0..count).collect();
            for row in &mut rows {
                let part = parts.swap_remove(random.below(parts.len()));
                row.push((part as f64 + random.uniform()) / count as f64);
            }
        }
        rows.push(vec![0.5; space.numbers.len()]);
        Self { rows }
    }

    /// Once the design is used up, points are drawn at random.
    pub(super) fn next(&mut self, space: &Space, point: &mut [f64], random: &mut Random) {
        space.genome.sample(point, random);
        for (number, share) in space
            .numbers
            .iter()
            .zip(self.rows.pop().unwrap_or_default())
        {
            number.set_share(point, share, random);
        }
    }
}
