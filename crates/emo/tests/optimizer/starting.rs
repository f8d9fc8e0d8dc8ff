use std::sync::Mutex;

use emo::{Error, Objective, Optimizer, Problem, StopReason, Variable};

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
        optimizer.start_from(&[0.5, 0.5], Some(&results)).unwrap();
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
