//! `pick`, `rank` and `score` on a noisy run's files.

use super::{run, sandbox};
use crate::harness::{Outcome, Sandbox};

const CONFIG: &str = "
variable = [{ name = 'x', min = 0, max = 9 }]
objective = [{ name = 'cost' }, { name = 'wait', unit = 'min' }]
constraint = [{ name = 'service', min = 0.9 }]
";
/// The last design would beat all others, but its `service` is too near the limit.
const ESTIMATES: &str = "\
id,x,cost,wait,service,wait_error,service_error,repeats,violation
10,1,1,9,0.95,0.5,0.01,1,0
11,2,4,2.9,0.95,0.25,0.01,7,0
12,3,6,2,0.95,0.25,0.01,3,0
13,4,9,1,0.95,0.5,0.01,2,0
14,5,0,0,0.905,0.5,0.01,4,0.015
";

fn beside_its_config(table: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("r/config.toml", CONFIG)
        .write("r/t.csv", table);
    sandbox
}

fn first_cells(outcome: &Outcome) -> Vec<&str> {
    let rows = outcome.stdout.lines().skip(1);
    rows.filter_map(|it| it.split(',').next()).collect()
}

#[test]
fn pick_gives_errors_and_repeats_and_says_how_to_confirm() {
    let sandbox = beside_its_config(ESTIMATES);
    let phrases = [
        "5 designs, of which 4 feasible",
        "`wait` = 2.9 ± 0.25 min: ",
        "`service` = 0.95 ± 0.01: within its limit of 0.9\n",
        "has had 7 evaluations",
        "optimize confirm r --id 11\n",
    ];
    let picked = sandbox.run(&["pick", "r/t.csv"]).exits(0, &phrases);
    let lines = Vec::from_iter(ESTIMATES.lines());
    assert_eq!(Vec::from_iter(picked.stdout.lines()), [lines[0], lines[2]]);
    let several = sandbox.run(&["pick", "r/t.csv", "--count", "2"]);
    several.exits(0, &["1 to 2 evaluations", "confirm r --id 10 --id 13"]);
}

#[test]
fn a_filter_prefers_the_designs_that_pass_with_confidence() {
    let sandbox = beside_its_config(ESTIMATES);
    for (filter, id, phrase) in [
        (
            "wait < 3",
            "12",
            "3 within the filter, of which 2 with confidence",
        ),
        ("cost + wait < 7", "11", "in truth the pick may miss it"),
        ("cost <= 4", "11", "2 within the filter\n"),
        (
            "repeats < 5 and wait_error < 0.3",
            "12",
            "1 within the filter\n",
        ),
    ] {
        let picked = sandbox.run(&["pick", "r/t.csv", "--where", filter]);
        assert_eq!(first_cells(&picked.exits(0, &[phrase])), [id], "{filter}");
    }
}

#[test]
fn a_design_that_is_only_just_within_its_limit_is_not_feasible() {
    let lines = Vec::from_iter(ESTIMATES.lines());
    let sandbox = beside_its_config(&[lines[0], lines[5]].join("\n"));
    let phrases = [
        "no design is feasible with confidence",
        "`service` = 0.905 ± 0.01: within its limit of 0.9, but not with confidence",
    ];
    sandbox.run(&["pick", "r/t.csv"]).exits(1, &phrases);
    let scored = beside_its_config(ESTIMATES).run(&["score", "r/t.csv", "--reference", "10,10"]);
    scored.exits(0, &["1 infeasible row"]).prints(&["\n1,4,"]);
}

#[test]
fn away_from_its_run_no_added_column_is_an_objective() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "x,a,b,a_error,repeats\n1,1,2,0.1,3\n2,2,1,0.1,1\n");
    sandbox
        .run(&["rank", "t.csv"])
        .exits(2, &["seems to be a run's file"]);
    let picked = sandbox.run(&["pick", "t.csv", "--columns", "a,b"]);
    picked.exits(0, &["`a` = 1 ± 0.1: "]);
    sandbox.write("t.csv", "A,A Error,Repeats\n1,0.1,3\n");
    sandbox
        .run(&["pick", "t.csv", "--columns", "a"])
        .exits(0, &["`A` = 1 ± 0.1: "]);
    sandbox.write("t.csv", "size,size_error\n1,2\n2,1\n");
    sandbox
        .run(&["rank", "t.csv"])
        .exits(0, &["objectives: `size`, `size_error`"]);
}

#[test]
fn a_problem_may_have_the_names_of_the_added_columns() {
    let sandbox = Sandbox::new();
    let config = "
        variable = [{ name = 'x', min = 0, max = 9 }]
        objective = [{ name = 'a' }]
        record = [{ name = 'a_error' }, { name = 'repeats' }]";
    sandbox.write("config.toml", config);
    sandbox.write("exact.csv", "x,a,a_error,repeats\n1,2,3,4\n");
    sandbox.write(
        "noisy.csv",
        "x,a,a_error,repeats,a_error_,repeats_\n1,2,3,4,0.5,6\n",
    );
    assert!(
        !sandbox
            .run(&["pick", "exact.csv"])
            .succeeds()
            .stderr
            .contains('±')
    );
    sandbox
        .run(&["pick", "noisy.csv"])
        .exits(0, &["`a` = 2 ± 0.5", "6 evaluations"]);
}

#[test]
fn every_file_of_a_run_is_read_by_its_objectives_and_its_log_stands_for_its_estimates() {
    let sandbox = sandbox();
    run(&sandbox, "p.toml --out r").succeeds();
    for file in ["front", "archive", "population", "evaluations"] {
        for command in ["pick", "rank", "score --reference 12000,1400"] {
            let outcome = run(&sandbox, &format!("{command} r/{file}.csv"));
            let warns = outcome
                .exits(0, &["objectives: `f`, `g`\n"])
                .stderr
                .contains("by luck");
            assert_eq!(warns, file == "evaluations" && command != "pick");
        }
    }
    let of_log = run(&sandbox, "pick r/evaluations.csv").exits(0, &["among its estimates"]);
    assert_eq!(of_log.stdout, run(&sandbox, "pick r").stdout);
    let command = of_log.stderr.trim_end().rsplit_once("optimize ").unwrap().1;
    run(&sandbox, command).prints(&[&format!("\n{},", first_cells(&of_log)[0])]);

    sandbox.write("copy.csv", sandbox.read("r/evaluations.csv"));
    run(&sandbox, "pick copy.csv --columns f,g").exits(0, &["too good by luck"]);
}
