//! `optimize confirm` with tolerances: the run's own, or others.

use std::collections::BTreeMap;
use std::fs;

use super::{SCENARIOS, ids, number, rows, run, sandbox};
use crate::harness::{Outcome, Sandbox};
use crate::noise::{calls, kill_at, remove_checkpoints};

/// The files directly in `folder`, by name.
fn files(sandbox: &Sandbox, folder: &str) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(sandbox.path(folder))
        .unwrap()
        .map(Result::unwrap);
    let read = |it: fs::DirEntry| {
        Some((
            it.file_name().into_string().ok()?,
            fs::read(it.path()).ok()?,
        ))
    };
    entries.filter_map(read).collect()
}

/// The share of the last `count` rows of the log in which `room` holds.
fn share_of_last(sandbox: &Sandbox, folder: &str, count: usize) -> f64 {
    let log = sandbox
        .columns(&format!("{folder}/evaluations.csv"), ["room"])
        .concat();
    log.iter()
        .rev()
        .take(count)
        .filter(|it| number(it) >= 0.0)
        .count() as f64
        / count as f64
}

#[test]
fn the_reliability_is_that_of_fresh_parts() {
    let sandbox = sandbox();
    run(&sandbox, "p.toml --out run").succeeds();
    let outcome = run(&sandbox, "confirm run").exits(
        0,
        &["of 200 fresh parts", "95% interval", "the run's estimate"],
    );
    assert!(outcome.stdout.starts_with("id,a,b,f,g,room,repeats,reliability,reliability_low,reliability_high,parts,agrees,feasible\n"));
    let row = &rows(&outcome)[0];
    let [share, low, high] =
        ["reliability", "reliability_low", "reliability_high"].map(|it| number(&row[it]));
    assert_eq!(
        (share, calls(&sandbox)),
        (share_of_last(&sandbox, "run", 200), 281)
    );
    assert!(
        (low..=high).contains(&(number(&row["a"]) - 1.5).min(1.0)),
        "{row:?}"
    );

    let part = &ids(&sandbox, "run", "1")[0];
    run(&sandbox, &format!("confirm run --id {part}"))
        .exits(2, &["is of a part as made", "its design has the id"]);
}

#[test]
fn a_part_whose_evaluation_fails_is_lost() {
    let sandbox = sandbox();
    run(
        &sandbox,
        &format!("p.toml --out run --set {SCENARIOS} --set variable.a.min=5"),
    )
    .succeeds();
    // The design as drawn has the ids 80 and 81, and each part two more.
    let mut command = sandbox.command(&["confirm", "run", "--count", "10"]);
    command
        .env("HOME", sandbox.path(""))
        .env("FAIL", "80 82 83");
    let phrases = [
        "90% of 10 fresh parts",
        "failed evaluations 10%",
        "3 of 22 evaluations failed",
    ];
    Outcome::from(command.output().unwrap()).exits(0, &phrases);
}

#[test]
fn a_confirmation_is_replayed_even_if_it_was_killed_or_some_parts_needed_no_evaluation() {
    let checked_first = "constraint=[{name='room',min=0},{name='thin',formula='b',max=8.5,min=0.91}] --set problem.reliability=0.5";
    for (environment, sets) in [("SPREAD=0.3", SCENARIOS), ("SPREAD=0", checked_first)] {
        let sandbox = sandbox();
        run(
            &sandbox,
            &format!("{environment} p.toml --out run --set {sets}"),
        )
        .succeeds();
        run(
            &sandbox,
            &format!(
                "{environment} confirm run --count 25 --id 0,{}",
                ids(&sandbox, "run", "0").last().unwrap()
            ),
        )
        .succeeds();
        let made = calls(&sandbox) as u64;
        kill_at(
            &sandbox,
            &format!("{environment} confirm run --count 30"),
            made + 12,
        );
        run(
            &sandbox,
            &format!(
                "{environment} resume run --set stop.evaluations={}",
                made + 30
            ),
        )
        .succeeds();
        let (archive, before) = (sandbox.read("run/archive.csv"), calls(&sandbox));
        remove_checkpoints(&sandbox, "run");
        let outcome = run(&sandbox, "resume run").succeeds();
        assert!(!outcome.stderr.contains("may differ"), "{}", outcome.stderr);
        assert_eq!(
            (sandbox.read("run/archive.csv"), calls(&sandbox)),
            (archive, before)
        );
    }
}

#[test]
fn a_run_without_tolerances_stays_as_it_is_while_its_design_is_tried_with_some() {
    let sandbox = sandbox();
    run(&sandbox, "exact.toml --out run").succeeds();
    let (before, picked) = (
        files(&sandbox, "run"),
        rows(&run(&sandbox, "pick run")).remove(0),
    );
    let line =
        "confirm run --set variable.a.tolerance=1.5 --set variable.b.tolerance=5% --count 60";
    let outcome = run(&sandbox, line).exits(
        0,
        &[
            "parts lost to",
            "room ",
            "It is not reliable enough",
            "these evaluations are in run/confirm",
        ],
    );
    let blame = outcome.stderr.split_once("share of the blame").unwrap().1;
    assert!(blame.trim_start().starts_with("a "), "{blame}");
    let row = &rows(&outcome)[0];
    assert!(
        ["id", "a", "b", "f"]
            .iter()
            .all(|&it| row[it] == picked[it])
    );
    assert_eq!(
        number(&row["reliability"]),
        share_of_last(&sandbox, "run/confirm", 60)
    );
    assert_eq!(
        (&*row["feasible"], ids(&sandbox, "run/confirm", "1").len()),
        ("0", 60)
    );

    run(&sandbox, line).exits(0, &["run/confirm-2"]);
    let [first, second] = ["confirm", "confirm-2"]
        .map(|it| sandbox.columns(&format!("run/{it}/evaluations.csv"), ["a"]));
    assert_ne!(first[1], second[1]);
    for (wrong, fault) in [
        ("--count 0", "must be from 1 to"),
        ("--set variable.a.max=5", "variable.a.max"),
    ] {
        run(
            &sandbox,
            &format!("confirm run --set variable.a.tolerance=1 {wrong}"),
        )
        .exits(2, &[fault]);
    }
    assert!(!sandbox.path("run/confirm-3").exists());
    assert_eq!(files(&sandbox, "run"), before);
    run(&sandbox, "resume run --set stop.evaluations=90").succeeds();
    run(&sandbox, "status run/confirm").prints(&["finished", "61 done"]);
}

#[test]
fn only_other_tolerances_than_the_runs_own_go_to_another_folder() {
    let sandbox = sandbox();
    run(&sandbox, "p.toml --out run").succeeds();
    run(
        &sandbox,
        "confirm run --count 5 --set variable.b.tolerance=±10%",
    )
    .succeeds();
    assert_eq!(sandbox.json("run/summary.json")["evaluations"], 86);
    run(
        &sandbox,
        "confirm run --count 80 --set variable.a.tolerance=0.1",
    )
    .exits(0, &["100% of 80", "It is reliable enough"]);
    assert_eq!(sandbox.json("run/confirm/summary.json")["evaluations"], 81);
}

#[test]
fn a_folder_of_an_earlier_release_can_be_tried_with_tolerances() {
    let sandbox = sandbox();
    let before = files(sandbox.copy_fixture("format-2", "run"), "run");
    run(
        &sandbox,
        "confirm run --count 20 --set variable.x.tolerance=5%",
    )
    .exits(0, &["of 20 fresh parts"]);
    assert_eq!(files(&sandbox, "run"), before);
}
