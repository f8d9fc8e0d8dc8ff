//! Brings the objectives to one scale, so that angles between them mean something.

use serde::{Deserialize, Serialize};

use crate::survival::ranked::Ranked;

/// Normalized values are cut off here, so that their squares can be summed.
const LARGEST: f64 = 1e100;
/// A member within this share of the span of an axis counts as lying on it.
const ON_AXIS: f64 = 1e-3;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Normalization {
    /// The best value seen of each objective.
    ideal: Vec<f64>,
    /// From the ideal to where the front is estimated to meet each axis.
    spans: Vec<f64>,
    /// For each axis, the vector seen that lies nearest to it.
    extremes: Vec<Vec<f64>>,
    /// The steps that it has served.
    pub(super) age: usize,
}

impl Normalization {
    pub(super) fn new(ranked: &Ranked, previous: Option<Self>) -> Self {
        let objectives = ranked.fronts.objectives();
        let front: Vec<&[f64]> = ranked.fronts.front(0).map(|id| ranked.vector(id)).collect();
        let members: Vec<&[f64]> = ranked.members().map(|id| ranked.vector(id)).collect();
        let earlier = previous.iter().map(|it| &it.ideal[..]);
        let ideal = corner(front.iter().copied().chain(earlier), f64::min);
        let spans_of = |vectors: &[&[f64]]| -> Vec<f64> {
            let worst = corner(vectors.iter().copied(), f64::max);
            (worst
                .iter()
                .zip(&ideal)
                .map(|(worst, best)| (worst - best).min(f64::MAX)))
            .collect()
        };
        let (front_spans, full_spans) = (spans_of(&front), spans_of(&members));
        let mut this = Self {
            spans: (0..objectives)
                .map(|j| match &previous {
                    Some(previous) => previous.spans[j],
                    None => full_spans[j].max(f64::MIN_POSITIVE),
                })
                .collect(),
            ideal,
            extremes: Vec::new(),
            age: 1,
        };
        let earlier = previous.iter().flat_map(|it| &it.extremes);
        let candidates: Vec<&[f64]> = earlier.map(|it| &it[..]).chain(front).collect();
        this.extremes = this.nearest_to_axes(&candidates);

        let intercepts = this.intercepts();
        for (j, span) in this.spans.iter_mut().enumerate() {
            let estimate = intercepts.as_ref().map_or(f64::MAX, |it| it[j] * *span);
            let usable = |it: &f64| *it > *span * 1e-6;
            let choices = [estimate.min(front_spans[j]), full_spans[j]];
            *span = choices.into_iter().find(usable).unwrap_or(*span);
        }
        this
    }

    pub(crate) fn fits(&self, objectives: usize) -> bool {
        let fits = |it: &Vec<f64>| it.len() == objectives && it.iter().all(|it| it.is_finite());
        self.extremes.len() == objectives
            && (self.extremes.iter().chain([&self.ideal, &self.spans])).all(fits)
            && self.spans.iter().all(|&span| span > 0.0)
    }

    #[inline]
    pub(super) fn apply(&self, vector: &[f64], normalized: &mut [f64]) {
        for (j, value) in normalized.iter_mut().enumerate() {
            *value = ((vector[j] - self.ideal[j]) / self.spans[j]).clamp(-LARGEST, LARGEST);
        }
    }

    fn nearest_to_axes(&self, candidates: &[&[f64]]) -> Vec<Vec<f64>> {
        let mut nearest = vec![(f64::INFINITY, candidates[0]); self.ideal.len()];
        let mut normalized = vec![0.0; self.ideal.len()];
        for &candidate in candidates {
            self.apply(candidate, &mut normalized);
            for (axis, nearest) in nearest.iter_mut().enumerate() {
                let weighted = normalized.iter().enumerate().map(|(j, &value)| match () {
                    () if j == axis => value,
                    () if value < ON_AXIS => 0.0,
                    () => value * 1e6,
                });
                let distance = weighted.fold(0.0, f64::max);
                if distance < nearest.0 {
                    *nearest = (distance, candidate);
                }
            }
        }
        nearest.iter().map(|(_, vector)| vector.to_vec()).collect()
    }

    /// Where the plane through the normalized extremes meets the axes, if it meets them all.
    fn intercepts(&self) -> Option<Vec<f64>> {
        let size = self.ideal.len();
        let mut rows = vec![vec![1.0; size + 1]; size];
        for (row, extreme) in rows.iter_mut().zip(&self.extremes) {
            self.apply(extreme, &mut row[..size]);
        }
        for column in 0..size {
            let magnitude = |row: &usize| rows[*row][column].abs();
            let pivot = (column..size).max_by(|a, b| magnitude(a).total_cmp(&magnitude(b)))?;
            rows.swap(column, pivot);
            let pivot = rows[column].clone();
            for (_, row) in rows.iter_mut().enumerate().filter(|it| it.0 != column) {
                let factor = row[column] / pivot[column];
                (row.iter_mut().zip(&pivot)).for_each(|(value, pivot)| *value -= factor * pivot);
            }
        }
        // A singular system leaves NaN, which is not in the range.
        let intercepts = rows.iter().enumerate().map(|(j, row)| row[j] / row[size]);
        (intercepts.map(|it| (1e-6..LARGEST).contains(&it).then_some(it))).collect()
    }
}

/// The least or the greatest value of each objective.
fn corner<'a>(mut vectors: impl Iterator<Item = &'a [f64]>, pick: fn(f64, f64) -> f64) -> Vec<f64> {
    let mut corner = vectors.next().unwrap_or_default().to_vec();
    for vector in vectors {
        (corner.iter_mut().zip(vector)).for_each(|(it, &value)| *it = pick(*it, value) + 0.0);
    }
    corner
}
