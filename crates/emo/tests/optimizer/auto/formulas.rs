//! Results that are computed rather than learned.

use emo::{Constraint, Error, Objective, Record, Stop, Variable};

use super::*;
use crate::setups::restored;

/// Too rippled to learn from 30 evaluations.
fn rippled(x: &[f64]) -> f64 {
    x[0] + x[1..4]
        .iter()
        .map(|it| 1.0 - libm::cos(20.0 * (it - 0.2)) + (it - 0.2).abs())
        .sum::<f64>()
}

/// The mean hypervolume of some short runs.
fn volume(problem: &Problem, function: impl Fn(&[f64]) -> Vec<f64>, reference: [f64; 2]) -> f64 {
    let volume =
        |seed| archive_volume(&solved(problem, auto(30).seed(seed), &function), &reference);
    (1..=5).map(volume).sum::<f64>() / 5.0
}

#[test]
fn an_objective_that_is_a_formula_of_the_variables_is_not_learned() {
    let function = |x: &[f64]| vec![rippled(x), 1.0 - x[0]];
    let known = unit_box(4, 2).with_formula(0, [], rippled).unwrap();
    // The whole front has 0.71.
    let [known, hidden] = [known, unit_box(4, 2)].map(|it| volume(&it, function, [1.1, 1.1]));
    assert!(known > 0.6 && hidden < 0.4, "{known} against {hidden}");
}

#[test]
fn a_formula_gets_the_users_values_and_its_objective_keeps_its_goal_and_scale() {
    let variables = (0..4).map(|at| Variable::real(format!("x{at}"), 1.0, 1e4).log_scale());
    let objectives = [
        Objective::maximize("gain").log_scale(),
        Objective::minimize("rest"),
    ];
    let shares = |x: &[f64]| Vec::from_iter(x.iter().map(|it| libm::log10(*it) / 4.0));
    let gain = move |x: &[f64]| libm::exp(-rippled(&shares(x)));
    let problem = Problem::new(variables, objectives, [])
        .unwrap()
        .with_formula(0, [], gain)
        .unwrap();
    let optimizer = solved(&problem, auto(30), |x| vec![gain(x), 1.0 - shares(x)[0]]);
    let is_near_the_front =
        |it: &&emo::Member<'_>| it.objectives()[1] - libm::log(it.objectives()[0]) < 1.2;
    assert!(optimizer.front().iter().filter(is_near_the_front).count() >= 10);
}

/// A constraint that ripples in a record, which is itself smooth.
fn resonant(is_known: bool) -> (Problem, impl Fn(&[f64]) -> Vec<f64>) {
    let frequency = |x: &[f64]| 30.0 * (x[0] + x[1] + x[2] * x[2]);
    let variables = unit_box(3, 1).variables().to_vec();
    let objectives = ["a", "b"].map(Objective::minimize);
    let problem = Problem::new(variables, objectives, [Constraint::at_least("margin", 0.8)]);
    let mut problem = problem
        .unwrap()
        .with_records([Record::new("frequency")])
        .unwrap();
    if is_known {
        problem = problem.with_formula(2, [3], |x| libm::sin(x[3])).unwrap();
    }
    (problem, move |x: &[f64]| {
        vec![
            x[0],
            1.0 - x[0] + x[1],
            libm::sin(frequency(x)),
            frequency(x),
        ]
    })
}

#[test]
fn a_formula_of_other_results_is_computed_from_their_models() {
    let [known, hidden] = [true, false].map(|is_known| {
        let (problem, function) = resonant(is_known);
        volume(&problem, function, [1.1, 1.1])
    });
    assert!(
        0.71 - known < 0.5 * (0.71 - hidden),
        "{known} against {hidden}"
    );
}

#[test]
fn missing_inputs_and_undefined_formulas_give_valid_points() {
    let (problem, function) = resonant(true);
    let problem = problem
        .with_formula(0, [3], |x| (x[3] - 40.0).sqrt())
        .unwrap();
    for missing_from in [0.0, 0.5, 2.0] {
        let mut optimizer = Optimizer::new(problem.clone(), auto(40).workers(3)).unwrap();
        let points = drive(&mut optimizer, 3, |x| {
            let mut results = function(x);
            results[3] += if x[2] < missing_from { 0.0 } else { f64::NAN };
            results
        });
        assert!(points.len() == 40 && points.iter().all(|it| problem.check(it).is_ok()));
        assert_eq!(restored(&optimizer).evaluations(), 40);
    }
}

#[test]
fn a_restored_run_waits_for_its_formulas_and_then_equals_an_unbroken_one() {
    let (problem, function) = resonant(true);
    let new = |budget| Optimizer::new(problem.clone(), auto(budget)).unwrap();
    let (expected, mut first) = (drive(&mut new(30), 1, &function), new(15));
    let mut found = drive(&mut first, 1, &function);
    let mut resumed = restored(&first);
    resumed.set_stop(Stop::default().evaluations(30)).unwrap();
    assert!(
        resumed
            .ask()
            .unwrap_err()
            .to_string()
            .contains("problem's code")
    );
    resumed.set_problem(problem.clone()).unwrap();
    found.extend(drive(&mut resumed, 1, &function));
    assert_eq!(found, expected);
}

#[test]
fn a_run_from_before_its_formulas_were_known_takes_them_up() {
    let ((hidden, function), (known, _)) = (resonant(false), resonant(true));
    let mut resumed = restored(&solved(&hidden, auto(15), &function));
    resumed.set_problem(known).unwrap();
    resumed.set_stop(Stop::default().evaluations(30)).unwrap();
    assert_eq!(drive(&mut resumed, 1, &function).len(), 15);
}

#[test]
fn a_formula_of_a_record_or_of_itself_is_refused() {
    for (result, input) in [(3, 0), (1, 1), (0, 4)] {
        let error = resonant(false)
            .0
            .with_formula(result, [input], |_| 0.0)
            .unwrap_err();
        assert!(matches!(error, Error::Problem { .. }));
        assert!(
            error
                .to_string()
                .contains(&format!("for result {result} uses [{input}]")),
            "{error}"
        );
    }
}
