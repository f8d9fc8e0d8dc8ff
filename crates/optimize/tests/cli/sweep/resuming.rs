//! Kills, signals, longer budgets and old folders.

use std::fs;
use std::process::Command;

use super::{SMALL, assert_same_results, column, swept};
use crate::harness::{Outcome, Sandbox};

/// Answers at once, but when it has read the number of requests that the file `stop` holds, it
/// sends the signal in that file to the sweep.
const PROGRAM: &str = r#"while read -r x; do
    echo >> calls
    if [ -f stop ] && read -r limit signal < stop && [ "$(wc -l < calls)" -ge "$limit" ]; then
        rm stop
        kill "-$signal" "$(cat pid)"
        sleep 5
    fi
    echo "$x $((100 - x))"
done
"#;

const CONFIG: &str = r#"problem.command = ["sh", "program.sh"]
variable = [{ name = "x", kind = "integer", min = 0, max = 100000 }]
objective = [{ name = "a" }, { name = "b" }]
algorithm.search = "nsga2"
stop.evaluations = 20
sweep = { seeds = 3, grid.algorithm.population = [4, 6] }
"#;

fn signalled(signal: &str) -> (Sandbox, Outcome) {
    let sandbox = Sandbox::new();
    sandbox.write("program.sh", PROGRAM).write("s.toml", CONFIG);
    sandbox.run(&["s.toml", "--out", "whole"]).succeeds();
    sandbox
        .write("calls", "")
        .write("stop", format!("70 {signal}\n"));
    let script = r#"echo $$ > pid; exec "$0" s.toml --out broken --jobs 1"#;
    let mut shell = Command::new("sh");
    shell
        .args(["-c", script, env!("CARGO_BIN_EXE_optimize")])
        .current_dir(sandbox.path("."));
    let outcome = shell.output().unwrap().into();
    (sandbox, outcome)
}

#[track_caller]
fn assert_resumes(sandbox: &Sandbox) {
    let statuses = column(sandbox, "broken/runs.csv", "status");
    assert_eq!(
        statuses,
        ["ok", "ok", "ok", "unfinished", "missing", "missing"]
    );
    let mut resume = sandbox.command(&["resume", ".."]);
    let elsewhere = resume
        .current_dir(sandbox.path("broken/runs"))
        .output()
        .unwrap();
    Outcome::from(elsewhere).exits(0, &["already done: 3 of 6 runs"]);
    assert_same_results(sandbox, "whole", "broken");
    // Only the evaluation in flight is repeated.
    assert_eq!(sandbox.read("calls").len(), 6 * 20 + 1);
}

#[test]
fn a_sweep_killed_half_way_resumes_to_the_same_results() {
    let (sandbox, outcome) = signalled("KILL");
    assert_eq!(outcome.status, None);
    sandbox
        .run(&["report", "broken"])
        .exits(0, &["1 of 6 runs unfinished", "2 of 6 runs missing"]);
    assert_resumes(&sandbox);
}

#[test]
fn a_signal_saves_the_state_and_reports_what_is_done() {
    let (sandbox, outcome) = signalled("TERM");
    outcome.exits(143, &["resume broken"]);
    assert_resumes(&sandbox);
}

#[test]
fn a_failed_run_is_tried_again_once_its_program_works() {
    let sandbox = Sandbox::new();
    sandbox
        .write("program.sh", "echo no licence >&2; exit 3")
        .write("s.toml", CONFIG);
    let arguments = [
        "s.toml",
        "--out",
        "out",
        "--set",
        "evaluation.max_failures=2",
    ];
    sandbox
        .run(&arguments)
        .exits(1, &["6 of 6 runs failed", "no licence"]);
    sandbox
        .write("program.sh", PROGRAM)
        .run(&["resume", "out"])
        .succeeds();
    assert_eq!(column(&sandbox, "out/runs.csv", "status"), ["ok"; 6]);
}

#[test]
fn an_extended_sweep_equals_one_that_had_the_longer_budget() {
    let sandbox = swept(SMALL);
    sandbox
        .run(&["s.toml", "--out", "short", "--set", "stop.evaluations=700"])
        .succeeds();
    sandbox
        .run(&[
            "resume",
            "short",
            "--set",
            "stop.evaluations=1500",
            "--shard",
            "1/2",
        ])
        .succeeds();
    sandbox
        .run(&["report", "short"])
        .exits(0, &["6 of 12 runs unfinished"]);
    sandbox.run(&["resume", "short"]).succeeds();
    assert_same_results(&sandbox, "out", "short");
}

#[test]
fn a_sweep_goes_on_with_other_workers_and_says_so_once() {
    let sandbox = swept(SMALL);
    let sets = [
        "--set",
        "stop.evaluations=1600",
        "--set",
        "evaluation.workers=2",
    ];
    let outcome = sandbox.run(&[&["resume", "out"], &sets[..]].concat());
    let outcome = outcome.exits(0, &["evaluation.workers was 1 and is now 2"]);
    assert_eq!(outcome.stderr.matches("may differ").count(), 1);
    assert_eq!(
        column(&sandbox, "out/runs.csv", "evaluations"),
        ["1600"; 12]
    );
    for run in column(&sandbox, "out/runs.csv", "folder") {
        let changes = sandbox.read(&format!("out/{run}/changes.csv"));
        assert!(
            changes.ends_with("\n1500,evaluation.workers,1,2,1\n"),
            "{changes}"
        );
    }
}

#[test]
fn a_resume_that_would_change_the_runs_is_refused_and_changes_nothing() {
    let sandbox = swept(SMALL);
    let manifest = sandbox.read("out/sweep.json");
    let cases = [
        (
            "algorithm.bounds=scale",
            "algorithm.bounds cannot be changed",
        ),
        ("output.reference=[9,9]", "compared on one scale"),
        ("stop.evaluations=100", "has already made 1500"),
        ("stop.evaluation=9000", "did you mean `evaluations`"),
    ];
    for (argument, phrase) in cases {
        sandbox
            .run(&["resume", "out", "--set", argument])
            .exits(2, &[phrase]);
        assert_eq!(sandbox.read("out/sweep.json"), manifest);
    }
}

#[test]
fn two_processes_cannot_use_one_sweep() {
    let sandbox = swept(SMALL);
    let lock = fs::File::open(sandbox.path("out/.lock")).unwrap();
    lock.lock().unwrap();
    for arguments in [
        &["resume", "out"][..],
        &["s.toml", "--out", "out", "--force"],
    ] {
        sandbox
            .run(arguments)
            .exits(2, &["out is in use by another process"]);
    }
    sandbox.run(&["report", "out"]).succeeds();
}

#[test]
fn a_damaged_or_newer_folder_gets_a_clear_message() {
    let sandbox = swept(SMALL);
    let manifest = sandbox.read("out/sweep.json");
    let cases = [
        (manifest[..200].to_owned(), "it is damaged"),
        (
            manifest.replace(r#""problem": 1"#, r#""problem": 9"#),
            "it is damaged",
        ),
        (manifest.replace("[10, 20]", "[10]"), "it is damaged"),
        (r#"{"format": 4}"#.to_owned(), "use a newer ndlu"),
    ];
    for (text, phrase) in cases {
        sandbox
            .write("out/sweep.json", text)
            .run(&["report", "out"])
            .exits(2, &["sweep.json", phrase]);
    }
}

/// The fixture must never be written again: it stands for the folders that users have.
#[test]
fn a_format_1_folder_is_reported_and_resumed() {
    let sandbox = Sandbox::new();
    sandbox.copy_fixture("sweep-format-1", "old");
    sandbox
        .run(&["report", "old"])
        .exits(0, &["2 of 4 runs missing"]);
    let hypervolumes = || column(&sandbox, "old/runs.csv", "hypervolume");
    assert_eq!(hypervolumes()[0], "0.12962169038928384");
    sandbox.run(&["resume", "old"]).succeeds();
    assert_eq!(column(&sandbox, "old/runs.csv", "status"), ["ok"; 4]);
    assert_eq!(hypervolumes()[0], "0.12962169038928384");
}

/// It has left a setting out, and the files of its true front and of another tool's fronts have gone.
#[test]
fn a_format_3_folder_is_reported_and_grows() {
    let sandbox = Sandbox::new();
    sandbox.copy_fixture("sweep-format-3", "old");
    sandbox.run(&["report", "old"]).succeeds();
    let scores = || column(&sandbox, "old/runs.csv", "igd_plus");
    assert_eq!(scores(), ["0.48736587185401836", "0.26666666666666666"]);
    let steady = sandbox.read("old/runs/1-own-steady/seed-1/summary.json");
    let both = "sweep.variant=[{name='Steady'}, {name='Generations', algorithm.offspring=4}]";
    sandbox
        .run(&["resume", "old", "--set", both, "--set", "sweep.seeds=2"])
        .succeeds();
    assert_eq!(scores()[2], "0.48736587185401836");
    assert_eq!(
        sandbox.read("old/runs/1-own-steady/seed-1/summary.json"),
        steady
    );
}
