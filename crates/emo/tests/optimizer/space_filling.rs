//! `Search::Random`.

use emo::{Constraint, Objective, Optimizer, Problem, Search, Settings, StopReason, Variable};

use crate::setups::*;

fn random(evaluations: u64) -> Settings {
    budget(evaluations).search(Search::Random).noise(false)
}

fn points(variables: &[Variable], settings: Settings) -> Vec<Vec<f64>> {
    let mut optimizer = Optimizer::new(with_variables(variables.to_vec()), settings).unwrap();
    evaluated_points(&mut optimizer, |x| vec![x[0], -x[0]])
}

#[test]
fn the_points_depend_on_the_seed_and_on_neither_the_budget_nor_the_workers() {
    let variables = [Variable::real("x", 0.0, 1.0), Variable::permutation("p", 5)];
    let long = points(&variables, random(50));
    assert_eq!(points(&variables, random(20).workers(4)), long[..20]);
    let other = points(&variables, random(50).seed(2));
    assert!(other.iter().all(|a| long.iter().all(|b| a[0] != b[0])));
}

#[test]
fn each_kind_of_variable_takes_its_values_about_equally_often() {
    let variables = [
        Variable::real("decades", 1.0, 1e4).log_scale(),
        Variable::integer("count", 1, 3),
        Variable::choice("metal", ["a", "b", "c", "d", "e"]),
        Variable::boolean("coated"),
    ];
    let points = points(&variables, random(420));
    let count = |is_in: &dyn Fn(&[f64]) -> bool| points.iter().filter(|it| is_in(it)).count();
    assert_eq!(count(&|x| x[0] < 10.0), 105);
    assert_eq!(count(&|x| x[1] == 3.0), 140);
    assert_eq!(count(&|x| x[2] == 0.0), 84);
    assert!(count(&|x| x[3] == 1.0).abs_diff(210) <= 3);
}

#[test]
fn all_mixtures_of_shares_are_equally_likely() {
    let points = points(&Variable::shares("part", 3, 1.0), random(400));
    // A corner of the triangle is a quarter of it. Equal weights would give a sixth.
    let corner = points.iter().filter(|x| x[0] > 0.5).count();
    assert!(corner.abs_diff(100) <= 8, "{corner}");
}

#[test]
fn the_points_fill_what_a_constraint_that_is_checked_first_allows() {
    let sum = Constraint::at_most("sum", 1.0).checked_first(|x| x[0] + x[1]);
    let variables = ["x", "y"].map(|it| Variable::real(it, 0.0, 1.0));
    let problem = Problem::new(variables, [Objective::minimize("f")], [sum]).unwrap();
    let mut optimizer = Optimizer::new(problem, random(400)).unwrap();
    let points = evaluated_points(&mut optimizer, |x| vec![x[0], x[0] + x[1]]);
    let below = |limit: f64| points.iter().filter(|x| x[0] + x[1] < limit).count();
    assert_eq!(below(1.0), 400);
    assert!(below(0.5).abs_diff(100) <= 8 && below(0.99) > 380);
}

#[test]
fn a_small_space_is_tried_whole_and_once() {
    let problem = with_variables([Variable::integer("x", 0, 6), Variable::boolean("y")]);
    let mut optimizer = Optimizer::new(problem, random(100)).unwrap();
    let points = evaluated_points(&mut optimizer, |x| x.to_vec());
    assert_eq!(points.len(), 14);
    assert_eq!(optimizer.stop_reason(), Some(StopReason::Exhausted));
}

#[test]
fn a_restored_run_and_one_that_starts_from_its_results_go_on_with_the_sequence() {
    let results = |x: &[f64]| vec![x[0], 1.0 - x[0] + x[1]];
    let whole = evaluated_points(&mut square(random(60)), results);
    let mut stopped = square(random(25));
    let first = evaluated_points(&mut stopped, results);
    let mut resumed = restored(&stopped);
    resumed.set_settings(random(60)).unwrap();
    assert_eq!(evaluated_points(&mut resumed, results), whole[25..]);
    let mut warm = square(random(35));
    for point in &first {
        warm.start_from(point, Some(&results(point))).unwrap();
    }
    assert_eq!(evaluated_points(&mut warm, results), whole[25..]);
}

#[test]
fn noise_is_found_and_an_eighth_of_the_evaluations_are_repeats() {
    let mut optimizer = square(budget(200).search(Search::Random));
    let calls = std::cell::Cell::new(0.0_f64);
    let mut points = evaluated_points(&mut optimizer, |x| {
        let noise = 0.1 * (calls.replace(calls.get() + 1.0).powi(2)).sin();
        vec![x[0] + noise, 1.0 - x[0] + x[1] - noise]
    });
    assert_eq!(optimizer.is_noisy(), Some(true));
    assert!(optimizer.front().iter().all(|it| it.errors().is_some()));
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    points.dedup();
    assert!((172..=178).contains(&points.len()), "{}", points.len());
}
