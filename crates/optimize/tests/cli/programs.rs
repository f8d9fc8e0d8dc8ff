//! Whole runs over programs that misbehave.
#![cfg(unix)]

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::process::Command;

use rustix::process::{Pid, Signal, kill_process};

use crate::harness::{Outcome, Sandbox};

const RUN: [&str; 4] = ["p/p.toml", "--out", "out", "--quiet"];

/// A config in a folder of its own, for a script that should answer `x` with `x 0`.
fn with_script(script: &str, evaluation: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let config = format!(
        "problem.command = ['sh', 'model.sh']
        variable = [{{ name = 'x', min = 0, max = 1 }}]
        objective = [{{ name = 'f' }}, {{ name = 'g' }}]
        evaluation = {{ {evaluation} }}
        algorithm.search = 'nsga2'
        stop.evaluations = 30
        output.plots = false"
    );
    sandbox
        .write("p/p.toml", config)
        .write("p/model.sh", script);
    sandbox
}

/// The number of good rows in the log, each of which must hold its own point's results.
fn credited(sandbox: &Sandbox) -> usize {
    let log = sandbox.read("out/evaluations.csv");
    let rows = log.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let good = rows.filter(|cells| cells[1] == "ok");
    good.inspect(|cells| assert_eq!([cells[2], "0"], cells[3..5]))
        .count()
}

#[test]
fn a_program_that_fails_once_gets_the_same_point_again() {
    let script = "while read x; do echo $x >> asked; [ -e failed ] || { : > failed; exit 1; }; \
        echo $x 0; done";
    let sandbox = with_script(script, "retries = 1");
    sandbox.run(&RUN).succeeds();
    let asked = sandbox.read("p/asked");
    let asked: Vec<&str> = asked.lines().collect();
    assert_eq!((asked.len(), asked[0]), (31, asked[1]));
    assert_eq!(credited(&sandbox), 30);
}

#[test]
fn a_program_that_always_fails_stops_the_run_early_with_its_standard_error() {
    let sandbox = with_script("echo no licence >&2; exit 3", "max_failures = 4");
    sandbox
        .run(&RUN)
        .exits(1, &["exit status: 3", "no licence"]);
    assert_eq!(
        sandbox.read("out/stderr.log").matches("no licence").count(),
        4
    );
}

#[test]
fn a_program_that_cannot_start_stops_the_run() {
    let arguments = [&RUN[..], &["--set", "problem.command=['./absent']"]].concat();
    let sandbox = with_script("", "");
    sandbox
        .run(&arguments)
        .exits(1, &["cannot start `./absent`"]);
}

#[test]
fn a_line_that_is_no_reply_stops_the_run_and_is_credited_to_no_point() {
    for script in [
        "echo 9 9; while read x; do echo $x 0; done",
        "while read x; do echo $x 0; sleep 0.05; echo 9 9; done",
    ] {
        let sandbox = with_script(script, "workers = 2");
        sandbox.run(&RUN).exits(1, &["`9 9`"]);
        assert!(credited(&sandbox) <= 2);
    }
}

#[test]
fn check_shows_the_request_and_the_reply() {
    let sandbox = with_script("read x; echo $x > asked; echo 1.50 2", "");
    let outcome = sandbox.run(&["check", "p/p.toml"]).succeeds();
    outcome.prints(&[&format!("request  {}", sandbox.read("p/asked")), "1.50 2"]);
}

#[test]
fn no_process_outlives_a_run_that_is_interrupted_or_killed() {
    // The program's child holds a named pipe open, so the pipe ends when the child does.
    let script = "exec 3> alive; read x; (echo started; sleep 20; echo outlived) >&3 & wait";
    for (signal, status) in [(Signal::INT, Some(130)), (Signal::KILL, None)] {
        let sandbox = with_script(script, "");
        let alive = sandbox.path("p/alive");
        assert!(
            Command::new("mkfifo")
                .arg(&alive)
                .status()
                .unwrap()
                .success()
        );
        let child = sandbox.command(&RUN).spawn().unwrap();
        let (mut pipe, mut text) = (BufReader::new(File::open(alive).unwrap()), String::new());
        pipe.read_line(&mut text).unwrap();
        kill_process(Pid::from_child(&child), signal).unwrap();
        pipe.read_to_string(&mut text).unwrap();
        assert_eq!(text, "started\n");
        assert_eq!(
            Outcome::from(child.wait_with_output().unwrap()).status,
            status
        );
    }
}

#[test]
fn a_long_run_tells_of_its_first_failure_while_it_goes_on() {
    let script = "while read x; do [ -e failed ] || { : > failed; echo no licence >&2; exit 1; }; \
        sleep 0.08; echo $x 0; done";
    let outcome = with_script(script, "").run(&RUN).exits(0, &["no licence"]);
    assert_eq!(outcome.stderr.matches("the run goes on").count(), 1);
}

#[test]
fn a_run_without_a_result_says_which_faults_need_a_new_run() {
    let sandbox = with_script("", "");
    let outcome = sandbox.run(&["p/p.toml", "--set", "problem.command=['./absent']"]);
    outcome.exits(
        1,
        &[
            "cannot start",
            "may change problem.command",
            "start a new run",
        ],
    );
}

#[test]
fn packed_booleans_reach_a_program_as_one_word() {
    let sandbox = Sandbox::new();
    let config =
        "problem.command = ['sh', '-c', 'while read -r x; do echo $x >> seen; echo 1; done']
        variable = [
            { name = 'a', kind = 'boolean', count = 5, packed = true },
            { name = 'b', kind = 'boolean', count = 2, packed = true },
            { name = 'c', kind = 'boolean', count = 2 },
        ]
        objective = [{ name = 'f' }]";
    let point = "a1,a2,a3,a4,a5,b1,b2,c1,c2\n0,1,0,1,1,1,0,0,1\n";
    sandbox.write("p.toml", config).write("x.csv", point);
    sandbox.run(&["evaluate", "p.toml", "x.csv"]).succeeds();
    assert_eq!(sandbox.read("seen"), "01011 10 0 1\n");
    sandbox
        .run(&["check", "p.toml", "--set", "problem.protocol=json"])
        .exits(2, &["packed", "protocol is \"lines\""]);
}

#[test]
fn a_line_of_numbers_before_the_reply_does_not_stay_a_result() {
    let chatty = "while read x; do [ $(cat $NDLU_EVALUATION_FILE) != $CHATTY ] || \
        { echo -9 -9; sleep 0.3; }; echo $x 0; done";
    for (workers, id) in [(1, 0), (1, 7), (3, 7)] {
        let sandbox = with_script(chatty, &format!("workers = {workers}"));
        let run = |arguments: &[&str], id: &str| {
            Outcome::from(
                sandbox
                    .command(arguments)
                    .env("CHATTY", id)
                    .output()
                    .unwrap(),
            )
        };
        run(&RUN, &id.to_string()).exits(1, &["one line too many", "to be evaluated again"]);
        assert!(credited(&sandbox) >= usize::from(id > 0));
        assert!(!sandbox.read("out/front.csv").contains("-9"));
        assert!(
            sandbox
                .read("out/evaluations.damaged.csv")
                .contains("-9,-9")
        );
        run(&["resume", "out"], "none").succeeds();
        assert_eq!(credited(&sandbox), 30);
    }
}

#[test]
fn a_program_that_is_killed_from_outside_gets_a_second_attempt_at_no_cost() {
    let script = "while read x; do id=$(cat $NDLU_EVALUATION_FILE); echo $id >> asked
        [ $id != 3 ] || [ -e killed ] || { : > killed; kill -s KILL $$; }
        [ $id != 5 ] || kill -s KILL $$
        echo $x 0; done";
    let sandbox = with_script(script, "");
    sandbox.run(&RUN).succeeds();
    assert_eq!(
        (credited(&sandbox), sandbox.read("p/asked").lines().count()),
        (29, 32)
    );
    let [id, cause] = &sandbox.columns("out/evaluations.csv", ["id", "cause"])[5];
    assert!(
        id == "5" && cause.contains("at the second attempt too"),
        "{cause}"
    );
}

#[test]
fn a_program_that_runs_out_of_room_stops_the_run_and_fails_no_point() {
    let script = "while read x; do [ $(cat $NDLU_EVALUATION_FILE) -lt 4 ] || [ -e room ] || \
        { echo 'OSError: [Errno 28] No space left on device' >&2; exit 1; }; echo $x 0; done";
    let sandbox = with_script(script, "");
    (sandbox.run(&RUN)).exits(1, &["a limit of this machine", "No space left"]);
    sandbox
        .write("p/room", "")
        .run(&["resume", "out"])
        .succeeds();
    assert_eq!(credited(&sandbox), 30);
}

#[test]
fn what_a_program_said_of_a_full_disk_earlier_does_not_excuse_a_point() {
    let script = "echo 'no cache: Disk quota exceeded' >&2; while read x; do \
        [ $(cat $NDLU_EVALUATION_FILE) != 4 ] || exit 1; echo $x 0; done";
    let sandbox = with_script(script, "");
    sandbox.run(&RUN).succeeds();
    assert_eq!(credited(&sandbox), 29);
}

#[test]
fn a_point_that_finds_no_memory_twice_fails_unless_a_limit_is_to_blame() {
    let script = "while read x; do [ $(cat $NDLU_EVALUATION_FILE) != 4 ] || \
        { echo MemoryError >&2; exit 1; }; echo $x 0; done";
    let sandbox = with_script(script, "");
    let limited = format!("ulimit -v 16000000; exec \"$0\" {}", RUN.join(" "));
    sandbox
        .shell(&limited)
        .exits(1, &["a limit of this machine", "MemoryError"]);
    assert_eq!(sandbox.json("out/summary.json")["failed"], 0);
    sandbox.run(&["resume", "out"]).succeeds();
    assert_eq!(credited(&sandbox), 29);
}

#[test]
fn the_soft_limit_on_open_files_is_raised_and_a_hard_one_is_named_before_the_start() {
    let sandbox = with_script("while read x; do echo $x 0; done", "workers = 30");
    let run = format!("exec \"$0\" {}", RUN.join(" "));
    (sandbox.shell(&format!("ulimit -n 100; {run}")))
        .exits(2, &["30 workers need about", "allows 100"]);
    assert!(!sandbox.path("out/evaluations.csv").exists());
    sandbox.shell(&format!("ulimit -Sn 100; {run}")).succeeds();
    assert_eq!(credited(&sandbox), 30);
}

#[test]
fn evaluate_prints_the_rows_that_finished_beside_one_that_stopped_it() {
    let script = "while read x; do [ $x = 0.25 ] || { echo $x 0; : > done; continue; }
        until [ -e done ]; do sleep 0.01; done; echo No space left on device >&2; exit 1; done";
    let sandbox = with_script(script, "workers = 2");
    (sandbox.run_with_input(&["evaluate", "p/p.toml", "-"], b"x\n0.25\n0.5\n"))
        .exits(1, &["row 1: evaluation 1000000001 ran into a limit"])
        .prints(&["x,f,g\n0.5,0.5,0\n"]);
}
