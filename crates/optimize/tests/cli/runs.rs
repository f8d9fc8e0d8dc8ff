//! A single run: its folder, its files, its stop rules and what it prints.

use crate::harness::{Sandbox, shipped};
use crate::model::{self, assert_same_results};

const INFEASIBLE: &str = "
    variable = [{ name = 'x', min = 1, max = 2 }]
    objective = [{ name = 'f', formula = 'x' }, { name = 'g', formula = '-x' }]
    constraint = [{ name = 'c', max = 0, formula = 'x' }]";

/// Runs ZDT1, or `config`, into `out`, briefly and without plots unless `sets` say otherwise.
fn run(
    sandbox: &Sandbox,
    config: Option<&str>,
    out: &str,
    sets: &[&str],
) -> crate::harness::Outcome {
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

#[test]
fn each_stop_rule_is_named() {
    let sandbox = Sandbox::new();
    for (rule, value) in [
        ("seconds", 0.05),
        ("hypervolume", 0.8),
        ("stagnation", 1000.0),
    ] {
        run(&sandbox, None, rule, &[&format!("stop={{{rule}={value}}}")]).succeeds();
        assert_eq!(
            sandbox.json(&format!("{rule}/summary.json"))["stop_reason"],
            rule
        );
    }
    let reached = sandbox.json("hypervolume/summary.json")["hypervolume"]
        .as_f64()
        .unwrap();
    assert!((0.8..0.83).contains(&reached), "{reached}");
    assert!((36..=72).contains(&sandbox.read("stagnation/progress.csv").lines().count()));
}

#[test]
fn a_tiny_space_is_exhausted() {
    let sandbox = Sandbox::new();
    let config = "variable = [{ name = 'b', kind = 'boolean', count = 3 }]
        objective = [{ name = 'f', formula = 'b1 + b2' }, { name = 'g', formula = 'b3 - b1' }]";
    run(
        &sandbox,
        Some(config),
        "run",
        &["evaluation.cache=true", "algorithm.population=20"],
    )
    .succeeds()
    .prints(&["exhausted"]);
    assert_eq!(sandbox.json("run/summary.json")["evaluations"], 8);
}

#[test]
fn with_nothing_feasible_the_least_violating_point_is_given_and_labelled() {
    let sandbox = Sandbox::new();
    let outcome =
        run(&sandbox, Some(INFEASIBLE), "run", &[]).exits(0, &["no feasible point was found"]);
    outcome.prints(&[
        "nothing is feasible; the least-violating point",
        "misses its limit by 1",
    ]);
    assert_eq!(sandbox.json("run/summary.json")["feasible"], false);
    let front = sandbox.read("run/front.csv");
    assert!(
        front
            .lines()
            .nth(1)
            .unwrap()
            .split(',')
            .all(|cell| cell.parse::<f64>().unwrap().abs() == 1.0),
        "{front}"
    );
}

#[test]
fn equal_violations_and_constant_objectives_repeat_and_resume() {
    let sandbox = Sandbox::new();
    for (name, limit) in [
        ("infeasible", "constraint.c.max=0"),
        ("flat", "constraint.c.max=1"),
    ] {
        let sets = [
            limit,
            "constraint.c.formula=1",
            "objective.f.formula=1",
            "objective.g.formula=1",
        ];
        run(&sandbox, Some(INFEASIBLE), name, &sets).succeeds();
        let parts = format!("{name}-parts");
        run(
            &sandbox,
            Some(INFEASIBLE),
            &parts,
            &[&sets[..], &["stop.evaluations=400"]].concat(),
        )
        .succeeds();
        sandbox
            .run(&["resume", &parts, "--set", "stop.evaluations=1000"])
            .succeeds();
        assert_same_results(&sandbox, name, &parts);
        assert!(
            !sandbox
                .read(&format!("{name}/population.csv"))
                .to_lowercase()
                .contains("nan")
        );
    }
}

#[test]
fn a_run_in_which_every_evaluation_fails_has_failed() {
    let sandbox = Sandbox::new();
    let sets = [
        "objective.f.formula=sqrt(-x)",
        "stop.evaluations=7",
        "output.log=true",
    ];
    run(&sandbox, Some(INFEASIBLE), "run", &sets)
        .exits(1, &["all 7 evaluations failed", "`f` is NaN"]);
    let log = sandbox.read("run/evaluations.csv");
    assert!(
        log.starts_with("id,status,x,f,g,c,seconds,cause,checksum\n0,failed,"),
        "{log}"
    );
    assert_eq!(log.matches("`f` is NaN").count(), 7);
}

#[cfg(unix)]
#[test]
fn budgets_are_exact_with_many_workers() {
    for budget in [105, 10] {
        let sandbox = model::sandbox();
        let sets = [
            "algorithm.population=100",
            "evaluation.workers=8",
            &format!("stop.evaluations={budget}"),
        ];
        sandbox
            .run(&[
                "model.toml",
                "--out",
                "run",
                "--set",
                sets[0],
                "--set",
                sets[1],
                "--set",
                sets[2],
            ])
            .succeeds();
        assert_eq!(model::calls(&sandbox), budget);
        assert_eq!(
            sandbox.read("run/evaluations.csv").lines().count(),
            budget + 1
        );
    }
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
    crate::harness::Outcome::from(delayed)
        .exits(0, &["\"arrival\""])
        .prints(&["4, busy"]);
    assert_same_results(&sandbox, "prompt", "delayed");
}

#[test]
fn a_front_that_is_costly_to_score_is_still_scored_along_the_run() {
    let sandbox = Sandbox::new();
    let sets = [
        "problem.name=dtlz2",
        "problem.objectives=10",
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
