//! `search = "auto"` from a config.

use crate::harness::Sandbox;

const BOWLS: &str = r#"
variable = [{ name = "x", count = 3, min = 0, max = 1 }]
objective = [
    { name = "a", formula = "(x1 - 0.1)^2 + (x2 - 0.8)^2 + (x3 - 0.9)^2" },
    { name = "b", formula = "(x1 - 0.4)^2 + (x2 - 0.8)^2 + (x3 - 0.9)^2" },
]
algorithm = { search = "auto", population = 10 }
stop.evaluations = 60
output = { reference = [0.09, 0.09], log = true, plots = false }
"#;

fn run(sandbox: &Sandbox, out: &str, settings: &[&str]) {
    let mut arguments = vec!["c.toml", "--out", out];
    arguments.extend(settings.iter().flat_map(|it| ["--set", it]));
    sandbox.write("c.toml", BOWLS).run(&arguments).succeeds();
}

#[test]
fn the_front_is_a_part_of_the_archive_and_the_summary_scores_that_part() {
    let sandbox = Sandbox::new();
    run(&sandbox, "run", &[]);
    let (front, archive) = (
        sandbox.read("run/front.csv"),
        sandbox.read("run/archive.csv"),
    );
    assert_eq!(front.lines().count(), 1 + 10);
    assert!(archive.lines().count() > 30);
    assert!(front.lines().all(|row| archive.contains(row)));

    let volume = sandbox.json("run/summary.json")["hypervolume"]
        .as_f64()
        .unwrap();
    let (mut expected, mut top) = (0.0, 0.09);
    for row in front.lines().skip(1) {
        let cells: Vec<f64> = row.split(',').map(|it| it.parse().unwrap()).collect();
        if cells[3] < 0.09 && cells[4] < top {
            expected += (0.09 - cells[3]) * (top - cells[4]);
            top = cells[4];
        }
    }
    assert!((volume / expected - 1.0).abs() < 1e-12);
    assert!(volume > 0.9 * (5.0 / 6.0) * 0.09 * 0.09, "{volume}");
}

#[test]
fn an_extended_run_writes_the_files_of_an_unbroken_one() {
    let sandbox = Sandbox::new();
    let workers = "evaluation.workers=3";
    run(&sandbox, "whole", &[workers]);
    run(&sandbox, "parts", &[workers, "stop.evaluations=25"]);
    let resume = ["resume", "parts", "--set", "stop.evaluations=60"];
    sandbox.run(&resume).succeeds();
    for file in ["front.csv", "archive.csv", "population.csv", "progress.csv"] {
        let [whole, parts] = ["whole", "parts"].map(|it| sandbox.read(&format!("{it}/{file}")));
        assert_eq!(whole, parts, "{file}");
    }
}

#[test]
fn each_search_checks_the_keys_of_the_other_and_warns_of_them() {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", BOWLS);
    let check = |settings: &[&str]| {
        let mut arguments = vec!["check", "c.toml"];
        arguments.extend(settings.iter().flat_map(|it| ["--set", it]));
        sandbox.run(&arguments)
    };
    check(&["algorithm.crossover.kind=de"]).exits(
        0,
        &["algorithm.crossover has no effect with search = \"auto\""],
    );
    check(&["algorithm.mutation.eta=-1"]).exits(2, &["algorithm.mutation.eta"]);
    check(&["algorithm.search=nsga2", "algorithm.model=false"]).exits(
        0,
        &["algorithm.model has no effect unless search = \"auto\""],
    );
}

#[test]
fn a_built_in_problem_gets_an_archive_and_a_config_that_names_no_operator() {
    let sandbox = Sandbox::new();
    let config = "problem.name = 'zdt1'\nalgorithm = { search = 'auto', model = false }\nstop.evaluations = 100\noutput.plots = false";
    sandbox.write("c.toml", config);
    sandbox.run(&["c.toml", "--out", "run"]).succeeds();
    assert!(sandbox.path("run/archive.csv").exists());
    let resolved = sandbox.read("run/config.toml");
    assert!(resolved.contains("cache = true") && !resolved.contains("crossover"));
}
