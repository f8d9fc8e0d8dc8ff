//! Brings the objectives to one scale, so that angles between them mean something.
//!
//! NSGA-III takes each objective's span from a plane through the extreme members. With many
//! objectives that plane is seldom usable, and the front's plain ranges are set by stragglers that
//! nothing dominates. So here the ranges are taken after stragglers are pulled in, and followed
//! gradually. Penalties and poles have no part in them.

use serde::{Deserialize, Serialize};

use crate::geometry::scaling::Ranges;
use crate::geometry::survival::Fence;
use crate::geometry::survival::ranked::Ranked;

/// Normalized values are cut off here, so that their squares can be summed.
const LARGEST: f64 = 1e100;
/// A member counts as no farther from the ideal than this many times the median member.
const FARTHEST: f64 = 3.0;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Normalization {
    /// The best value seen of each objective.
    ideal: Vec<f64>,
    /// How far the front is estimated to reach from the ideal in each objective.
    spans: Vec<f64>,
    /// The steps that it has served.
    pub(super) age: usize,
}

impl Normalization {
    /// From the ranges of the whole population.
    pub(super) fn new(ranked: &Ranked, fence: &Fence) -> Self {
        let ranges = ranges_of(ranked);
        let objectives = ranked.fronts.objectives();
        let (mut ideal, mut worst) = (vec![f64::MAX; objectives], vec![f64::MIN; objectives]);
        for id in ranked.members() {
            let values = ranked.vector(id).iter().copied().enumerate();
            for (j, value) in values.filter(|&(j, value)| fence.admits(&ranges, j, value)) {
                (ideal[j], worst[j]) = (ideal[j].min(value), worst[j].max(value));
            }
        }
        let spans = (worst.iter().zip(&ideal)).map(|(worst, best)| usable(worst - best));
        Self {
            spans: spans.collect(),
            ideal,
            age: 0,
        }
    }

    /// Moves each span half-way, in ratio, to the first front's reach.
    pub(super) fn follow(&mut self, ranked: &Ranked, fence: &Fence) {
        let objectives = self.ideal.len();
        let front = self.front_without_outliers(ranked, fence);
        for vector in &front {
            combine(&mut self.ideal, vector, f64::min);
        }
        let mut rows = vec![0.0; front.len() * objectives];
        for (vector, row) in front.iter().zip(rows.chunks_exact_mut(objectives)) {
            self.apply(vector, row);
        }
        let length = |row: &[f64]| row.iter().sum::<f64>();
        let mut lengths: Vec<f64> = rows.chunks_exact(objectives).map(length).collect();
        let median = *lengths
            .select_nth_unstable_by(front.len() / 2, f64::total_cmp)
            .1;

        let mut reach = vec![0.0; objectives];
        for row in rows.chunks_exact_mut(objectives) {
            let pull = (FARTHEST * median / length(row)).min(1.0);
            row.iter_mut().for_each(|value| *value *= pull);
            combine(&mut reach, row, f64::max);
        }
        for (span, reach) in self.spans.iter_mut().zip(reach) {
            if reach > 0.0 {
                *span = usable(*span * reach.max(0.01).sqrt());
            }
        }
        self.age = 0;
    }

    /// The members of the best front that has any besides outliers.
    fn front_without_outliers<'a>(&self, ranked: &'a Ranked, fence: &Fence) -> Vec<&'a [f64]> {
        let vectors = |rank| ranked.fronts.front(rank).map(|id| ranked.vector(id));
        let is_far = |vector: &[f64]| {
            let mut pairs = vector.iter().zip(&self.ideal).enumerate();
            pairs.any(|(j, (&value, &ideal))| fence.may_cut(j, value.min(ideal), value.max(ideal)))
        };
        if vectors(0).any(is_far) {
            let ranges = ranges_of(ranked);
            let counts =
                |vector: &&[f64]| (0..vector.len()).all(|j| fence.admits(&ranges, j, vector[j]));
            for rank in 0..ranked.fronts.front_count() {
                let near = vectors(rank).filter(counts);
                let near: Vec<&[f64]> = near.collect();
                if !near.is_empty() {
                    return near;
                }
            }
        }
        vectors(0).collect()
    }

    pub(crate) fn fits(&self, objectives: usize) -> bool {
        [self.ideal.len(), self.spans.len()] == [objectives; 2]
            && self.ideal.iter().all(|value| value.is_finite())
            && self.spans.iter().all(|&span| span == usable(span))
    }

    #[inline]
    pub(super) fn apply(&self, vector: &[f64], normalized: &mut [f64]) {
        for (j, value) in normalized.iter_mut().enumerate() {
            *value = ((vector[j] - self.ideal[j]) / self.spans[j]).clamp(-LARGEST, LARGEST);
        }
    }
}

fn ranges_of(ranked: &Ranked) -> Ranges {
    Ranges::of(&ranked.vectors(), ranked.fronts.objectives())
}

fn usable(span: f64) -> f64 {
    span.clamp(f64::MIN_POSITIVE, f64::MAX)
}

fn combine(kept: &mut [f64], values: &[f64], pick: fn(f64, f64) -> f64) {
    for (kept, &value) in kept.iter_mut().zip(values) {
        *kept = pick(*kept, value);
    }
}
