//! The model of one result in one scenario.

use std::cmp::{Reverse, min_by};

use super::calibration::{Calibration, Miss};
use super::constants::*;
use super::data::{Data, Spread};
use crate::geometry::order::{extent, quantile};
use crate::geometry::scaling::outliers_above;
use crate::study::sampling::{Misses, Tally, deviations};
use crate::surrogate::{
    Errors, GaussianProcess, Hyperparameters, Inputs, Measured, Row, Series, WIDTH, Warp,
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
    /// For each design that it was fitted to, the squares of its miss and of the error that was expected of that.
    surprises: Vec<[f64; 2]>,
    least_error: f64,
    accuracy: f64,
    /// The sum of the sizes of its misses, in the result's own unit.
    missed: f64,
    /// How many designs that was found from.
    checked: usize,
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
    let mut order = Vec::from_iter((0..all.len()).filter(|&it| all[it].fitted >= FEWEST_DESIGNS));
    order.sort_by_key(|&it| Reverse(all[it].fitted));
    let mut regressions = Vec::from_iter(all.iter().map(|_| Regression::Constant(f64::NAN)));
    let [mut warped, mut straight] = [None, None];
    for scenario in order {
        let it = &all[scenario];
        if it.errors.is_none() && it.values.iter().all(|&value| value == it.values[0]) {
            regressions[scenario] = Regression::Constant(it.values[0]);
            continue;
        }
        let mut best = it.fit(Some(origin(&it.values[..it.fitted])), &mut warped, most);
        // Values that pile up at the origin, as those on a bound may, make a logarithm likely however badly it predicts.
        if it.errors.is_none() && best.warp.is_bent() {
            best = min_by(best, it.fit(None, &mut straight, most), |a, b| {
                a.missed.total_cmp(&b.missed)
            });
        }
        regressions[scenario] = Regression::Process(Box::new(best));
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

    /// With an `origin`, the values may be warped. It goes on from `tuned` hyperparameters, if there are any.
    fn fit(
        &self,
        origin: Option<f64>,
        tuned: &mut Option<Hyperparameters>,
        most: usize,
    ) -> Process {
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
        Process::new(
            GaussianProcess::fit(&inputs, &series(self.fitted), tuned, 0),
            self,
        )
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
    fn new(process: GaussianProcess, seen: &Observations) -> Self {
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
        let mut unseen = Vec::new();
        each_posterior(
            &process,
            &seen.features[seen.fitted * seen.width..],
            seen.width,
            |batch, _| unseen.extend_from_slice(batch),
        );
        let unseen = (seen.fitted..).zip(unseen).map(|(at, (mean, doubt))| Miss {
            size: warp.apply(seen.values[at]) - mean,
            doubt,
            noise: warped_error(at),
        });
        let misses = Vec::from_iter(left_out.chain(unseen));

        let warped = Vec::from_iter(seen.values.iter().map(|&it| warp.apply(it)));
        let mean = warped.iter().sum::<f64>() / warped.len() as f64;
        let squares = |of: &dyn Fn(usize) -> f64| {
            let less_noise = |(at, miss): (usize, &Miss)| of(at).powi(2) - miss.noise.powi(2);
            misses.iter().enumerate().map(less_noise).sum::<f64>()
        };
        let (missed, total) = (
            squares(&|at| misses[at].size),
            squares(&|at| warped[at] - mean),
        );
        let calibration = Calibration::new(&misses);
        let surprise = |it: &Miss| {
            [it.size, libm::hypot(calibration.error(it.doubt), it.noise)].map(|it| it * it)
        };
        Self {
            surprises: misses[..seen.fitted].iter().map(surprise).collect(),
            accuracy: if total > 0.0 {
                (1.0 - missed / total).clamp(0.0, 1.0)
            } else {
                0.0
            },
            missed: (0..misses.len())
                .map(|at| (warp.undo(warped[at] - misses[at].size) - seen.values[at]).abs())
                .sum(),
            checked: misses.len(),
            calibration,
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

/// Gives `take`, for up to 32 points at a time, each one's warped mean and the process's own deviation of that; and the `k` of the prediction.
fn each_posterior(
    process: &GaussianProcess,
    features: &[f64],
    width: usize,
    mut take: impl FnMut(&[(f64, f64)], &mut [Row]),
) {
    let mut k = Vec::new();
    for batch in features.chunks(WIDTH * width) {
        let it = &process.predict(batch, &mut k)[0];
        let of_lane = |lane: usize| {
            (
                it.mean.0[lane],
                libm::hypot(it.deviation.0[lane], process.nugget()),
            )
        };
        take(
            &Vec::from_iter((0..batch.len() / width).map(of_lane)),
            &mut k,
        );
    }
}

impl Regression {
    /// The share of the variance of unseen designs that it predicts, and how many designs that is of.
    pub(super) fn accuracy(&self) -> (f64, f64) {
        match self {
            Self::Constant(value) => (1.0, f64::from(!value.is_nan())),
            Self::Process(it) => (it.accuracy, it.checked as f64),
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
            surprises,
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
        let mut all = Vec::new();
        each_posterior(process, features, width, |batch, weights| {
            process.weights(weights);
            for (lane, &(mean, doubt)) in batch.iter().enumerate() {
                // The error grows where the designs that the mean rests on were missed by more than theirs.
                let [missed, expected] = [0, 1].map(|side| {
                    let weighted = weights.iter().zip(surprises);
                    weighted
                        .map(|(row, it)| row.0[lane].powi(2) * it[side])
                        .sum::<f64>()
                });
                let reach = 2.0 * calibration.error(doubt) * (missed / expected).sqrt().max(1.0);
                let error = warp.undo(mean + reach) / 4.0 - warp.undo(mean - reach) / 4.0;
                all.push((warp.undo(mean), error.max(*least_error)));
            }
        });
        all
    }
}
