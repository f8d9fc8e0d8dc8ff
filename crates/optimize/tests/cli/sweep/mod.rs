//! Sweeps.

mod configs;
mod growing;
mod outside;
mod results;
#[cfg(unix)]
mod resuming;
mod running;
mod verdicts;

use std::collections::BTreeMap;

use crate::harness::Sandbox;

/// Two problems, two settings and three seeds.
const SMALL: &str = r#"stop.evaluations = 1500

[sweep]
seeds = 3

[sweep.grid]
"problem.name" = ["zdt1", "dtlz2"]
"algorithm.population" = [10, 20]
"#;

/// A problem with no true front, and no `[sweep]` yet.
const OWN: &str = r#"stop.evaluations = 400
algorithm.search = "nsga2"
variable = [{ name = "x", min = 0, max = 2 }, { name = "y", min = 0, max = 1 }]
objective = [
    { name = "cost", formula = "x^2 + y" },
    { name = "gain", goal = "maximize", formula = "10 * x - y" },
]
"#;

type CsvRow = BTreeMap<String, String>;

fn records(sandbox: &Sandbox, name: &str) -> Vec<CsvRow> {
    let mut reader = csv::Reader::from_path(sandbox.path(name)).unwrap();
    reader.deserialize().map(Result::unwrap).collect()
}

fn column(sandbox: &Sandbox, name: &str, column: &str) -> Vec<String> {
    records(sandbox, name)
        .iter()
        .map(|record| record[column].clone())
        .collect()
}

/// A sandbox in which `config` has run as `s.toml`, into `out`.
#[track_caller]
fn swept(config: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", config)
        .run(&["s.toml", "--out", "out"])
        .succeeds();
    sandbox
}

/// Asserts that two sweeps' folders agree in everything but time.
#[track_caller]
fn assert_same_results(sandbox: &Sandbox, first: &str, second: &str) {
    let untimed = |folder: &str, name: &str| {
        let mut records = records(sandbox, &format!("{folder}/{name}"));
        for record in &mut records {
            record.retain(|column, _| !column.starts_with("seconds"));
        }
        records
    };
    for name in [
        "runs.csv",
        "summary.csv",
        "comparisons.csv",
        "ranks.csv",
        "table.csv",
    ] {
        assert_eq!(untimed(first, name), untimed(second, name), "{name}");
    }
    let runs = column(sandbox, &format!("{first}/runs.csv"), "folder");
    let mut names: Vec<_> = runs
        .iter()
        .map(|run| format!("{run}/population.csv"))
        .collect();
    for plot in sandbox.path(first).join("plots").read_dir().unwrap() {
        names.push(format!("plots/{}", plot.unwrap().file_name().display()));
    }
    for name in names {
        let [first, second] = [first, second].map(|it| sandbox.read(&format!("{it}/{name}")));
        assert!(first == second, "{name} differs");
    }
}
