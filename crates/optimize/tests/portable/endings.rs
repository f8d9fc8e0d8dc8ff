//! However an evaluation or a run ends, the program's children end too, and the run can go on.

use std::fs::{self, File};

use crate::harness::{Outcome, Sandbox, wait_until};
use crate::setup::{BUDGET, RUN, credited, run_with, sandbox};

crate::tests! {
    a_time_out_ends_the_programs_child,
    a_child_that_is_left_behind_is_ended,
    a_killed_run_takes_its_programs_along_and_resumes,
    a_live_run_can_be_read_and_stopped_but_not_entered,
}

#[track_caller]
fn wait_for_the_childs_end(sandbox: &Sandbox) {
    let lock = File::open(sandbox.path("child.lock")).unwrap();
    wait_until(|| lock.try_lock().is_ok());
}

fn state(sandbox: &Sandbox) -> String {
    let status = sandbox.run(&["status", "out", "--json"]).succeeds();
    let status: serde_json::Value = serde_json::from_str(&status.stdout).unwrap();
    status["state"].as_str().unwrap().to_owned()
}

#[track_caller]
fn assert_resumes_as_if_unbroken(sandbox: &Sandbox) {
    sandbox.run(&["resume", "out"]).succeeds();
    assert_eq!((credited(sandbox), &*state(sandbox)), (BUDGET, "finished"));
    sandbox.run(&["p.toml", "--out", "whole"]).succeeds();
    assert_eq!(
        sandbox.read("out/population.csv"),
        sandbox.read("whole/population.csv")
    );
}

fn a_time_out_ends_the_programs_child() {
    // On a busy machine, a short time-out may come before there is a child.
    for seconds in [0.5, 2.0, 8.0, 32.0, 128.0] {
        let sandbox = sandbox("hangs", &[], "evaluation.max_failures = 1");
        run_with(&sandbox, &format!("evaluation.timeout={seconds}")).exits(1, &["timed out"]);
        if sandbox.path("child-is-up").exists() {
            return wait_for_the_childs_end(&sandbox);
        }
    }
    panic!("the program never started its child");
}

fn a_child_that_is_left_behind_is_ended() {
    let sandbox = sandbox("leaves-a-child", &["{x}"], "problem.protocol = 'once'");
    sandbox.run(&["check", "p.toml"]).succeeds();
    wait_for_the_childs_end(&sandbox);
}

fn a_killed_run_takes_its_programs_along_and_resumes() {
    let sandbox = sandbox("hangs-later", &[], "");
    let mut run = sandbox.write("gate", "").command(&RUN).spawn().unwrap();
    wait_until(|| sandbox.path("child-is-up").exists());
    run.kill().unwrap();
    run.wait().unwrap();
    wait_for_the_childs_end(&sandbox);
    wait_until(|| state(&sandbox) == "killed");
    assert_eq!(credited(&sandbox), 5);

    fs::remove_file(sandbox.path("gate")).unwrap();
    let log = "out/evaluations.csv";
    sandbox.write(log, sandbox.read(log) + "5,ok,0.");
    assert_resumes_as_if_unbroken(&sandbox);
}

fn a_live_run_can_be_read_and_stopped_but_not_entered() {
    let sandbox = sandbox("waits", &[], "");
    let run = sandbox.write("gate", "").command(&RUN).spawn().unwrap();
    wait_until(|| sandbox.path("is-waiting").exists());
    assert_eq!((credited(&sandbox), &*state(&sandbox)), (5, "running"));
    sandbox.run(&["report", "out"]).succeeds();
    assert!(sandbox.read("out/report.html").contains("</html>"));
    sandbox
        .run(&["resume", "out"])
        .exits(2, &["in use by another process"]);
    // Elsewhere the run notices that its folder has gone.
    #[cfg(windows)]
    fs::remove_file(sandbox.path("out/.lock")).unwrap_err();

    sandbox.run(&["stop", "out"]).succeeds();
    wait_until(|| state(&sandbox) == "stopping");
    fs::remove_file(sandbox.path("gate")).unwrap();
    Outcome::from(run.wait_with_output().unwrap()).exits(143, &["optimize resume out"]);
    assert_eq!((credited(&sandbox), &*state(&sandbox)), (6, "interrupted"));
    assert_resumes_as_if_unbroken(&sandbox);
}
