//! Constraints on variables alone, which are checked before an evaluation.

use emo::{Constraint, Objective, Optimizer, Problem, StopReason, Variable};

use crate::setups::*;

fn sum(x: &[f64]) -> f64 {
    x.iter().sum()
}

fn problem(variables: Vec<Variable>, constraints: Vec<Constraint>) -> Problem {
    let objectives = [Objective::minimize("a"), Objective::minimize("b")];
    Problem::new(variables, objectives, constraints).unwrap()
}

fn several(count: usize, make: fn(String) -> Variable) -> Vec<Variable> {
    (0..count).map(|it| make(format!("x{it}"))).collect()
}

fn unit(name: String) -> Variable {
    Variable::real(name, 0.0, 1.0)
}

#[test]
fn the_whole_budget_goes_to_points_that_meet_it() {
    let whole = |name| Variable::integer(name, 0, 50);
    for (variables, constraint) in [
        (several(2, unit), Constraint::at_least("sum", 1.0)),
        (several(10, unit), Constraint::equals("sum", 1.0, 1e-9)),
        (several(6, whole), Constraint::equals("sum", 20.0, 0.0)),
        (
            several(40, Variable::boolean),
            Constraint::at_most("sum", 3.0),
        ),
    ] {
        let problem = problem(variables, vec![constraint.clone().checked_first(sum)]);
        for settings in both_searches(80) {
            let mut optimizer = Optimizer::new(problem.clone(), settings).unwrap();
            let points = evaluated_points(&mut optimizer, |x| vec![x[0], x[1], sum(x)]);
            assert_eq!(points.len(), 80);
            assert!(points.iter().all(|it| constraint.violation(sum(it)) == 0.0));
        }
    }
}

#[test]
fn a_front_that_lies_on_its_boundary_is_reached() {
    let constraint = Constraint::at_least("sum", 1.0).checked_first(sum);
    let problem = problem(several(2, unit), vec![constraint]);
    for settings in both_searches(200) {
        let mut optimizer = Optimizer::new(problem.clone(), settings).unwrap();
        evaluated_points(&mut optimizer, |x| vec![x[0], x[1], sum(x)]);
        let archive = optimizer.archive();
        let on_it = archive.iter().filter(|it| sum(it.variables()) < 1.001);
        assert!(on_it.count() > 30);
    }
}

#[test]
fn a_run_that_cannot_meet_it_stops_and_says_which() {
    let constraints = vec![
        Constraint::at_least("easy", 0.5).checked_first(sum),
        Constraint::at_least("impossible", 3.0).checked_first(sum),
    ];
    let problem = problem(several(2, unit), constraints);
    for (settings, workers) in both_searches(100).into_iter().zip([3, 1]) {
        let mut optimizer = Optimizer::new(problem.clone(), settings.workers(workers)).unwrap();
        let stopped = optimizer.run(|_, _| Err("it was evaluated".into()));
        assert_eq!(
            (stopped, optimizer.evaluations()),
            (Ok(StopReason::Infeasible), 0)
        );
        let optimizer = restored(&optimizer);
        assert_eq!(optimizer.unmet_constraint().unwrap().name(), "impossible");
    }
}

#[test]
fn a_run_that_has_tried_all_that_it_allows_is_exhausted() {
    let constraint = Constraint::at_most("sum", 1.0).checked_first(sum);
    let problem = problem(several(4, Variable::boolean), vec![constraint]);
    let mut optimizer = Optimizer::new(problem, budget(100).cache(true)).unwrap();
    optimizer.start_from(&[1.0; 4], None).unwrap();
    let points = evaluated_points(&mut optimizer, |x| vec![x[0], x[1], sum(x)]);
    assert_eq!(points.len(), 5);
    assert_eq!(optimizer.stop_reason(), Some(StopReason::Exhausted));
}
