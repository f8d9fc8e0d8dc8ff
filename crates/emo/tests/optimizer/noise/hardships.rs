//! Noise of awkward kinds, on awkward problems.

use emo::Record;

use super::*;
use crate::setups::{design, mixed, restored};

fn check(optimizer: &Optimizer) {
    let members = optimizer.population();
    assert!(!members.is_empty());
    for member in members {
        let numbers = [
            member.objectives(),
            member.constraints(),
            member.errors().unwrap(),
        ];
        assert!(
            numbers.concat().iter().all(|it| it.is_finite()),
            "{member:?}"
        );
    }
    assert_eq!(
        restored(optimizer).front_objectives(),
        optimizer.front_objectives()
    );
}

#[test]
fn extreme_noise_gives_finite_estimates() {
    type Function = fn(&[f64], f64) -> [f64; 3];
    let functions: [Function; 6] = [
        |_, draw| [draw, draw, draw],
        |x, draw| [x[0] + draw, x[1] - draw, draw].map(|it| 1e-310 * it),
        |x, draw| [x[0] + draw, x[1] - draw, draw].map(|it| 1e300 * it),
        |x, draw| [x[0], f64::MAX.copysign(draw), f64::MAX.copysign(draw)],
        |x, draw| [x[0] + 0.01 / draw, (100.0 * draw).exp(), 0.0],
        |x, draw| [x[0], f64::from(draw > 0.0), f64::from(draw + x[0] > 2.0)],
    ];
    for function in functions {
        for settings in searches(90) {
            let mut optimizer = workshop(settings.noise(true));
            drive(&mut optimizer, 3, |x, draws| {
                function(x, normal(draws)).to_vec()
            });
            check(&optimizer);
        }
    }
}

#[test]
fn a_change_of_unit_changes_only_the_unit_of_the_estimates() {
    let log = drive(&mut workshop(auto(80)), 1, noisy);
    let front = |unit: f64| {
        let mut optimizer = workshop(auto(1));
        for (_, point, it) in &log {
            optimizer
                .start_from(point, Some(&[it[0], it[1] * unit, it[2]]))
                .unwrap();
        }
        let front = optimizer.front();
        Vec::from_iter(
            front
                .iter()
                .flat_map(|it| [it.objectives()[1] / unit, it.errors().unwrap()[1] / unit]),
        )
    };
    let plain = front(1.0);
    for other in [front(1e-200), front(1e200)] {
        assert_eq!(other.len(), plain.len());
        assert!(other.iter().zip(&plain).all(|(a, b)| (a - b).abs() < 1e-3));
    }
}

#[test]
fn a_penalty_does_not_spoil_the_estimates_beside_it() {
    let mut optimizer = workshop(auto(200));
    drive(&mut optimizer, 1, |x, draws| match x[1] > 0.45 {
        true => vec![1e9, -1e9, 1e9],
        false => noisy(x, draws),
    });
    let front = optimizer.front();
    assert!(front.len() > 20);
    assert!(
        front
            .iter()
            .all(|it| (it.objectives()[1] - truth(it.variables())[1]).abs() < 0.1)
    );
}

#[test]
fn every_kind_of_variable_is_searched_among_failures() {
    for settings in searches(200) {
        let mut optimizer = mixed(settings);
        drive(&mut optimizer, 4, |x, draws| {
            let mut results = vec![f64::NAN; 4];
            if draws.random_bool(0.9) {
                _ = design(x, &mut results);
            }
            results.iter().map(|it| it + 0.2 * normal(draws)).collect()
        });
        assert!(optimizer.failed() > 10 && optimizer.feasible_front_len() > 10);
        check(&optimizer);
    }
}

#[test]
fn too_many_variables_for_a_model_leave_means_and_repeats() {
    let mut misses = 0.0;
    for seed in 1..=5 {
        let problem = Problem::real(&[(0.0, 1.0); 600], 1).unwrap();
        let mut optimizer = Optimizer::new(problem, auto(300).seed(seed)).unwrap();
        drive(&mut optimizer, 1, |x, draws| {
            vec![x[0] + 0.1 * normal(draws)]
        });
        let best = optimizer.front()[0];
        let (truth, error) = (best.variables()[0], best.errors().unwrap()[0]);
        assert!(
            truth < 0.15 && (truth - best.objectives()[0]).abs() < 3.0 * error,
            "{seed}"
        );
        misses += (truth - best.objectives()[0]) / 5.0;
    }
    // The luckiest draw would be about 0.25 too good.
    assert!(misses < 0.07, "{misses}");
}

#[test]
fn a_result_that_is_nothing_but_noise_has_no_lucky_winner() {
    for evaluations in [150, 203, 261] {
        let problem = Problem::real(&[(0.0, 1.0); 2], 1).unwrap();
        let mut optimizer = Optimizer::new(problem, auto(evaluations)).unwrap();
        drive(&mut optimizer, 1, |_, draws| vec![normal(draws)]);
        assert!(optimizer.front()[0].objectives()[0] > -0.8);
    }
}

#[test]
fn an_estimate_of_a_time_is_never_negative_and_a_record_is_a_mean_of_the_values_that_it_had() {
    let variables = [Variable::real("staff", 0.0, 1.0)];
    let objectives = [
        Objective::minimize("cost"),
        Objective::minimize("wait").log_scale(),
    ];
    let problem = Problem::new(variables, objectives, []).unwrap();
    let problem = problem.with_records([Record::new("longest")]).unwrap();
    let mut optimizer = Optimizer::new(problem, auto(200).population(200)).unwrap();
    let log = drive(&mut optimizer, 1, |x, draws| {
        let wait = (-15.0 * x[0]).exp() * -draws.random::<f64>().ln();
        vec![
            x[0],
            wait,
            if draws.random() { 3.0 * wait } else { f64::NAN },
        ]
    });
    for member in optimizer.population() {
        assert!(member.objectives()[1] > 0.0);
        let own = Vec::from_iter(log.iter().filter(|it| it.1 == member.variables()));
        assert_eq!(
            (member.id(), member.repeats()),
            (Some(own[0].0), own.len() as u64)
        );
        let records = Vec::from_iter(own.iter().map(|it| it.2[2]).filter(|it| it.is_finite()));
        let mean = records.iter().sum::<f64>() / records.len() as f64;
        let reported = member.records()[0];
        assert!((reported - mean).abs() < 1e-12 || (reported.is_nan() && records.is_empty()));
    }
}
