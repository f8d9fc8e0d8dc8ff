//! Runs that are killed, signalled, or run out of disk.
#![cfg(unix)]

use std::process::{Child, Command};

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rustix::process::{Pid, Signal, kill_process};

use crate::harness::{Outcome, Sandbox, wait_until};
use crate::model::{self, assert_same_results, calls};

fn signal(child: &Child, signal: Signal) {
    kill_process(Pid::from_child(child), signal).unwrap();
}

/// The log's rows without their times, in the order of their ids.
fn logged(sandbox: &Sandbox, folder: &str) -> Vec<Vec<String>> {
    let log = sandbox.read(&format!("{folder}/evaluations.csv"));
    let fields = |line: &str| line.split(',').take(8).map(String::from).collect();
    let mut rows: Vec<Vec<String>> = log.lines().skip(1).map(fields).collect();
    rows.sort_by_key(|row| row[0].parse::<u64>().unwrap());
    rows
}

#[test]
fn a_run_killed_at_seeded_points_ends_as_an_unbroken_one_does() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(6);
    for (workers, interval) in [(1, 60.0), (1, 1e-6), (3, 60.0), (3, 1e-6)] {
        let sandbox = model::sandbox();
        let sets = [
            format!("evaluation.workers={workers}"),
            format!("output.checkpoint_seconds={interval}"),
        ];
        let run = |out| {
            [
                "model.toml",
                "--set",
                &sets[0],
                "--set",
                &sets[1],
                "--out",
                out,
            ]
        };
        sandbox.run(&run("whole")).succeeds();
        assert_eq!(calls(&sandbox), 300);

        let mut kills = 0;
        while !sandbox.path("broken/summary.json").exists() {
            let (first, resume) = (run("broken"), ["resume", "broken"]);
            let arguments: &[&str] = if kills == 0 { &first } else { &resume };
            // The first kills fall in the first population. The program runs on past the count,
            // so a kill lands anywhere in a step.
            let more = random.random_range(1..if kills < 2 { 8 } else { 30 });
            let mut child = model::start(&sandbox, arguments, more + 3, more);
            child.kill().unwrap();
            let outcome = Outcome::from(child.wait_with_output().unwrap());
            assert!(matches!(outcome.status, None | Some(0)), "{outcome:?}");
            kills += 1;
        }
        assert!(kills >= 5, "only {kills} kills");
        assert_same_results(&sandbox, "broken", "whole");
        assert_eq!(logged(&sandbox, "broken"), logged(&sandbox, "whole"));
        assert!((600..=600 + kills * workers).contains(&calls(&sandbox)));
    }
}

#[test]
fn only_the_evaluation_in_flight_is_repeated_after_a_kill() {
    let sandbox = model::sandbox();
    model::kill_after(&sandbox, &["model.toml", "--out", "run"], 137);
    assert_eq!(logged(&sandbox, "run").len(), 137);
    sandbox
        .run(&["resume", "run"])
        .exits(0, &["going on after 137 evaluations"]);
    assert_eq!(calls(&sandbox), 301);
}

#[test]
fn a_killed_run_in_arrival_order_keeps_its_budget_exact() {
    let sandbox = model::sandbox();
    let arguments = [
        "model.toml",
        "--out",
        "run",
        "--set",
        "evaluation={workers=4,order='arrival'}",
    ];
    model::kill_after(&sandbox, &arguments, 50);
    sandbox.run(&["resume", "run"]).succeeds();
    assert_eq!(sandbox.json("run/summary.json")["evaluations"], 300);
    assert_eq!(logged(&sandbox, "run").len(), 300);
    assert!(calls(&sandbox) <= 304);
}

#[test]
fn a_signal_saves_the_state_and_the_results_and_says_how_to_go_on() {
    for (sent, status) in [(Signal::INT, 130), (Signal::TERM, 143)] {
        let sandbox = model::sandbox();
        let child = model::start(
            &sandbox,
            &["model.toml", "--out", "my run", "--quiet"],
            40,
            41,
        );
        signal(&child, sent);
        Outcome::from(child.wait_with_output().unwrap())
            .exits(status, &["optimize resume 'my run'"]);
        let summary = sandbox.json("my run/summary.json");
        assert_eq!(
            (&summary["stop_reason"], &summary["evaluations"]),
            (&"interrupted".into(), &40.into())
        );
        assert_eq!(sandbox.read("my run/population.csv").lines().count(), 21);

        sandbox.run(&["resume", "my run"]).succeeds();
        sandbox.run(&["model.toml", "--out", "whole"]).succeeds();
        assert_same_results(&sandbox, "my run", "whole");
    }
}

#[test]
fn a_run_without_a_log_resumes_exactly_after_a_signal() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "zdt1.toml",
        "problem.name = 'zdt1'\noutput = { plots = false, indicators = false }",
    );
    let endless = [
        "zdt1.toml",
        "--out",
        "run",
        "--set",
        "stop.seconds=100",
        "--set",
        "output.checkpoint_seconds=0.01",
    ];
    let child = sandbox.command(&endless).spawn().unwrap();
    wait_until(|| sandbox.path("run/checkpoint.previous").exists());
    signal(&child, Signal::TERM);
    Outcome::from(child.wait_with_output().unwrap()).exits(143, &[]);
    let made = sandbox.json("run/summary.json")["evaluations"]
        .as_u64()
        .unwrap();
    let budget = format!("stop.evaluations={}", made + 777);
    sandbox.run(&["resume", "run", "--set", &budget]).succeeds();
    sandbox
        .run(&["zdt1.toml", "--out", "whole", "--set", &budget])
        .succeeds();
    assert_same_results(&sandbox, "run", "whole");
}

#[test]
fn a_second_signal_stops_at_once() {
    let sandbox = model::sandbox();
    model::kill_after(&sandbox, &["model.toml", "--out", "run"], 5);
    // Reading a pipe that nobody writes keeps the command from acting on the first signal.
    std::fs::remove_file(sandbox.path("run/checkpoint")).unwrap();
    std::fs::remove_file(sandbox.path("run/.lock")).unwrap();
    assert!(
        Command::new("mkfifo")
            .arg(sandbox.path("run/checkpoint"))
            .status()
            .unwrap()
            .success()
    );
    let mut child = sandbox.command(&["resume", "run"]).spawn().unwrap();
    wait_until(|| sandbox.path("run/.lock").exists());
    signal(&child, Signal::INT);
    let stderr = std::io::BufReader::new(child.stderr.take().unwrap());
    assert!(
        std::io::BufRead::lines(stderr)
            .any(|line| line.unwrap().contains("a second signal stops at once"))
    );
    signal(&child, Signal::INT);
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

#[test]
fn two_processes_cannot_use_one_folder() {
    let sandbox = model::sandbox();
    let mut child = model::start(&sandbox, &["model.toml", "--out", "run"], 5, 6);
    for second in [
        &["resume", "run"][..],
        &["model.toml", "--out", "run", "--force"],
    ] {
        sandbox
            .run(second)
            .exits(2, &["run is in use by another process"]);
    }
    child.kill().unwrap();
    child.wait().unwrap();
    sandbox
        .run(&["resume", "run"])
        .exits(0, &["going on after 5 evaluations"]);
}

/// Runs the command where no file may grow past `blocks` of 512 bytes, as on a full disk.
fn run_cramped(sandbox: &Sandbox, blocks: u32, arguments: &str) -> Outcome {
    run_limited(sandbox, &format!("-f {blocks}"), arguments)
}

fn run_limited(sandbox: &Sandbox, limit: &str, arguments: &str) -> Outcome {
    let script = format!("ulimit {limit}; exec \"$0\" {arguments}");
    let mut command = Command::new("sh");
    command
        .args(["-c", &script, env!("CARGO_BIN_EXE_optimize")])
        .current_dir(sandbox.path(""));
    command.output().unwrap().into()
}

#[test]
fn a_full_disk_is_found_before_the_first_evaluation() {
    let sandbox = model::sandbox();
    run_cramped(&sandbox, 0, "model.toml --out run").exits(1, &["cannot write run/config.toml"]);
    assert_eq!(calls(&sandbox), 0);
}

#[test]
fn a_disk_that_fills_leaves_a_state_to_resume() {
    let sandbox = model::sandbox();
    run_cramped(&sandbox, 20, "model.toml --out run").exits(
        1,
        &["cannot write run/evaluations.csv", "optimize resume run"],
    );
    sandbox.run(&["resume", "run"]).succeeds();
    assert_eq!(calls(&sandbox), 301);
    sandbox.run(&["model.toml", "--out", "whole"]).succeeds();
    assert_same_results(&sandbox, "run", "whole");
}

#[cfg(target_os = "linux")]
#[test]
fn a_population_that_the_memory_cannot_hold_is_refused_with_its_size() {
    let sandbox = Sandbox::new();
    let config = "problem = { name = 'zdt1', variables = 100000 }\nalgorithm.population = 4998";
    sandbox.write("big.toml", config);
    run_limited(&sandbox, "-v 4000000", "big.toml --out run").exits(
        2,
        &["population", "is 4998, which needs about 4.1 GB of memory"],
    );
}
