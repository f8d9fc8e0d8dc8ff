use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex};
use std::time::Duration;

use emo::{Objective, Optimizer, Order, Problem, StopReason, Variable};

use crate::setups::*;

#[test]
fn repeatable_runs_do_not_depend_on_timing() {
    let run = |pattern: u64| {
        let calls = AtomicU64::new(0);
        let mut optimizer = mixed(budget(400).population(12).workers(4));
        let ended = optimizer.run(|x, f| {
            let call = calls.fetch_add(1, Ordering::Relaxed);
            std::thread::sleep(Duration::from_micros(call * pattern % 500));
            design(x, f)
        });
        ended.unwrap();
        fingerprint(&optimizer)
    };
    assert_eq!(run(137), run(389));
}

#[test]
fn under_arrival_a_slow_evaluation_holds_nothing_up() {
    let (calls, changed) = (Mutex::new(0), Condvar::new());
    let mut optimizer = square(budget(150).workers(4).order(Order::Arrival));
    let ended = optimizer.run(|x, f| {
        let mut calls = calls.lock().unwrap();
        *calls += 1;
        changed.notify_all();
        if *calls == 1 {
            let patience = Duration::from_secs(60);
            let waited = changed.wait_timeout_while(calls, patience, |calls| *calls <= 104);
            assert!(!waited.unwrap().1.timed_out());
        }
        trade_off(x, f)
    });
    assert_eq!(
        (ended, optimizer.failed()),
        (Ok(StopReason::Evaluations), 0)
    );
    assert!(
        optimizer
            .busy()
            .is_some_and(|share| share > 0.0 && share <= 1.0)
    );
}

#[test]
fn budgets_are_exact() {
    for order in [Order::Repeatable, Order::Arrival] {
        for (evaluations, workers) in [(105, 8), (10, 8), (3, 8), (105, 1)] {
            let calls = AtomicU64::new(0);
            let mut optimizer = square(budget(evaluations).workers(workers).order(order));
            let ended = optimizer.run(|x, f| {
                calls.fetch_add(1, Ordering::Relaxed);
                trade_off(x, f)
            });
            assert_eq!(ended, Ok(StopReason::Evaluations));
            assert_eq!(
                [calls.into_inner(), optimizer.evaluations()],
                [evaluations; 2]
            );
        }
    }
}

#[test]
fn with_the_cache_each_point_of_a_tiny_space_is_paid_for_once() {
    let variables = ["a", "b", "c"].map(Variable::boolean);
    let problem = Problem::new(variables, [Objective::minimize("f")], []).unwrap();
    for (workers, order) in [
        (1, Order::Repeatable),
        (3, Order::Repeatable),
        (20, Order::Arrival),
    ] {
        for population in [2, 20] {
            let settings = budget(1000)
                .population(population)
                .workers(workers)
                .order(order);
            let mut optimizer = Optimizer::new(problem.clone(), settings.cache(true)).unwrap();
            let seen = Mutex::new(BTreeSet::new());
            let ended = optimizer.run(|x, f| {
                f[0] = x[0] + 2.0 * x[1] + 4.0 * x[2];
                assert!(seen.lock().unwrap().insert(f[0] as u8));
                Ok(())
            });
            assert_eq!(ended, Ok(StopReason::Exhausted));
            assert_eq!((optimizer.evaluations(), optimizer.failed()), (8, 0));
        }
    }
}

#[test]
fn a_real_variable_with_few_values_is_exhausted_too() {
    let problem = Problem::real(&[(1.0, 1_f64.next_up())], 1).unwrap();
    let mut optimizer = Optimizer::new(problem, budget(100).cache(true)).unwrap();
    let ended = optimizer.run(|x, f| {
        f[0] = x[0];
        Ok(())
    });
    assert_eq!(
        (ended, optimizer.evaluations()),
        (Ok(StopReason::Exhausted), 2)
    );
}
