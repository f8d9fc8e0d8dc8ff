//! Resumes that change a setting, or find the log of another search.
#![cfg(unix)]

use std::collections::BTreeSet;
use std::fs;

use crate::harness::{Outcome, Sandbox};
use crate::model::{self, calls, copy_folder};

/// What release 0.1.0 left of the model's run with 4 workers after `kill -9`: a checkpoint at 60
/// evaluations, and a log that lacks an evaluation in flight and has later ones. Only its
/// `problem.directory` has been edited. `expected-population.csv` is from that release's resume.
const KILLED: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/tests/fixtures/killed-with-4-workers"
);
const MAY_DIFFER: &str = "the result may differ from an unbroken run's";
const ADOPTED: &str = "they are taken as they are";

fn killed() -> Sandbox {
    let sandbox = model::sandbox();
    copy_folder(&sandbox, KILLED, "run");
    sandbox
}

/// Each row's id, and its point as the program is sent it.
fn rows(log: &str) -> Vec<(u64, String)> {
    let row = |line: &str| {
        let cells: Vec<_> = line.split(',').collect();
        (cells[0].parse().unwrap(), cells[2..5].join(" "))
    };
    log.lines().skip(1).map(row).collect()
}

/// The rows of `changes.csv`.
fn changes(sandbox: &Sandbox) -> Vec<String> {
    let text = sandbox.read("run/changes.csv");
    text.lines().skip(1).map(String::from).collect()
}

fn resume(sandbox: &Sandbox, overrides: &[&str]) -> Outcome {
    let mut arguments = vec!["resume", "run"];
    arguments.extend(overrides.iter().flat_map(|it| ["--set", it]));
    sandbox.run(&arguments)
}

/// Resumes to the end, and asserts that the rows of `log` are kept, that none is evaluated again,
/// and that the budget is spent exactly.
#[track_caller]
fn finish(sandbox: &Sandbox, log: &str, overrides: &[&str]) -> Outcome {
    sandbox.write("calls", "");
    let outcome = resume(sandbox, overrides).succeeds();
    let (before, after) = (rows(log), sandbox.read("run/evaluations.csv"));
    assert!(after.starts_with(log));
    assert_eq!(calls(sandbox), 300 - before.len());
    let sent = sandbox.read("calls");
    let sent: BTreeSet<_> = sent.lines().collect();
    assert!(before.iter().all(|row| !sent.contains(&*row.1)));
    let mut after = rows(&after);
    assert!(
        after[before.len()..]
            .iter()
            .all(|row| sent.contains(&*row.1))
    );
    after.sort();
    assert!(after.iter().map(|row| row.0).eq(0..300));
    assert_eq!(sandbox.json("run/summary.json")["evaluations"], 300);
    outcome
}

#[test]
fn a_folder_killed_under_the_first_release_resumes_exactly() {
    let sandbox = killed();
    let outcome = finish(&sandbox, &sandbox.read("run/evaluations.csv"), &[]);
    assert!(!outcome.stderr.contains("may differ"), "{}", outcome.stderr);
    assert!(sandbox.read("run/population.csv") == sandbox.read("run/expected-population.csv"));
    assert!(!sandbox.path("run/changes.csv").exists());
}

#[test]
fn a_folder_killed_under_the_first_release_resumes_with_other_workers() {
    for (key, old, new) in [
        ("evaluation.workers", "4", "1"),
        ("evaluation.workers", "4", "2"),
        ("evaluation.workers", "4", "7"),
        ("evaluation.order", "\"repeatable\"", "\"arrival\""),
    ] {
        let sandbox = killed();
        let log = sandbox.read("run/evaluations.csv");
        let said = format!("{key} was {old} and is now {new}, so {MAY_DIFFER}");
        let outcome = finish(&sandbox, &log, &[&format!("{key}={new}")]).exits(0, &[&said]);
        assert!(!outcome.stderr.contains(ADOPTED));

        let recorded = sandbox.read("run/changes.csv");
        let mut reader = csv::Reader::from_reader(recorded.as_bytes());
        let records: Vec<_> = reader.records().map(Result::unwrap).collect();
        let count = rows(&log).len().to_string();
        assert_eq!(records, [vec![&*count, key, old, new, "1"]]);
        assert!(!resume(&sandbox, &[]).succeeds().stderr.contains(key));
        assert_eq!(sandbox.read("run/changes.csv"), recorded);
    }
}

#[test]
fn a_kill_after_a_change_loses_nothing_whichever_checkpoints_are_left() {
    let mut exact = None;
    let lost: [&[_]; 3] = [&[], &["checkpoint"], &["checkpoint", "checkpoint.previous"]];
    for lost in lost {
        let sandbox = killed();
        let arguments = ["resume", "run", "--set", "evaluation.workers=1"];
        model::kill_after(&sandbox, &arguments, 40);
        for name in lost {
            fs::remove_file(sandbox.path(&format!("run/{name}"))).unwrap();
        }
        let outcome = finish(&sandbox, &sandbox.read("run/evaluations.csv"), &[]);
        assert_eq!(outcome.stderr.contains(ADOPTED), !lost.is_empty());
        assert!(!outcome.stderr.contains("evaluation.workers was"));
        assert!(!sandbox.path("run/evaluations.damaged.csv").exists());
        assert_eq!(changes(&sandbox).len(), 1 + lost.len().min(1));
        exact.get_or_insert(sandbox.read("run/population.csv"));
    }
    let sandbox = killed();
    resume(&sandbox, &["evaluation.workers=1"]).succeeds();
    assert!(exact == Some(sandbox.read("run/population.csv")));
}

#[test]
fn a_change_is_recorded_from_the_latest_value_and_not_an_older_checkpoints() {
    let sandbox = killed();
    let arguments = ["resume", "run", "--set", "evaluation={workers=1}"];
    model::kill_after(&sandbox, &arguments, 10);
    fs::remove_file(sandbox.path("run/checkpoint")).unwrap();
    resume(&sandbox, &["evaluation.workers=4"]).exits(0, &["workers was 1 and is now 4"]);
    assert!(
        changes(&sandbox)
            .last()
            .unwrap()
            .ends_with(",evaluation.workers,1,4,1")
    );
}

/// With no checkpoint to refuse it, another seed stands for a release that breeds otherwise.
fn with_another_search() -> Sandbox {
    let sandbox = killed();
    for name in ["run/checkpoint", "run/checkpoint.previous"] {
        fs::remove_file(sandbox.path(name)).unwrap();
    }
    let config = sandbox.read("run/config.toml");
    sandbox.write("run/config.toml", config.replace("seed = 1", "seed = 2"));
    sandbox
}

#[test]
fn the_log_of_another_search_is_taken_as_it_is() {
    let sandbox = with_another_search();
    let log = sandbox.read("run/evaluations.csv");
    finish(&sandbox, &log, &[]).exits(0, &[ADOPTED, MAY_DIFFER]);
    assert_eq!(changes(&sandbox), ["0,evaluations.csv,replayed,adopted,1"]);
    assert!(!sandbox.path("run/evaluations.damaged.csv").exists());
}

#[test]
fn a_changed_line_costs_only_itself_once_the_run_cannot_be_exact() {
    for (sandbox, overrides) in [
        (with_another_search(), &[][..]),
        (killed(), &["evaluation.workers=2"]),
    ] {
        let log = sandbox.read("run/evaluations.csv");
        let line = log.split_inclusive('\n').nth(80).unwrap();
        let changed = format!("9{line}");
        sandbox.write("run/evaluations.csv", log.replace(line, &changed) + "17,o");
        let phrases = ["1 changed or repeated line", "unfinished last line"];
        finish(&sandbox, &log.replace(line, ""), overrides).exits(0, &phrases);
        assert_eq!(sandbox.read("run/evaluations.damaged.csv"), changed);
    }
}

#[test]
fn a_change_that_keeps_the_result_says_nothing_of_a_difference() {
    let sandbox = killed();
    let log = sandbox.read("run/evaluations.csv");
    let overrides = ["algorithm.ranking=linear", "evaluation.max_failures=50"];
    let outcome = finish(&sandbox, &log, &overrides).exits(0, &["is now \"linear\"", "is now 50"]);
    assert!(!outcome.stderr.contains("may differ"));
    assert!(sandbox.read("run/population.csv") == sandbox.read("run/expected-population.csv"));
    assert!(changes(&sandbox).iter().all(|row| row.ends_with(",0")));
}

#[test]
fn a_new_command_and_new_limits_on_failures_take_effect() {
    let sandbox = killed();
    sandbox.write(
        "broken.sh",
        "while read -r line; do echo >> tries; echo nan 0 0; done",
    );
    let overrides = [
        "problem.command=['sh', 'broken.sh']",
        "evaluation.workers=1",
        "evaluation.order=arrival",
    ];
    let limits = ["evaluation.retries=2", "evaluation.max_failures=5"];
    let before = rows(&sandbox.read("run/evaluations.csv")).len();
    resume(&sandbox, &[&overrides[..], &limits].concat())
        .exits(1, &["5 evaluations failed in a row"]);
    let failed = rows(&sandbox.read("run/evaluations.csv")).len() - before;
    // The held results come between the first failures, and start their count again.
    assert!((5..10).contains(&failed));
    assert_eq!(sandbox.read("tries").lines().count(), 3 * failed);

    let config = sandbox.read("run/config.toml");
    sandbox.write("run/config.toml", config.replace("broken.sh", "model.sh"));
    resume(&sandbox, &[]).exits(
        0,
        &[r#"was ["sh", "broken.sh"] and is now ["sh", "model.sh"]"#],
    );
    assert_eq!(changes(&sandbox).len(), 6);
}

#[test]
fn a_new_reference_point_leaves_no_hypervolume_of_the_old_one() {
    let sandbox = model::sandbox();
    let reference = "output.reference=[3000, 3000]";
    sandbox
        .run(&["model.toml", "--out", "whole", "--set", reference])
        .succeeds();
    sandbox
        .run(&[
            "model.toml",
            "--out",
            "run",
            "--set",
            "stop.evaluations=100",
        ])
        .succeeds();
    resume(&sandbox, &[reference, "stop.evaluations=300"]).exits(0, &["output.reference was"]);
    model::assert_same_results(&sandbox, "run", "whole");
    sandbox.run(&["report", "run"]).succeeds();
}

#[test]
fn a_forced_run_does_not_inherit_the_record() {
    let sandbox = killed();
    resume(&sandbox, &["evaluation.workers=1"]).succeeds();
    assert_eq!(changes(&sandbox).len(), 1);
    sandbox
        .run(&["model.toml", "--out", "run", "--force"])
        .succeeds();
    assert!(!sandbox.path("run/changes.csv").exists());
}
