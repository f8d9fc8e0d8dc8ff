//! What a greedy search would miss.

use emo::{Constraint, Variable};

use super::*;

/// The least `height` in 400 evaluations of a front that is a line, raised by that.
fn least_height(size: usize, seed: u64, height: impl Fn(&[f64]) -> f64) -> f64 {
    let mut optimizer = Optimizer::new(unit_box(1 + size, 2), auto(400).seed(seed)).unwrap();
    let points = drive(&mut optimizer, 1, |x| {
        vec![x[0] + height(&x[1..]), 1.0 - x[0] + height(&x[1..])]
    });
    let heights = points.iter().map(|it| height(&it[1..]));
    heights.fold(f64::MAX, f64::min)
}

fn squared_distance(x: &[f64], to: f64) -> f64 {
    x.iter().map(|it| (it - to) * (it - to)).sum()
}

#[test]
fn a_small_deep_basin_is_found_beside_a_broad_shallow_one() {
    // It is better than the broad one's floor on 2% of the box.
    let height = |x: &[f64]| {
        let well = libm::exp(-25.0 * squared_distance(x, 0.2));
        (0.2 + 0.2 * squared_distance(x, 0.8)) * (1.0 - well)
    };
    let found = (1..=6).filter(|&seed| least_height(3, seed, height) < 0.01);
    assert!(found.count() >= 5);
}

#[test]
fn a_better_step_of_one_real_among_many_is_found() {
    // The first 2% of one range stand for a better part. All else points away from them.
    let height = |x: &[f64]| {
        let part = if x[0] < 0.02 { 0.0 } else { 0.3 - 0.1 * x[0] };
        part + squared_distance(&x[1..], 0.7)
    };
    let found = (1..=4).filter(|&seed| least_height(12, seed, height) < 0.1);
    assert!(found.count() >= 3);
}

#[test]
fn while_all_results_tie_it_fills_the_space() {
    let variables = (0..5).map(|at| Variable::real(format!("x{at}"), 0.0, 1.0));
    let objectives = unit_box(1, 2).objectives().to_vec();
    let problem =
        Problem::new(variables, objectives, [Constraint::at_least("passes", 1.0)]).unwrap();
    // 4% of the box passes.
    let passes = |x: &[f64]| f64::from(x[1] < 0.2 && x[3] > 0.8);
    for model in [true, false] {
        let misses = (1..=20).filter(|&seed| {
            let settings = auto(100).seed(seed).model(model);
            solved(&problem, settings, |x| vec![x[0], 1.0 - x[0], passes(x)])
                .archive()
                .is_empty()
        });
        assert!(misses.count() <= 1);
    }
}

#[test]
fn fifty_evaluations_find_a_front_whose_ends_lie_on_bounds_and_all_else_between_them() {
    let quarter_circle = |x: &[f64]| {
        let (radius, angle) = (
            1.0 + squared_distance(&x[1..], 0.4),
            x[0] * std::f64::consts::FRAC_PI_2,
        );
        vec![radius * libm::cos(angle), radius * libm::sin(angle)]
    };
    let volume = |seed| {
        archive_volume(
            &solved(&unit_box(6, 2), auto(50).seed(seed), quarter_circle),
            &[1.1, 1.1],
        )
    };
    // The whole front has 0.425.
    let mean = (1..=8).map(volume).sum::<f64>() / 8.0;
    assert!(mean > 0.27, "{mean}");
}

#[test]
fn no_two_points_differ_only_by_rounding() {
    let problem = Problem::real(&[(0.1, 700.0)], 1).unwrap();
    for (settings, least) in [
        (auto(30).workers(3), 1e-9),
        (auto(3000).model(false), 1e-14),
    ] {
        for best in [700.0, 333.3] {
            let mut optimizer =
                Optimizer::new(problem.clone(), settings.clone().noise(false)).unwrap();
            let mut values = drive(&mut optimizer, 3, |x| vec![(x[0] - best).abs()]).concat();
            values.sort_by(f64::total_cmp);
            assert!(
                values.windows(2).all(|it| it[1] - it[0] > least * it[1]),
                "{best}, {least}"
            );
        }
    }
}

#[test]
fn a_starting_point_is_not_paid_for_again_with_its_last_bits_rounded() {
    let best = 100.0 / 3.0;
    let problem = Problem::real(&[(0.1, 700.0)], 1).unwrap();
    let mut optimizer = Optimizer::new(problem, auto(60)).unwrap();
    optimizer.start_from(&[best], Some(&[0.0])).unwrap();
    let values = drive(&mut optimizer, 1, |x| vec![(x[0] - best).powi(2)]).concat();
    assert!(values.iter().all(|it| (it - best).abs() > 1e-11));
}
