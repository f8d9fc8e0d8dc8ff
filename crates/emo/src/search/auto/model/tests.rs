//! The vector code against the textbook's formulas, at every vector level.

use fearless_simd::Level;

use super::gain::{Gain, add_log_chance};
use super::panel::{Row, WIDTH};
use super::process::{Forecast, Process};
use super::tuning::Tuning;
use crate::geometry::linear::{SmallCholesky, dot};
use crate::indicators::hypervolume;
use crate::lanes::levels;
use crate::random::Random;

const FEATURES: usize = 3;

fn normals(count: usize, random: &mut Random) -> Vec<f64> {
    (0..count).map(|_| random.normal()).collect()
}

fn some_tuning(random: &mut Random) -> Tuning {
    let mut tuning = Tuning::new(FEATURES);
    tuning.values = normals(tuning.values.len(), random)
        .iter()
        .map(|it| it / 2.0)
        .collect();
    tuning.values[FEATURES] = -5.0;
    tuning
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
fn centred(process: &Process, results: &[f64]) -> (Vec<f64>, f64) {
    let warped: Vec<f64> = results.iter().map(|&it| process.warp.apply(it)).collect();
    let mean = warped.iter().sum::<f64>() / warped.len() as f64;
    (warped.iter().map(|it| it - mean).collect(), mean)
}

fn columns(points: &[f64]) -> Vec<Row> {
    (0..FEATURES)
        .map(|at| Row(std::array::from_fn(|lane| points[lane * FEATURES + at])))
        .collect()
}

#[test]
fn a_forecast_is_the_textbooks_with_the_same_bits_at_every_level() {
    let mut random = Random::new(1);
    for (known, unknown) in [(2, 0), (31, 3), (32, 0), (70, 40)] {
        let (tuning, asked) = (
            some_tuning(&mut random),
            normals(WIDTH * FEATURES, &mut random),
        );
        let points = normals((known + unknown) * FEATURES, &mut random);
        let results: Vec<f64> = points
            .chunks(FEATURES)
            .take(known)
            .map(|it| (2.0 * it[0]).exp() + it[1])
            .collect();
        let fit = |level| Process::fit(level, &points, &results, Some(0.0), &tuning);
        let predict = |level| fit(level).predict(&columns(&asked), &mut Vec::new());
        let forecast = predict(Level::new());
        for level in levels() {
            let other = predict(level);
            assert_eq!(
                (other.mean, other.deviation),
                (forecast.mean, forecast.deviation)
            );
            assert_eq!(fit(level).slopes(), fit(Level::new()).slopes());
        }

        let (centred, mean) = centred(&fit(Level::new()), &results);
        let mut weights = centred.clone();
        factor(&points[..known * FEATURES], &tuning.values).solve(&mut weights);
        let (variance, all) = (
            dot(&weights, &centred) / known as f64,
            factor(&points, &tuning.values),
        );
        for (lane, point) in asked.chunks(FEATURES).enumerate() {
            let mut shared: Vec<f64> = points
                .chunks(FEATURES)
                .map(|it| covariance(it, point, &tuning.values))
                .collect();
            let expected = mean + dot(&weights, &shared);
            all.divide(&mut shared);
            let left = covariance(point, point, &tuning.values) - dot(&shared, &shared);
            assert!((forecast.mean.0[lane] - expected).abs() < 1e-4 * (1.0 + expected.abs()));
            assert!((forecast.deviation.0[lane] / (variance * left).sqrt() - 1.0).abs() < 1e-3);
        }
    }
}

#[test]
fn the_slopes_are_those_of_the_likelihood() {
    let mut random = Random::new(2);
    for count in [5, 45] {
        let (tuning, points) = (
            some_tuning(&mut random),
            normals(count * FEATURES, &mut random),
        );
        let results = normals(count, &mut random);
        let process = Process::fit(Level::new(), &points, &results, None, &tuning);
        let cost = |index: usize, change: f64| {
            let mut values = tuning.values.clone();
            values[index] += change;
            let (factor, mut white) = (factor(&points, &values), centred(&process, &results).0);
            factor.divide(&mut white);
            let diagonal = (0..count).map(|at| {
                let mut unit: Vec<f64> = (0..count).map(|it| f64::from(it == at)).collect();
                factor.multiply(&mut unit);
                unit[at].ln()
            });
            count as f64 / 2.0 * dot(&white, &white).ln() + diagonal.sum::<f64>()
        };
        for (index, slope) in process.slopes().into_iter().enumerate() {
            let expected = (cost(index, 1e-4) - cost(index, -1e-4)) / 2e-4;
            assert!(
                (slope - expected).abs() < 1e-3 * (1.0 + expected.abs()),
                "{index}: {slope} for {expected}"
            );
        }
    }
}

#[test]
fn copies_of_one_point_and_equal_results_give_a_finite_forecast() {
    let mut tuning = Tuning::new(FEATURES);
    tuning.values[FEATURES] = -19.0;
    for results in [vec![7.0; 50], normals(50, &mut Random::new(3))] {
        let process = Process::fit(
            Level::new(),
            &[0.5; 50 * FEATURES],
            &results,
            Some(7.0),
            &tuning,
        );
        let forecast = process.predict(&[Row::ZERO; FEATURES], &mut Vec::new());
        assert!(forecast.mean.0[0].is_finite() && forecast.deviation.0[0] > 0.0);
        assert!(process.slopes().iter().all(|it| it.is_finite()));
    }
}

#[test]
fn the_expected_gain_is_the_mean_gain_in_hypervolume_of_many_draws() {
    let mut random = Random::new(4);
    // Results a unit from the origin give the warp that changes nothing.
    let warp = Process::fit(
        Level::new(),
        &[0.0; FEATURES],
        &[1.0],
        None,
        &Tuning::new(FEATURES),
    )
    .warp;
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
        let forecast = |j| Forecast {
            mean: Row(std::array::from_fn(|lane| {
                means[lane * objectives + j] - 0.25
            })),
            deviation: Row([deviation; WIDTH]),
        };
        let forecasts: Vec<Forecast> = (0..objectives).map(forecast).collect();
        let merits = |level| {
            let (points, mut merits) = ([&front[..], &reference].concat(), Row::ZERO);
            Gain::new(level, &points, &vec![warp; objectives], &mut Random::new(1))
                .add_log(&forecasts, &mut merits);
            merits
        };
        let found = merits(Level::new());
        assert!(levels().into_iter().all(|level| merits(level) == found));

        let volume = |points: &[f64]| hypervolume(points, &reference).unwrap().value();
        let (before, draws) = (volume(&front), if deviation > 0.01 { 4000 } else { 1 });
        for (lane, found) in found.0.map(f64::exp).into_iter().enumerate().take(12) {
            let gain = |_| {
                let drawn = forecasts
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
    let forecast = Forecast {
        mean: Row(std::array::from_fn(|lane| lane as f64 / 2.0 - 5.0)),
        deviation: Row([2.0; WIDTH]),
    };
    for sign in [1.0, -1.0] {
        let mut merits = Row::ZERO;
        add_log_chance(Level::new(), &forecast, 1.0, sign, &mut merits);
        for (merit, mean) in merits.0.iter().zip(forecast.mean.0) {
            let expected = libm::erfc(sign * (mean - 1.0) / 2.0 / 2_f64.sqrt()) / 2.0;
            assert!((merit.exp() - expected).abs() < 0.005);
        }
        assert!(merits.0.is_sorted_by(|a, b| sign * a > sign * b));
    }
}
