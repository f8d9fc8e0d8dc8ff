//! The small commands, the shipped configs, and a user's own binary.

use std::path::Path;
use std::process::Command;

use crate::harness::{Outcome, Sandbox, lacks_program, shipped};

#[test]
fn every_shipped_config_runs() {
    let sandbox = Sandbox::new();
    let mut names = Vec::new();
    for entry in std::fs::read_dir(shipped("configs")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_none_or(|it| it != "toml") {
            continue;
        }
        let config = std::fs::read_to_string(&path).unwrap();
        if lacks_program(&config) {
            continue;
        }
        let mut arguments = vec![
            path.to_str().unwrap(),
            "--set",
            "stop.evaluations=150",
            "--set",
            "output.plots=false",
        ];
        let is_sweep = config.contains("[sweep");
        if is_sweep {
            arguments.extend(["--set", "sweep.seeds=1"]);
        }
        sandbox.run(&arguments).succeeds();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let table = sandbox.read(&format!(
            "results/{name}/{}.csv",
            if is_sweep { "runs" } else { "front" }
        ));
        assert!(table.lines().count() > 1, "{name}");
        names.push(name);
    }
    assert!(names.iter().any(|name| name == "zdt1"));
}

#[test]
fn each_starter_runs_as_written_and_replaces_nothing() {
    for kind in ["built-in", "formulas", "program", "simulator", "sweep"] {
        let (sandbox, file) = (Sandbox::new(), format!("{kind}.toml"));
        sandbox
            .run(&["init", kind])
            .exits(0, &[&format!("optimize {file}")]);
        sandbox
            .run(&["init", kind])
            .exits(2, &[&format!("{file} already exists")]);
        if !lacks_program(&sandbox.read(&file)) {
            sandbox.run(&["check", &file]).succeeds();
            let outcome = sandbox.run(&[&file]).succeeds();
            assert!(!outcome.stderr.contains("warning"), "{}", outcome.stderr);
            assert!(
                sandbox
                    .path(&format!("results/{kind}/report.html"))
                    .exists()
            );
        }
    }
}

#[test]
fn init_makes_a_folder_whose_name_ends_in_a_separator() {
    let sandbox = Sandbox::new();
    sandbox.run(&["init", "simulator", "new/"]).succeeds();
    for file in ["new/simulator.toml", "new/solver.py"] {
        assert!(sandbox.path(file).is_file(), "{file}");
    }
}

#[cfg(unix)]
#[test]
fn check_shows_one_request_and_its_reply_and_writes_nothing() {
    let sandbox = crate::model::sandbox();
    let outcome = sandbox
        .write("model.sh", "read -r line; echo $line > calls; echo 1 2.5 3")
        .run(&["check", "model.toml"]);
    let request = format!("request  {}", sandbox.read("calls"));
    outcome.succeeds().prints(&[
        "3 variables, 2 objectives, 1 constraint",
        &request,
        "reply    1 2.5 3",
        "g = 2.5",
    ]);
    assert!(!sandbox.path("results").exists());

    sandbox.write("model.sh", "echo no licence >&2; exit 3");
    sandbox
        .run(&["check", "model.toml"])
        .exits(1, &["the trial evaluation failed", "no licence"]);
}

#[test]
fn every_built_in_problem_runs_by_its_name() {
    let sandbox = Sandbox::new();
    for name in problems::catalog().iter().map(|entry| entry.name()) {
        let line = format!(
            "--set problem.name={name} --set stop.evaluations=150 --set output.plots=false --out {name}"
        );
        let config = shipped("configs/built-in.toml");
        sandbox
            .run(&Vec::from_iter(
                [&*config].into_iter().chain(line.split(' ')),
            ))
            .succeeds();
        assert!(
            sandbox.read(&format!("{name}/front.csv")).lines().count() > 1,
            "{name}"
        );
    }
}

#[test]
fn a_true_front_is_printed_at_the_size_that_is_asked_for() {
    let sandbox = Sandbox::new();
    let run = |line: &str| sandbox.run(&Vec::from_iter(line.split(' ')));
    assert_eq!(
        run("problems ZDT1 --points 3").succeeds().stdout,
        "f1,f2\n0,1\n0.25,0.5\n1,0\n"
    );

    let sphere = run("problems dtlz2 --objectives 4 --points 100").succeeds();
    let rows: Vec<_> = sphere.stdout.lines().skip(1).collect();
    assert!(
        sphere
            .stderr
            .contains(&format!("has {} points", rows.len()))
    );
    assert!((70..130).contains(&rows.len()));
    for row in rows {
        let squares = row.split(',').map(|it| it.parse::<f64>().unwrap().powi(2));
        assert!((squares.sum::<f64>() - 1.0).abs() < 1e-12, "{row}");
    }

    sandbox.write("true.csv", &run("problems zdt3").succeeds().stdout);
    run("score true.csv --reference 2,2 --true-front true.csv")
        .succeeds()
        .prints(&[",0,0,0"]);

    run("problems zdt9").exits(2, &["no built-in problem", "zdt6"]);
    run("problems zdt1 --objectives 3").exits(2, &["cannot have 3 objectives"]);
    run("problems zdt1 --points 1").exits(2, &["--points"]);
    run("problems --points 9").exits(2, &["NAME"]);
    run("problems dtlz1 --objectives 50 --points 999999").exits(2, &["at most 400000"]);
}

#[test]
fn the_listings_are_printed() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&["problems"])
        .succeeds()
        .prints(&["zdt1", "dtlz7", "variables"]);
    sandbox
        .run(&["completions", "bash"])
        .succeeds()
        .prints(&["resume", "--force"]);
    let schema: serde_json::Value =
        serde_json::from_str(&sandbox.run(&["schema"]).succeeds().stdout).unwrap();
    assert!(schema["properties"]["algorithm"].is_object());
}

#[test]
fn bad_usage_has_status_2() {
    let sandbox = Sandbox::new();
    sandbox.run(&[]).exits(2, &["Usage"]);
    sandbox
        .run(&["resum", "run"])
        .exits(2, &["did you mean `resume`?"]);
    sandbox
        .run(&["absent.toml"])
        .exits(2, &["cannot read absent.toml"]);
    sandbox.run(&["."]).exits(2, &["is a folder, not a config"]);
}

#[test]
fn a_users_own_binary_has_the_whole_command_line() {
    let name = format!("examples/own_command{}", std::env::consts::EXE_SUFFIX);
    let binary = Path::new(env!("CARGO_BIN_EXE_optimize")).with_file_name(name);
    assert!(
        binary.exists(),
        "build the example first: cargo test, or cargo build --examples"
    );
    let sandbox = Sandbox::new();
    let run = |arguments: &[&str]| {
        Outcome::from(
            Command::new(&binary)
                .args(arguments)
                .current_dir(sandbox.path(""))
                .output()
                .unwrap(),
        )
    };
    sandbox.write("can.toml", "problem.name = 'Can'\nstop.evaluations = 300");
    run(&["problems"]).succeeds().prints(&["can", "zdt1"]);
    run(&["can.toml", "--out", "run"])
        .succeeds()
        .prints(&["volume", "(maximized)"]);
    run(&["can.toml", "--out", "run"]).exits(2, &["own_command resume run"]);
    run(&["resume", "run", "--set", "stop.evaluations=400"])
        .succeeds()
        .prints(&["400 evaluations"]);
    assert!(
        sandbox
            .read("run/front.csv")
            .starts_with("radius,height,metal,volume\n")
    );
    run(&["can.toml", "--out", "sweep", "--set", "sweep.seeds=2"]).succeeds();
    assert_eq!(sandbox.read("sweep/runs.csv").lines().count(), 3);
    sandbox
        .run(&["resume", "run"])
        .exits(2, &["there is no problem named \"can\""]);
}

#[test]
fn the_word_run_is_not_taken_for_a_misspelled_rank() {
    let outcome = Sandbox::new().run(&["run", "a.toml"]);
    outcome.exits(2, &["to run a config, give its file alone"]);
}
