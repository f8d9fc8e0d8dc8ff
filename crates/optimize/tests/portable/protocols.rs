//! Talking to a program.

use crate::setup::{self, BUDGET, RUN, credited, run_with, sandbox};

crate::tests! {
    every_protocol_takes_crlf_and_gives_the_same_run,
    each_argument_stays_one_argument,
    a_line_that_is_no_reply_is_credited_to_no_point,
    a_program_that_ends_between_requests_fails_no_point,
    a_crash_is_reported_with_its_standard_error,
    a_program_can_read_its_evaluations_id,
    requests_and_chatter_may_exceed_the_pipes_and_the_log,
    #[cfg(windows)]
    a_batch_file_is_found_on_the_path_and_gets_whole_arguments,
    #[cfg(windows)]
    what_windows_cannot_start_is_explained,
}

const ONCE: &str = "problem.protocol = 'once'";

fn every_protocol_takes_crlf_and_gives_the_same_run() {
    let sandboxes = [
        sandbox("lines", &[], ""),
        sandbox("json", &[], "problem.protocol = 'json'"),
        sandbox("once", &["{x}"], ONCE),
        setup::simulator(),
    ];
    for sandbox in &sandboxes {
        run_with(sandbox, "evaluation.workers=2").succeeds();
        assert_eq!(credited(sandbox), BUDGET);
        let population = "out/population.csv";
        assert_eq!(sandbox.read(population), sandboxes[0].read(population));
    }
}

#[track_caller]
fn assert_arguments_after_x(sandbox: &crate::harness::Sandbox, expected: &[&str]) {
    let found = sandbox.json("arguments.json");
    assert_eq!(found.as_array().unwrap()[1..], *expected);
}

fn each_argument_stays_one_argument() {
    let odd = [
        "", "a b", "\"c\" d", "e\\", "f \\", "\\\"", "%PATH%", "$HOME", "g&h|i>j", "*", "é 日",
        "k\nl",
    ];
    let sandbox = sandbox("once", &[&["{x}"], &odd[..]].concat(), ONCE);
    sandbox.run(&["check", "p.toml"]).succeeds();
    assert_arguments_after_x(&sandbox, &odd);
}

fn a_line_that_is_no_reply_is_credited_to_no_point() {
    for (role, most) in [("banner", 0), ("strays", 3)] {
        let sandbox = sandbox(role, &[], "");
        sandbox.run(&RUN).exits(1, &["`9 9`"]);
        assert!(credited(&sandbox) <= most);
    }
}

fn a_program_that_ends_between_requests_fails_no_point() {
    let sandbox = sandbox("retires", &[], "");
    sandbox.run(&RUN).succeeds();
    assert_eq!(credited(&sandbox), BUDGET);
}

fn a_crash_is_reported_with_its_standard_error() {
    let sandbox = sandbox("crashes", &["{x}"], ONCE);
    run_with(&sandbox, "evaluation.max_failures=2").exits(1, &[": 3)", "    no licence\n"]);
    assert_eq!(
        sandbox.read("out/stderr.log").matches("no licence").count(),
        2
    );
}

fn a_program_can_read_its_evaluations_id() {
    let sandbox = sandbox("identifies", &[], "");
    sandbox.run(&RUN).succeeds();
    let rows = sandbox.columns("out/evaluations.csv", ["id", "f"]);
    assert!(
        rows.len() == BUDGET && rows.iter().all(|[id, f]| id == f),
        "{rows:?}"
    );
}

fn requests_and_chatter_may_exceed_the_pipes_and_the_log() {
    let sandbox = sandbox("chatters", &[], "");
    let long = "max = 1 }, { name = 'order', kind = 'permutation', length = 20000 }";
    sandbox.write("p.toml", sandbox.read("p.toml").replace("max = 1 }", long));
    sandbox.run(&RUN).succeeds();
    assert_eq!(credited(&sandbox), BUDGET);
    let log = sandbox.read("out/stderr.log");
    assert!(log.starts_with("[earlier output was dropped]\n"));
    assert!(log.len() <= 1 << 20 && log.contains("[worker 0, evaluation 11]"));
}

#[cfg(windows)]
fn a_batch_file_is_found_on_the_path_and_gets_whole_arguments() {
    let odd = ["", "a b", "c&d|e>f", "[2,0,1]", "g=h;i", "(j)"];
    let program = std::env::current_exe().unwrap();
    let script = format!("@\"{}\" --act once %*\r\n", program.display());
    for (name, file) in [
        ("solve", "my tools/solve.bat"),
        ("solve", "my tools/solve.cmd"),
        ("./my tools/solve.bat", "my tools/solve.bat"),
    ] {
        let sandbox = setup::with_command(&[&[name, "{x}"], &odd[..]].concat(), ONCE);
        let mut check = sandbox.write(file, &script).command(&["check", "p.toml"]);
        let output = check
            .env("PATH", sandbox.path("my tools"))
            .output()
            .unwrap();
        crate::harness::Outcome::from(output).succeeds();
        assert_arguments_after_x(&sandbox, &odd);
    }
}

#[cfg(windows)]
fn what_windows_cannot_start_is_explained() {
    for (words, hint) in [
        ([r".\solve.bat", "a\nb"], "cannot hold a line break"),
        (["solve.bat", "a"], "put `./` before its name"),
    ] {
        let sandbox = setup::with_command(&words, "");
        sandbox.write("solve.bat", "@exit 1\r\n");
        sandbox.run(&RUN).exits(1, &["cannot start", hint]);
    }
}
