//! A sweep that takes more seeds, settings and problems.

use std::collections::BTreeMap;

use super::{OWN, column, records, swept};
use crate::harness::Sandbox;

fn study(seeds: usize, problems: &str, variants: &str) -> String {
    format!(
        "stop.evaluations = 200\noutput.plots = false\n\
         [sweep]\nseeds = {seeds}\ngrid.problem.name = [{problems}]\nvariant = [{variants}]"
    )
}

const SMALL: &str = "{ name = 'small', algorithm.population = 10 }";
const LARGE: &str = "{ name = 'large', algorithm.population = 30 }";

/// Each run's summary, which has its time, by its folder.
fn summaries(sandbox: &Sandbox, out: &str) -> BTreeMap<String, String> {
    let runs = records(sandbox, &format!("{out}/runs.csv"));
    let done = runs.iter().filter(|run| run["status"] == "ok");
    let paths = done.map(|run| format!("{out}/{}/summary.json", run["folder"]));
    paths.map(|it| (it.clone(), sandbox.read(&it))).collect()
}

#[track_caller]
fn assert_kept(sandbox: &Sandbox, out: &str, before: &BTreeMap<String, String>, runs: usize) {
    let after = summaries(sandbox, out);
    assert_eq!(after.len(), runs);
    assert!(!before.is_empty());
    for (path, summary) in before {
        assert_eq!(after.get(path), Some(summary), "{path}");
    }
}

#[test]
fn a_grown_sweep_keeps_its_runs_and_equals_one_that_began_so() {
    let sandbox = swept(&study(2, "'zdt2'", SMALL));
    let before = summaries(&sandbox, "out");
    let whole = study(3, "'zdt1', 'zdt2'", &format!("{LARGE}, {SMALL}"));
    sandbox.write("s.toml", whole);
    let grown = sandbox.run(&["resume", "out", "--config", "s.toml"]);
    grown.exits(0, &["already done: 2 of 12 runs"]);
    assert_kept(&sandbox, "out", &before, 12);
    sandbox.run(&["s.toml", "--out", "whole"]).succeeds();
    for name in ["table.csv", "comparisons.csv"] {
        let [grown, whole] = ["out", "whole"].map(|it| sandbox.read(&format!("{it}/{name}")));
        assert_eq!(grown, whole);
    }
}

#[test]
fn a_new_key_of_the_grid_finds_the_runs_that_had_its_default() {
    let sandbox = swept("problem.name = 'zdt1'\nstop.evaluations = 200\nsweep.seeds = 2");
    let before = summaries(&sandbox, "out");
    let populations = "sweep.grid.algorithm.population=[20, 100]";
    let budgets = "sweep.grid.stop.evaluations=[150, 200]";
    let resume = ["resume", "out", "--set", populations, "--set", budgets];
    sandbox.run(&resume).exits(0, &["already done: 2 of 8"]);
    assert_kept(&sandbox, "out", &before, 8);
    let last = &records(&sandbox, "out/runs.csv")[7];
    assert_eq!(last["setting_label"], "population=100, evaluations=200");
    assert_eq!(last["folder"], "runs/1-zdt1/seed-2");
}

#[test]
fn a_setting_that_is_renamed_or_left_out_for_a_while_does_not_run_again() {
    let sandbox = swept(&study(2, "'zdt1'", &format!("{SMALL}, {LARGE}")));
    let before = summaries(&sandbox, "out");
    let resume = || sandbox.run(&["resume", "out", "--config", "s.toml"]);
    sandbox.write("s.toml", study(1, "'zdt1'", LARGE));
    resume().exits(0, &["leave out `small on zdt1`", "leave out `seed 2`"]);
    assert_eq!(column(&sandbox, "out/runs.csv", "variant"), ["large"]);
    let renamed = format!("{}, {SMALL}", LARGE.replace("large", "Ours"));
    sandbox.write("s.toml", study(2, "'zdt1'", &renamed));
    resume().exits(0, &["already done: 4 of 4"]);
    assert_kept(&sandbox, "out", &before, 4);
}

#[test]
fn a_changed_point_or_a_shortened_list_is_refused_and_changes_nothing() {
    let sandbox = swept(&study(2, "'zdt1', 'zdt2'", SMALL));
    let manifest = sandbox.read("out/sweep.json");
    let changed = study(3, "'zdt1'", &SMALL.replace("10", "12"));
    sandbox.write("changed.toml", changed);
    sandbox.write("other.toml", study(2, "'zdt3'", LARGE));
    for (option, value, phrase) in [
        (
            "--config",
            "changed.toml",
            "population was 10 and is now 12",
        ),
        ("--config", "other.toml", "no point in common"),
        ("--set", "sweep.seeds=[2, 3]", "would leave out `seed 1`"),
        (
            "--set",
            "sweep.grid.problem.name=['zdt2']",
            "`small on zdt1`",
        ),
    ] {
        (sandbox.run(&["resume", "out", option, value])).exits(2, &[phrase]);
        assert_eq!(sandbox.read("out/sweep.json"), manifest);
    }
}

#[test]
fn folders_of_formats_1_and_2_grow() {
    for (fixture, runs) in [("1", 6), ("1-own", 3), ("2", 3)] {
        let sandbox = Sandbox::new();
        sandbox.copy_fixture(&format!("sweep-format-{fixture}"), "old");
        sandbox.run(&["resume", "old"]).succeeds();
        let before = summaries(&sandbox, "old");
        (sandbox.run(&["resume", "old", "--set", "sweep.seeds=3"])).succeeds();
        assert_kept(&sandbox, "old", &before, runs);
    }
}

#[test]
fn named_problems_meet_every_variant() {
    let sandbox = swept(&format!(
        "{OWN}[sweep]\nseeds = 1\nvariant = [{SMALL}, {LARGE}]\n\
         problem = [{{ name = 'A' }}, {{ name = 'B', variable.x.max = 3, stop.evaluations = 50 }}]"
    ));
    let column = |name| column(&sandbox, "out/runs.csv", name);
    assert_eq!(column("problem_label"), ["A", "A", "B", "B"]);
    assert_eq!(
        column("setting_label"),
        ["small", "large", "small", "large"]
    );
    assert_eq!(column("evaluations"), ["400", "400", "50", "50"]);
}
