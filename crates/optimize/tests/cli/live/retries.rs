//! `resume --retry-failed`.

use super::*;
use crate::model::{assert_same_results, copy_folder};

fn run_in_outage(sandbox: &Sandbox, arguments: &str, ids: &str) -> Outcome {
    let mut command = command(sandbox, arguments);
    command.env("OUTAGE", ids).output().unwrap().into()
}

fn counts(sandbox: &Sandbox, folder: &str) -> [u64; 2] {
    let summary = sandbox.json(&format!("{folder}/summary.json"));
    ["evaluations", "failed"].map(|key| summary[key].as_u64().unwrap())
}

/// Asserts that the archive lists the log's non-dominated designs, each under its lowest id.
#[track_caller]
fn assert_archive_follows_from_log(sandbox: &Sandbox, folder: &str) {
    let numbers = |line: &str| -> Vec<u64> {
        let cells = line.split(',').filter(|&it| it != "ok").take(5);
        cells.map(|it| it.parse::<f64>().unwrap() as u64).collect()
    };
    let log = sandbox.read(&format!("{folder}/evaluations.csv"));
    let rows: Vec<_> = log
        .lines()
        .filter(|it| it.contains(",ok,"))
        .map(numbers)
        .collect();
    let is_beaten = |row: &Vec<u64>| {
        let dominates = |it: &Vec<u64>| it[3] <= row[3] && it[4] <= row[4] && it[3..] != row[3..];
        rows.iter()
            .any(|it| dominates(it) || it[1..] == row[1..] && it[0] < row[0])
    };
    let best: BTreeSet<_> = rows.iter().filter(|it| !is_beaten(it)).cloned().collect();
    let archive = sandbox.read(&format!("{folder}/archive.csv"));
    assert_eq!(
        BTreeSet::from_iter(archive.lines().skip(1).map(numbers)),
        best
    );
}

#[test]
fn an_outage_is_made_up_and_the_log_with_both_attempts_replays() {
    for (protocol, (workers, search)) in
        PROTOCOLS
            .into_iter()
            .zip([(1, "auto"), (3, "nsga2"), (3, "auto"), (1, "nsga2")])
    {
        let sandbox = sandbox(protocol, workers, &format!("algorithm.search = '{search}'"));
        run_in_outage(&sandbox, "p.toml --out run", "10-40").exits(0, &["--retry-failed"]);
        assert_eq!(counts(&sandbox, "run"), [40, 30]);
        let before_retries = fs::read(sandbox.path("run/checkpoint")).unwrap();

        // Some fail a second time, and the run is extended in between.
        run_in_outage(
            &sandbox,
            "resume run --retry-failed --set stop.evaluations=50",
            "20-25",
        )
        .exits(0, &["trying 30 failed evaluations again"]);
        assert_eq!(counts(&sandbox, "run"), [50, 5]);
        run(
            &sandbox,
            "resume run --retry-failed --set stop.evaluations=60",
        )
        .succeeds();
        assert_eq!(counts(&sandbox, "run"), [60, 0]);
        assert_eq!(logged(&sandbox, "run", "failed").len(), 35);
        assert_eq!(logged(&sandbox, "run", "ok").len(), 60);
        assert_eq!(set(logged(&sandbox, "run", "ok")), set(0..60));
        assert_archive_follows_from_log(&sandbox, "run");
        assert!(
            sandbox
                .read("run/changes.csv")
                .contains("50,evaluations.csv,5 failed,retried,1")
        );
        if protocol == "files" {
            let archive = sandbox.read("run/archive.csv");
            let ids = archive
                .lines()
                .skip(1)
                .map(|it| it.split(',').next().unwrap().into());
            let kept = fs::read_dir(sandbox.path("run/work")).unwrap();
            let kept = BTreeSet::from_iter(kept.map(|it| it.unwrap().file_name()));
            assert_eq!(kept, ids.collect());
            fs::remove_dir_all(sandbox.path("run/work")).unwrap();
        }

        let (log, started) = (sandbox.read("run/evaluations.csv"), sandbox.read("started"));
        for (copy, checkpoint) in [("old", Some(&before_retries)), ("none", None)] {
            copy_folder(&sandbox, "run", copy);
            for name in ["checkpoint", "checkpoint.previous"] {
                fs::remove_file(sandbox.path(&format!("{copy}/{name}"))).unwrap();
            }
            checkpoint.inspect(|it| _ = sandbox.write(&format!("{copy}/checkpoint"), it));
            let resumed = run(&sandbox, &format!("resume {copy} --retry-failed")).succeeds();
            assert!(
                !resumed.stderr.contains("taken as they are"),
                "{}",
                resumed.stderr
            );
            assert_same_results(&sandbox, copy, "run");
            assert_eq!(counts(&sandbox, copy), [60, 0]);
            assert_eq!(sandbox.read(&format!("{copy}/evaluations.csv")), log);
        }
        let keep = if protocol == "files" {
            " --set problem.keep=all"
        } else {
            ""
        };
        for archive in [false, true] {
            run(
                &sandbox,
                &format!("resume none --set output.archive={archive}{keep}"),
            )
            .succeeds();
        }
        assert_eq!(
            sandbox.read("none/archive.csv"),
            sandbox.read("run/archive.csv")
        );
        assert_eq!(sandbox.read("started"), started);
    }
}

#[test]
fn retries_that_are_stopped_or_killed_go_on_where_they_were() {
    let sandbox = sandbox("files", 1, "");
    for folder in ["run", "whole"] {
        run_in_outage(&sandbox, &format!("p.toml --out {folder}"), "10-30").succeeds();
    }
    let retry = "resume run --retry-failed";
    kill(hold(&sandbox, command(&sandbox, retry), 15, 1));
    assert_eq!(status(&sandbox, "run")["failed"], 15);
    let child = hold(&sandbox, command(&sandbox, retry), 20, 1);
    run(&sandbox, "stop run")
        .succeeds()
        .prints(&["1 evaluation in flight"]);
    release(&sandbox);
    end(child).exits(143, &["optimize resume run --retry-failed"]);
    assert_eq!(counts(&sandbox, "run"), [40, 9]);
    run(&sandbox, retry).succeeds();
    run(&sandbox, "resume whole --retry-failed").succeeds();
    assert_same_results(&sandbox, "run", "whole");
    assert_eq!(
        logged(&sandbox, "run", "ok"),
        logged(&sandbox, "whole", "ok")
    );
}

#[test]
fn a_run_that_stopped_on_failures_retries_them_and_goes_on() {
    let sandbox = sandbox("once", 3, "evaluation.max_failures = 4");
    run_in_outage(&sandbox, "p.toml --out run", "0-40")
        .exits(1, &["4 evaluations failed in a row"]);
    run(&sandbox, "resume run --retry-failed").succeeds();
    assert_eq!(counts(&sandbox, "run"), [40, 0]);
    assert_archive_follows_from_log(&sandbox, "run");
}

#[test]
fn a_repeated_line_is_no_attempt_and_a_log_that_lost_rows_counts_none_twice() {
    let sandbox = sandbox("lines", 1, "");
    run_in_outage(&sandbox, "p.toml --out run", "30-40").succeeds();
    run_in_outage(&sandbox, "resume run --retry-failed", "35-40").succeeds();
    let log = sandbox.read("run/evaluations.csv");
    let lines: Vec<_> = log.split_inclusive('\n').collect();
    sandbox.write(
        "run/evaluations.csv",
        [&lines[..1], &lines[9..]].concat().concat(),
    );
    run(&sandbox, "resume run").exits(0, &["has lost rows"]);
    assert_eq!(counts(&sandbox, "run"), [40, 5]);
    assert!(!sandbox.path("run/evaluations.damaged.csv").exists());

    sandbox.write("run/evaluations.csv", format!("{log}{}", lines[50]));
    for name in ["run/checkpoint", "run/checkpoint.previous"] {
        fs::remove_file(sandbox.path(name)).unwrap();
    }
    run(&sandbox, "resume run").exits(0, &["1 changed or repeated line"]);
    assert_eq!(counts(&sandbox, "run"), [40, 5]);
}

#[test]
fn a_sweep_retries_in_the_runs_that_are_done() {
    let sandbox = sandbox("lines", 1, "sweep.seeds = 2");
    run_in_outage(&sandbox, "p.toml --out out", "10-13").succeeds();
    assert_eq!(status(&sandbox, "out")["failed"], 6);
    run(&sandbox, "resume out --retry-failed").succeeds();
    assert_eq!(status(&sandbox, "out")["failed"], 0);
    assert_eq!(sandbox.read("started").lines().count(), 86);
}

#[test]
fn without_a_log_the_failed_points_are_not_known() {
    let sandbox = sandbox("lines", 1, "output.log = false");
    run_in_outage(&sandbox, "p.toml --out run", "10-13").succeeds();
    run(&sandbox, "resume run --retry-failed").exits(2, &["3 failed evaluations", "output.log"]);
    assert_eq!(counts(&sandbox, "run"), [40, 3]);
}

#[test]
fn the_report_shows_each_point_that_failed_again() {
    let sandbox = sandbox("once", 1, "");
    run_in_outage(&sandbox, "p.toml --out run", "10-20").succeeds();
    run_in_outage(&sandbox, "resume run --retry-failed", "15-20").succeeds();
    run(&sandbox, "report run").succeeds();
    let page = sandbox.read("run/report.html");
    let (_, data) = page
        .split_once(r#"id="data" type="application/json">"#)
        .unwrap();
    let (data, _) = data.split_once("</script>").unwrap();
    let data: serde_json::Value = serde_json::from_str(data).unwrap();
    let failed = data["others"]["failed"].as_array().unwrap().iter();
    let ids = failed.map(|it| it[0].as_u64().unwrap() as usize);
    assert_eq!(set(ids), set(15..20));
}
