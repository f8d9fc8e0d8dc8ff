//! `optimize confirm`.

use std::collections::BTreeMap;

use rustix::process::{Pid, Signal, kill_process};

use super::{CONFIG, RESULTS, calls, kill_at, logged, remove_checkpoints, run, sandbox, stall_at};
use crate::harness::{Outcome, Sandbox, wait_until};

fn rows(outcome: &Outcome) -> Vec<BTreeMap<String, String>> {
    let mut table = csv::Reader::from_reader(outcome.stdout.as_bytes());
    table.deserialize().map(Result::unwrap).collect()
}

#[track_caller]
fn assert_rebuilds_exactly(sandbox: &Sandbox) {
    let results = || RESULTS.map(|it| sandbox.read(&format!("run/{it}")));
    let before = results();
    remove_checkpoints(sandbox, "run");
    let outcome = run(sandbox, "resume run").succeeds();
    assert!(
        !outcome.stderr.contains("taken as they are"),
        "{}",
        outcome.stderr
    );
    assert_eq!(results(), before);
}

#[test]
fn the_pick_is_evaluated_afresh_and_its_row_has_the_mean_of_those_evaluations_alone() {
    let sandbox = sandbox();
    run(&sandbox, "p.toml --out run --set evaluation.workers=3").succeeds();
    let picked = &rows(&run(&sandbox, "pick run").succeeds())[0];
    let outcome = run(&sandbox, "confirm run").exits(0, &["20 fresh evaluations", "agree"]);
    assert!(
        outcome
            .stdout
            .starts_with("id,a,b,f,g,f_error,repeats,agrees\n")
    );
    let row = &rows(&outcome)[0];
    assert!(
        ["id", "a", "b", "g"]
            .iter()
            .all(|&it| row[it] == picked[it]),
        "{row:?} {picked:?}"
    );

    let log = logged(&sandbox, "run");
    let fresh = &log[40..];
    assert!(
        fresh.len() == 20
            && fresh
                .iter()
                .all(|it| it[1] == row["a"] && it[2] == row["b"])
    );
    let values = Vec::from_iter(fresh.iter().map(|it| it[3].parse::<f64>().unwrap()));
    let mean = values.iter().sum::<f64>() / 20.0;
    let error = (values.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / 19.0 / 20.0).sqrt();
    for (name, expected) in [("f", mean), ("f_error", error), ("repeats", 20.0)] {
        assert!(
            (row[name].parse::<f64>().unwrap() / expected - 1.0).abs() < 1e-9,
            "{name}"
        );
    }
    let repeats = sandbox.columns("run/archive.csv", ["id", "repeats"]);
    assert!(
        repeats
            .iter()
            .any(|[id, count]| *id == row["id"] && count.parse::<u32>().unwrap() > 20)
    );
    run(&sandbox, "status run").prints(&["finished (evaluations)", "60 done"]);
}

#[test]
fn a_confirmed_run_resumes_with_or_without_its_checkpoint_or_a_larger_budget() {
    for (workers, has_checkpoint) in [(1, true), (1, false), (3, true), (3, false)] {
        let sandbox = sandbox();
        run(
            &sandbox,
            &format!("p.toml --out run --set evaluation.workers={workers}"),
        )
        .succeeds();
        let confirmed = rows(&run(&sandbox, "confirm run --id 3 --id 11,3 --count 4").succeeds());
        assert_eq!(
            Vec::from_iter(confirmed.iter().map(|it| &it["id"])),
            ["3", "11"]
        );
        let archive = sandbox.read("run/archive.csv");
        if !has_checkpoint {
            remove_checkpoints(&sandbox, "run");
        }
        for line in ["pick run", "report run"] {
            run(&sandbox, line).succeeds();
        }
        run(&sandbox, "resume run").exits(0, &["the run has made 48 evaluations"]);
        assert_eq!(
            (sandbox.read("run/archive.csv"), calls(&sandbox)),
            (archive, 48)
        );
        run(&sandbox, "resume run --set stop.evaluations=39").exits(2, &["has already made 48"]);
        run(&sandbox, "resume run --set stop.evaluations=60").succeeds();
        let ids = logged(&sandbox, "run")
            .into_iter()
            .map(|it| it[0].parse::<u64>().unwrap());
        assert!(ids.eq(0..60) && calls(&sandbox) == 60);
        assert_rebuilds_exactly(&sandbox);
    }
}

#[test]
fn an_interrupt_or_a_kill_loses_no_evaluation_and_leaves_a_run_that_goes_on() {
    let sandbox = sandbox();
    run(&sandbox, "p.toml --out run").succeeds();
    let child = stall_at(&sandbox, "confirm run", 45);
    run(&sandbox, "confirm run").exits(2, &["another"]);
    let status = || run(&sandbox, "status run").stdout;
    wait_until(|| status().contains("45 done"));
    assert!(!status().contains("time left"));
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let outcome =
        Outcome::from(child.wait_with_output().unwrap()).exits(130, &["after 5 evaluations"]);
    assert_eq!(rows(&outcome)[0]["repeats"], "5");
    run(&sandbox, "status run").prints(&["finished", "45 done"]);

    kill_at(
        &sandbox,
        "confirm run --set output.checkpoint_seconds=1e-6",
        52,
    );
    run(&sandbox, "resume run").succeeds();
    assert_eq!(sandbox.json("run/summary.json")["evaluations"], 52);
    assert_eq!(logged(&sandbox, "run").len(), 52);
    run(&sandbox, "resume run --set stop.evaluations=70").succeeds();
    let confirmations =
        "40,evaluations.csv,5 more,confirmed,1\n45,evaluations.csv,7 more,confirmed,1\n";
    assert!(sandbox.read("run/changes.csv").ends_with(confirmations));
    assert_rebuilds_exactly(&sandbox);
}

#[test]
fn a_run_that_was_wrongly_taken_for_exact_is_told_how_to_go_on() {
    let sandbox = sandbox();
    run(&sandbox, "SPREAD=0 p.toml --out run").succeeds();
    let outcome =
        run(&sandbox, "SPREAD=0 confirm run").exits(0, &["1 fresh evaluation", "It agrees"]);
    assert!(
        outcome.stdout.starts_with("id,a,b,f,g,repeats,agrees\n")
            && outcome.stdout.ends_with(",1,1\n")
    );

    let sets = "--set evaluation.noise=true --from run";
    let phrases = ["does not agree with the run in `f`", "probably noisy", sets];
    assert_eq!(
        rows(&run(&sandbox, "confirm run").exits(0, &phrases))[0]["agrees"],
        "0"
    );
    run(&sandbox, &format!("p.toml {sets}")).succeeds();
    assert_rebuilds_exactly(&sandbox);
}

#[test]
fn it_says_whether_the_limits_hold() {
    let sandbox = sandbox();
    sandbox.write("start.csv", "a,b\n100,0\n900,0\n");
    let config = CONFIG.replace("'f' }", "'f', max = 5000 }") + "algorithm.initial = 'start.csv'";
    sandbox.write("p.toml", config);
    run(&sandbox, "p.toml --out run").succeeds();
    let outcome =
        run(&sandbox, "confirm run --id 0,1").exits(0, &["Its limits hold", "It breaks a limit"]);
    assert_eq!(
        Vec::from_iter(rows(&outcome).iter().map(|it| &it["feasible"])),
        ["1", "0"]
    );
}

#[test]
fn bad_input_and_a_broken_program_leave_a_finished_run_finished() {
    let sandbox = sandbox();
    run(&sandbox, "p.toml --out run").succeeds();
    for (line, status, phrase) in [
        (
            "confirm run --id 40",
            2,
            "no evaluation has the id 40 in run/evaluations.csv",
        ),
        ("confirm run --count 0", 2, "must be from 1 to"),
        ("confirm run --set seed=5", 2, "seed was 1 and is now 5"),
        ("confirm nowhere", 2, "no such folder"),
        (
            "confirm run --set problem.command=['./absent']",
            1,
            "absent",
        ),
        (
            "FAIL=40 confirm run --count 1 --set problem.command=['sh','p.sh']",
            1,
            "1 of 1 evaluations failed",
        ),
        (
            "FAIL=42 confirm run --count 3",
            0,
            "1 of 3 evaluations failed",
        ),
    ] {
        run(&sandbox, line).exits(status, &[phrase]);
        assert_eq!(
            sandbox.json("run/summary.json")["stop_reason"],
            "evaluations",
            "{line}"
        );
    }
}

#[test]
fn a_run_with_neither_a_log_nor_an_archive_confirms_a_design_of_its_front() {
    let sandbox = sandbox();
    sandbox.write(
        "q.toml",
        "problem.name = 'zdt1'\nstop.stagnation = 300\noutput.plots = false",
    );
    run(&sandbox, "q.toml --out run").succeeds();
    let picked = &rows(&run(&sandbox, "pick run").succeeds())[0];
    let row = &rows(&run(&sandbox, "confirm run").exits(0, &["It agrees"]))[0];
    assert_eq!([&row["f1"], &row["f2"]], [&picked["f1"], &picked["f2"]]);
    assert_eq!(
        sandbox.json("run/summary.json")["stop_reason"],
        "stagnation"
    );
    run(&sandbox, "confirm run --id 5").exits(2, &["which has no log"]);
}
