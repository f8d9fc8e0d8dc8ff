//! The verdict on the budget, as the command gives it.

use serde_json::Value;

use crate::harness::{Sandbox, shipped};

fn budget(sandbox: &Sandbox, run: &str) -> Value {
    let printed = sandbox.run(&["explain", run, "--json"]).succeeds().stdout;
    serde_json::from_str::<Value>(&printed).unwrap()["budget"].take()
}

#[test]
fn a_run_without_a_log_has_a_verdict_that_a_resume_does_not_alter() {
    let (sandbox, config) = (Sandbox::new(), shipped("configs/zdt1.toml"));
    let run = |out, stop| {
        sandbox
            .run(&[
                &config,
                "--out",
                out,
                "--set",
                stop,
                "--set",
                "output.plots=false",
            ])
            .succeeds()
    };
    run("parts", "stop.evaluations=2000").prints(&["still improving", "The last 464 evaluations"]);
    run("whole", "stop.evaluations=40000").prints(&["levelled off"]);
    sandbox
        .run(&["resume", "parts", "--set", "stop.evaluations=40000"])
        .succeeds();
    let verdict = budget(&sandbox, "whole");
    assert_eq!(verdict["outlook"], "level");
    assert_eq!(budget(&sandbox, "parts"), verdict);
}
