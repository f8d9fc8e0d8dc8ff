//! A noisy run that is broken off, before or after its log has gained its columns.

use std::fs;

use super::{assert_same_run, calls, header, kill_at, logged, remove_checkpoints, run, sandbox};

#[test]
fn a_run_that_is_killed_again_and_again_ends_as_an_unbroken_one_does() {
    for sets in [
        "evaluation.workers=1",
        "evaluation.workers=3",
        "evaluation.workers=2 --set output.checkpoint_seconds=1e-6",
        "evaluation.noise=true --set algorithm.search=nsga2",
    ] {
        let sandbox = sandbox();
        run(&sandbox, &format!("p.toml --set {sets} --out whole")).succeeds();
        kill_at(&sandbox, &format!("p.toml --set {sets} --out broken"), 3);
        for id in [5, 6, 7, 9, 23] {
            kill_at(&sandbox, "resume broken", id);
        }
        let outcome = run(&sandbox, "resume broken").succeeds();
        assert!(!outcome.stderr.contains("warning"), "{}", outcome.stderr);
        assert_same_run(&sandbox, "broken", "whole");

        remove_checkpoints(&sandbox, "broken");
        let before = calls(&sandbox);
        run(&sandbox, "resume broken").exits(0, &["rebuilding the run from its log"]);
        assert_same_run(&sandbox, "broken", "whole");
        assert_eq!(calls(&sandbox), before);
    }
}

#[test]
fn a_checkpoint_from_before_the_log_was_widened_goes_on_exactly() {
    let sandbox = sandbox();
    run(&sandbox, "FAIL=1 p.toml --out whole").succeeds();
    (run(&sandbox, "FAIL=1 p.toml --out run --set stop.evaluations=4").succeeds())
        .prints(&["not known yet"]);
    assert!(!header(&sandbox, "run/evaluations.csv").contains("seed"));
    let early = fs::read(sandbox.path("run/checkpoint")).unwrap();
    run(&sandbox, "resume run --set stop.evaluations=20").succeeds();
    sandbox.write("run/checkpoint", early);

    let outcome =
        run(&sandbox, "resume run --set stop.evaluations=40").exits(0, &["after 20 evaluations"]);
    assert!(
        !outcome.stderr.contains("evaluations.csv"),
        "{}",
        outcome.stderr
    );
    assert_same_run(&sandbox, "run", "whole");
    assert_eq!(calls(&sandbox), 80);
}

#[test]
fn a_log_that_a_kill_left_narrow_gains_its_columns_on_resume() {
    let sandbox = sandbox();
    run(&sandbox, "p.toml --out whole").succeeds();
    kill_at(&sandbox, "p.toml --out run", 12);
    let narrowed = |line: &str| {
        let fields = line.rsplitn(5, ',').last().unwrap();
        let checksum = twox_hash::XxHash3_128::oneshot(fields.as_bytes()) as u32;
        match fields.starts_with("id") {
            true => format!("{fields},checksum\n"),
            false => format!("{fields},{checksum}\n"),
        }
    };
    let log = String::from_iter(sandbox.read("run/evaluations.csv").lines().map(narrowed));
    sandbox.write("run/evaluations.csv", log);
    run(&sandbox, "status run").prints(&["12 of 40 done", "found: one evaluation"]);
    run(&sandbox, "resume run").exits(0, &["after 12 evaluations"]);
    assert_same_run(&sandbox, "run", "whole");
}

#[test]
fn failed_evaluations_are_retried_with_their_seeds_from_either_side_of_the_widening() {
    let sandbox = sandbox();
    let mut first = sandbox.command(&["p.toml", "--out", "run"]);
    assert!(
        first
            .env("HOME", sandbox.path(""))
            .env("FAIL", "2 17 30")
            .output()
            .unwrap()
            .status
            .success()
    );
    run(&sandbox, "resume run --retry-failed").exits(0, &["trying 3 failed evaluations again"]);
    assert_eq!(sandbox.json("run/summary.json")["failed"], 0);
    let log = logged(&sandbox, "run");
    for id in ["2", "17", "30"] {
        let [failed, again] = Vec::from_iter(log.iter().filter(|it| it[0] == id))[..] else {
            panic!("{id} has not two rows");
        };
        assert_eq!(
            (failed[3].is_empty(), again[3].is_empty(), &failed[6]),
            (true, false, &again[6])
        );
    }
    let front = sandbox.read("run/front.csv");
    remove_checkpoints(&sandbox, "run");
    run(&sandbox, "resume run").succeeds();
    assert_eq!(sandbox.read("run/front.csv"), front);
}

#[test]
fn a_resume_cannot_change_the_key() {
    let sandbox = sandbox();
    run(&sandbox, "p.toml --out run --set stop.evaluations=10").succeeds();
    run(&sandbox, "resume run --set evaluation.noise=false")
        .exits(2, &["evaluation.noise was not set and is now false"]);
}
