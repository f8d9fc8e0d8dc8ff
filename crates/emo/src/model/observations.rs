//! The values of one result in one scenario, and fitting a process to them.

use super::constants::*;
use super::data::{Data, Spread};
use crate::geometry::order::{extent, quantile};
use crate::study::sampling::{Misses, Tally, deviations};
use crate::surrogate::{Errors, GaussianProcess, Hyperparameters, Inputs, Measured, Series, Warp};

/// The values of one column: first those that are fitted, and then those that only check the fit.
pub(super) struct Observations {
    pub(super) features: Vec<f64>,
    pub(super) width: usize,
    pub(super) values: Vec<f64>,
    /// What is known of them if they are noisy. All are then fitted.
    pub(super) measured: Option<Measured>,
    pub(super) fitted: usize,
}

impl Observations {
    pub(super) fn new(data: &Data, column: usize, spread: &Spread, most: usize) -> Self {
        let tally = |&candidate: &usize| data.tally(candidate, column);
        let all = spread.order.iter().chain(&spread.others).map(tally);
        let penalty = penalty(&Vec::from_iter(
            all.filter(|it| it.count > 0).map(|it| it.mean),
        ));
        let is_sound = |it: &usize| tally(it).count > 0 && Some(tally(it).mean) != penalty;
        let mut designs = Vec::from_iter(spread.order.iter().copied().filter(is_sound));
        let fitted = designs.len();
        let is_noisy = data.is_noisy[column % data.results];
        designs.extend(
            spread
                .others
                .iter()
                .copied()
                .filter(|it| !is_noisy && is_sound(it)),
        );
        let tallies = Vec::from_iter(designs.iter().map(tally));
        let mut this = Self {
            features: data.places.of_each(&designs),
            width: data.places.width(),
            values: tallies.iter().map(|it| it.mean).collect(),
            measured: None,
            fitted,
        };
        if is_noisy && fitted >= FEWEST_DESIGNS {
            this.measured = this.noise(&tallies, most);
        }
        this
    }

    /// Few designs have repeats. So the noise is also told from the scatter around a first process, which takes it to be
    /// alike everywhere.
    fn noise(&self, tallies: &[Tally], most: usize) -> Option<Measured> {
        let process = self.fit(Some(origin(&self.values)), &mut None, most);
        let warp = process.warps().next()?;
        let smoothed = |(it, (miss, deviation)): (&Tally, (f64, f64))| {
            let (borrowed, count) = (
                (process.nugget() / deviation).powi(2).min(1.0),
                it.count as f64,
            );
            let expected = warp.undo(warp.apply(it.mean) - borrowed * miss);
            let root = libm::hypot(it.scatter, count.sqrt() * (it.mean - expected));
            (
                expected,
                Misses {
                    root,
                    freedom: count - 1.0 + borrowed,
                },
            )
        };
        let (expected, misses): (Vec<_>, Vec<_>) = tallies
            .iter()
            .zip(process.leave_one_out())
            .map(smoothed)
            .unzip();
        let deviations = deviations(&misses, &expected, &self.features)?;
        let of_mean = |(deviation, it): (&f64, &Tally)| deviation / (it.count as f64).sqrt();
        Some(Measured {
            errors: deviations.iter().zip(tallies).map(of_mean).collect(),
            expected,
        })
    }

    /// The value at this place under `warp`, and its standard error there.
    pub(super) fn warped(&self, at: usize, warp: Warp) -> (f64, f64) {
        let Some(Measured { errors, expected }) = &self.measured else {
            return (warp.apply(self.values[at]), 0.0);
        };
        let unit = warp.unit_at(expected[at]);
        (
            warp.apply(expected[at]) + (self.values[at] - expected[at]) / unit,
            errors[at] / unit,
        )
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
            let measured = self.measured.as_ref().map(|it| Measured {
                errors: it.errors[..count].to_vec(),
                expected: it.expected[..count].to_vec(),
            });
            [Series {
                values,
                origin,
                measured,
            }]
        };
        let errors = if self.measured.is_some() {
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

/// The one number that a simulator gives in place of a result, if it has any. Far values that differ from each other may
/// well be real, as those of another material are, so they stay.
fn penalty(values: &[f64]) -> Option<f64> {
    let largest = *values.iter().max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
    let others = values.iter().copied().filter(|&it| it != largest);
    let (low, high) = extent(others.clone());
    let times = if others.count() + 1 < values.len() {
        PENALTY.0
    } else {
        PENALTY.1
    };
    (low < high && largest.abs() > times * high.max(-low)).then_some(largest)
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
