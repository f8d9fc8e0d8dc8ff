//! What `[sweep]` may say, and the errors for what it may not.

use super::{OWN, SMALL, column, swept};
use crate::harness::{Sandbox, shipped};

#[track_caller]
fn assert_refused(config: &str, arguments: &[&str], phrases: &[&str]) {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", config)
        .run(&[&["s.toml"], arguments].concat())
        .exits(2, phrases);
    assert!(!sandbox.path("results").exists());
}

#[test]
fn check_lists_the_points_and_the_total_budget() {
    let sandbox = Sandbox::new();
    let checked = sandbox
        .write("s.toml", SMALL)
        .run(&["check", "s.toml"])
        .succeeds();
    checked.prints(&[
        "4      dtlz2    population=20  nsga2   1,500",
        "4 points × 3 seeds = 12 runs, 18,000 evaluations",
    ]);
    assert!(!sandbox.path("results").exists());
    let suites = sandbox
        .run(&["check", &shipped("configs/sweep.toml")])
        .succeeds();
    suites.prints(&["12 points × 31 seeds = 372 runs, 9,300,000 evaluations"]);
}

#[test]
fn a_bad_last_point_is_found_at_its_line_before_anything_runs() {
    let context = r#"with problem.name = "zdt1", algorithm.population = 0"#;
    assert_refused(&SMALL.replace("20]", "0]"), &[], &["s.toml:8:31", context]);
    assert_refused(
        &SMALL.replace("dtlz2", "dtlz22"),
        &[],
        &["s.toml:7:27", "did you mean"],
    );
    assert_refused(
        &SMALL.replace("population", "populaton"),
        &[],
        &["s.toml:8:1", "`population`"],
    );
}

#[test]
fn faults_of_the_sweep_table_are_named() {
    let cases = [
        ("seed = 3", "did you mean `seeds`"),
        ("seeds = 0", "from 1 to 100000"),
        ("seeds = 1e12", "from 1 to 100000"),
        ("seeds = []", "or a list of seeds"),
        ("seeds = [1, 2, 1]", "seed 1 is listed twice"),
        ("seeds = 2\ngrid.seed = [1]", "sweep.seeds already gives"),
        (
            "grid.algorithm.population = 5",
            "a list of one or more values",
        ),
        (
            "grid.algorithm.population = []",
            "a list of one or more values",
        ),
        ("grid.algorithm.population = [5, 5]", "listed twice"),
        (
            "grid.problem.name = ['zdt1', 'ZDT1']",
            "two points of the sweep are the same",
        ),
        ("grid.sweep.seeds = [1]", "cannot vary its own keys"),
        (
            "grid = { stop.seconds = [1], 'stop.seconds' = [2] }",
            "given twice",
        ),
        ("variant = [{ stop.seconds = 1 }]", "needs a `name`"),
        (
            "variant = [{ name = 'a' }, { name = 'a' }]",
            "another variant has this name",
        ),
        ("variant = [{ name = 'a', seed = 2 }]", "the same seeds"),
        (
            "grid.stop.seconds = [1]\nvariant = [{ name = 'a', stop.seconds = 2 }]",
            "in sweep.grid too",
        ),
    ];
    for (lines, phrase) in cases {
        assert_refused(
            &format!("problem.name = 'zdt1'\n[sweep]\n{lines}\n"),
            &[],
            &[phrase, "s.toml:"],
        );
    }
}

#[test]
fn too_many_runs_are_refused() {
    let axes = |count| -> String {
        (0..count)
            .map(|it| format!("let.a{it} = [1, 2]\n"))
            .collect()
    };
    let config = |count| format!("{OWN}[sweep]\nseeds = 1\n[sweep.grid]\n{}", axes(count));
    assert_refused(
        &config(17),
        &[],
        &["has 131,072 runs; the limit is 100,000"],
    );
    assert_refused(&config(200), &[], &["has too many runs"]);
}

#[test]
fn an_override_that_the_sweep_would_overwrite_is_refused() {
    assert_refused(
        SMALL,
        &["--set", "algorithm.population=5"],
        &["the sweep sets algorithm.population"],
    );
    assert_refused(SMALL, &["--set", "seed=5"], &["sweep.seeds"]);
    let sandbox = Sandbox::new();
    let narrowed = [
        "check",
        "s.toml",
        "--set",
        r#"sweep.grid."algorithm.population"=[5]"#,
    ];
    sandbox
        .write("s.toml", SMALL)
        .run(&narrowed)
        .succeeds()
        .prints(&["2 points × 3 seeds"]);
}

#[test]
fn a_shard_must_be_one_of_its_count_and_of_a_sweep() {
    for shard in ["0/2", "3/2", "1", "1/0"] {
        assert_refused(SMALL, &["--shard", shard], &["I from 1 to N"]);
    }
    assert_refused(
        "problem.name = 'zdt1'",
        &["--shard", "1/2"],
        &["--shard", "[sweep]"],
    );
}

#[test]
fn variants_that_share_no_problem_name_the_problems() {
    let sandbox = swept(
        r#"stop.evaluations = 200
        [sweep]
        seeds = [7]
        grid.algorithm.bounds = ["clip", "scale"]
        variant = [
            { name = "two", problem.name = "zdt1" },
            { name = "five", problem = { name = "dtlz2", objectives = 5 }, algorithm.population = 30 },
        ]"#,
    );
    let column = |name| column(&sandbox, "out/runs.csv", name).join(" ");
    assert_eq!(column("problem_label"), "two two five five");
    assert_eq!(
        column("setting_label"),
        "bounds=clip bounds=scale bounds=clip bounds=scale"
    );
    assert_eq!(column("problem.objectives"), "2 2 5 5");
    assert!(
        sandbox
            .read("out/runs/4-five-bounds-scale/seed-7/config.toml")
            .contains("population = 30")
    );
}

#[test]
fn variants_that_meet_on_a_problem_are_its_settings() {
    let sandbox = swept(
        r#"stop.evaluations = 200
        algorithm.crossover.eta = 5
        [sweep]
        seeds = 1
        grid.problem = [{ name = "zdt1" }, { name = "dtlz2", objectives = 4 }]
        variant = [{ name = "plain" }, { name = "DE", "algorithm.crossover" = { kind = "de" } }]"#,
    );
    let column = |name| column(&sandbox, "out/summary.csv", name).join("; ");
    assert_eq!(
        column("problem_label"),
        "zdt1; dtlz2, objectives=4; zdt1; dtlz2, objectives=4"
    );
    assert_eq!(column("setting_label"), "plain; plain; DE; DE");
}
