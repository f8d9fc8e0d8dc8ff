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

#[test]
fn a_resume_that_draws_nothing_leaves_no_figures_of_the_shorter_run() {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", format!("{CONFIG}\noutput.plots = false"));
    sandbox.run(&["c.toml", "--out", "out"]).succeeds();
    sandbox.run(&["report", "out"]).succeeds();
    sandbox
        .run(&["resume", "out", "--set", "stop.evaluations=1100"])
        .succeeds();
    assert!(drawn(&sandbox, "out").iter().all(Option::is_none));
}

/// Its front runs from (0, 1) to (0.9, 0.1), and a penalty lies beside it.
const OWN: &str = r#"
variable = [{ name = "x", count = 3, min = 0, max = 1 }]
objective = [
    { name = "a", formula = "if(x1 > 0.9, 1e10, x1)" },
    { name = "b", formula = "1 - x1 + x2 + x3" },
]
algorithm.search = "nsga2"
algorithm.population = 30
stop.evaluations = 2000
"#;

/// The heights of the convergence plot's curve on the page, where up is less.
fn curve(svg: &str) -> Vec<f64> {
    let line = svg.lines().find(|it| it.contains("#0072B2")).unwrap();
    let points = line
        .split("points=\"")
        .nth(1)
        .unwrap()
        .split('"')
        .next()
        .unwrap();
    let height = |point: &str| point.split(',').nth(1).unwrap().parse().unwrap();
    points.split_whitespace().map(height).collect()
}

#[test]
fn without_a_reference_convergence_is_drawn_on_the_final_fronts_scale() {
    let sandbox = Sandbox::new();
    let outcome = sandbox
        .write("c.toml", OWN)
        .run(&["c.toml", "--out", "out"]);
    outcome
        .succeeds()
        .prints(&["0 to 0.89", "and one at 10000000000"]);
    let svg = sandbox.read("out/convergence.svg");
    assert!(
        svg.contains("hypervolume") && svg.contains("Scaled by the final front, (0, 0) to (0.8")
    );
    let heights = curve(&svg);
    assert!(heights.len() > 30 && heights[0] > heights[5] && heights[5] > heights[30]);
    let report = sandbox.read("out/report.html");
    assert!(
        report.contains("ideal (0, 0), nadir (0.8") && report.contains("leaves out 1 point of 30")
    );
    assert!(
        sandbox
            .read("out/front.svg")
            .contains("Leaves out 1 far outlier.")
    );
}

#[test]
fn a_reference_given_later_scores_the_whole_run() {
    const REFERENCE: &str = "output.reference=[2,3]";
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", OWN);
    sandbox
        .run(&["c.toml", "--out", "first", "--set", REFERENCE])
        .succeeds();
    sandbox.run(&["c.toml", "--out", "later"]).succeeds();
    let is_same = |name: &str| {
        sandbox.read(&format!("first/{name}")) == sandbox.read(&format!("later/{name}"))
    };

    sandbox
        .run(&["report", "later", "--set", REFERENCE])
        .succeeds();
    assert!(is_same("convergence.svg") && !is_same("progress.csv"));
    assert!(
        sandbox
            .read("later/report.html")
            .contains("reference point (2, 3)")
    );
    sandbox
        .run(&["resume", "later", "--set", REFERENCE])
        .succeeds();
    assert!(is_same("convergence.svg") && is_same("progress.csv"));
    let refused = sandbox.run(&["report", "later", "--set", "seed=2"]);
    refused.exits(
        2,
        &["seed cannot be set for a report, which takes only output.reference"],
    );
}
