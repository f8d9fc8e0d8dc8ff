//! The values of one result in one scenario, and fitting a process to them.

use super::constants::*;
use super::data::{Data, Spread};
use crate::geometry::order::{extent, quantile};
use crate::geometry::scaling::outliers_above;
use crate::study::sampling::{Misses, Tally, deviations};
use crate::surrogate::{Errors, GaussianProcess, Hyperparameters, Inputs, Measured, Series};

/// The values of one column: first those that are fitted, and then those that only check the fit.
pub(super) struct Observations {
    pub(super) features: Vec<f64>,
    pub(super) width: usize,
    pub(super) values: Vec<f64>,
    /// Their standard errors, if they are noisy.
    pub(super) errors: Option<Vec<f64>>,
    pub(super) fitted: usize,
}

impl Observations {
    pub(super) fn new(data: &Data, column: usize, spread: &Spread) -> Self {
        let tally = |&candidate: &usize| data.tally(candidate, column);
        let measured = Vec::from_iter(
            spread
                .order
                .iter()
                .map(tally)
                .filter(|it| it.count > 0)
                .map(|it| it.mean),
        );
        let (low, high) = without_penalties(&measured);
        let is_sound = |it: &usize| tally(it).count > 0 && (low..=high).contains(&tally(it).mean);
        let mut designs = Vec::from_iter(spread.order.iter().copied().filter(is_sound));
        let fitted = designs.len();
        designs.extend(spread.others.iter().copied().filter(is_sound));

        let (features, tallies) = (
            data.places.of_each(&designs),
            Vec::from_iter(designs.iter().map(tally)),
        );
        let values = Vec::from_iter(tallies.iter().map(|it| it.mean));
        let scatters = Vec::from_iter(tallies.iter().map(|it| Misses {
            root: it.scatter,
            freedom: it.count as f64 - 1.0,
        }));
        let is_noisy = data.is_noisy[column % data.results];
        let errors = is_noisy
            .then(|| deviations(&scatters, &values, &features))
            .flatten();
        let of_mean = |(deviation, it): (&f64, &Tally)| deviation / (it.count as f64).sqrt();
        Self {
            errors: errors.map(|it| it.iter().zip(&tallies).map(of_mean).collect()),
            width: data.places.width(),
            features,
            values,
            fitted,
        }
    }

    /// With an `origin`, the values may be warped. It goes on from `tuned` hyperparameters, if there are any.
    pub(super) fn fit(
        &self,
        origin: Option<f64>,
        tuned: &mut Option<Hyperparameters>,
        most: usize,
    ) -> GaussianProcess {
        let series = |count: usize| {
            let values = self.values[..count].to_vec();
            let measured = self.errors.as_ref().map(|errors| Measured {
                errors: errors[..count].to_vec(),
                expected: values.clone(),
            });
            [Series {
                values,
                origin,
                measured,
            }]
        };
        let errors = if self.errors.is_some() {
            Errors::Known
        } else {
            Errors::Unknown
        };
        tuned.take_if(|it| it.errors() != errors);
        let stages = &TUNING[usize::from(tuned.is_some())..];
        let tuned = tuned.get_or_insert_with(|| Hyperparameters::new(self.width, errors));
        // All stages have one centre and one radius, so that a length means the same in each.
        let inputs = Inputs::new(&self.features[..self.fitted * self.width], self.width);
        for &(share, steps) in stages {
            let count = self
                .fitted
                .min((share * most.max(TUNED_FOR_EACH_INPUT * self.width) as f64) as usize);
            GaussianProcess::fit(&inputs.first(count), &series(count), tuned, steps);
        }
        GaussianProcess::fit(&inputs, &series(self.fitted), tuned, 0)
    }
}

/// The range outside which a value is a simulator's penalty. The first `values` are the widest spread.
fn without_penalties(values: &[f64]) -> (f64, f64) {
    let (least, greatest) = extent(values.iter().copied());
    let witnesses = values.iter().take(PENALTY_WITNESSES.max(values.len() / 4));
    let end = |sign: f64| {
        let turned = Vec::from_iter(
            witnesses
                .clone()
                .chain([&least, &greatest])
                .map(|it| sign * it),
        );
        outliers_above(&turned).map(|it| sign * it)
    };
    let ends = values
        .first()
        .map_or((None, None), |_| (end(-1.0), end(1.0)));
    // A sound value may lie somewhat beyond those of the witnesses.
    let width = ends.1.unwrap_or(greatest) - ends.0.unwrap_or(least);
    (
        ends.0.map_or(f64::MIN, |it| it - width),
        ends.1.map_or(f64::MAX, |it| it + width),
    )
}

/// Where a warp is straight: at 0 for values of one sign, and otherwise at the end where they crowd.
pub(super) fn origin(values: &[f64]) -> f64 {
    let (low, high) = extent(values.iter().copied());
    let median = quantile(&mut values.to_vec(), 0.5).unwrap_or(0.0);
    match (low < 0.0 && high > 0.0, median - low < high - median) {
        (false, _) => 0.0,
        (true, true) => low,
        (true, false) => high,
    }
}
