use std::sync::Mutex;

use emo::{Constraint, Error, Objective, Optimizer, Problem, Search, StopReason, Variable};

use crate::setups::*;

#[test]
fn starting_points_come_first_and_those_with_results_are_not_evaluated() {
    let mut optimizer = square(budget(9).population(10));
    optimizer.start_from(&[0.1, 0.1], None).unwrap();
    optimizer
        .start_from(&[0.2, 0.2], Some(&[5.0, 5.0]))
        .unwrap();
    optimizer.start_from(&[0.3, 0.3], None).unwrap();
    let calls = Mutex::new(Vec::new());
    let ended = optimizer.run(|x, f| {
        calls.lock().unwrap().push(x.to_vec());
        trade_off(x, f)
    });
    ended.unwrap();
    assert_eq!(calls.into_inner().unwrap()[..2], [[0.1, 0.1], [0.3, 0.3]]);

    let mut random_only = square(budget(7));
    random_only.run(trade_off).unwrap();
    let members = objectives(&optimizer);
    assert_eq!((members.len(), &members[9][..]), (10, &[5.0, 5.0][..]));
    assert!(
        objectives(&random_only)
            .iter()
            .all(|it| members.contains(it))
    );
}

#[test]
fn too_many_starting_points_are_cut_by_the_survival_rule() {
    let mut optimizer = square(budget(9).population(2));
    for results in [[0.0, 4.0], [1.0, 2.0], [9.0, 9.0], [4.0, 0.0]] {
        let point = [results[0] / 10.0, 0.5];
        optimizer.start_from(&point, Some(&results)).unwrap();
    }
    assert_eq!(objectives(&optimizer), [[0.0, 4.0], [4.0, 0.0]]);
}

#[test]
fn a_bad_or_late_starting_point_is_refused() {
    let mut optimizer = square(budget(9));
    let mut refusal = |point: &[f64], results| optimizer.start_from(point, results).unwrap_err();
    let text = "`x2` is 1.5; it must be a number from 0 to 1";
    assert_eq!(refusal(&[0.0, 1.5], None).to_string(), text);
    assert!(
        refusal(&[f64::NAN, 0.0], None)
            .to_string()
            .starts_with("`x1` is NaN")
    );
    assert!(
        refusal(&[0.0, 0.0], Some(&[0.0, f64::INFINITY]))
            .to_string()
            .contains("`f2` is inf")
    );
    ask(&mut optimizer);
    assert_eq!(
        optimizer.start_from(&[0.0, 0.0], None),
        Err(Error::AlreadyStarted)
    );
}

#[test]
fn starting_points_that_fill_the_whole_space_are_all_evaluated() {
    for workers in [1, 2] {
        let (switches, cost) = (["a", "b"].map(Variable::boolean), Objective::minimize("f"));
        let problem = Problem::new(switches, [cost], []).unwrap();
        let settings = budget(9).cache(true).workers(workers);
        let mut optimizer = Optimizer::new(problem, settings).unwrap();
        for point in [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]] {
            optimizer.start_from(&point, None).unwrap();
        }
        let ended = optimizer.run(|x, f| {
            f[0] = x[0] + x[1];
            Ok(())
        });
        assert_eq!(
            (ended, optimizer.evaluations()),
            (Ok(StopReason::Exhausted), 4)
        );
    }
}

#[test]
fn a_constraint_that_is_checked_first_is_computed_for_a_starting_point() {
    let root = |x: &[f64]| (x[0] - 0.1).sqrt();
    let limit = Constraint::at_most("root", 0.5).checked_first(root);
    let (x, cost) = (Variable::real("x", 0.0, 1.0), Objective::minimize("cost"));
    let problem = Problem::new([x], [cost], [limit]).unwrap();
    let mut optimizer = Optimizer::new(problem, budget(9).archive(true)).unwrap();
    for (x, results) in [(0.9, [1.0, 0.0]), (0.0, [0.0, 0.0]), (0.2, [2.0, 7.0])] {
        optimizer.start_from(&[x], Some(&results)).unwrap();
    }
    let members = optimizer.population();
    let values: Vec<f64> = members.iter().map(|it| it.constraints()[0]).collect();
    assert_eq!(values, [root(&[0.2]), root(&[0.9])]);
    assert_eq!(optimizer.archive()[0].variables(), [0.2]);
}

#[test]
fn a_new_optimizer_each_day_never_proposes_a_point_that_was_tried() {
    for settings in both_searches(1) {
        let mut tried: Vec<Vec<f64>> = Vec::new();
        for _ in 0..45 {
            let mut optimizer = square(settings.clone().population(4));
            for (day, point) in tried.iter().enumerate() {
                let mut results = [0.0; 2];
                trade_off(point, &mut results).unwrap();
                match day % 3 {
                    0 => optimizer.start_from(point, Some(&results)),
                    1 => optimizer.start_from_failure(point),
                    _ => optimizer.start_from_pending(point),
                }
                .unwrap();
            }
            let mut optimizer = restored(&optimizer);
            let point = optimizer.ask().unwrap().unwrap().variables().to_vec();
            assert!(!tried.contains(&point), "{point:?} again");
            assert_eq!((optimizer.evaluations(), optimizer.failed()), (0, 0));
            tried.push(point);
        }
    }
}

#[test]
fn a_run_whose_every_point_was_tried_before_ends_even_without_the_cache() {
    for workers in [1, 2] {
        let problem = with_variables([Variable::boolean("on")]);
        let mut optimizer = Optimizer::new(problem, budget(9).workers(workers)).unwrap();
        optimizer.start_from(&[0.0], Some(&[1.0, 2.0])).unwrap();
        optimizer.start_from_failure(&[1.0]).unwrap();
        let ended = optimizer.run(|_, _| unreachable!());
        assert_eq!(ended, Ok(StopReason::Exhausted));
        assert_eq!(optimizer.evaluations(), 0);
    }
}

#[test]
fn failed_starting_points_teach_auto_where_not_to_go() {
    // The best place would be in the half that fails.
    let fails = |x: &[f64]| x[1] < 0.5;
    let failures = |is_told: bool, seed| {
        let mut optimizer = square(budget(6).search(Search::Auto).seed(seed));
        for at in 0..36 {
            let point = [at % 6, at / 6].map(|it| f64::from(it) / 5.0);
            let results = [point[0], 1.0 - point[0] + point[1]];
            if !fails(&point) {
                optimizer.start_from(&point, Some(&results)).unwrap();
            } else if is_told {
                optimizer.start_from_failure(&point).unwrap();
            }
        }
        let results = |x: &[f64]| vec![if fails(x) { f64::NAN } else { x[0] }, 1.0 - x[0] + x[1]];
        evaluated_points(&mut optimizer, results);
        optimizer.failed()
    };
    let [told, untold] = [true, false].map(|it| (0..5).map(|seed| failures(it, seed)).sum::<u64>());
    assert!(2 * told < untold, "{told} against {untold}");
}
