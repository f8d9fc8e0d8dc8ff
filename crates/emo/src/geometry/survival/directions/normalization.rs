//! Brings the objectives to one scale, so that angles between them mean something.
//!
//! NSGA-III takes each objective's span from a plane through the extreme members. With many
//! objectives that plane is seldom usable, and the front's plain ranges are set by stragglers that
//! nothing dominates. So here the ranges are taken after stragglers are pulled in, and followed
//! gradually. Penalties and poles have no part in them.
//!
//! A front that rises towards a pole over decades is measured by ratios from then on. Otherwise all its
//! first decades would share one direction, and the population would slide up the pole.

use serde::{Deserialize, Serialize};

use crate::geometry::scaling::{Decades, Ranges};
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
    /// How far the front is estimated to reach from the ideal in each objective, as
    /// `decades` measures it.
    spans: Vec<f64>,
    /// The steps that it has served.
    pub(super) age: usize,
    /// A run that was saved without it goes on as it would have.
    #[serde(default)]
    decades: Decades,
}

impl Normalization {
    /// From the ranges of the whole population.
    pub(super) fn new(ranked: &Ranked, fence: &Fence) -> Self {
        let (vectors, objectives) = (ranked.vectors(), ranked.fronts.objectives());
        let ranges = Ranges::of(&vectors, objectives);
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
            decades: Decades::after_sample(&vectors, objectives),
        }
    }

    /// Moves each span half-way, in ratio, to the first front's reach.
    pub(super) fn follow(&mut self, ranked: &Ranked, fence: &Fence) {
        let objectives = self.ideal.len();
        let first = Vec::from_iter(ranked.fronts.front(0).map(|id| ranked.vector(id)));
        let members = ranked.members().map(|id| ranked.vector(id));
        let all = Vec::from_iter(members.chain([&self.ideal[..]]));
        let has_new_scale = self.decades.follow(&first, &all);

        let front = self.front_without_outliers(ranked, fence);
        for vector in &front {
            combine(&mut self.ideal, vector, f64::min);
        }
        if has_new_scale {
            for j in 0..objectives {
                let distances = front.iter().map(|vector| self.beyond_ideal(j, vector[j]));
                self.spans[j] = usable(distances.fold(0.0, f64::max));
            }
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
            let decades = &self.decades;
            let ranges = Ranges::of(&decades.measured(ranked.vectors()), self.ideal.len());
            let admits = |j: usize, value: f64| match decades.by_ratios(j, value) {
                // The fence knows only an objective's own unit.
                Some(value) => (ranges.low()[j]..=ranges.high()[j]).contains(&value),
                None => fence.admits(&ranges, j, value),
            };
            let counts = |vector: &&[f64]| (0..vector.len()).all(|j| admits(j, vector[j]));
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
            && self.decades.fits(objectives)
    }

    #[inline]
    pub(super) fn apply(&self, vector: &[f64], normalized: &mut [f64]) {
        for (j, value) in normalized.iter_mut().enumerate() {
            *value = (self.beyond_ideal(j, vector[j]) / self.spans[j]).clamp(-LARGEST, LARGEST);
        }
    }

    #[inline]
    fn beyond_ideal(&self, objective: usize, value: f64) -> f64 {
        let (decades, ideal) = (&self.decades, self.ideal[objective]);
        let measured = |value| decades.by_ratios(objective, value).unwrap_or(value);
        match decades.has_pole() {
            true => measured(value) - measured(ideal),
            false => value - ideal,
        }
    }
}

fn usable(span: f64) -> f64 {
    span.clamp(f64::MIN_POSITIVE, f64::MAX)
}

fn combine(kept: &mut [f64], values: &[f64], pick: fn(f64, f64) -> f64) {
    for (kept, &value) in kept.iter_mut().zip(values) {
        *kept = pick(*kept, value);
    }
}
