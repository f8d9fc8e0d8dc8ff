//! The points that a process is fitted to, standardized so that one set of priors suits any size.

use super::constants::{FARTHEST_INPUT, LEAST_RADIUS};
use super::panel::Row;

/// Points, moved so that their centre is 0 and their typical distance from it is 1. All features
/// are divided by the same number, so they should have comparable units. The processes of several
/// results can share them.
#[derive(Debug, Clone)]
pub(crate) struct Inputs {
    centre: Vec<f64>,
    radius: f64,
    /// Flat.
    points: Vec<f64>,
}

impl Inputs {
    /// `points` are one or more points of `width` finite features each, flat.
    pub(crate) fn new(points: &[f64], width: usize) -> Self {
        let count = (points.len() / width) as f64;
        let mean = |at: usize| points.iter().skip(at).step_by(width).sum::<f64>() / count;
        let centre: Vec<f64> = (0..width).map(mean).collect();
        let offsets = (points.iter().zip(centre.iter().cycle())).map(|(it, mean)| it - mean);
        let variance = offsets.map(|it| it * it).sum::<f64>() / count;
        let radius = variance.sqrt().max(LEAST_RADIUS);
        let mut inputs = Self {
            centre,
            radius,
            points: Vec::new(),
        };
        inputs.extend(points);
        inputs
    }

    /// Adds points, and keeps the centre and the radius.
    pub(crate) fn extend(&mut self, points: &[f64]) {
        let pairs = points.iter().zip(self.centre.iter().cycle());
        (self.points).extend(pairs.map(|(&it, &mean)| standard(it, mean, self.radius)));
    }

    /// Other points, on the same scale. `points` has a point in each column.
    pub(super) fn standardize(&self, mut points: Vec<Row>) -> Vec<Row> {
        for (row, &mean) in points.iter_mut().zip(&self.centre) {
            *row = row.map(|it| standard(it, mean, self.radius));
        }
        points
    }

    /// The number of features.
    pub(crate) fn width(&self) -> usize {
        self.centre.len()
    }

    /// The root mean square of the points' distances from their centre, before they were standardized.
    pub(crate) fn radius(&self) -> f64 {
        self.radius
    }

    pub(crate) fn first(&self, count: usize) -> Self {
        let mut first = self.clone();
        first.points.truncate(count * self.width());
        first
    }

    /// The points whose index it `keeps`, with the same centre and radius.
    pub(crate) fn only(&self, keeps: impl Fn(usize) -> bool) -> Self {
        let kept = self
            .points
            .chunks_exact(self.width())
            .enumerate()
            .filter(|it| keeps(it.0));
        Self {
            centre: self.centre.clone(),
            radius: self.radius,
            points: kept.flat_map(|it| it.1).copied().collect(),
        }
    }

    pub(super) fn points(&self) -> &[f64] {
        &self.points
    }
}

#[inline]
fn standard(feature: f64, mean: f64, radius: f64) -> f64 {
    ((feature - mean) / radius).clamp(-FARTHEST_INPUT, FARTHEST_INPUT)
}
