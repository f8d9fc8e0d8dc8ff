//! A process's hyperparameters, their priors, and how they follow the data.

use crate::geometry::linear::is_finite;
use serde::{Deserialize, Serialize};

/// The hyperparameters besides the length scales: noise, and the three amplitudes.
pub(super) const EXTRAS: usize = 4;

/// A process's hyperparameters, which are tuned a step at a time by Rprop (Riedmiller and Braun,
/// 1993), so that they follow the data as these change.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Tuning {
    /// The logarithm of each length scale, and then of each of [`EXTRAS`].
    pub(super) values: Vec<f64>,
    /// The last change to each.
    changes: Vec<f64>,
}

/// The mean and deviation of a hyperparameter's normal prior, and its least and greatest value.
fn prior(index: usize, features: usize) -> [f64; 4] {
    match index.checked_sub(features) {
        // Features are scaled so that the points lie about 1 from their mean.
        None => [0.7, 1.2, -5.0, 7.0],
        Some(0) => [-12.0, 5.0, -19.0, 3.0],
        Some(1) => [-1.0, 3.0, -60.0, 12.0],
        Some(2) => [-2.0, 3.0, -60.0, 12.0],
        Some(_) => [-1.0, 3.0, -60.0, 12.0],
    }
}

impl Tuning {
    pub(super) fn new(features: usize) -> Self {
        Self {
            values: (0..features + EXTRAS)
                .map(|it| prior(it, features)[0])
                .collect(),
            changes: vec![0.2; features + EXTRAS],
        }
    }

    pub(super) fn fits(&self, features: usize) -> bool {
        is_finite(&self.values, features + EXTRAS) && is_finite(&self.changes, features + EXTRAS)
    }

    /// Takes one step against `slopes`, those of the negative log likelihood.
    pub(super) fn descend(&mut self, slopes: &[f64]) {
        let features = self.values.len() - EXTRAS;
        for (index, slope) in slopes.iter().enumerate() {
            let [mean, deviation, least, most] = prior(index, features);
            let (value, change) = (&mut self.values[index], &mut self.changes[index]);
            let is_up = slope + (*value - mean) / (deviation * deviation) < 0.0;
            let growth = if is_up == (*change > 0.0) { 1.3 } else { 0.5 };
            let size = (change.abs() * growth).clamp(0.03, 0.4 * deviation);
            *change = if is_up { size } else { -size };
            *value = (*value + *change).clamp(least, most);
        }
    }
}
