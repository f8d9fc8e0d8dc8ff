//! Functions as simulators give them: failing, penalized, noisy, flat, and in any units.

use emo::{Objective, StopReason, Variable};

use super::*;
use crate::setups::saved_fields;

fn points(evaluations: u64, function: impl FnMut(&[f64]) -> Vec<f64>) -> Vec<Vec<f64>> {
    drive(
        &mut Optimizer::new(unit_box(4, 2), auto(evaluations)).unwrap(),
        1,
        function,
    )
}

#[test]
fn units_that_convert_exactly_change_no_point() {
    let expected = points(80, two_bowls);
    let (tiny, huge) = (2_f64.powi(-60), 2_f64.powi(50));
    let variables = [tiny, huge, 1.0, tiny]
        .into_iter()
        .zip(0..)
        .map(|(max, at)| Variable::real(format!("x{at}"), 0.0, max));
    let problem = Problem::new(
        variables,
        [Objective::minimize("a"), Objective::maximize("b")],
        [],
    )
    .unwrap();
    let shares = |x: &[f64]| vec![x[0] / tiny, x[1] / huge, x[2], x[3] / tiny];
    let found = drive(&mut Optimizer::new(problem, auto(80)).unwrap(), 1, |x| {
        let f = two_bowls(&shares(x));
        vec![f[0] * tiny, -f[1] * huge]
    });
    assert_eq!(
        found.iter().map(|it| shares(it)).collect::<Vec<_>>(),
        expected
    );
}

#[test]
fn a_constant_objective_does_not_hide_the_other() {
    let points = points(60, |x| vec![3.0, two_bowls(x)[1]]);
    assert!(points.iter().any(|it| two_bowls(it)[1] < 1e-3));
}

#[test]
fn extreme_and_constant_results_give_valid_points_that_differ_but_for_one_repeat() {
    let problem =
        Problem::real(&[(-8e307, 8e307), (0.0, 1e-310), (2.0, 2.0), (0.0, 1.0)], 2).unwrap();
    type Function = fn(&[f64]) -> Vec<f64>;
    let functions: [Function; 4] = [
        |_| vec![0.0, -0.0],
        |x| vec![x[0] * 2.0, -x[0] * 2.0],
        |x| vec![x[1], if x[3] > 0.5 { f64::MAX } else { f64::MIN }],
        |x| vec![1.0 / (x[3] - 0.3), (700.0 * x[3]).exp()],
    ];
    for function in functions {
        for settings in [auto(80), auto(3000).model(false)] {
            let mut optimizer = Optimizer::new(problem.clone(), settings).unwrap();
            let mut points = drive(&mut optimizer, 3, function);
            assert!(points.iter().all(|it| problem.check(it).is_ok()));
            points.sort_by(|a, b| a.partial_cmp(b).unwrap());
            let repeats = points.windows(2).filter(|it| it[0] == it[1]);
            assert_eq!(repeats.count(), 1);
            assert_eq!(
                crate::setups::restored(&optimizer).evaluations(),
                points.len() as u64
            );
        }
    }
}

#[test]
fn a_tiny_space_is_tried_once_through_with_one_repeat() {
    let variables = [
        Variable::integer("n", 0, 4),
        Variable::boolean("b"),
        Variable::permutation("p", 3),
    ];
    let problem = Problem::new(variables, ["a", "c"].map(Objective::minimize), []).unwrap();
    let optimizer = solved(&problem, auto(1000), |x| vec![x[0] + x[2], x[1] - x[0]]);
    assert_eq!(
        (optimizer.evaluations(), optimizer.stop_reason()),
        (61, Some(StopReason::Exhausted))
    );
}

#[test]
fn bounds_a_million_times_too_wide_are_narrowed_down() {
    let problem = Problem::real(&[(-1e6, 2e6); 3], 2).unwrap();
    let function = |x: &[f64]| {
        [0.0, 1.0]
            .map(|to| x.iter().map(|it| (it - to) * (it - to)).sum())
            .into()
    };
    let optimizer = solved(&problem, auto(25_000).model(false), function);
    let front = optimizer.front();
    assert!(
        front
            .iter()
            .flat_map(|it| it.objectives())
            .all(|&it| it < 3.05)
    );
    assert!(archive_volume(&optimizer, &[3.0, 3.0]) > 7.49);
}

#[test]
fn it_learns_to_stay_out_of_where_evaluations_fail_or_are_penalized() {
    // The bad half of the box cuts the front, so the objectives keep pointing into it.
    let is_bad = |x: &[f64]| x[0] + 0.5 * x[1] < 0.75;
    // What is left of the front that the function would have without it.
    let reachable: Vec<_> = (0..=100)
        .map(|at| vec![0.325 + 0.00125 * f64::from(at), 0.85, 0.85, 0.85])
        .collect();
    for bad in [[f64::NAN; 2], [1e10; 2], [1e10, 0.0]] {
        let points = points(200, |x| if is_bad(x) { bad.into() } else { two_bowls(x) });
        let lost = points[100..].iter().filter(|it| is_bad(it)).count();
        let sound: Vec<_> = points.into_iter().filter(|it| !is_bad(it)).collect();
        assert!(
            lost <= 25 && gap(&sound) < gap(&reachable) + 0.03,
            "{bad:?}: {lost}, {}",
            gap(&sound)
        );
    }
}

#[test]
fn under_a_fifth_fail_when_the_optimum_lies_where_the_function_does() {
    let (mut failed, mut volume) = (0, 0.0);
    for seed in 1..=4 {
        let optimizer = solved(&unit_box(4, 2), auto(200).seed(seed), |x| {
            let off: f64 = x[1..].iter().map(|it| (it - 0.7) * (it - 0.7)).sum();
            let fails = x[1..].iter().sum::<f64>() > 1.8;
            failed += usize::from(fails);
            vec![if fails { f64::NAN } else { x[0] + off }, 1.0 - x[0] + off]
        });
        volume += archive_volume(&optimizer, &[1.1, 1.1]) / 4.0;
    }
    // The best that can be reached is 0.645.
    assert!(failed < 4 * 40 && volume > 0.59, "{failed}, {volume}");
}

#[test]
fn failures_by_chance_cost_little_more_than_themselves() {
    // Two in five, by a linear congruential generator.
    let is_unlucky = |state: &mut u64| {
        *state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (*state >> 33) % 5 < 2
    };
    let ratio = |seed: u64| {
        let (mut random, mut sound) = (seed, Vec::new());
        points(150, |x| match is_unlucky(&mut random) {
            true => vec![f64::NAN; 2],
            false => {
                sound.push(x.to_vec());
                two_bowls(x)
            }
        });
        gap(&sound) / gap(&points(sound.len() as u64, two_bowls))
    };
    let ratios = [1, 2, 3, 4].map(ratio);
    assert!(ratios.iter().all(|&it| it < 2.0), "{ratios:?}");
}

#[test]
fn levels_that_differ_by_round_off_are_no_penalties() {
    for seed in 1..=5 {
        let level = |x: &[f64]| (x[0] * 4.0).floor().min(3.0);
        let off = |x: &[f64]| x[1..].iter().map(|it| (it - 0.7) * (it - 0.7)).sum::<f64>();
        let points = drive(
            &mut Optimizer::new(unit_box(4, 2), auto(100).seed(seed)).unwrap(),
            1,
            |x| {
                vec![
                    (0.1 * level(x) + x[1]) - x[1],
                    1.0 - 0.2 * level(x) + off(x),
                ]
            },
        );
        for wanted in [0.0, 1.0, 2.0, 3.0] {
            assert!(
                points
                    .iter()
                    .any(|it| level(it) == wanted && off(it) < 0.05),
                "{seed}, {wanted}"
            );
        }
    }
}

#[test]
fn a_result_of_zero_on_a_log_scale_does_not_blind_the_model() {
    let objectives = [
        Objective::minimize("a").log_scale(),
        Objective::minimize("b"),
    ];
    let problem = Problem::new(unit_box(3, 1).variables().to_vec(), objectives, []).unwrap();
    let optimizer = solved(&problem, auto(80), |x| {
        vec![
            x[0],
            1.0 - x[0] + (x[1] - 0.7).powi(2) + (x[2] - 0.2).powi(2),
        ]
    });
    let front = optimizer.archive();
    let near = front
        .iter()
        .filter(|it| it.objectives().iter().sum::<f64>() < 1.01);
    assert!(front.iter().any(|it| it.objectives()[0] == 0.0) && near.count() >= 30);
}

#[test]
fn noise_and_plateaus_leave_a_good_front() {
    let mut calls = 0.0_f64;
    let noisy = points(150, |x| {
        calls += 1.0;
        two_bowls(x)
            .iter()
            .zip([1.0, 1.7])
            .map(|(it, rate)| it + 0.03 * (calls * calls * rate).sin())
            .collect()
    });
    let stepped = points(150, |x| {
        two_bowls(x).iter().map(|it| (it * 20.0).round()).collect()
    });
    assert!(
        gap(&noisy) < 0.05 && gap(&stepped) < 0.05,
        "{}, {}",
        gap(&noisy),
        gap(&stepped)
    );
}

#[test]
fn a_failure_that_is_made_up_no_longer_keeps_the_search_away() {
    let mut optimizer = Optimizer::new(unit_box(4, 2), auto(40).noise(false)).unwrap();
    let mut calls = 0;
    let tried = drive(&mut optimizer, 1, |x| {
        calls += 1;
        if calls > 15 {
            vec![f64::NAN; 2]
        } else {
            two_bowls(x)
        }
    });
    for (id, point) in (0..).zip(&tried).skip(15) {
        let results = two_bowls(point);
        let attempt = emo::Evaluation::new(id, point, Ok(&results)).again();
        optimizer.record(&attempt, &mut ()).unwrap();
    }
    let saved = saved_fields(&optimizer);
    let records = saved["auto"]["history"]["records"].as_array().unwrap();
    assert_eq!(records.len(), 40);
    assert!(records.iter().all(|it| it["objectives"][0].is_number()));
}
