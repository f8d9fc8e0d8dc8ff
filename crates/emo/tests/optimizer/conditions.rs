//! Variables that are active only under a condition.

use emo::{Optimizer, Problem, StopReason, Variable};

use crate::setups::*;

/// It has 1 design without a fan, 2 × 1 with a small one, and 1 × 6 with a large one.
fn cooler() -> Problem {
    with_variables([
        Variable::boolean("fan"),
        Variable::integer("blades", 3, 5).when(|x| x[0] == 1.0),
        Variable::permutation("order", 3).when(|x| x[1] == 5.0),
    ])
}

fn results(x: &[f64]) -> Vec<f64> {
    vec![x[0] + x[1], x[2] - x[1]]
}

#[test]
fn points_that_differ_only_in_an_inactive_variable_are_evaluated_once() {
    for settings in both_searches(100) {
        let mut optimizer = Optimizer::new(cooler(), settings.noise(false)).unwrap();
        optimizer
            .start_from(&[0.0, 5.0, 2.0, 1.0, 0.0], None)
            .unwrap();
        optimizer
            .start_from(&[0.0, 4.0, 1.0, 2.0, 0.0], None)
            .unwrap();
        let points = evaluated_points(&mut optimizer, results);
        assert_eq!(points[0], [0.0, 3.0, 0.0, 1.0, 2.0]);
        assert_eq!(points.len(), 9);
        assert_eq!(optimizer.stop_reason(), Some(StopReason::Exhausted));
    }
}

#[test]
fn a_restored_run_goes_on_only_once_it_has_its_conditions_again() {
    let mut whole = Optimizer::new(cooler(), budget(6)).unwrap();
    let mut part = restored(&whole);
    let error = part.ask().unwrap_err().to_string();
    assert!(error.contains("problem's code"), "{error}");
    let other = with_variables([Variable::boolean("fan")]);
    let error = part.set_problem(other).unwrap_err().to_string();
    assert!(error.contains("not the problem"), "{error}");

    part.set_problem(cooler()).unwrap();
    let expected = evaluated_points(&mut whole, results);
    assert_eq!(evaluated_points(&mut part, results), expected);
}
