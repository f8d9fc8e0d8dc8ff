//! Records, and limits on objectives.

use emo::{Constraint, Objective, Optimizer, Order, Problem, Record, Variable};

use crate::setups::*;

fn problem(objectives: [Objective; 2]) -> Problem {
    let variables = ["x", "y"].map(|name| Variable::real(name, 0.0, 1.0));
    Problem::new(variables, objectives, [Constraint::at_most("g", 0.9)]).unwrap()
}

fn plain() -> Problem {
    problem([Objective::minimize("a"), Objective::maximize("b")])
}

fn recording() -> Problem {
    let records = ["sum", "flaky"].map(Record::new);
    plain().with_records(records).unwrap()
}

fn required(x: &[f64]) -> Vec<f64> {
    vec![x[0], x[0] - (x[1] - 0.3).abs(), x[0]]
}

fn with_records(x: &[f64]) -> Vec<f64> {
    let flaky = [f64::NAN, f64::INFINITY, 1.0][(x[0] * 2.9) as usize];
    [required(x), vec![x[0] + x[1], flaky]].concat()
}

#[test]
fn records_are_kept_and_neither_steer_the_search_nor_fail_it() {
    for settings in both_searches(100) {
        let mut without = Optimizer::new(plain(), settings.clone()).unwrap();
        let mut optimizer = Optimizer::new(recording(), settings).unwrap();
        let points = evaluated_points(&mut optimizer, with_records);
        assert_eq!(points, evaluated_points(&mut without, required));
        assert_eq!(optimizer.failed(), 0);

        let optimizer = restored(&optimizer);
        for member in [optimizer.population(), optimizer.archive()].concat() {
            let (expected, records) = (with_records(member.variables()), member.records());
            assert_eq!(member.constraints(), &expected[2..3]);
            assert_eq!(records[0], expected[3]);
            assert_eq!(records[1].is_finite(), expected[4].is_finite());
        }
    }
}

#[test]
fn a_held_result_with_a_missing_record_is_saved() {
    let settings = budget(2).workers(2).order(Order::Repeatable);
    let mut optimizer = Optimizer::new(recording(), settings).unwrap();
    let [first, second] = [(); 2].map(|()| ask(&mut optimizer));
    optimizer
        .tell(second, &[0.0, 1.0, 0.0, 7.0, f64::NAN])
        .unwrap();
    let mut optimizer = restored(&optimizer);
    optimizer.tell(first, &[1.0, 0.0, 0.0, 0.0, 0.0]).unwrap();
    let records = optimizer.front()[0].records();
    assert!(records[0] == 7.0 && records[1].is_nan());
}

#[test]
fn only_designs_within_an_objectives_limits_are_feasible() {
    let limited = problem([
        Objective::minimize("a").at_most(0.6),
        Objective::maximize("b").at_least(0.5),
    ]);
    assert_eq!(limited.violation(&[0.85, 0.25, 0.0]), 0.5);
    for settings in both_searches(400) {
        let mut optimizer = Optimizer::new(limited.clone(), settings).unwrap();
        let points = evaluated_points(&mut optimizer, required);
        let is_within = |it: &[f64]| it[0] <= 0.6 && it[1] >= 0.5;
        let archive = optimizer.archive();
        assert!(archive.len() > 10 && archive.iter().all(|it| is_within(it.objectives())));
        // One random point in a hundred is.
        let late = points[200..].iter().filter(|it| is_within(&required(it)));
        assert!(late.count() > 60);
    }
}

#[test]
fn bad_limits_and_a_record_with_a_taken_name_are_refused() {
    let limited = |objective| Problem::new([Variable::boolean("x")], [objective], []);
    let mass = || Objective::minimize("mass");
    for (refused, message) in [
        (
            limited(mass().at_least(2.0).at_most(1.0)),
            "min 2 above max 1",
        ),
        (limited(mass().at_most(f64::NAN)), "has max NaN"),
        (
            plain().with_records([Record::new("g")]),
            "record `g` has a name",
        ),
    ] {
        let error = refused.unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}
