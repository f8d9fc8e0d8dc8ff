//! `algorithm.initial`.
#![cfg(unix)]

use crate::harness::{Outcome, Sandbox};
use crate::model::{self, calls};

fn start_from(sandbox: &Sandbox, table: &str, budget: usize) -> Outcome {
    let sets = [
        format!("algorithm={{population=10,initial='{table}'}}"),
        format!("stop.evaluations={budget}"),
    ];
    sandbox.run(&[
        "model.toml",
        "--out",
        "run",
        "--set",
        &sets[0],
        "--set",
        &sets[1],
    ])
}

#[test]
fn too_few_rows_are_topped_up_at_random() {
    let sandbox = model::sandbox();
    sandbox.write(
        "start.csv",
        "c;note;B;a\n1;first;2;300\n0;second;4;500\n1;third;6;700\n",
    );
    start_from(&sandbox, "start.csv", 10).succeeds();
    assert!(
        sandbox
            .read("calls")
            .starts_with("300 2 1\n500 4 0\n700 6 1\n")
    );
    assert_eq!(calls(&sandbox), 10);
}

#[test]
fn rows_with_results_are_not_evaluated_again_and_too_many_are_cut() {
    let sandbox = model::sandbox();
    let rows: String = (1..=30).map(|a| format!("{a},0,0,-{a},-{a},1\n")).collect();
    sandbox.write("start.csv", format!("a,b,c,f,g,gap\n{rows}"));
    start_from(&sandbox, "start.csv", 1).succeeds();
    assert_eq!(calls(&sandbox), 1);
    let population = sandbox.read("run/population.csv");
    let kept: Vec<u32> = population
        .lines()
        .skip(1)
        .map(|line| line[..2].parse().unwrap())
        .collect();
    assert_eq!(kept, (21..=30).rev().collect::<Vec<_>>());
}

#[test]
fn a_bad_value_is_refused_by_row_and_column_before_any_evaluation() {
    for bad in ["1001", "1.5", "nan"] {
        let sandbox = model::sandbox();
        sandbox.write("start.csv", format!("a,b,c\n1,2,0\n3,{bad},1\n"));
        start_from(&sandbox, "start.csv", 10).exits(2, &["start.csv", "line 3", "`b`"]);
        assert!(calls(&sandbox) == 0 && !sandbox.path("run").exists());
    }
}

#[test]
fn the_run_folder_keeps_its_own_start_rows_and_refuses_a_change_to_them() {
    let sandbox = model::sandbox();
    sandbox.write("start.csv", "a,b,c,f,g,gap\n300,2,1,5,6,7\n500,4,0,,,\n");
    start_from(&sandbox, "start.csv", 40).succeeds();
    std::fs::remove_file(sandbox.path("start.csv")).unwrap();
    sandbox
        .run(&["resume", "run", "--set", "stop.evaluations=60"])
        .succeeds();
    sandbox
        .run(&["run/config.toml", "--out", "again"])
        .succeeds();
    model::assert_same_results(&sandbox, "run", "again");

    sandbox.write(
        "run/start-rows.csv",
        sandbox.read("run/start-rows.csv").replace("500", "501"),
    );
    sandbox
        .run(&["resume", "run"])
        .exits(2, &["algorithm.initial was 2 rows"]);
}

#[test]
fn a_run_may_start_from_the_front_that_it_replaces() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "configs/zdt1.toml",
        "problem.name = 'zdt1'\noutput.plots = false",
    );
    sandbox
        .run(&["configs/zdt1.toml", "--out", "run"])
        .succeeds();
    let sets = ["algorithm.initial=run/front.csv", "stop.evaluations=5"];
    sandbox
        .run(&[
            "configs/zdt1.toml",
            "--out",
            "run",
            "--force",
            "--set",
            sets[0],
            "--set",
            sets[1],
        ])
        .succeeds();
    assert!(
        sandbox.json("run/summary.json")["hypervolume"]
            .as_f64()
            .unwrap()
            > 0.87
    );
}
