use emo::{Constraint, Objective, Optimizer, Problem, Settings, Variable};

use crate::setups::*;

fn constrained(constraint: Constraint, settings: Settings) -> Optimizer {
    let objectives = [Objective::minimize("a"), Objective::minimize("b")];
    let problem = Problem::new([Variable::real("x", 0.0, 1.0)], objectives, [constraint]);
    Optimizer::new(problem.unwrap(), settings).unwrap()
}

fn at_most_zero(settings: Settings) -> Optimizer {
    constrained(Constraint::at_most("g", 0.0), settings)
}

#[test]
fn feasible_beats_infeasible_and_then_the_smaller_violation_wins() {
    let mut optimizer = at_most_zero(budget(9).population(3));
    tell_all(
        &mut optimizer,
        &[[0.0, 0.0, 2.0], [5.0, 5.0, 0.0], [0.0, 0.0, 0.1]],
    );
    let standings = |optimizer: &Optimizer| -> Vec<_> {
        let members = optimizer.population();
        members
            .iter()
            .map(|it| (it.rank(), it.violation()))
            .collect()
    };
    assert_eq!(standings(&optimizer), [(0, 0.0), (1, 0.1), (2, 2.0)]);
    tell_all(&mut optimizer, &[[0.0, 0.0, 3.0], [9.0, 9.0, -1.0]]);
    assert_eq!(standings(&optimizer), [(0, 0.0), (1, 0.0), (2, 0.1)]);
}

#[test]
fn a_value_exactly_on_a_limit_is_feasible() {
    for (constraint, limits) in [
        (Constraint::between("g", -1.0, 0.3), [-1.0, 0.3]),
        (Constraint::equals("g", 1.0, 0.1), [0.9, 1.1]),
    ] {
        assert_eq!(limits.map(|it| constraint.violation(it)), [0.0, 0.0]);
        assert!(constraint.violation(limits[0].next_down()) > 0.0);
        assert!(constraint.violation(limits[1].next_up()) > 0.0);
    }
    assert_eq!(Constraint::at_least("g", 2.0).violation(0.5), 1.5);
}

#[test]
fn a_constraint_that_is_nan_fails_the_evaluation() {
    let mut optimizer = at_most_zero(budget(9));
    tell_all(&mut optimizer, &[[0.0, 0.0, f64::NAN]]);
    assert_eq!((optimizer.failed(), optimizer.population().len()), (1, 0));
    assert_eq!(
        optimizer.last_failure(),
        Some("`g` is NaN; it must be a finite number")
    );
}

#[test]
fn with_nothing_feasible_the_front_is_the_least_violating_point() {
    let mut optimizer = at_most_zero(budget(3000).population(20));
    let ended = optimizer.run(|x, f| {
        f.copy_from_slice(&[x[0], -x[0], 1.0 + (x[0] - 0.25).abs()]);
        Ok(())
    });
    ended.unwrap();
    let best = optimizer.front()[0];
    assert!(!best.is_feasible() && (best.variables()[0] - 0.25).abs() < 1e-3);
    assert!(optimizer.front_objectives().is_empty());
}

#[test]
fn equal_violations_give_the_same_run_for_the_same_seed() {
    let run = |seed| {
        let mut optimizer = at_most_zero(budget(500).population(10).seed(seed));
        let ended = optimizer.run(|x, f| {
            f.copy_from_slice(&[x[0], x[0], 1.0]);
            Ok(())
        });
        ended.unwrap();
        fingerprint(&optimizer)
    };
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
}

#[test]
fn fifty_thousand_distinct_violations_each_have_their_rank() {
    let mut optimizer = at_most_zero(budget(100_000).population(50_000));
    for step in (1..=100_000).rev() {
        tell_all(&mut optimizer, &[[0.0, 0.0, f64::from(step)]]);
    }
    let members = optimizer.population();
    assert_eq!(members.len(), 50_000);
    assert!(
        members
            .iter()
            .all(|it| it.violation() == it.rank() as f64 + 1.0)
    );
}
