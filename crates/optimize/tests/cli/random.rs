//! `search = "random"` from a config.

use crate::harness::Sandbox;

const TRIANGLE: &str = r#"
variable = [{ name = "x", min = 0, max = 1 }, { name = "y", min = 0, max = 1 }]
objective = [{ name = "a", formula = "x" }, { name = "b", formula = "1 - x + y" }]
constraint = [{ name = "sum", formula = "x + y", max = 1 }]
algorithm = { search = "random", population = 10 }
output.plots = false
"#;

#[test]
fn formulas_keep_their_log_of_points_from_the_whole_space() {
    let sandbox = Sandbox::new();
    let arguments = ["c.toml", "--out", "run", "--set", "stop.evaluations=200"];
    let outcome = sandbox.write("c.toml", TRIANGLE).run(&arguments);
    outcome.succeeds().prints(&["random"]);
    let sums = sandbox.columns("run/evaluations.csv", ["sum"]);
    let feasible = sums.iter().filter(|[it]| it.parse::<f64>().unwrap() <= 1.0);
    assert_eq!(sums.len(), 200);
    assert!(feasible.count().abs_diff(100) <= 5);
}

#[test]
fn an_extended_run_equals_an_unbroken_one_with_noise_scenarios_or_tolerances() {
    let scenarios = "scenario=[{name='low',k=1},{name='high',k=2}]";
    for extra in [
        "evaluation.noise=true",
        scenarios,
        "variable.x.tolerance=0.02",
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("c.toml", TRIANGLE);
        for (out, stop) in [
            ("whole", "stop.evaluations=80"),
            ("parts", "stop.evaluations=33"),
        ] {
            let sets = [extra, stop, "evaluation.workers=3"].map(|it| ["--set", it]);
            sandbox
                .run(&[&["c.toml", "--out", out], sets.as_flattened()].concat())
                .succeeds();
        }
        sandbox
            .run(&["resume", "parts", "--set", "stop.evaluations=80"])
            .succeeds();
        let [whole, parts] =
            ["whole", "parts"].map(|it| sandbox.read(&format!("{it}/archive.csv")));
        assert!(
            whole.lines().count() > 3 && whole == parts,
            "{extra}: {whole}\n{parts}"
        );
    }
}
