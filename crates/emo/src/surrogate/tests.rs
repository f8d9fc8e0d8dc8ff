//! The process in use, and its vector code against the textbook's formulas at every vector level.

use super::acquisition::add_log_chance;
use super::improvement::ExpectedImprovement;
use super::*;
use crate::geometry::linear::{SmallCholesky, dot};
use crate::geometry::undominated::Boxes;
use crate::indicators::hypervolume;
use crate::lanes::levels;
use crate::random::Random;

#[test]
fn a_process_alone_predicts_a_function_and_knows_where_it_cannot() {
    let function = |x: &[f64]| 500.0 + 20.0 * (x[0] / 3.0).sin() + x[0] * x[1] / 10.0;
    let mut random = Random::new(1);
    let mut draw = |count| Vec::from_iter((0..2 * count).map(|_| 10.0 + 10.0 * random.uniform()));
    let (points, unseen) = (draw(40), draw(100));
    let values: Vec<f64> = points.chunks(2).map(function).collect();

    let (inputs, mut hyperparameters) = (Inputs::new(&points, 2), Hyperparameters::new(2));
    let process = GaussianProcess::fit(&inputs, &values, None, &mut hyperparameters, 20);
    let estimates = process.predict(&unseen);

    // The values span about 50.
    let mut covered = 0;
    for (point, (value, error)) in unseen.chunks(2).zip(estimates) {
        let miss = (value - function(point)).abs();
        assert!(miss < 0.5 && error < 0.5, "{miss}, {error}");
        covered += usize::from(miss < 2.0 * error);
    }
    assert!(covered >= 85, "{covered}");
    assert!(process.predict(&[40.0, 40.0])[0].1 > 5.0);
}

#[test]
fn values_that_span_decades_are_predicted_in_their_own_unit() {
    let points: Vec<f64> = (0..15).map(f64::from).collect();
    let values: Vec<f64> = points.iter().map(|it| it.exp()).collect();
    let (inputs, mut theta) = (Inputs::new(&points, 1), Hyperparameters::new(1));
    let process = GaussianProcess::fit(&inputs, &values, Some(0.0), &mut theta, 20);
    let estimates = process.predict(&[4.5, 12.5]);
    for (&(value, error), truth) in estimates.iter().zip([4.5, 12.5].map(f64::exp)) {
        let miss = (value - truth).abs();
        assert!(
            miss < 0.01 * truth && error < 0.05 * truth,
            "{value} ± {error}"
        );
        assert!(miss < 3.0 * error, "{value} ± {error}");
    }
}

const FEATURES: usize = 3;

fn normals(count: usize, random: &mut Random) -> Vec<f64> {
    (0..count).map(|_| random.normal()).collect()
}

fn some_hyperparameters(random: &mut Random) -> Hyperparameters {
    let mut theta = Hyperparameters::new(FEATURES);
    theta.values = normals(theta.values.len(), random)
        .iter()
        .map(|it| it / 2.0)
        .collect();
    theta.values[FEATURES] = -5.0;
    theta
}

fn covariance(a: &[f64], b: &[f64], values: &[f64]) -> f64 {
    let scaled = |point: &[f64]| -> Vec<f64> {
        point
            .iter()
            .zip(values)
            .map(|(it, length)| it / length.exp())
            .collect()
    };
    let (a, b, unit) = (scaled(a), scaled(b), scaled(&[1.0; FEATURES]));
    let typical = dot(&unit, &unit) / FEATURES as f64;
    let r = (5.0
        * a.iter()
            .zip(&b)
            .map(|(a, b)| (a - b) * (a - b))
            .sum::<f64>())
    .sqrt();
    let (d, p, q) = (
        dot(&a, &b) / typical,
        dot(&a, &a) / typical,
        dot(&b, &b) / typical,
    );
    let [linear, quadratic, bowl] = [1, 2, 3].map(|at| values[FEATURES + at].exp());
    (1.0 + r + r * r / 3.0) * (-r).exp()
        + 1.0
        + linear * (1.0 + d)
        + quadratic * (1.0 + d * d)
        + bowl * (1.0 + p * q)
}

fn factor(points: &[f64], values: &[f64]) -> SmallCholesky {
    let points: Vec<&[f64]> = points.chunks(FEATURES).collect();
    let entry = |at: usize| {
        let (i, j) = (at / points.len(), at % points.len());
        covariance(points[i], points[j], values) + f64::from(i == j) * values[FEATURES].exp()
    };
    SmallCholesky::new(
        points.len(),
        (0..points.len() * points.len()).map(entry).collect(),
    )
}

/// The results as `process` sees them, less their mean; and that mean.
fn centred(process: &GaussianProcess, results: &[f64]) -> (Vec<f64>, f64) {
    let warped: Vec<f64> = results.iter().map(|&it| process.warp.apply(it)).collect();
    let mean = warped.iter().sum::<f64>() / warped.len() as f64;
    (warped.iter().map(|it| it - mean).collect(), mean)
}

#[test]
fn a_prediction_is_the_textbooks_with_the_same_bits_at_every_level() {
    let mut random = Random::new(1);
    for (known, unknown) in [(2, 0), (31, 3), (32, 0), (70, 40)] {
        let (theta, asked) = (
            some_hyperparameters(&mut random),
            normals(WIDTH * FEATURES, &mut random),
        );
        let raw = normals((known + unknown) * FEATURES, &mut random);
        let (inputs, asked) = (
            Inputs::new(&raw, FEATURES),
            panel::of_columns(&asked, FEATURES),
        );
        let points = inputs.points();
        let results: Vec<f64> = points
            .chunks(FEATURES)
            .take(known)
            .map(|it| (2.0 * it[0]).exp() + it[1])
            .collect();
        let fit = |level| GaussianProcess::new(level, &inputs, &results, Some(0.0), &theta);
        let predict = |level| fit(level).predict_warped(&asked, &mut Vec::new());
        let prediction = predict(Level::new());
        for level in levels() {
            let other = predict(level);
            assert_eq!(
                (other.mean, other.deviation),
                (prediction.mean, prediction.deviation)
            );
            assert_eq!(fit(level).gradient(), fit(Level::new()).gradient());
        }

        let (centred, mean) = centred(&fit(Level::new()), &results);
        let mut weights = centred.clone();
        factor(&points[..known * FEATURES], &theta.values).solve(&mut weights);
        let (variance, all) = (
            dot(&weights, &centred) / known as f64,
            factor(points, &theta.values),
        );
        let asked = inputs.standardize(&asked);
        for lane in 0..WIDTH {
            let point = &Vec::from_iter(asked.iter().map(|row| row.0[lane]));
            let mut shared: Vec<f64> = points
                .chunks(FEATURES)
                .map(|it| covariance(it, point, &theta.values))
                .collect();
            let expected = mean + dot(&weights, &shared);
            all.divide(&mut shared);
            let left = covariance(point, point, &theta.values) - dot(&shared, &shared);
            assert!((prediction.mean.0[lane] - expected).abs() < 1e-4 * (1.0 + expected.abs()));
            assert!((prediction.deviation.0[lane] / (variance * left).sqrt() - 1.0).abs() < 1e-3);
        }
    }
}

#[test]
fn the_gradient_is_that_of_the_likelihood() {
    let mut random = Random::new(2);
    for count in [5, 45] {
        let (theta, points) = (
            some_hyperparameters(&mut random),
            normals(count * FEATURES, &mut random),
        );
        let results = normals(count, &mut random);
        let inputs = Inputs::new(&points, FEATURES);
        let process = GaussianProcess::new(Level::new(), &inputs, &results, None, &theta);
        let cost = |index: usize, change: f64| {
            let mut values = theta.values.clone();
            values[index] += change;
            let (factor, mut white) = (
                factor(inputs.points(), &values),
                centred(&process, &results).0,
            );
            factor.divide(&mut white);
            let diagonal = (0..count).map(|at| {
                let mut unit: Vec<f64> = (0..count).map(|it| f64::from(it == at)).collect();
                factor.multiply(&mut unit);
                unit[at].ln()
            });
            count as f64 / 2.0 * dot(&white, &white).ln() + diagonal.sum::<f64>()
        };
        for (index, slope) in process.gradient().into_iter().enumerate() {
            let expected = (cost(index, 1e-4) - cost(index, -1e-4)) / 2e-4;
            assert!(
                (slope - expected).abs() < 1e-3 * (1.0 + expected.abs()),
                "{index}: {slope} for {expected}"
            );
        }
    }
}

#[test]
fn copies_of_one_point_and_equal_results_give_a_finite_prediction() {
    let mut theta = Hyperparameters::new(FEATURES);
    theta.values[FEATURES] = -19.0;
    for results in [vec![7.0; 50], normals(50, &mut Random::new(3))] {
        let inputs = Inputs::new(&[0.5; 50 * FEATURES], FEATURES);
        let process = GaussianProcess::fit(&inputs, &results, Some(7.0), &mut theta, 0);
        let (value, error) = process.predict(&[0.0; FEATURES])[0];
        assert!(value.is_finite() && error > 0.0);
        assert!(process.gradient().iter().all(|it| it.is_finite()));
    }
}

#[test]
fn the_expected_gain_is_the_mean_gain_in_hypervolume_of_many_draws() {
    let mut random = Random::new(4);
    // Results a unit from the origin give the warp that changes nothing.
    let warp = warp::candidates(Level::new(), &[1.0], None, &mut [Row::ZERO])[0].warp;
    for (objectives, deviation) in [
        (1, 0.2),
        (2, 1e-9),
        (2, 0.2),
        (3, 1e-9),
        (3, 0.2),
        (5, 1e-9),
    ] {
        let mut draw = |count| -> Vec<f64> {
            (0..count)
                .map(|_| (random.uniform() * 10.0).round() / 10.0)
                .collect()
        };
        let (front, means, reference) = (
            draw(12 * objectives),
            draw(WIDTH * objectives),
            vec![1.2; objectives],
        );
        let prediction = |j| Prediction {
            mean: Row(std::array::from_fn(|lane| {
                means[lane * objectives + j] - 0.25
            })),
            deviation: Row([deviation; WIDTH]),
        };
        let predictions: Vec<Prediction> = (0..objectives).map(prediction).collect();
        let merits = |level| {
            let boxes = Boxes::around(&front, &reference, &mut Random::new(1));
            ExpectedImprovement::new(level, boxes, &vec![warp; objectives]).log(&predictions)
        };
        let found = merits(Level::new());
        assert!(levels().into_iter().all(|level| merits(level) == found));

        let volume = |points: &[f64]| hypervolume(points, &reference).unwrap().value();
        let (before, draws) = (volume(&front), if deviation > 0.01 { 4000 } else { 1 });
        for (lane, found) in found.0.map(f64::exp).into_iter().enumerate().take(12) {
            let gain = |_| {
                let drawn = predictions
                    .iter()
                    .map(|it| it.mean.0[lane] + deviation * random.normal());
                volume(&front.iter().copied().chain(drawn).collect::<Vec<_>>()) - before
            };
            let expected = (0..draws).map(gain).sum::<f64>() / f64::from(draws);
            let allowed = if draws > 1 {
                0.1 * expected + 0.004
            } else {
                1e-6
            };
            // Beyond three objectives the boxes overlap, and only have to lie in the free region.
            assert!(
                objectives > 3 || (found - expected).abs() < allowed,
                "{objectives}: {found} for {expected}"
            );
            assert!(draws > 1 || expected > 1e-6 || found < 1e-6);
            assert!(expected < 0.05 || found > 0.01);
        }
    }
}

#[test]
fn the_chance_to_meet_a_limit_is_the_normal_distributions() {
    let prediction = Prediction {
        mean: Row(std::array::from_fn(|lane| lane as f64 / 2.0 - 5.0)),
        deviation: Row([2.0; WIDTH]),
    };
    for sign in [1.0, -1.0] {
        let mut merits = Row::ZERO;
        add_log_chance(Level::new(), &prediction, (1.0, sign), &mut merits);
        for (merit, mean) in merits.0.iter().zip(prediction.mean.0) {
            let expected = libm::erfc(sign * (mean - 1.0) / 2.0 / 2_f64.sqrt()) / 2.0;
            assert!((merit.exp() - expected).abs() < 0.005);
        }
        assert!(merits.0.is_sorted_by(|a, b| sign * a > sign * b));
    }
}
