//! Variables whose genes are not their values: log scales, steps, listed numbers and shares.

use std::collections::BTreeSet;

use emo::indicators::hypervolume;
use emo::{Objective, Optimizer, Problem, Settings, StopReason, Variable};

use crate::setups::*;

fn points_of(variables: Vec<Variable>, settings: Settings) -> Vec<Vec<f64>> {
    let mut optimizer = Optimizer::new(with_variables(variables), settings).unwrap();
    evaluated_points(&mut optimizer, |x| vec![x[0], -x[0]])
}

fn printed(points: &[Vec<f64>], column: usize) -> BTreeSet<String> {
    points.iter().map(|it| it[column].to_string()).collect()
}

/// The best first exponents lie from -7 to -5, with the others at -3 and -6.
fn of_exponents(x: &[f64]) -> Vec<f64> {
    let rest = (x[1] + 3.0).powi(2) + (x[2] + 6.0).powi(2);
    vec![(x[0] + 7.0).powi(2) + rest, (x[0] + 5.0).powi(2) + rest]
}

#[test]
fn rates_on_a_log_scale_do_as_well_as_their_exponents() {
    let of_rates = |x: &[f64]| of_exponents(&x.iter().map(|it| it.log10()).collect::<Vec<_>>());
    let three = |make: fn(&str) -> Variable| with_variables(["p", "q", "r"].map(make));
    for (settings, evaluations) in both_searches(1).into_iter().zip([600, 80]) {
        let settings = settings.stop(emo::Stop::default().evaluations(evaluations));
        let volume = |problem: Problem, function: &dyn Fn(&[f64]) -> Vec<f64>| {
            let of_seed = |seed| {
                let settings = settings.clone().seed(seed);
                let mut optimizer = Optimizer::new(problem.clone(), settings).unwrap();
                let points = evaluated_points(&mut optimizer, function);
                let vectors: Vec<f64> = points.iter().flat_map(|it| function(it)).collect();
                hypervolume(&vectors, &[5.0, 5.0]).unwrap().value()
            };
            (1..=5).map(of_seed).sum::<f64>() / 5.0
        };
        let by_hand = volume(three(|it| Variable::real(it, -8.0, 0.0)), &of_exponents);
        let logarithmic = three(|it| Variable::real(it, 1e-8, 1.0).log_scale());
        let logarithmic = volume(logarithmic, &of_rates);
        let linear = volume(three(|it| Variable::real(it, 1e-8, 1.0)), &of_rates);
        println!("by hand {by_hand}, log scale {logarithmic}, linear {linear}");
        assert!(by_hand > 20.0 && logarithmic > 0.98 * by_hand && linear < 0.5 * by_hand);
    }
}

#[test]
fn each_decade_of_a_log_scale_is_drawn_equally_often() {
    let variables = vec![
        Variable::real("rate", 1e-4, 1.0).log_scale(),
        Variable::integer("batch", 10, 100_000).log_scale(),
    ];
    let points = points_of(variables, budget(4000).population(4000));
    for (column, least) in [(0, 1e-4), (1, 10.0)] {
        for decade in 0..4 {
            let low = least * 10_f64.powi(decade);
            let within = |it: &&Vec<f64>| (low..10.0 * low).contains(&it[column]);
            let count = points.iter().filter(within).count();
            assert!((880..1120).contains(&count), "{count} from {low}");
        }
    }
}

#[test]
fn steps_and_listed_numbers_are_exactly_what_a_person_would_write() {
    for settings in both_searches(1000) {
        let variables = [
            Variable::real("wall", 0.1, 0.75).with_step(0.1),
            Variable::integer("ribs", -3, 4).with_step(3.0),
            Variable::ordered("farad", [4.7e-1, 0.1, 2.2]),
            Variable::unordered("batch", [64.0, 16.0]),
        ];
        let problem = with_variables(variables);
        let mut optimizer = Optimizer::new(problem, settings.cache(true).noise(false)).unwrap();
        let points = evaluated_points(&mut optimizer, |x| vec![x[0], x[1] - x[0]]);
        assert_eq!(optimizer.stop_reason(), Some(StopReason::Exhausted));
        assert_eq!(points.len(), 7 * 3 * 3 * 2);
        let expected = [
            "0.1 0.2 0.3 0.4 0.5 0.6 0.7",
            "-3 0 3",
            "0.1 0.47 2.2",
            "16 64",
        ];
        for (column, expected) in expected.into_iter().enumerate() {
            assert_eq!(Vec::from_iter(printed(&points, column)).join(" "), expected);
        }
    }
}

#[test]
fn the_order_of_listed_numbers_guides_the_search() {
    let values = || (0..300).map(|it| f64::from(it * 7 % 300));
    let miss = |make: &dyn Fn(&str) -> Variable| {
        let problem = with_variables(["p", "q", "r"].map(make));
        let mut optimizer = Optimizer::new(problem, budget(600).population(10)).unwrap();
        let distance = |x: &[f64]| x.iter().map(|it| (it - 111.0).abs()).sum::<f64>();
        let points = evaluated_points(&mut optimizer, |x| vec![distance(x); 2]);
        let late = points[400..].iter().map(|it| distance(it));
        late.sum::<f64>() / 200.0
    };
    let ordered = miss(&|name| Variable::ordered(name, values()));
    assert!(3.0 * ordered < miss(&|name| Variable::unordered(name, values())));
}

#[test]
fn awkward_scales_stay_within_their_bounds() {
    for settings in both_searches(200) {
        let variables = vec![
            Variable::real("vast", 5e-324, f64::MAX).log_scale(),
            Variable::real("narrow", 1.0, 1_f64.next_up()).log_scale(),
            Variable::real("fixed", 2.0, 2.0).log_scale().with_step(1.0),
            Variable::real("stepped", 0.1, 100.0)
                .log_scale()
                .with_step(0.1),
            Variable::real("tiny", 0.0, 1e-300).with_step(1e-303),
            Variable::integer("wide", 1, 1 << 52).log_scale(),
            Variable::integer("odd", -(1 << 52), 1 << 52).with_step(3.0),
            Variable::ordered("only", [7.5]),
        ];
        assert_eq!(points_of(variables, settings).len(), 200);
    }
}

#[test]
fn shares_add_up_exactly_and_reach_the_corners() {
    for total in [1.0, 0.3, 100.0] {
        for settings in both_searches(600) {
            let problem = with_variables(Variable::shares("share", 5, total));
            let mut optimizer = Optimizer::new(problem, settings.model(false)).unwrap();
            let points = evaluated_points(&mut optimizer, |x| vec![-x[0], -x[4]]);
            assert!(points.iter().all(|it| it.iter().sum::<f64>() == total));
            let waste = |it: &Vec<f64>| it[1] + it[2] + it[3];
            assert!(points.iter().any(|it| waste(it) < 0.01 * total));
        }
    }
}

#[test]
fn a_restored_run_continues_exactly_with_every_scale() {
    let mut variables = Variable::shares("share", 3, 1.0);
    variables.extend([
        Variable::real("rate", 1e-8, 1.0).log_scale(),
        Variable::integer("batch", 1, 999).log_scale(),
        Variable::real("wall", 0.5, 4.0).with_step(0.1),
        Variable::ordered("ohm", [100.0, 120.0, 150.0]),
    ]);
    let function = |x: &[f64]| vec![x[0] + x[3] + x[5], x[1] + x[6] / x[4] - x[5]];
    for settings in both_searches(120) {
        let mut whole = Optimizer::new(with_variables(variables.clone()), settings).unwrap();
        let mut part = whole.clone();
        let points = evaluated_points(&mut whole, function);
        for point in &points[..70] {
            let id = ask(&mut part);
            part.tell(id, &function(point)).unwrap();
        }
        assert_eq!(
            evaluated_points(&mut restored(&part), function),
            points[70..]
        );
    }
}

#[test]
fn a_starting_point_is_put_on_its_step_only_if_it_misses_by_rounding() {
    let problem = with_variables([
        Variable::real("wall", 0.0, 1.0).with_step(0.1),
        Variable::ordered("farad", [0.47, 1.0]),
    ]);
    let mut optimizer = Optimizer::new(problem, budget(1)).unwrap();
    for (point, message) in [
        ([0.34, 1.0], "0 plus a multiple of 0.1, such as 0.3"),
        ([0.3, 0.5], "is 0.5; it must be one of 0.47, 1"),
    ] {
        let error = optimizer.start_from(&point, None).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    let rounded = [0.1 + 0.2, f64::from(0.47_f32)];
    optimizer.start_from(&rounded, None).unwrap();
    assert_eq!(optimizer.ask().unwrap().unwrap().variables(), [0.3, 0.47]);
}

#[test]
fn a_bad_declaration_is_refused_with_its_cause() {
    let unit = || Variable::real("x", 0.0, 1.0);
    let shares = |count, total| Variable::shares("x", count, total);
    for (variables, message) in [
        (
            vec![unit().log_scale()],
            "min 0; a log scale needs it above 0",
        ),
        (vec![Variable::boolean("x").log_scale()], "only for a real"),
        (vec![unit().with_step(0.0)], "a finite number above 0"),
        (vec![unit().with_step(f64::NAN)], "a finite number above 0"),
        (vec![unit().with_step(1.5)], "more than the distance"),
        (vec![unit().with_step(1e-15)], "too fine"),
        (
            vec![Variable::integer("x", 0, 9).with_step(0.5)],
            "whole number",
        ),
        (vec![Variable::ordered("x", [])], "at least one number"),
        (vec![Variable::ordered("x", [0.0, -0.0])], "0 twice"),
        (vec![Variable::unordered("x", [f64::NAN])], "must be finite"),
        (shares(1, 1.0), "at least 2 shares"),
        (shares(2, 0.0), "has total 0.0"),
        (shares(3, 1.0)[1..].to_vec(), "must follow each other"),
    ] {
        let error = Problem::new(variables, [Objective::minimize("f")], []).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}
