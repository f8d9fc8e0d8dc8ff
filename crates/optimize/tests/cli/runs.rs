//! A single run: its folder, its files and what it prints.

use crate::harness::{Outcome, Sandbox, shipped};
#[cfg(unix)]
use crate::model;
use crate::model::assert_same_results;

/// Runs ZDT1, or `config`, into `out`, briefly and without plots unless `sets` say otherwise.
pub(crate) fn run(sandbox: &Sandbox, config: Option<&str>, out: &str, sets: &[&str]) -> Outcome {
    sandbox.write("run.toml", config.unwrap_or("problem.name = 'zdt1'"));
    let mut arguments = vec!["run.toml", "--out", out];
    for set in ["output.plots=false", "stop.evaluations=1000"]
        .iter()
        .chain(sets)
    {
        arguments.extend(["--set", set]);
    }
    sandbox.run(&arguments)
}

#[test]
fn the_first_command_finds_the_front_and_works_twice() {
    let sandbox = Sandbox::new();
    let config = shipped("configs/zdt1.toml");
    let phrases = [
        "25000 evaluations",
        "100 points",
        "scaled by the true ideal and nadir",
        "front.csv",
    ];
    sandbox.run(&[&config]).succeeds().prints(&phrases);
    let second = sandbox
        .run(&[&config, "--quiet", "--set", "output.plots=false"])
        .succeeds();
    assert_eq!((&*second.stdout, &*second.stderr), ("", ""));
    assert_same_results(&sandbox, "results/zdt1", "results/zdt1-2");

    let summary = sandbox.json("results/zdt1/summary.json");
    assert!(
        summary["hypervolume"].as_f64().unwrap() >= 0.871,
        "{summary}"
    );
    assert!(summary["igd_plus"].as_f64().unwrap() < 0.01, "{summary}");
    let expected = serde_json::json!({
        "format": 1, "seed": 1, "evaluations": 25000, "failed": 0, "stop_reason": "evaluations",
        "front_size": 100, "feasible": true, "hypervolume_exact": true, "scaling": "ideal_nadir",
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&summary[key], value, "{key}");
    }
    let progress = sandbox.read("results/zdt1/progress.csv");
    assert_eq!(progress.lines().count(), 50);
    assert!(
        progress
            .lines()
            .last()
            .unwrap()
            .starts_with(&format!("25000,100,{}", summary["hypervolume"]))
    );
}

#[test]
fn progress_has_the_same_front_sizes_with_indicators_off() {
    let sandbox = Sandbox::new();
    for problem in ["zdt1", "zdt5", "tnk"] {
        let [with, without] = [true, false].map(|is_on| {
            let out = format!("{problem}-{is_on}");
            let sets = [
                format!("problem.name={problem}"),
                format!("output.indicators={is_on}"),
            ];
            run(&sandbox, None, &out, &[&sets[0], &sets[1]]).succeeds();
            let progress = sandbox.read(&format!("{out}/progress.csv"));
            Vec::from_iter(
                (progress.lines()).map(|line| line.split(',').nth(1).unwrap().to_owned()),
            )
        });
        assert!(with.last().unwrap().parse::<usize>().unwrap() > 1);
        assert_eq!(with, without, "{problem}");
    }
}

#[test]
fn the_front_is_the_first_rank_of_the_population_by_first_objective() {
    let sandbox = Sandbox::new();
    run(
        &sandbox,
        None,
        "run",
        &["problem.name=bnh", "stop.evaluations=120"],
    )
    .succeeds();
    let (front, population) = (
        sandbox.read("run/front.csv"),
        sandbox.read("run/population.csv"),
    );
    let header = front.lines().next().unwrap();
    assert!(
        header.starts_with("x1,x2,f1,f2,") && header.ends_with(",violation"),
        "{header}"
    );
    assert_eq!(
        population.lines().next().unwrap(),
        format!("{header},rank,crowding")
    );
    let first_rank = population
        .lines()
        .filter_map(|line| line.rsplit_once(',')?.0.strip_suffix(",0"));
    assert_eq!(
        first_rank.collect::<Vec<_>>(),
        front.lines().skip(1).collect::<Vec<_>>()
    );
    let f1 = front
        .lines()
        .skip(1)
        .map(|line| line.split(',').nth(2).unwrap().parse::<f64>().unwrap());
    assert!(f1.is_sorted() && (3..100).contains(&front.lines().count()));
}

#[test]
fn all_four_rankings_give_the_same_bytes() {
    for problem in [
        "problem.name=zdt3",
        "problem.name=dtlz2",
        "problem.name=tnk",
        "problem.name=zdt5",
    ] {
        let sandbox = Sandbox::new();
        for ranking in ["indexed", "linear", "left-tree", "right-tree"] {
            let sets = [
                problem,
                "stop.evaluations=3000",
                &format!("algorithm.ranking={ranking}"),
            ];
            run(&sandbox, None, ranking, &sets).succeeds();
            assert_same_results(&sandbox, ranking, "indexed");
        }
    }
}

#[test]
fn the_folders_config_repeats_the_run_and_another_seed_does_not() {
    let sandbox = Sandbox::new();
    run(
        &sandbox,
        None,
        "first",
        &[
            "problem.name=DTLZ2",
            "seed=7",
            "algorithm.crossover.kind=de",
        ],
    )
    .succeeds();
    sandbox
        .run(&["first/config.toml", "--out", "again"])
        .succeeds();
    assert_same_results(&sandbox, "first", "again");
    assert_eq!(
        sandbox.read("first/config.toml"),
        sandbox.read("again/config.toml")
    );
    sandbox
        .run(&["first/config.toml", "--out", "other", "--set", "seed=8"])
        .succeeds();
    assert_ne!(
        sandbox.read("first/front.csv"),
        sandbox.read("other/front.csv")
    );
}

#[test]
fn force_replaces_a_runs_files_and_no_others() {
    let sandbox = Sandbox::new();
    run(&sandbox, None, "out", &["output.log=true"]).succeeds();
    sandbox.write("out/notes.txt", "mine");
    run(&sandbox, None, "out", &[])
        .exits(2, &["out is not empty", "--force", "optimize resume out"]);
    sandbox
        .run(&[
            "run.toml",
            "--out",
            "out",
            "--force",
            "--set",
            "output.plots=false",
        ])
        .succeeds();
    assert_eq!(sandbox.read("out/notes.txt"), "mine");
    assert!(!sandbox.path("out/evaluations.csv").exists());

    run(&sandbox, None, "out/notes.txt", &[]).exits(2, &["is a file, not a folder"]);
    run(&sandbox, None, "out/notes.txt/below", &[]).exits(1, &["cannot write out/notes.txt/below"]);
    sandbox.write("config.toml", "problem.name = 'zdt1'");
    sandbox
        .run(&["config.toml", "--out", ".", "--force"])
        .exits(2, &["would replace config.toml"]);
}

#[cfg(unix)]
#[test]
fn repeatable_workers_give_the_same_bytes_whatever_the_timing_and_idle_ones_get_a_hint() {
    let sandbox = model::sandbox();
    let arguments = |out| {
        [
            "model.toml",
            "--out",
            out,
            "--set",
            "evaluation.workers=4",
            "--set",
            "stop.evaluations=100",
        ]
    };
    sandbox.run(&arguments("prompt")).succeeds();
    let delayed = sandbox
        .command(&arguments("delayed"))
        .env("DELAY", "0.05")
        .output()
        .unwrap();
    Outcome::from(delayed)
        .exits(0, &["\"arrival\""])
        .prints(&["4, busy"]);
    assert_same_results(&sandbox, "prompt", "delayed");
}

#[test]
fn a_front_that_is_costly_to_score_is_still_scored_along_the_run() {
    let sandbox = Sandbox::new();
    let sets = [
        "problem.name=dtlz2",
        "problem.objectives=20",
        "algorithm.survival=directions",
        "stop.evaluations=5000",
    ];
    run(&sandbox, None, "run", &sets)
        .succeeds()
        .prints(&["an estimate"]);
    assert_eq!(sandbox.json("run/summary.json")["hypervolume_exact"], false);
    let progress = sandbox.read("run/progress.csv");
    let unscored = progress.matches(",,").count();
    assert!(
        unscored > 0 && progress.lines().count() - unscored > 12,
        "{progress}"
    );
}

#[test]
fn a_target_alone_that_is_out_of_reach_ends_the_run_and_says_so() {
    let sandbox = Sandbox::new();
    let config = "variable = [{ name = 'x', min = 0, max = 1 }]\n\
        objective = [{ name = 'f', formula = 'x' }]\n\
        algorithm.search = 'nsga2'\nstop.hypervolume = 5\noutput = { plots = false, reference = [2] }";
    sandbox.write("c.toml", config);
    let outcome = sandbox.run(&["c.toml", "--out", "run"]).succeeds();
    outcome.prints(&["stopped improving, short of the target hypervolume"]);
    assert_eq!(
        sandbox.json("run/summary.json")["stop_reason"],
        "stagnation"
    );
}
