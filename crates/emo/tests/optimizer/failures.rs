use std::sync::Mutex;

use emo::{Failure, StopReason};

use crate::setups::*;

#[test]
fn a_retry_is_of_the_same_point_and_leaves_no_trace() {
    let calls = Mutex::new(Vec::new());
    let mut flaky = square(budget(50).retries(1));
    let ended = flaky.run(|x, f| {
        let mut calls = calls.lock().unwrap();
        calls.push(x.to_vec());
        if calls.len() == 7 {
            Err("hiccup".into())
        } else {
            trade_off(x, f)
        }
    });
    let mut steady = square(budget(50));
    assert_eq!(ended, steady.run(trade_off));
    let calls = calls.into_inner().unwrap();
    assert_eq!((calls.len(), &calls[6], flaky.failed()), (51, &calls[7], 0));
    assert_eq!(fingerprint(&flaky), fingerprint(&steady));
}

#[test]
fn failures_in_a_row_end_the_run_and_it_can_go_on_once_mended() {
    let mut optimizer = square(budget(200).max_failures(5));
    assert!(optimizer.run(|_, _| Err("no licence".into())).is_err());
    assert_eq!(optimizer.stop_reason(), Some(StopReason::MaxFailures));
    assert_eq!(
        (optimizer.evaluations(), optimizer.last_failure()),
        (5, Some("no licence"))
    );

    optimizer
        .set_stop(emo::Stop::default().evaluations(200))
        .unwrap();
    assert_eq!(optimizer.run(trade_off), Ok(StopReason::Evaluations));
    assert_eq!((optimizer.failed(), optimizer.population().len()), (5, 100));
}

#[test]
fn a_panic_is_a_failed_evaluation_with_any_number_of_workers() {
    for workers in [1, 3] {
        let mut optimizer = square(budget(60).workers(workers));
        let ended = optimizer.run(|x, f| {
            assert!(x[0] > 0.2, "mesh collapsed");
            trade_off(x, f)
        });
        assert_eq!(ended, Ok(StopReason::Evaluations));
        assert_eq!(optimizer.last_failure(), Some("panicked: mesh collapsed"));
        assert_eq!(optimizer.population().len() as u64, 60 - optimizer.failed());
    }
}

#[test]
fn a_result_that_is_not_written_is_a_failure_and_not_the_last_points_value() {
    let mut optimizer = square(budget(40));
    let ended = optimizer.run(|x, f| {
        f[0] = x[0];
        if x[0] > 0.5 {
            f[1] = x[1];
        }
        Ok(())
    });
    ended.unwrap();
    assert!(optimizer.last_failure().unwrap().starts_with("`f2` is NaN"));
    assert!(
        optimizer
            .population()
            .iter()
            .all(|it| it.variables()[0] > 0.5)
    );
}

#[test]
fn a_fatal_failure_costs_no_evaluation_and_the_run_continues_as_if_unbroken() {
    for workers in [1, 4] {
        let settings = budget(300).population(10).workers(workers);
        let (mut broken, mut unbroken) = (square(settings.clone()), square(settings));
        let ended = broken.run(|x, f| match x[0] > 0.99 {
            true => Err(Failure::fatal("disk is gone")),
            false => trade_off(x, f),
        });
        assert_eq!(ended.unwrap_err().to_string(), "disk is gone");
        broken.run(trade_off).unwrap();
        unbroken.run(trade_off).unwrap();
        assert_eq!(
            (broken.failed(), fingerprint(&broken)),
            (0, fingerprint(&unbroken))
        );
    }
}

#[test]
fn a_run_in_which_no_evaluation_succeeded_is_an_error_with_the_last_cause() {
    let forgetful = |x: &[f64], f: &mut [f64]| {
        f[..3].copy_from_slice(&x[..3]);
        Ok(())
    };
    for (settings, count) in [
        (budget(7), 7),
        (budget(7).workers(3), 7),
        (budget(500), 100),
    ] {
        assert_eq!(
            mixed(settings).run(forgetful).unwrap_err().to_string(),
            format!(
                "all {count} evaluations failed; the last one: `mass` is NaN; it must be a finite number"
            )
        );
    }
}

#[test]
fn after_a_warm_start_failures_alone_are_an_error_only_if_they_stop_the_run() {
    for (evaluations, is_error) in [(2, false), (20, true)] {
        let mut optimizer = square(budget(evaluations).max_failures(5));
        optimizer.start_from(&[0.5; 2], Some(&[1.0; 2])).unwrap();
        let ended = optimizer.run(|_, _| Err("no licence".into()));
        assert_eq!(ended.is_err(), is_error);
    }
}
