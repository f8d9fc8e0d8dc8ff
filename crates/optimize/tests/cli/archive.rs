//! `archive.csv`, and what the summary and the report make of it.

use std::fs;
use std::path::MAIN_SEPARATOR;

use crate::harness::Sandbox;
use crate::model::copy_folder;

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");

/// Ten times as many evaluations as members, on a front that holds far more points than those.
const THREE: &str = r#"
variable = [{ name = "x", count = 3, min = 0, max = 1 }]
objective = [
    { name = "a", formula = "x1 + x3" },
    { name = "b", formula = "x2" },
    { name = "c", formula = "x1 * x2 - x3", goal = "maximize" },
]
constraint = [{ name = "sum", formula = "x1 + x2", max = 1.7 }]
algorithm.search = "nsga2"
algorithm.population = 40
stop.evaluations = 400
output.log = true
"#;

fn rows(sandbox: &Sandbox, name: &str) -> Vec<Vec<String>> {
    let mut reader = csv::Reader::from_path(sandbox.path(name)).unwrap();
    let cells = |row: csv::StringRecord| row.iter().map(String::from).collect();
    reader.records().map(|row| cells(row.unwrap())).collect()
}

fn ran(config: &str, settings: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    let mut arguments = vec!["c.toml", "--out", "run"];
    arguments.extend(settings.iter().flat_map(|it| ["--set", it]));
    sandbox.write("c.toml", config).run(&arguments).succeeds();
    sandbox
}

#[test]
fn every_design_that_was_paid_for_and_not_beaten_is_in_the_file_the_summary_and_the_report() {
    let sandbox = ran(THREE, &[]);
    let log = rows(&sandbox, "run/evaluations.csv");
    let number = |row: &[String], column: usize| row[column].parse::<f64>().unwrap();
    let minimized = |row: &[String]| [number(row, 5), number(row, 6), -number(row, 7)];
    let feasible: Vec<_> = log.iter().filter(|row| number(row, 8) <= 1.7).collect();
    let mut expected: Vec<Vec<String>> = Vec::new();
    for row in &feasible {
        let beats =
            |other: [f64; 3], own: [f64; 3]| other != own && (0..3).all(|j| other[j] <= own[j]);
        if !feasible
            .iter()
            .any(|it| beats(minimized(it), minimized(row)))
            && expected.iter().all(|it| it[1..4] != row[2..5])
        {
            expected.push([&row[..1], &row[2..9], &["0".to_owned()]].concat());
        }
    }
    let mut archive = rows(&sandbox, "run/archive.csv");
    assert!(archive.is_sorted_by_key(|row| number(row, 4)));
    archive.sort_by_key(|row| number(row, 0) as u64);
    assert_eq!(archive, expected);

    let size = archive.len();
    assert!(size > 100, "{size}");
    let header = |name| sandbox.read(name).lines().next().unwrap().to_owned();
    assert_eq!(
        header("run/archive.csv"),
        format!("id,{}", header("run/front.csv"))
    );
    assert_eq!(sandbox.json("run/summary.json")["archive_size"], size);
    let report = sandbox.read("run/report.html");
    assert!(
        report.contains(&format!(r#""designs":{size},"#))
            && report.contains(r#""file":"archive.csv""#)
    );
    let said = format!("{size} non-dominated designs");
    sandbox.run(&["resume", "run"]).succeeds().prints(&[
        "40 points",
        &said,
        &format!("run{MAIN_SEPARATOR}archive.csv"),
    ]);
}

#[test]
fn a_built_in_problem_has_an_archive_only_on_request() {
    let config = "problem.name = 'zdt1'\nstop.evaluations = 500\noutput.plots = false";
    assert!(!ran(config, &[]).path("run/archive.csv").exists());
    assert!(
        ran(config, &["output.archive=true"])
            .path("run/archive.csv")
            .exists()
    );
}

#[test]
fn starting_rows_with_results_join_it_without_an_id() {
    let sandbox = Sandbox::new();
    let table = "x1,x2,x3,a,b,c,sum\n0,0,0,0,0,0,0\n0,0,0,0,0,0,0\n1,1,0,1,1,1,2\n";
    sandbox.write("c.toml", THREE).write("start.csv", table);
    let arguments = [
        "c.toml",
        "--out",
        "run",
        "--set",
        "algorithm.initial=start.csv",
    ];
    sandbox.run(&arguments).succeeds();
    let mut archive = rows(&sandbox, "run/archive.csv");
    archive.retain(|row| row[0].is_empty());
    assert_eq!(archive, [["", "0", "0", "0", "0", "0", "0", "0", "0"]]);
}

#[test]
fn a_resume_may_turn_it_off_or_on_and_fills_it_from_the_log() {
    let sandbox = ran(THREE, &["output.plots=false"]);
    let whole = sandbox.read("run/archive.csv");
    let resume = |setting| sandbox.run(&["resume", "run", "--set", setting]).succeeds();
    resume("output.archive=false");
    assert!(!sandbox.path("run/archive.csv").exists());
    resume("output.archive=true");
    assert_eq!(sandbox.read("run/archive.csv"), whole);
}

#[test]
fn without_a_log_a_late_archive_starts_from_the_front_and_says_so() {
    let sandbox = ran(
        THREE,
        &[
            "output.plots=false",
            "output.log=false",
            "output.archive=false",
        ],
    );
    let outcome = sandbox.run(&["resume", "run", "--set", "output.archive=true"]);
    outcome.exits(0, &["400 of the evaluations so far are in no log"]);
    let archive = rows(&sandbox, "run/archive.csv");
    assert!(archive.iter().all(|row| row[0].is_empty()));
    assert!(
        archive
            .iter()
            .map(|row| &row[1..])
            .eq(&rows(&sandbox, "run/front.csv"))
    );
}

#[test]
fn a_folder_of_any_format_ends_with_the_archive_and_the_plots_of_an_unbroken_run() {
    let sandbox = Sandbox::new();
    let read = |name: &str| fs::read_to_string(format!("{FIXTURES}/format-2/{name}")).unwrap();
    sandbox.write("c.toml", read("config.toml"));
    sandbox.run(&["c.toml", "--out", "whole"]).succeeds();
    let later_reference = |folder| {
        let arguments = ["report", folder, "--set", "output.reference=[4,-1]"];
        sandbox.run(&arguments).succeeds();
        sandbox.read(&format!("{folder}/convergence.svg"))
    };
    for folder in ["format-1", "format-2", "format-3"] {
        copy_folder(&sandbox, &format!("{FIXTURES}/{folder}"), folder);
        let outcome = sandbox
            .run(&["resume", folder])
            .exits(0, &["going on after 150"]);
        assert!(!outcome.stderr.contains("warning"), "{}", outcome.stderr);
        for name in ["archive.csv", "population.csv"] {
            assert_eq!(
                sandbox.read(&format!("{folder}/{name}")),
                read(&format!("expected-{name}"))
            );
        }
        assert!(
            later_reference(folder) == later_reference("whole"),
            "{folder}"
        );
    }
}

#[test]
fn past_its_limit_it_is_thinned_with_a_warning_and_keeps_its_ends() {
    let config = r#"
        variable = [{ name = "x", count = 2, min = 0, max = 1 }]
        objective = [{ name = "a", formula = "x1" }, { name = "b", formula = "-x1" }]
        algorithm.mutation.probability = 1
        stop.evaluations = 110000
        output.plots = false
    "#;
    let sandbox = Sandbox::new();
    let outcome = sandbox
        .write("c.toml", config)
        .run(&["c.toml", "--out", "run"]);
    outcome.exits(
        0,
        &["warning: the archive reached its limit, and was thinned by 50,001"],
    );
    let archive = rows(&sandbox, "run/archive.csv");
    assert!((50_000..=60_000).contains(&archive.len()));
    assert_eq!([&archive[0][3], &archive[archive.len() - 1][3]], ["0", "1"]);
    assert_eq!(sandbox.json("run/summary.json")["archive_thinned"], 50_001);
}

#[test]
fn the_front_lists_a_design_once() {
    let config = r#"
        variable = [{ name = "n", count = 2, kind = "integer", min = 0, max = 4 }]
        objective = [{ name = "a", formula = "n1 + n2" }, { name = "b", formula = "n2 - n1" }]
        algorithm.search = "nsga2"
        stop.evaluations = 3000
        output.plots = false
    "#;
    let sandbox = ran(config, &[]);
    let sizes =
        ["front", "archive", "population"].map(|it| rows(&sandbox, &format!("run/{it}.csv")).len());
    assert_eq!(sizes, [5, 5, 100]);
    assert_eq!(sandbox.json("run/summary.json")["front_size"], 5);
}
