//! A single run's plots and report.

use crate::harness::Sandbox;

const FILES: [&str; 4] = ["front.svg", "front.png", "convergence.svg", "report.html"];
const CONFIG: &str = "problem.name = 'dtlz2'\nstop.evaluations = 1000";

fn drawn(sandbox: &Sandbox, folder: &str) -> [Option<Vec<u8>>; 4] {
    FILES.map(|name| std::fs::read(sandbox.path(folder).join(name)).ok())
}

#[test]
fn a_run_draws_its_front_over_the_true_front_and_its_convergence() {
    let sandbox = Sandbox::new();
    sandbox
        .write("c.toml", CONFIG)
        .run(&["c.toml", "--out", "out"])
        .succeeds();
    let front = sandbox.read("out/front.svg");
    let size = sandbox.json("out/summary.json")["front_size"]
        .as_u64()
        .unwrap();
    // The legend has one dot more.
    assert_eq!(front.matches("#0072B2").count() as u64, size + 1);
    assert!(front.contains("true front"));
    let convergence = sandbox.read("out/convergence.svg");
    assert!(convergence.contains("IGD+") && convergence.contains("reference point 1.1"));
}

#[test]
fn report_draws_a_run_that_had_plots_off() {
    let sandbox = Sandbox::new();
    sandbox
        .write("c.toml", CONFIG)
        .run(&["c.toml", "--out", "out"])
        .succeeds();
    let first = drawn(&sandbox, "out");
    sandbox
        .run(&[
            "c.toml",
            "--out",
            "out",
            "--force",
            "--set",
            "output.plots=false",
        ])
        .succeeds();
    assert!(drawn(&sandbox, "out").iter().all(Option::is_none));
    sandbox
        .run(&["report", "out"])
        .succeeds()
        .prints(&["report.html"]);
    let again = drawn(&sandbox, "out");
    assert!(again.iter().all(Option::is_some) && again[..3] == first[..3]);
    sandbox
        .run(&["report", "nowhere"])
        .exits(2, &["no such folder"]);
}
