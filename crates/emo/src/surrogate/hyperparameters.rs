//! A process's hyperparameters, and how they follow the data.

use serde::{Deserialize, Serialize};

use super::constants::*;
use crate::geometry::linear::is_finite;

/// The number of hyperparameters besides the length scales: the noise, and the trend's amplitudes.
pub(super) const OTHERS: usize = 1 + TREND_PRIORS.len();

/// What is known of the errors of a series' values.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) enum Errors {
    /// It takes much evidence to find that there are any.
    #[default]
    Unlikely,
    Unknown,
    /// The series is [measured](super::Measured).
    Known,
}

/// They are tuned a step at a time by Rprop (Riedmiller and Braun, 1993), which uses only the
/// gradient's signs. Keep them from one fit to the next, and a step for each fit is enough.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Hyperparameters {
    /// The logarithms of each length scale, the noise, and the linear, quadratic and bowl amplitudes; and
    /// if the errors are known, those of σ² and of the bend.
    pub(super) values: Vec<f64>,
    /// The last change to each.
    changes: Vec<f64>,
    #[serde(default)]
    errors: Errors,
}

fn priors(features: usize, errors: Errors) -> impl Iterator<Item = &'static Prior> {
    let (length, noise, trend) = match errors {
        Errors::Unlikely => (&LENGTH_PRIOR, &EXACT_PRIOR, &TREND_PRIORS),
        Errors::Unknown => (&LENGTH_PRIOR, &NOISY_PRIOR, &TREND_PRIORS),
        Errors::Known => (&MEASURED_LENGTH_PRIOR, &OWN_PRIOR, &MEASURED_TREND_PRIORS),
    };
    let of_link = (errors == Errors::Known).then_some([&AMPLITUDE_PRIOR, &BEND_PRIOR]);
    let of_kernel = std::iter::repeat_n(length, features)
        .chain([noise])
        .chain(trend);
    of_kernel.chain(of_link.into_iter().flatten())
}

impl Hyperparameters {
    /// The priors' means, for points with this many features.
    pub(crate) fn new(features: usize, errors: Errors) -> Self {
        let values = Vec::from_iter(priors(features, errors).map(|it| it.mean));
        Self {
            changes: vec![FIRST_CHANGE; values.len()],
            values,
            errors,
        }
    }

    pub(crate) fn errors(&self) -> Errors {
        self.errors
    }

    /// Whether stored ones are usable with this many features.
    pub(crate) fn fits(&self, features: usize) -> bool {
        let count = priors(features, self.errors).count();
        is_finite(&self.values, count) && is_finite(&self.changes, count)
    }

    /// Those of the kernel, and those of the link if there is one.
    pub(super) fn parts(&self) -> (&[f64], Option<[f64; 2]>) {
        match self.values.split_last_chunk() {
            Some((rest, &of_link)) if self.errors == Errors::Known => (rest, Some(of_link)),
            _ => (&self.values, None),
        }
    }

    /// Takes one step up the posterior, given the `gradient` of the negative log likelihood.
    pub(super) fn descend(&mut self, gradient: &[f64]) {
        for (index, prior) in priors(self.parts().0.len() - OTHERS, self.errors).enumerate() {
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
