//! The model of one result in one scenario.

use super::calibration::{Calibration, Miss};
use super::constants::*;
use super::data::{Data, Spread};
use crate::geometry::order::{extent, quantile};
use crate::geometry::scaling::outliers_above;
use crate::study::sampling::{Misses, Tally, deviations};
use crate::surrogate::{
    Errors, GaussianProcess, Hyperparameters, Inputs, Measured, Series, WIDTH, Warp,
};

pub(super) enum Regression {
    /// The one value that all evaluations have, or NaN if they are too few.
    Constant(f64),
    Process(Box<Process>),
}

pub(super) struct Process {
    process: GaussianProcess,
    warp: Warp,
    calibration: Calibration,
    least_error: f64,
    fit: Fit,
}

/// Sums of squares over the evaluations that a process has not seen, less what their noise accounts for.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    missed: f64,
    total: f64,
}

impl Fit {
    pub(super) fn joined(self, other: Self) -> Self {
        Self {
            missed: self.missed + other.missed,
            total: self.total + other.total,
        }
    }

    pub(super) fn accuracy(self) -> f64 {
        match self.total > 0.0 {
            true => (1.0 - self.missed / self.total).clamp(0.0, 1.0),
            false => f64::from(self.total == 0.0 && self.missed == 0.0),
        }
    }
}

/// The values of one column: first those that are fitted, and then those that only check the fit.
struct Observations {
    features: Vec<f64>,
    width: usize,
    values: Vec<f64>,
    /// Their standard errors, if they are noisy.
    errors: Option<Vec<f64>>,
    fitted: usize,
}

/// The scenarios share one tuning, since a result has much the same shape in each. `most` designs are fitted.
pub(super) fn in_each_scenario(
    data: &Data,
    result: usize,
    spreads: &[Spread],
    most: usize,
) -> Vec<Regression> {
    let observed =
        |(scenario, spread)| Observations::new(data, scenario * data.results + result, spread);
    let all = Vec::from_iter(spreads.iter().enumerate().map(observed));
    let mut tuned: Vec<Hyperparameters> = Vec::new();
    let mut order = Vec::from_iter(0..all.len());
    order.sort_by_key(|&it| std::cmp::Reverse(all[it].fitted));
    let mut regressions = Vec::from_iter(all.iter().map(|_| Regression::Constant(f64::NAN)));
    for scenario in order
        .into_iter()
        .filter(|&it| all[it].fitted >= FEWEST_DESIGNS)
    {
        let it = &all[scenario];
        if it.errors.is_none() && it.values.iter().all(|&value| value == it.values[0]) {
            regressions[scenario] = Regression::Constant(it.values[0]);
            continue;
        }
        let errors = it
            .errors
            .as_ref()
            .map_or(Errors::Unknown, |_| Errors::Known);
        let earlier = tuned.iter().find(|it| it.errors() == errors).cloned();
        let stages = &TUNING[usize::from(earlier.is_some())..];
        let mut hyperparameters = earlier.unwrap_or_else(|| Hyperparameters::new(it.width, errors));
        // All stages have one centre and one radius, so that a length means the same in each.
        let inputs = Inputs::new(&it.features[..it.fitted * it.width], it.width);
        for &(share, steps) in stages {
            let count = it.fitted.min((share * most as f64) as usize);
            GaussianProcess::fit(
                &inputs.first(count),
                &it.series(count),
                &mut hyperparameters,
                steps,
            );
        }
        let process = GaussianProcess::fit(&inputs, &it.series(it.fitted), &mut hyperparameters, 0);
        regressions[scenario] =
            Regression::Process(Box::new(Process::new(process, it, data.is_log[result])));
        tuned.push(hyperparameters);
    }
    regressions
}

impl Observations {
    fn new(data: &Data, column: usize, spread: &Spread) -> Self {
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
            data.features_of(&designs),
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
            width: data.width,
            features,
            values,
            fitted,
        }
    }

    fn series(&self, count: usize) -> [Series; 1] {
        let values = self.values[..count].to_vec();
        let measured = self.errors.as_ref().map(|errors| Measured {
            errors: errors[..count].to_vec(),
            expected: values.clone(),
        });
        [Series {
            origin: Some(origin(&self.values[..self.fitted])),
            values,
            measured,
        }]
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
fn origin(values: &[f64]) -> f64 {
    let (low, high) = extent(values.iter().copied());
    let median = quantile(&mut values.to_vec(), 0.5).unwrap_or(0.0);
    match (low < 0.0 && high > 0.0, median - low < high - median) {
        (false, _) => 0.0,
        (true, true) => low,
        (true, false) => high,
    }
}

impl Process {
    fn new(process: GaussianProcess, seen: &Observations, is_log: bool) -> Self {
        let warp = process.warps().next().unwrap_or(Warp::NONE);
        let error = |at: usize| seen.errors.as_ref().map_or(0.0, |it| it[at]);
        let warped_error = |at: usize| error(at) / warp.unit_at(seen.values[at]);
        let left_out = process
            .leave_one_out()
            .enumerate()
            .map(|(at, (miss, deviation))| Miss {
                size: miss,
                doubt: (deviation.powi(2) - warped_error(at).powi(2))
                    .max(0.0)
                    .sqrt(),
                noise: warped_error(at),
            });
        let unseen = posterior(
            &process,
            &seen.features[seen.fitted * seen.width..],
            seen.width,
        );
        let unseen = (seen.fitted..).zip(unseen).map(|(at, (mean, doubt))| Miss {
            size: warp.apply(seen.values[at]) - mean,
            doubt,
            noise: warped_error(at),
        });
        let misses = Vec::from_iter(left_out.chain(unseen));

        let scaled = |value: f64| {
            if is_log {
                libm::log(value.max(f64::MIN_POSITIVE))
            } else {
                value
            }
        };
        let mean = seen
            .values
            .iter()
            .map(|&it| scaled(it) / misses.len() as f64)
            .sum::<f64>();
        let squares = |(at, (miss, &value)): (usize, (&Miss, &f64))| {
            let predicted = warp.undo(warp.apply(value) - miss.size);
            let noise = (scaled(value + error(at)) - scaled(value)).powi(2);
            Fit {
                missed: (scaled(value) - scaled(predicted)).powi(2) - noise,
                total: (scaled(value) - mean).powi(2) - noise,
            }
        };
        let none = Fit {
            missed: 0.0,
            total: 0.0,
        };
        Self {
            fit: misses
                .iter()
                .zip(&seen.values)
                .enumerate()
                .map(squares)
                .fold(none, Fit::joined),
            calibration: Calibration::new(misses),
            least_error: ROUNDING
                * quantile(
                    &mut Vec::from_iter(seen.values.iter().map(|it| it.abs())),
                    0.5,
                )
                .unwrap_or(0.0),
            process,
            warp,
        }
    }
}

/// The warped mean at each point, and the process's own deviation of that.
fn posterior(process: &GaussianProcess, features: &[f64], width: usize) -> Vec<(f64, f64)> {
    let (mut all, mut scratch) = (Vec::new(), Vec::new());
    for batch in features.chunks(WIDTH * width) {
        let it = &process.predict(batch, &mut scratch)[0];
        let of_lane = |lane: usize| {
            (
                it.mean.0[lane],
                libm::hypot(it.deviation.0[lane], process.nugget()),
            )
        };
        all.extend((0..batch.len() / width).map(of_lane));
    }
    all
}

impl Regression {
    pub(super) fn fit(&self) -> Fit {
        match self {
            Self::Constant(value) => Fit {
                missed: f64::from(value.is_nan()),
                total: 0.0,
            },
            Self::Process(it) => it.fit,
        }
    }

    /// The value and its error at each of the points that have these flat `features`.
    pub(super) fn predict(
        &self,
        features: &[f64],
        width: usize,
        with_errors: bool,
    ) -> Vec<(f64, f64)> {
        let Process {
            process,
            warp,
            calibration,
            least_error,
            ..
        } = match self {
            // The error is 0, or NaN.
            &Self::Constant(value) => {
                return vec![(value, 0.0 * value.abs()); features.len() / width];
            }
            Self::Process(process) => &**process,
        };
        if !with_errors {
            let mut scratch = Vec::new();
            let means = |batch: &[f64]| {
                process
                    .mean(batch, &mut scratch)
                    .0
                    .into_iter()
                    .take(batch.len() / width)
            };
            return features
                .chunks(WIDTH * width)
                .flat_map(means)
                .map(|it| (warp.undo(it), 0.0))
                .collect();
        }
        let unwarped = |(mean, doubt): (f64, f64)| {
            let reach = 2.0 * calibration.error(doubt);
            let error = warp.undo(mean + reach) / 4.0 - warp.undo(mean - reach) / 4.0;
            (warp.undo(mean), error.max(*least_error))
        };
        posterior(process, features, width)
            .into_iter()
            .map(unwarped)
            .collect()
    }
}
