//! Warm starts of a run with scenarios.

use std::collections::BTreeSet;

use super::{assert_archive_is_combined, run, sandbox};
use crate::harness::Sandbox;

const FROM_LOG: &str = "p.toml --set algorithm.initial=old/evaluations.csv";

fn with_old_run() -> Sandbox {
    let sandbox = sandbox();
    run(
        &sandbox,
        "FAIL=4 p.toml --out old --set stop.evaluations=32",
    )
    .succeeds();
    sandbox
}

fn evaluated(sandbox: &Sandbox, folder: &str) -> Vec<[String; 3]> {
    sandbox.columns(&format!("{folder}/evaluations.csv"), ["a", "b", "scenario"])
}

#[test]
fn a_log_is_taken_scenario_by_scenario() {
    let sandbox = with_old_run();
    let start = format!("{FROM_LOG} --set evaluation.noise=false");
    run(
        &sandbox,
        &format!("{start} --out new --set stop.evaluations=3"),
    )
    .succeeds();
    assert!(sandbox.columns("new/front.csv", ["a"]).len() > 1);
    run(&sandbox, "resume new --set stop.evaluations=30").succeeds();
    let known = BTreeSet::from_iter(evaluated(&sandbox, "old"));
    assert!(
        evaluated(&sandbox, "new")
            .iter()
            .all(|it| !known.contains(it))
    );
    assert_archive_is_combined(&sandbox, "new");
}

#[test]
fn repeats_in_a_log_show_noise_and_different_scenarios_do_not() {
    for (environment, noise) in [("SPREAD=0", false), ("SPREAD=300", true)] {
        let sandbox = sandbox();
        run(&sandbox, &format!("{environment} p.toml --out old")).succeeds();
        run(&sandbox, &format!("{environment} {FROM_LOG} --out new")).succeeds();
        assert_eq!(sandbox.json("new/summary.json")["noise"]["noisy"], noise);
    }
}

#[test]
fn other_tables_are_points() {
    let sandbox = with_old_run();
    let line = "p.toml --out new --set algorithm.initial=old/front.csv --set scenario.calm.load=1";
    run(&sandbox, line).exits(0, &["its points will be evaluated in each"]);
    let new = evaluated(&sandbox, "new");
    for point in sandbox.columns("old/front.csv", ["a", "b"]) {
        let scenarios = new.iter().filter(|it| it[..2] == point).map(|it| &it[2]);
        assert_eq!(BTreeSet::from_iter(scenarios).len(), 3);
    }
    run(&sandbox, "resume new").succeeds();
}

#[test]
fn changed_values_are_another_evaluator_but_new_scenarios_are_not() {
    let sandbox = with_old_run();
    let check = |set: &str| run(&sandbox, &format!("check {FROM_LOG} --set {set}"));
    check("let.load=1").exits(
        2,
        &["another evaluator: scenario.calm.load was 0 and is now 1"],
    );
    check("scenario.calm.load=1 --set algorithm.reuse=points").succeeds();
    check("scenario.calm.importance=5 --set objective.f.over=calm").succeeds();
    check("scenario.calm.name=still").exits(0, &["none of this problem's scenarios, but `calm`"]);
}

#[test]
fn a_problem_without_scenarios_takes_only_the_points_of_such_a_log() {
    let sandbox = with_old_run();
    let plain =
        "variable = [{ name = 'a', min = 0, max = 1000 }, { name = 'b', min = 0, max = 300 }]
        objective = [{ name = 'f' }, { name = 'g' }]
        problem.command = ['sh', '-c', 'while read -r it; do echo 1 2; done']";
    sandbox.write("p.toml", plain);
    let points = sandbox.columns("old/evaluations.csv", ["a", "b"]);
    let rows = format!("start    {} rows", BTreeSet::from_iter(points).len());
    (run(&sandbox, &format!("check {FROM_LOG}")).succeeds()).prints(&[&rows, "0 with results"]);
    run(
        &sandbox,
        "check p.toml --set algorithm.initial=old/front.csv",
    )
    .exits(2, &["another evaluator"]);
}
