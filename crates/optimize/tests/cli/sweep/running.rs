//! Jobs, shards, failures and the folder.

use std::fs;

use super::{OWN, SMALL, assert_same_results, column, records, swept};
use crate::harness::{Outcome, Sandbox};

#[test]
fn results_do_not_depend_on_the_number_of_jobs() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", SMALL);
    for jobs in ["1", "5"] {
        sandbox
            .run(&["s.toml", "--jobs", jobs, "--out", jobs])
            .succeeds();
    }
    assert_same_results(&sandbox, "1", "5");
}

#[test]
fn a_run_of_a_sweep_equals_the_same_config_run_alone() {
    let sandbox = swept(SMALL);
    let alone =
        "seed = 2\nproblem.name = 'dtlz2'\nalgorithm.population = 10\nstop.evaluations = 1500";
    sandbox
        .write("alone.toml", alone)
        .run(&["alone.toml", "--out", "alone"])
        .succeeds();
    let run = &records(&sandbox, "out/runs.csv")[7];
    assert_eq!(run["folder"], "runs/3-dtlz2-population-10/seed-2");
    for name in ["population.csv", "front.csv", "progress.csv", "config.toml"] {
        let in_sweep = sandbox.read(&format!("out/{}/{name}", run["folder"]));
        assert_eq!(in_sweep, sandbox.read(&format!("alone/{name}")), "{name}");
    }
    let hypervolume = sandbox.json("alone/summary.json")["hypervolume"].as_f64();
    assert_eq!(run["hypervolume"].parse().ok(), hypervolume);
    assert!(sandbox.path("alone/front.svg").exists());
    assert!(
        !sandbox
            .path(&format!("out/{}/front.svg", run["folder"]))
            .exists()
    );
}

#[test]
fn shards_that_start_together_give_the_results_of_one_process() {
    let own = format!("{OWN}[sweep]\nseeds = 4\ngrid.algorithm.population = [10, 20]");
    for (config, count) in [(SMALL, 2), (&own, 9)] {
        let sandbox = swept(config);
        let start = |number| {
            sandbox
                .command(&["s.toml", "--shard", &format!("{number}/{count}")])
                .spawn()
                .unwrap()
        };
        for shard in (1..=count).map(start).collect::<Vec<_>>() {
            Outcome::from(shard.wait_with_output().unwrap())
                .succeeds()
                .prints(&["report results/s"]);
        }
        assert_eq!(sandbox.run(&["report", "results/s"]).succeeds().stderr, "");
        assert_same_results(&sandbox, "out", "results/s");
    }
}

#[test]
fn a_report_says_what_is_missing_and_a_resume_does_it() {
    let sandbox = swept(SMALL);
    sandbox
        .run(&["s.toml", "--shard", "1/2", "--out", "half"])
        .succeeds();
    let missing = "6 of 12 runs missing: runs/1-zdt1-population-10/seed-2, ";
    sandbox
        .run(&["report", "half"])
        .exits(0, &[missing])
        .prints(&["n = 2"]);
    assert_eq!(
        column(&sandbox, "half/runs.csv", "status")[..3],
        ["ok", "missing", "ok"]
    );
    sandbox
        .run(&["resume", "half"])
        .exits(0, &["already done: 6 of 12 runs"]);
    assert_same_results(&sandbox, "out", "half");
}

#[test]
fn a_shard_does_not_join_another_sweep() {
    let sandbox = swept(SMALL);
    let other = [
        "s.toml",
        "--shard",
        "1/2",
        "--out",
        "out",
        "--force",
        "--set",
        "sweep.seeds=2",
    ];
    sandbox
        .run(&other)
        .exits(2, &["out holds a sweep with another config"]);
}

#[test]
fn a_failed_run_is_marked_and_stops_no_other() {
    let sandbox = Sandbox::new();
    let broken = OWN.replace("x^2 + y", "x^2 + sqrt(load)");
    sandbox.write(
        "s.toml",
        format!("{broken}[sweep]\nseeds = 2\ngrid.let.load = [-1, 4]"),
    );
    sandbox
        .run(&["s.toml", "--out", "out", "--jobs", "1"])
        .exits(1, &["2 of 4 runs failed", "resume out"]);
    assert_eq!(
        column(&sandbox, "out/runs.csv", "status"),
        ["failed", "failed", "ok", "ok"]
    );
    assert!(column(&sandbox, "out/runs.csv", "error")[0].contains("NaN"));
    assert_eq!(column(&sandbox, "out/summary.csv", "failed"), ["2", "0"]);
    assert!(
        sandbox
            .read("out/report.html")
            .contains("2 of 4 runs failed")
    );
}

#[test]
fn force_replaces_a_sweeps_files_and_no_others() {
    let sandbox = swept(SMALL);
    let kept = [
        "out/notes.txt",
        "out/plots/mine.svg",
        "out/runs/1-zdt1-population-10/seed-1/mine",
    ];
    for name in kept {
        sandbox.write(name, "mine");
    }
    let again = [
        "s.toml",
        "--out",
        "out",
        "--set",
        r#"sweep.grid."problem.name"=["zdt2"]"#,
    ];
    sandbox
        .run(&again)
        .exits(2, &["out is not empty", "resume out"]);
    sandbox.run(&[&again[..], &["--force"]].concat()).succeeds();
    assert!(kept.iter().all(|name| sandbox.read(name) == "mine"));
    let count = |name| fs::read_dir(sandbox.path(name)).unwrap().count();
    assert_eq!((count("out/runs"), count("out/plots")), (3, 12));
    assert_eq!(
        column(&sandbox, "out/runs.csv", "problem.name"),
        ["zdt2"; 6]
    );
}

#[test]
fn a_single_run_does_not_replace_a_sweep() {
    let sandbox = swept(SMALL);
    let single = ["one.toml", "--out", "out", "--force"];
    let refused = sandbox.write("one.toml", OWN).run(&single);
    refused.exits(2, &["out holds a sweep"]);
}

#[test]
fn a_registered_problem_can_be_swept() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", SMALL.replace("dtlz2", "line"));
    let line = |x: &[f64], results: &mut [f64]| {
        results.copy_from_slice(&[x[0], 1.0 - x[0]]);
        Ok(())
    };
    let runner = optimize::Runner::new().problem(
        "line",
        emo::Problem::real(&[(0.0, 1.0)], 2).unwrap(),
        line,
    );
    runner
        .launch(sandbox.path("s.toml"), &[], Some(&sandbox.path("out")))
        .unwrap();
    // The stock binary has never heard of that problem.
    sandbox
        .run(&["report", "out"])
        .succeeds()
        .prints(&["12 of 12 done"]);
    assert_eq!(
        column(&sandbox, "out/summary.csv", "scaling")[1..3],
        ["ideal_nadir", "shared"]
    );
}

#[test]
fn a_key_that_a_variant_leaves_out_shows_its_default() {
    let sandbox = swept(
        r#"problem.name = "zdt1"
stop.evaluations = 200
output.plots = false
sweep.variant = [
    { name = "plain" },
    { name = "tuned", algorithm = { population = 10, crossover.kind = "de", crossover.rate = 0.5 } },
]
sweep.seeds = 1
"#,
    );
    for (key, values) in [
        ("algorithm.population", ["100", "10"]),
        ("algorithm.crossover.kind", ["sbx", "de"]),
        ("algorithm.crossover.rate", ["", "0.5"]),
    ] {
        assert_eq!(column(&sandbox, "out/runs.csv", key), values);
    }
}
