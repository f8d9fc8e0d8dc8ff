//! The CSV files that we write, read by each command that they suit.

use crate::harness::{Outcome, Sandbox};

/// Evaluations fail in one strip, and some break the constraint.
const CONFIG: &str = r##"
variable = [
    { name = "x", count = 2, min = 0, max = 1 },
    { name = "state", kind = "choice", choices = ["running", "#2, b"] },
]
objective = [
    { name = "cost", formula = "x1" },
    { name = "gain", formula = "if(x2 > 0.7, sqrt(-1), x1 - x2)", goal = "maximize" },
]
constraint = [{ name = "sum", formula = "x1 + x2", max = 1.2 }]
algorithm.search = "nsga2"
algorithm.population = 12
stop.evaluations = 60
output = { log = true, plots = false, reference = [2, -2] }
"##;

fn run(sandbox: &Sandbox, line: &str) -> Outcome {
    sandbox.run(&line.split(' ').collect::<Vec<_>>())
}

fn ran() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", CONFIG);
    run(&sandbox, "c.toml --out run").succeeds();
    sandbox
}

fn column(csv: &str, name: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    let index = reader
        .headers()
        .unwrap()
        .iter()
        .position(|it| it == name)
        .unwrap();
    reader
        .records()
        .map(|row| row.unwrap()[index].to_owned())
        .collect()
}

fn filled(csv: &str, name: &str) -> Vec<String> {
    column(csv, name)
        .into_iter()
        .filter(|it| !it.is_empty())
        .collect()
}

#[test]
fn every_table_of_designs_is_ranked_scored_picked_from_evaluated_and_started_from() {
    let sandbox = ran();
    run(
        &sandbox,
        "c.toml --out warm --set algorithm.initial=run/front.csv",
    )
    .succeeds();
    let evaluated = run(&sandbox, "evaluate c.toml run/evaluations.csv").exits(1, &["rows failed"]);
    let ranked = run(&sandbox, "rank run/population.csv").succeeds();
    sandbox
        .write("evaluated.csv", evaluated.stdout)
        .write("ranked.csv", ranked.stdout);
    let files = "run/front.csv run/population.csv run/archive.csv run/evaluations.csv \
        warm/start-rows.csv warm/archive.csv evaluated.csv ranked.csv";
    for file in files.split(' ') {
        let text = sandbox.read(file);
        let (all, gains) = (column(&text, "gain"), filled(&text, "gain"));
        let options = if file.contains('/') {
            ""
        } else {
            " --columns cost,gain --maximize gain"
        };
        let said = ["objectives: `cost`, `gain` (maximized)"];
        let ranked = run(&sandbox, &format!("rank {file}{options}")).exits(0, &said);
        assert_eq!(column(&ranked.stdout, "gain"), gains, "{file}");

        let line = format!("score {file}{options} --reference 2,-2 --true-front {file}");
        let scored = run(&sandbox, &line).exits(0, &said).stdout;
        let shows_limits = file.contains('/') || text.contains("violation");
        let mut sums = filled(&text, "sum");
        sums.retain(|it| !shows_limits || it.parse::<f64>().unwrap() <= 1.2);
        assert_eq!(
            column(&scored, "points"),
            [sums.len().to_string()],
            "{file}"
        );
        assert_eq!(column(&scored, "igd"), ["0"], "{file}");

        let picked = run(&sandbox, &format!("pick {file}{options}")).exits(0, &said);
        assert!(gains.contains(&column(&picked.stdout, "gain")[0]), "{file}");

        let again = run(&sandbox, &format!("evaluate c.toml {file}")).stdout;
        assert_eq!(column(&again, "gain"), all, "{file}");

        let rows = if file == "evaluated.csv" {
            &all
        } else {
            &gains
        };
        let start = [
            format!("start    {} rows", rows.len()),
            format!("{} with results", gains.len()),
        ];
        run(
            &sandbox,
            &format!("check c.toml --set algorithm.initial={file}"),
        )
        .prints(&[&start[0], &start[1]]);
    }
}

#[test]
fn a_runs_front_scores_what_its_summary_says() {
    let sandbox = ran();
    let scored = run(&sandbox, "score run/front.csv --reference 2,-2").succeeds();
    let volume: f64 = column(&scored.stdout, "hypervolume")[0].parse().unwrap();
    let expected = sandbox.json("run/summary.json")["hypervolume"]
        .as_f64()
        .unwrap();
    assert!((volume - expected).abs() < 1e-12, "{volume} {expected}");
}

#[test]
fn rank_says_what_it_makes_of_a_runs_variables_constraints_and_failures() {
    let sandbox = ran();
    let failed = format!(
        "passed over {} rows of failed",
        sandbox.json("run/summary.json")["failed"]
    );
    let ignored = "warning: constraints are ignored (`sum`)";
    run(&sandbox, "rank run/evaluations.csv").exits(
        0,
        &[&failed, "not its variables", ignored, "optimize pick run"],
    );
    run(&sandbox, "rank run/front.csv --columns cost,gain")
        .exits(0, &["`gain` (maximized)", "every row meets them"]);
    for name in ["front.csv", "evaluations.csv"] {
        sandbox.write(name, sandbox.read(&format!("run/{name}")));
        run(&sandbox, &format!("rank {name}"))
            .exits(2, &["name them with --columns", "optimize pick"]);
    }
}

#[test]
fn every_table_of_figures_is_ranked() {
    let sandbox = ran();
    run(
        &sandbox,
        "resume run --set evaluation.workers=2 --set stop.evaluations=70",
    )
    .succeeds();
    let grid = "sweep = { seeds = 2, grid = { 'problem.name' = ['zdt1', 'zdt2'], \
        'algorithm.population' = [8, 12] } }";
    sandbox.write(
        "s.toml",
        format!("stop.evaluations = 50\noutput.plots = false\n{grid}"),
    );
    run(&sandbox, "s.toml --out sweep").succeeds();
    let scored = run(&sandbox, "score run/front.csv --reference 2,-2").succeeds();
    sandbox.write("scored.csv", scored.stdout);
    for (file, name) in [
        ("run/progress.csv", "hypervolume"),
        ("run/changes.csv", "evaluations"),
        ("sweep/runs.csv", "igd_plus"),
        ("sweep/summary.csv", "igd_plus_median"),
        ("sweep/comparisons.csv", "a12"),
        ("sweep/ranks.csv", "mean_rank"),
        ("scored.csv", "hypervolume"),
    ] {
        let ranked = run(&sandbox, &format!("rank {file} --columns {name}")).succeeds();
        assert_eq!(
            column(&ranked.stdout, name),
            filled(&sandbox.read(file), name),
            "{file}"
        );
    }
}
