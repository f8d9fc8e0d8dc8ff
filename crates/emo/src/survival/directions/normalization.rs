//! Brings the objectives to one scale, so that angles between them mean something.
//!
//! NSGA-III takes each objective's span from a plane through the extreme members. With many
//! objectives that plane is seldom usable, and the front's plain ranges are set by stragglers that
//! nothing dominates. So here the ranges are taken after stragglers are pulled in, and followed
//! gradually. Penalties and poles have no part in them.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::scaling::Ranges;
use crate::survival::ranked::Ranked;

/// Normalized values are cut off here, so that their squares can be summed.
const LARGEST: f64 = 1e100;
/// A member counts as no farther from the ideal than this many times the median member.
const FARTHEST: f64 = 3.0;
/// An outlier is passed over only if it is this many first spans outside the population's range.
/// A nearer one may be the first member in a part of the front that the population had lost.
const FIRST_SPANS_AWAY: f64 = 10.0;
/// With fewer different values, the first population says nothing of an objective's natural size.
const FEWEST_VALUES: usize = 8;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Normalization {
    /// The best value seen of each objective.
    ideal: Vec<f64>,
    /// How far the front is estimated to reach from the ideal in each objective.
    spans: Vec<f64>,
    /// Each objective's span in the first population, or 0 if that says nothing. Empty in runs
    /// saved before it existed, for which the present spans stand in.
    #[serde(default)]
    first_spans: Vec<f64>,
    /// The steps that it has served.
    pub(super) age: usize,
}

impl Normalization {
    /// From the ranges of the whole population.
    pub(super) fn new(ranked: &Ranked) -> Self {
        let (points, ranges) = ranges_of(ranked);
        let ends = ranges.high().iter().zip(ranges.low());
        let spans: Vec<f64> = ends.map(|(worst, best)| usable(worst - best)).collect();
        let first_span = |objective: usize| {
            let values = points.iter().skip(objective).step_by(spans.len());
            let distinct: BTreeSet<u64> = values.map(|value| value.to_bits()).collect();
            if distinct.len() < FEWEST_VALUES {
                0.0
            } else {
                spans[objective]
            }
        };
        Self {
            ideal: ranges.low().to_vec(),
            first_spans: (0..spans.len()).map(first_span).collect(),
            spans,
            age: 0,
        }
    }

    /// Moves each span half-way, in ratio, to the first front's reach.
    pub(super) fn follow(&mut self, ranked: &Ranked) {
        let objectives = self.ideal.len();
        let front = self.front_without_outliers(ranked);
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
    fn front_without_outliers<'a>(&self, ranked: &'a Ranked) -> Vec<&'a [f64]> {
        let vectors = |rank| ranked.fronts.front(rank).map(|id| ranked.vector(id));
        let is_near = |vector: &[f64], low: &[f64], high: &[f64]| {
            (vector.iter().enumerate()).all(|(j, &value)| {
                let away = FIRST_SPANS_AWAY * self.first_spans.get(j).unwrap_or(&self.spans[j]);
                (low[j] - away..=high[j] + away).contains(&value)
            })
        };
        // This spares most runs the sorting.
        if !vectors(0).all(|it| is_near(it, &self.ideal, &self.ideal)) {
            let ranges = ranges_of(ranked).1;
            for rank in 0..ranked.fronts.front_count() {
                let near = vectors(rank).filter(|it| is_near(it, ranges.low(), ranges.high()));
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
            && [0, objectives].contains(&self.first_spans.len())
            && self.first_spans.iter().all(|&span| span >= 0.0)
            && self.spans.iter().all(|&span| span == usable(span))
    }

    #[inline]
    pub(super) fn apply(&self, vector: &[f64], normalized: &mut [f64]) {
        for (j, value) in normalized.iter_mut().enumerate() {
            *value = ((vector[j] - self.ideal[j]) / self.spans[j]).clamp(-LARGEST, LARGEST);
        }
    }
}

/// Every member's vector, and their ranges.
fn ranges_of(ranked: &Ranked) -> (Vec<f64>, Ranges) {
    let vectors = ranked.members().flat_map(|id| ranked.vector(id));
    let points: Vec<f64> = vectors.copied().collect();
    let ranges = Ranges::of(&points, ranked.fronts.objectives());
    (points, ranges)
}

fn usable(span: f64) -> f64 {
    span.clamp(f64::MIN_POSITIVE, f64::MAX)
}

fn combine(kept: &mut [f64], values: &[f64], pick: fn(f64, f64) -> f64) {
    for (kept, &value) in kept.iter_mut().zip(values) {
        *kept = pick(*kept, value);
    }
}
