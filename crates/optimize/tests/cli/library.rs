//! The library, with an evaluator and an interrupt flag of the caller's.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use emo::Failure;
use optimize::{ErrorKind, Runner};

use crate::harness::Sandbox;
use crate::model::assert_same_results;

const DESCRIBED: &str = "
    variable = [{ name = 'x', min = -2, max = 4 }]
    objective = [{ name = 'f' }, { name = 'g' }]
    algorithm.search = 'nsga2'
    stop.evaluations = 500
    output.plots = false";

fn schaffer(point: &[f64], results: &mut [f64]) -> Result<(), Failure> {
    results.copy_from_slice(&[point[0] * point[0], (point[0] - 2.0) * (point[0] - 2.0)]);
    Ok(())
}

#[test]
fn a_callers_evaluator_is_logged_interrupted_and_resumed() {
    let sandbox = Sandbox::new();
    let (interrupt, calls) = (Arc::new(AtomicBool::new(false)), AtomicUsize::new(0));
    let runner = Runner::new().interrupt(Arc::clone(&interrupt)).evaluator(
        move |point: &[f64], results: &mut [f64]| {
            interrupt.store(
                calls.fetch_add(1, Ordering::Relaxed) == 199,
                Ordering::Relaxed,
            );
            schaffer(point, results)
        },
    );
    let config = runner.parse(DESCRIBED, ".", &[]).unwrap();
    let stopped = runner.run(&config, sandbox.path("run")).unwrap().summary;
    assert_eq!(
        (&*stopped.stop_reason, stopped.evaluations),
        ("interrupted", 200)
    );

    let runner = Runner::new().evaluator(schaffer);
    let resumed = runner.resume(sandbox.path("run"), &[]).unwrap();
    runner.run(&config, sandbox.path("whole")).unwrap();
    assert_same_results(&sandbox, "run", "whole");
    assert_eq!(sandbox.read("run/evaluations.csv").lines().count(), 501);

    let mut by_hand = config.optimizer().unwrap();
    by_hand.run(schaffer).unwrap();
    assert_eq!(
        by_hand.front_objectives(),
        resumed.optimizer.front_objectives()
    );
}

#[test]
fn a_described_problem_without_an_evaluator_parses_but_does_not_run() {
    let (sandbox, runner) = (Sandbox::new(), Runner::new());
    let config = runner.parse(DESCRIBED, ".", &[]).unwrap();
    let error = runner.run(&config, sandbox.path("run")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Input);
    assert!(
        error.to_string().contains("`f` needs a `formula`"),
        "{error}"
    );
    assert!(!sandbox.path("run").exists());
}
