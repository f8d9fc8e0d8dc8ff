//! `algorithm.initial`.
#![cfg(unix)]

use std::collections::BTreeSet;

use crate::harness::{Outcome, Sandbox, shipped};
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

/// The program gives `mass` and `stress`, and notes each call.
const PLATE: &str = r#"
variable = [{ name = "t", min = 1, max = 4 }]
objective = [{ name = "mass" }, { name = "price", formula = "sqrt(mass - 1)" }]
constraint = [{ name = "use", formula = "stress / allowed", max = 1 }]
record = [{ name = "stress" }, { name = "spare", formula = "allowed - stress" }]
let.allowed = 100
problem = { protocol = "once", command = ["sh", "-c", "echo {t} >> calls; echo 5 10"] }
algorithm.search = "nsga2"
algorithm.initial = "start.csv"
stop.evaluations = 1
output.plots = false
"#;

/// The members of a run that starts from `table`, and how it ended.
fn plate_members(sandbox: &Sandbox, table: &str) -> (Vec<String>, Outcome) {
    sandbox.write("plate.toml", PLATE).write("start.csv", table);
    let outcome = sandbox.run(&["plate.toml", "--out", "run", "--force"]);
    let members = sandbox.columns("run/population.csv", ["t", "price", "use", "spare"]);
    (members.iter().map(|it| it.join(" ")).collect(), outcome)
}

#[test]
fn a_formula_is_computed_whatever_its_column_holds() {
    for table in [
        "t,mass,price,use,stress,spare\n2,2,9,0.5,160,40\n",
        "t,mass,price,use,stress,spare\n2,2,,#DIV/0!,160,old\n",
        "t,mass,stress\n2,2,160\n",
    ] {
        let sandbox = Sandbox::new();
        let (members, _) = plate_members(&sandbox, table);
        assert_eq!(members[1], "2 1 1.6 -60", "{table}");
        assert_ne!(sandbox.read("calls"), "2\n", "{table}");
        sandbox.run(&["resume", "run"]).succeeds();
    }
}

#[test]
fn a_row_that_lacks_what_a_formula_needs_is_evaluated() {
    let sandbox = Sandbox::new();
    let (members, outcome) = plate_members(&sandbox, "t,mass,price,use\n2,2,1,0.5\n");
    outcome.exits(0, &["1 row will be evaluated", "in row 1, `use`"]);
    assert_eq!(members, ["2 2 0.1 90"]);
}

#[test]
fn a_row_whose_formula_is_undefined_neither_joins_nor_is_evaluated() {
    let sandbox = Sandbox::new();
    let (members, outcome) = plate_members(&sandbox, "t,mass,price,use,stress\n2,0,0,0,0\n");
    outcome.exits(0, &["1 row will count as failed", "in row 1, `price`"]);
    assert!(members.len() == 1 && !members[0].starts_with("2 "));
    sandbox.run(&["resume", "run"]).succeeds();
}

/// A run of release 0.1.1 on formulas alone. It took -7 from its table, where the formula gives 1.25.
fn stored_run() -> Sandbox {
    let sandbox = Sandbox::new();
    let fixture = shipped("crates/optimize/tests/fixtures/stale-start-rows");
    model::copy_folder(&sandbox, &fixture, "run");
    sandbox
}

#[test]
fn a_stored_run_goes_on_with_the_start_rows_that_it_took() {
    for has_checkpoint in [true, false] {
        let sandbox = stored_run();
        if !has_checkpoint {
            std::fs::remove_file(sandbox.path("run/checkpoint")).unwrap();
        }
        sandbox.run(&["pick", "run"]).succeeds();
        for budget in ["stop.evaluations=10", "stop.evaluations=12"] {
            sandbox.run(&["resume", "run", "--set", budget]).succeeds();
        }
        assert_eq!(
            sandbox.read("run/population.csv"),
            sandbox.read("run/expected-population.csv")
        );
    }
}

#[test]
fn a_new_run_of_formulas_alone_computes_the_rows_that_have_numbers_and_evaluates_the_rest() {
    let sandbox = stored_run();
    sandbox.run(&["run/config.toml", "--out", "new"]).succeeds();
    let rows = "x,y,f,g\n0.25,0.5,0.25,1.25\n0.75,0.5,,\n";
    assert_eq!(sandbox.read("new/start-rows.csv"), rows);
    assert_eq!(sandbox.columns("new/evaluations.csv", ["x"])[0], ["0.75"]);
}

#[test]
fn failed_and_running_rows_are_never_proposed_even_after_a_resume() {
    let config = "variable = [{ name = 'state', kind = 'integer', min = 1, max = 4 }]\n\
        objective = [{ name = 'f', formula = 'state' }]\n\
        algorithm.initial = 'start.csv'\nstop.evaluations = 1\noutput = { plots = false, log = true }";
    for (search, statuses) in [
        ("nsga2", ["FAILED", "RUNNING"]),
        ("auto", ["FAILED", "RUNNING"]),
        ("nsga2", ["RUNNING", "RUNNING"]),
    ] {
        let (sandbox, [first, second]) = (Sandbox::new(), statuses);
        let table = format!("state,f,status\n1,,{first}\n3,,{second}\n,,{first}\n");
        sandbox.write("c.toml", config).write("start.csv", table);
        let search = format!("algorithm.search={search}");
        (sandbox.run(&["c.toml", "--out", "run", "--set", &search])).succeeds();
        std::fs::remove_file(sandbox.path("start.csv")).unwrap();
        (sandbox.run(&["resume", "run", "--set", "stop.evaluations=20"])).succeeds();
        (sandbox.run(&["run/config.toml", "--out", "again"])).succeeds();
        for log in ["run/evaluations.csv", "again/evaluations.csv"] {
            let points = BTreeSet::from_iter(sandbox.columns(log, ["state"]).concat());
            assert_eq!(Vec::from_iter(points), ["2", "4"], "{search} {statuses:?}");
        }
    }
}

#[test]
fn a_bare_row_asks_for_another_try_at_a_failed_point() {
    let sandbox = model::sandbox();
    let table = "a,b,c,f,g,gap,status\n300,2,1,,,,failed\n300,2,1,,,,\n";
    sandbox.write("start.csv", table);
    start_from(&sandbox, "start.csv", 1).succeeds();
    assert_eq!(sandbox.read("calls"), "300 2 1\n");
}
