//! The files of a run with scenarios, and going on with one.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use super::{FILES, assert_archive_is_combined, run, sandbox};
use crate::harness::Sandbox;
use crate::noise::{assert_survives_kills, calls, kill_at, remove_checkpoints};

/// By design, the id and scenario of each of its rows.
fn designs(sandbox: &Sandbox, folder: &str) -> BTreeMap<String, Vec<(String, String)>> {
    let mut designs = BTreeMap::<_, Vec<_>>::new();
    let log = format!("{folder}/evaluations.csv");
    for [design, id, scenario] in sandbox.columns(&log, ["design", "id", "scenario"]) {
        designs.entry(design).or_default().push((id, scenario));
    }
    designs
}

fn is_finished(rows: &[(String, String)]) -> bool {
    BTreeSet::from_iter(rows.iter().map(|it| &it.1)).len() == 3
}

#[test]
fn the_log_has_each_scenario_and_the_summary_counts_designs() {
    for search in ["auto", "nsga2"] {
        let sandbox = sandbox();
        let line =
            format!("p.toml --out run --set algorithm.search={search} --set stop.evaluations=61");
        let outcome = run(&sandbox, &line).succeeds();
        assert_eq!(calls(&sandbox), 61);
        assert_archive_is_combined(&sandbox, "run");
        let designs = designs(&sandbox, "run");
        let finished = designs.values().filter(|it| is_finished(it)).count();
        let tried = designs.len();
        outcome.prints(&[&format!(
            "{tried} tried, {finished} finished in all 3 scenarios"
        )]);
        for [id] in sandbox.columns("run/archive.csv", ["id"]) {
            assert!(is_finished(&designs[&id]));
        }
    }
}

#[test]
fn a_run_that_is_killed_again_and_again_ends_as_an_unbroken_one_does() {
    for (environment, sets) in [
        ("FAIL=7", "evaluation.workers=1"),
        ("FAIL=7", "evaluation.workers=4"),
        (
            "FAIL=",
            "evaluation.workers=2 --set output.checkpoint_seconds=1e-6",
        ),
        (
            "FAIL=7",
            "evaluation.workers=2 --set algorithm.search=nsga2",
        ),
        ("SPREAD=300", "evaluation.workers=2"),
        (
            "SPREAD=300",
            "evaluation.noise=true --set algorithm.search=nsga2",
        ),
    ] {
        assert_survives_kills(
            &sandbox(),
            environment,
            sets,
            &[2, 10, 17, 34, 50],
            &["of 60 done"],
        );
    }
}

#[test]
fn a_failed_scenario_is_retried_as_that_scenario() {
    let sandbox = sandbox();
    run(&sandbox, "FAIL=4 p.toml --out run").succeeds();
    run(&sandbox, "resume run --retry-failed").exits(0, &["trying 1 failed evaluation again"]);
    let log = sandbox.columns(
        "run/evaluations.csv",
        ["id", "status", "design", "scenario"],
    );
    let [failed, again] = Vec::from_iter(log.iter().filter(|it| it[0] == "4"))[..] else {
        panic!("4 has not two rows");
    };
    assert_eq!((&*again[1], &again[2..]), ("ok", &failed[2..]));
    assert_archive_is_combined(&sandbox, "run");
    let archive = sandbox.read("run/archive.csv");
    remove_checkpoints(&sandbox, "run");
    run(&sandbox, "resume run").succeeds();
    assert_eq!(sandbox.read("run/archive.csv"), archive);
}

#[test]
fn an_archive_that_is_turned_on_later_has_whole_designs() {
    let sandbox = sandbox();
    let start = "p.toml --set algorithm.search=nsga2 --set stop.evaluations=200";
    run(&sandbox, &format!("{start} --out whole")).succeeds();
    run(
        &sandbox,
        &format!("{start} --out late --set output.archive=false"),
    )
    .succeeds();
    run(&sandbox, "resume late --set output.archive=true").succeeds();
    assert_eq!(
        sandbox.read("late/archive.csv"),
        sandbox.read("whole/archive.csv")
    );
}

#[test]
fn every_folder_of_a_design_in_the_archive_stays() {
    let folders = |sandbox: &Sandbox, folder: &str| {
        let entries = fs::read_dir(sandbox.path(&format!("{folder}/work"))).unwrap();
        BTreeSet::from_iter(entries.map(|it| it.unwrap().file_name().into_string().unwrap()))
    };
    for search in ["auto", "nsga2"] {
        let (sandbox, sets) = (sandbox(), FILES.join(" --set "));
        let start = format!(
            "p.toml --set {sets} --set algorithm.search={search} --set evaluation.workers=2"
        );
        run(&sandbox, &format!("{start} --out whole")).succeeds();
        run(
            &sandbox,
            &format!("{start} --out broken --set stop.evaluations=20"),
        )
        .succeeds();
        kill_at(&sandbox, "resume broken --set stop.evaluations=60", 41);
        run(&sandbox, "resume broken").succeeds();
        for folder in ["whole", "broken"] {
            let (kept, designs) = (folders(&sandbox, folder), designs(&sandbox, folder));
            let archive = sandbox
                .columns(&format!("{folder}/archive.csv"), ["id"])
                .concat();
            for (design, rows) in designs.iter().filter(|it| is_finished(it.1)) {
                let scenarios = rows
                    .iter()
                    .filter(|it| kept.contains(&it.0))
                    .map(|it| &it.1);
                let expected = if archive.contains(design) { 3 } else { 0 };
                assert_eq!(BTreeSet::from_iter(scenarios).len(), expected, "{design}");
            }
        }
    }
}

#[test]
fn a_confirmation_covers_every_scenario_and_is_replayed() {
    for environment in ["SPREAD=0", "SPREAD=300"] {
        let sandbox = sandbox();
        run(&sandbox, &format!("{environment} p.toml --out run")).succeeds();
        run(&sandbox, &format!("{environment} confirm run --count 2"))
            .exits(0, &["in calm", "in storm, \"wet\"", "in -20"]);
        assert_eq!(calls(&sandbox), 66);
        run(
            &sandbox,
            &format!("{environment} resume run --set stop.evaluations=80"),
        )
        .succeeds();
        let archive = sandbox.read("run/archive.csv");
        remove_checkpoints(&sandbox, "run");
        let outcome = run(&sandbox, "resume run").succeeds();
        assert!(!outcome.stderr.contains("may differ"), "{}", outcome.stderr);
        assert_eq!(
            (sandbox.read("run/archive.csv"), calls(&sandbox)),
            (archive, 80)
        );
    }
}

#[test]
fn a_confirmation_finishes_a_design_that_lacked_a_scenario() {
    let sandbox = sandbox();
    run(&sandbox, "p.toml --out run --set stop.evaluations=4").succeeds();
    run(&sandbox, "confirm run --id 3").exits(0, &["no result for it to compare with"]);
    assert_eq!(sandbox.json("run/summary.json")["designs"]["finished"], 2);
    assert_archive_is_combined(&sandbox, "run");
}

#[test]
fn a_confirmation_shows_many_scenarios_in_blocks() {
    let sandbox = sandbox();
    let tables = (1..=12).map(|it| format!("{{name='s{it}',ground='rock',load={it}}}"));
    let tables = Vec::from_iter(tables).join(",");
    run(
        &sandbox,
        &format!("p.toml --out run --set scenario=[{tables}]"),
    )
    .succeeds();
    let shown = run(&sandbox, "confirm run")
        .exits(0, &["1 fresh round", "It agrees"])
        .stderr;
    assert_eq!(shown.matches(" in s").count(), 12, "{shown}");
}

#[test]
fn a_log_that_is_not_the_searchs_own_is_adopted_scenario_by_scenario() {
    let sandbox = sandbox();
    run(
        &sandbox,
        "p.toml --out run --set evaluation.workers=4 --set evaluation.order=arrival",
    )
    .succeeds();
    remove_checkpoints(&sandbox, "run");
    let config = sandbox
        .read("run/config.toml")
        .replace("seed = 1\n", "seed = 2\n");
    let archive = sandbox.read("run/archive.csv");
    run(sandbox.write("run/config.toml", config), "resume run").exits(0, &["taken as they are"]);
    assert_eq!(
        (sandbox.read("run/archive.csv"), calls(&sandbox)),
        (archive, 60)
    );
}

#[test]
fn a_run_in_which_one_scenario_always_fails_says_so() {
    let sandbox = sandbox();
    run(
        &sandbox,
        "p.toml --out run --set objective.g.formula=1/load",
    )
    .exits(1, &["no design has results in every scenario"]);
}

#[test]
fn a_sweep_may_vary_a_value() {
    let sandbox = sandbox();
    let sweep = "sweep = { seeds = 1, grid = { 'scenario.calm.load' = [0, 100] } }";
    sandbox.write("s.toml", sandbox.read("p.toml") + sweep);
    run(&sandbox, "s.toml --out sweep").succeeds();
    let problems = sandbox.columns("sweep/runs.csv", ["problem_label"]);
    assert_ne!(problems[0], problems[1]);
}
