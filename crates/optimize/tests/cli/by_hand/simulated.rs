//! `tell` on a run that has an evaluator.

use crate::harness::Sandbox;

const CONFIG: &str = r#"
variable = [{ name = "x", min = 0, max = 1 }]
objective = [{ name = "f", formula = "x" }, { name = "g", formula = "1 - x" }]
algorithm = { search = "nsga2", population = 6 }
stop = { evaluations = 20 }
output = { plots = false, log = true }
"#;

#[test]
fn designs_without_results_are_evaluated_next_even_by_a_run_that_had_finished() {
    for workers in ["evaluation.workers=1", "evaluation.workers=4"] {
        let sandbox = Sandbox::new();
        sandbox
            .write("f.toml", CONFIG)
            .write("mine.csv", "x\n0.25\n0.75\n");
        sandbox
            .run(&["f.toml", "--out", "run", "--set", workers])
            .succeeds();
        let told = sandbox.run(&["tell", "run", "mine.csv"]).succeeds();
        told.prints(&["2 points: 20-21", "optimize resume run"]);
        sandbox.run(&["resume", "run"]).succeeds();
        let mut log = sandbox
            .columns("run/evaluations.csv", ["id", "x", "g"])
            .split_off(20);
        log.sort();
        assert_eq!(log, [["20", "0.25", "0.75"], ["21", "0.75", "0.25"]]);
        sandbox
            .run(&["tell", "run", "mine.csv"])
            .prints(&["nothing new"]);

        sandbox
            .run(&["resume", "run", "--set", "stop.evaluations=30"])
            .succeeds();
        for name in ["run/checkpoint", "run/checkpoint.previous"] {
            std::fs::remove_file(sandbox.path(name)).unwrap();
        }
        sandbox.run(&["resume", "run"]).succeeds();
        assert_eq!(sandbox.columns("run/evaluations.csv", ["id"]).len(), 30);
    }
}

#[test]
fn a_confirmation_leaves_the_open_points_as_they_are() {
    let sandbox = Sandbox::new();
    sandbox
        .write("f.toml", CONFIG)
        .run(&["f.toml", "--out", "run"])
        .succeeds();
    let asked = sandbox.run(&["ask", "run", "--count", "2", "--set", "stop.evaluations=30"]);
    sandbox.run(&["confirm", "run"]).succeeds();
    assert_eq!(sandbox.columns("run/evaluations.csv", ["id"])[20], ["22"]);
    assert_eq!(
        sandbox.run(&["ask", "run", "--open"]).stdout,
        asked.succeeds().stdout
    );
}
