//! The points that a process is fitted to, standardized so that one set of priors suits any size.

use super::constants::{FARTHEST_INPUT, LEAST_RADIUS};
use super::panel::Row;

/// Moves the centre of some points to 0, and their typical distance from it to 1. All features are
/// divided by the same number, so they should have comparable units.
#[derive(Debug, Clone)]
pub(super) struct Standardizer {
    centre: Vec<f64>,
    radius: f64,
}

impl Standardizer {
    pub(super) fn width(&self) -> usize {
        self.centre.len()
    }

    /// `points` has a point in each column.
    pub(super) fn apply(&self, points: &[Row]) -> Vec<Row> {
        let rows = points.iter().zip(&self.centre);
        rows.map(|(row, &mean)| row.map(|it| self.standardize(it, mean)))
            .collect()
    }

    #[inline]
    fn standardize(&self, feature: f64, mean: f64) -> f64 {
        ((feature - mean) / self.radius).clamp(-FARTHEST_INPUT, FARTHEST_INPUT)
    }
}

/// Standardized points, which the processes of several results can share.
#[derive(Debug, Clone)]
pub(crate) struct Inputs {
    standardizer: Standardizer,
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
            standardizer: Standardizer { centre, radius },
            points: Vec::new(),
        };
        inputs.extend(points);
        inputs
    }

    /// Adds points, and keeps the centre and the radius.
    pub(crate) fn extend(&mut self, points: &[f64]) {
        let pairs = points.iter().zip(self.standardizer.centre.iter().cycle());
        (self.points).extend(pairs.map(|(&it, &mean)| self.standardizer.standardize(it, mean)));
    }

    /// The number of features.
    pub(crate) fn width(&self) -> usize {
        self.standardizer.width()
    }

    /// The root mean square of the points' distances from their centre, before they were standardized.
    pub(crate) fn radius(&self) -> f64 {
        self.standardizer.radius
    }

    pub(super) fn first(&self, count: usize) -> Self {
        let mut first = self.clone();
        first.points.truncate(count * self.width());
        first
    }

    pub(super) fn points(&self) -> &[f64] {
        &self.points
    }

    pub(super) fn standardizer(&self) -> &Standardizer {
        &self.standardizer
    }
}
