//! Run folders whose files are cut short, changed or missing, and those of other releases.
#![cfg(unix)]

use std::fs;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::harness::Sandbox;
use crate::model::{self, assert_same_results, calls, copy_folder};

/// `whole` is an unbroken run. `run` has checkpoints at 60 and 100 evaluations, and a log of 150.
fn killed_run() -> Sandbox {
    let sandbox = model::sandbox();
    sandbox.run(&["model.toml", "--out", "whole"]).succeeds();
    sandbox
        .run(&["model.toml", "--out", "run", "--set", "stop.evaluations=60"])
        .succeeds();
    model::kill_after(
        &sandbox,
        &["resume", "run", "--set", "stop.evaluations=300"],
        40,
    );
    model::kill_after(&sandbox, &["resume", "run"], 50);
    sandbox
}

/// Resumes `folder` to the unbroken result, and gives the number of calls that it took.
#[track_caller]
fn recover(sandbox: &Sandbox, folder: &str, phrases: &[&str]) -> usize {
    let before = calls(sandbox);
    sandbox.run(&["resume", folder]).exits(0, phrases);
    assert_same_results(sandbox, folder, "whole");
    calls(sandbox) - before
}

#[test]
fn any_one_file_may_be_cut_short_corrupted_or_lost() {
    let sandbox = killed_run();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(6);
    for name in ["checkpoint", "checkpoint.previous", "evaluations.csv"] {
        for trial in 0..12 {
            let folder = format!("{name}-{trial}");
            copy_folder(&sandbox, "run", &folder);
            let path = sandbox.path(&format!("{folder}/{name}"));
            let mut bytes = fs::read(&path).unwrap();
            let spot = random.random_range(0..bytes.len());
            match trial {
                0 | 1 => bytes.clear(),
                2..6 => bytes.truncate(spot),
                _ => bytes[spot] ^= 1 << random.random_range(0..8),
            }
            fs::write(&path, bytes).unwrap();
            if trial == 0 {
                fs::remove_file(&path).unwrap();
            }
            let most_calls = if name == "evaluations.csv" { 200 } else { 150 };
            assert!(
                (150..=most_calls).contains(&recover(&sandbox, &folder, &[])),
                "{folder}"
            );
        }
    }
}

#[test]
fn a_resume_writes_damaged_results_again_without_evaluating() {
    let sandbox = model::sandbox();
    sandbox.run(&["model.toml", "--out", "whole"]).succeeds();
    copy_folder(&sandbox, "whole", "run");
    for name in model::RESULTS.into_iter().chain(["summary.json"]) {
        sandbox.write(&format!("run/{name}"), "{ \"form");
    }
    assert_eq!(
        recover(&sandbox, "run", &["had already stopped (evaluations)"]),
        0
    );
    assert_eq!(sandbox.json("run/summary.json")["evaluations"], 300);
}

#[test]
fn a_damaged_checkpoint_falls_back_to_the_previous_one_and_then_to_the_log() {
    let sandbox = killed_run();
    sandbox.write(
        "run/checkpoint",
        "ndlu checkpoint, format 1\nsomething else",
    );
    copy_folder(&sandbox, "run", "worse");
    let phrases = [
        "run/checkpoint is damaged: its checksum",
        "going on from run/checkpoint.previous",
    ];
    assert_eq!(recover(&sandbox, "run", &phrases), 150);
    sandbox.write("worse/checkpoint.previous", "");
    assert_eq!(
        recover(&sandbox, "worse", &["rebuilding the run from its log"]),
        150
    );
}

#[test]
fn a_torn_last_line_is_dropped() {
    let sandbox = killed_run();
    let log = sandbox.read("run/evaluations.csv");
    sandbox.write("run/evaluations.csv", &log[..log.len() - 3]);
    assert_eq!(
        recover(&sandbox, "run", &["dropping the unfinished last line"]),
        151
    );
    assert_eq!(sandbox.read("run/evaluations.csv").lines().count(), 301);
}

#[test]
fn a_changed_result_is_never_used_and_the_lines_after_it_are_kept() {
    let sandbox = killed_run();
    let log = sandbox.read("run/evaluations.csv");
    let line = log
        .lines()
        .skip(121)
        .find(|line| line.contains(",ok,"))
        .unwrap();
    let mut fields: Vec<_> = line.split(',').collect();
    fields[5] = "-1";
    let changed = log.replace(line, &fields.join(","));
    sandbox.write("run/evaluations.csv", &changed);
    recover(
        &sandbox,
        "run",
        &[
            "a line is not as it was written",
            "run/evaluations.damaged.csv",
        ],
    );
    let kept = sandbox.read("run/evaluations.damaged.csv");
    assert!(kept.starts_with(&fields.join(",")) && changed.ends_with(&kept));
}

#[test]
fn a_log_saved_with_other_line_endings_still_replays() {
    let sandbox = killed_run();
    sandbox.write(
        "run/evaluations.csv",
        sandbox.read("run/evaluations.csv").replace('\n', "\r\n"),
    );
    assert_eq!(recover(&sandbox, "run", &[]), 150);
}

#[test]
fn rows_that_an_edit_has_moved_before_the_checkpoint_are_found() {
    let sandbox = killed_run();
    let log = sandbox.read("run/evaluations.csv");
    let mut lines: Vec<_> = log.split_inclusive('\n').collect();
    lines.drain(10..20);
    sandbox.write("run/evaluations.csv", lines.concat());
    assert_eq!(recover(&sandbox, "run", &[]), 150);
}

#[test]
fn a_repeated_line_is_moved_aside_alone() {
    let sandbox = killed_run();
    let log = sandbox.read("run/evaluations.csv");
    let line = log.split_inclusive('\n').nth(121).unwrap();
    sandbox.write("run/evaluations.csv", log.replace(line, &line.repeat(2)));
    assert_eq!(
        recover(&sandbox, "run", &["1 changed or repeated line"]),
        150
    );
    assert!(sandbox.read("run/evaluations.csv").starts_with(&log));
    assert_eq!(sandbox.read("run/evaluations.damaged.csv"), line);
}

#[test]
fn a_log_of_another_problem_is_refused_and_left_alone() {
    let sandbox = killed_run();
    fs::remove_file(sandbox.path("run/checkpoint")).unwrap();
    fs::remove_file(sandbox.path("run/checkpoint.previous")).unwrap();
    let log = sandbox.read("run/evaluations.csv");
    sandbox.write(
        "run/config.toml",
        sandbox
            .read("run/config.toml")
            .replace("max = 1000", "max = 500"),
    );
    sandbox
        .run(&["resume", "run"])
        .exits(2, &["config.toml or evaluations.csv has been changed"]);
    assert_eq!(sandbox.read("run/evaluations.csv"), log);
}

#[test]
fn a_config_that_is_cut_short_is_refused() {
    let sandbox = killed_run();
    let config = sandbox.read("run/config.toml");
    for length in [
        0,
        config.find("min =").unwrap() + 4,
        config.find("[algorithm]").unwrap(),
    ] {
        sandbox.write("run/config.toml", &config[..length]);
        let outcome = sandbox.run(&["resume", "run"]).exits(2, &[]);
        assert!(
            outcome.stderr.contains("run/config.toml")
                || outcome.stderr.contains("algorithm.population")
        );
    }
    sandbox.write("run/config.toml", config);
    assert_eq!(recover(&sandbox, "run", &[]), 150);
}

#[test]
fn a_newer_format_is_refused_and_left_alone() {
    let sandbox = killed_run();
    copy_folder(&sandbox, "run", "other");
    let newer = "ndlu checkpoint, format 4\nwho knows";
    sandbox
        .write("run/checkpoint", newer)
        .write("other/summary.json", r#"{"format": 4}"#);
    for folder in ["run", "other"] {
        sandbox
            .run(&["resume", folder])
            .exits(2, &["format 4, from a newer release"]);
    }
    assert_eq!(sandbox.read("run/checkpoint"), newer);
}

const FIXTURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1");

/// Every later release must pass this with the fixture as it is.
#[test]
fn a_run_folder_of_format_1_resumes() {
    let sandbox = Sandbox::new();
    copy_folder(&sandbox, FIXTURE, "run");
    let log = sandbox.read("run/evaluations.csv");
    let outcome = sandbox
        .run(&["resume", "run"])
        .exits(0, &["going on after 150 evaluations"]);
    assert!(!outcome.stderr.contains("warning"), "{}", outcome.stderr);
    assert!(sandbox.read("run/evaluations.csv").starts_with(&log));
    assert!(sandbox.read("run/population.csv") == sandbox.read("run/expected-population.csv"));
}

/// Makes a folder as a kill leaves it: a checkpoint at 100 evaluations, and a log of 150.
#[test]
#[ignore = "writes the fixture, which must not change once its format is released"]
fn write_the_fixture_of_format_3() {
    let target = FIXTURE.replace("format-1", "format-3");
    fs::create_dir_all(&target).unwrap();
    let sandbox = Sandbox::new();
    sandbox.write(
        "fixture.toml",
        fs::read(format!("{FIXTURE}/config.toml")).unwrap(),
    );
    sandbox.run(&["fixture.toml", "--out", "whole"]).succeeds();
    sandbox
        .run(&[
            "fixture.toml",
            "--out",
            "run",
            "--set",
            "stop.evaluations=100",
        ])
        .succeeds();
    copy_folder(&sandbox, "run", "early");
    sandbox
        .run(&["resume", "run", "--set", "stop.evaluations=150"])
        .succeeds();
    for (from, to) in [
        ("whole/config.toml", "config.toml"),
        ("whole/population.csv", "expected-population.csv"),
        ("whole/archive.csv", "expected-archive.csv"),
        ("early/checkpoint", "checkpoint"),
        ("run/evaluations.csv", "evaluations.csv"),
    ] {
        fs::copy(sandbox.path(from), format!("{target}/{to}")).unwrap();
    }
}
