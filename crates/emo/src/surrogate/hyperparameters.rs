//! A process's hyperparameters, and how they follow the data.

use serde::{Deserialize, Serialize};

use super::constants::*;
use crate::geometry::linear::is_finite;

/// The number of hyperparameters besides the length scales: the noise, and the trend's amplitudes.
pub(super) const OTHERS: usize = 1 + TREND_PRIORS.len();

/// They are tuned a step at a time by Rprop (Riedmiller and Braun, 1993), which uses only the
/// gradient's signs. Keep them from one fit to the next, and a step for each fit is enough.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Hyperparameters {
    /// The logarithms of each length scale, the noise, and the linear, quadratic and bowl amplitudes.
    pub(super) values: Vec<f64>,
    /// The last change to each.
    changes: Vec<f64>,
    #[serde(default)]
    is_noisy: bool,
}

fn priors(features: usize, is_noisy: bool) -> impl Iterator<Item = &'static Prior> {
    let noise = if is_noisy { &NOISY_PRIOR } else { &EXACT_PRIOR };
    let lengths = std::iter::repeat_n(&LENGTH_PRIOR, features);
    lengths.chain([noise]).chain(&TREND_PRIORS)
}

impl Hyperparameters {
    /// The priors' means, for points with this many features. Unless the values are known to be noisy,
    /// it takes much evidence to find that they are.
    pub(crate) fn new(features: usize, is_noisy: bool) -> Self {
        Self {
            values: priors(features, is_noisy).map(|it| it.mean).collect(),
            changes: vec![FIRST_CHANGE; features + OTHERS],
            is_noisy,
        }
    }

    /// Whether stored ones are usable with this many features.
    pub(crate) fn fits(&self, features: usize) -> bool {
        is_finite(&self.values, features + OTHERS) && is_finite(&self.changes, features + OTHERS)
    }

    /// Takes one step up the posterior, given the `gradient` of the negative log likelihood.
    pub(super) fn descend(&mut self, gradient: &[f64]) {
        for (index, prior) in priors(self.values.len() - OTHERS, self.is_noisy).enumerate() {
            let (value, change) = (&mut self.values[index], &mut self.changes[index]);
            let pull = (*value - prior.mean) / (prior.deviation * prior.deviation);
            let is_up = gradient[index] + pull < 0.0;
            let has_turned = is_up != (*change > 0.0);
            let size = change.abs()
                * if has_turned {
                    CHANGE_DECAY
                } else {
                    CHANGE_GROWTH
                };
            let size = size.clamp(LEAST_CHANGE, LARGEST_CHANGE * prior.deviation);
            *change = if is_up { size } else { -size };
            *value = (*value + *change).clamp(prior.limits.0, prior.limits.1);
        }
    }
}
