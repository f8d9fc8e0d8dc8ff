//! The files of a run with tolerances, and going on with one.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use super::{FILES, SCENARIOS, assert_archive_is_reliable, ids, number, run, sandbox};
use crate::noise::{assert_survives_kills, calls, kill_at, remove_checkpoints};

#[test]
fn the_log_tells_parts_from_designs_and_the_tables_have_reliabilities() {
    for search in ["auto", "nsga2"] {
        let sandbox = sandbox();
        let outcome = run(
            &sandbox,
            &format!("p.toml --out run --set algorithm.search={search}"),
        );
        let header = |name: &str| {
            sandbox
                .read(&format!("run/{name}.csv"))
                .lines()
                .next()
                .unwrap()
                .to_owned()
        };
        assert!(header("evaluations").ends_with(",cause,design,seed,scenario,part,checksum"));
        assert_eq!(header("front"), "a,b,f,g,room,reliability,violation");
        assert_eq!(header("archive"), "id,a,b,f,g,room,reliability,violation");
        assert!(header("population").ends_with("room,reliability,violation,rank,crowding"));
        assert_archive_is_reliable(&sandbox, "run");

        let log = sandbox.columns("run/evaluations.csv", ["id", "design", "part", "a", "b"]);
        let by_id = BTreeMap::from_iter(log.iter().map(|it| (&it[0], it)));
        for [_, design, _, a, b] in log.iter().filter(|it| it[2] == "1") {
            let drawn = by_id[design];
            assert!(drawn[2] == "0" && (number(a) - number(&drawn[3])).abs() <= 0.5);
            assert!((number(b) / number(&drawn[4]) - 1.0).abs() <= 0.1 + 1e-12);
        }
        let (summary, parts) = (
            sandbox.json("run/summary.json"),
            ids(&sandbox, "run", "1").len(),
        );
        assert_eq!(summary["designs"]["parts"], parts);
        assert_eq!(summary["reliability"]["target"], 0.95);
        let front = sandbox.columns("run/front.csv", ["reliability"]).concat();
        assert_eq!(
            summary["reliability"]["least"].as_f64(),
            front.iter().map(|it| number(it)).reduce(f64::min)
        );
        let words = "of parts as made meet every constraint; 95% must";
        outcome
            .exits(0, &["optimize confirm run"])
            .prints(&[&format!("{parts} parts as made"), words]);
        run(&sandbox, "status run").prints(&[words]);
    }
}

#[test]
fn a_run_without_a_reliable_design_says_how_reliable_the_best_is() {
    let sandbox = sandbox();
    run(&sandbox, "p.toml --out run --set variable.a.max=2.2")
        .exits(0, &["no design is reliable enough: "]);
    let summary = sandbox.json("run/summary.json");
    assert_eq!(summary["feasible"], false);
    assert!(
        (summary["reliability"]["most"].as_f64().unwrap() - 0.7).abs() < 0.05,
        "{summary}"
    );
    for source in ["run", "run/population.csv", "run/evaluations.csv"] {
        run(&sandbox, &format!("pick {source}")).exits(1, &["no design is feasible", "; 95% must"]);
    }
    run(&sandbox, "score run/evaluations.csv --reference 20,10").prints(&["\n1,0,0\n"]);
}

#[test]
fn a_run_with_too_few_parts_says_that_it_knows_no_reliability() {
    let sandbox = sandbox();
    run(
        &sandbox,
        "p.toml --out run --set variable.a.min=5 --set stop.evaluations=3",
    )
    .exits(0, &["no design is known to be reliable"]);
    run(&sandbox, "pick run").exits(1, &["its reliability is not known"]);
}

#[test]
fn a_run_that_is_killed_again_and_again_ends_as_an_unbroken_one_does() {
    // `b` is active in some parts of a design in which it is not, and the other way round.
    let conditional = "variable=[{name='a',min=1,max=3,tolerance=0.5},{name='b',min=1,max=8,tolerance='5%',when='a>2.5'}]";
    for (environment, sets) in [
        ("FAIL=7", "evaluation.workers=3"),
        (
            "FAIL=",
            "algorithm.search=nsga2 --set output.checkpoint_seconds=1e-6",
        ),
        (
            "SPREAD=0.3",
            &format!("evaluation.workers=2 --set {SCENARIOS}"),
        ),
        ("FAIL=", conditional),
    ] {
        assert_survives_kills(
            &sandbox(),
            environment,
            sets,
            &[4, 23, 50],
            &["of 80 done", "reliability"],
        );
    }
}

#[test]
fn a_failed_part_is_retried_as_that_part() {
    let sandbox = sandbox();
    run(&sandbox, "p.toml --out first").succeeds();
    let id = &ids(&sandbox, "first", "1")[2];
    run(&sandbox, &format!("FAIL={id} p.toml --out run")).succeeds();
    run(&sandbox, "resume run --retry-failed").exits(0, &["trying 1 failed evaluation again"]);
    let log = sandbox.columns(
        "run/evaluations.csv",
        ["id", "status", "design", "part", "a", "b"],
    );
    let [failed, again] = Vec::from_iter(log.iter().filter(|it| it[0] == *id))[..] else {
        panic!("{id} has not two rows");
    };
    assert_eq!(
        (&*again[1], &*again[3], &again[2..]),
        ("ok", "1", &failed[2..])
    );
    let archive = sandbox.read("run/archive.csv");
    remove_checkpoints(&sandbox, "run");
    run(&sandbox, "resume run").succeeds();
    assert_eq!(sandbox.read("run/archive.csv"), archive);
}

#[test]
fn a_log_that_is_not_the_searchs_own_is_adopted_with_its_parts() {
    let sandbox = sandbox();
    run(&sandbox, "p.toml --out run").succeeds();
    remove_checkpoints(&sandbox, "run");
    let config = sandbox
        .read("run/config.toml")
        .replace("seed = 1\n", "seed = 2\n");
    run(sandbox.write("run/config.toml", config), "resume run").exits(0, &["taken as they are"]);
    assert_archive_is_reliable(&sandbox, "run");
    assert_eq!(calls(&sandbox), 80);
}

#[test]
fn an_archive_that_is_turned_on_later_has_only_reliable_designs() {
    let (sandbox, start) = (sandbox(), "p.toml --set algorithm.search=nsga2");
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
fn designs_that_work_as_drawn_keep_their_folders_and_parts_do_not() {
    let sandbox = sandbox();
    run(
        &sandbox,
        &format!("p.toml --out run --set {FILES} --set stop.evaluations=30"),
    )
    .succeeds();
    kill_at(&sandbox, "resume run --set stop.evaluations=60", 41);
    run(&sandbox, "resume run").succeeds();
    let entries = fs::read_dir(sandbox.path("run/work")).unwrap();
    let kept =
        BTreeSet::from_iter(entries.map(|it| it.unwrap().file_name().into_string().unwrap()));
    let log = sandbox.columns("run/evaluations.csv", ["id", "design", "part", "room"]);
    let working = log
        .into_iter()
        .filter(|it| it[2] == "0" && number(&it[3]) >= 0.0);
    assert_eq!(kept, working.map(|[_, design, ..]| design).collect());
}

#[test]
fn a_sweep_may_vary_a_tolerance_down_to_none() {
    let sandbox = sandbox();
    let sweep = "sweep = { seeds = 1, grid = { 'variable.a.tolerance' = [0, 0.5] } }";
    sandbox.write("s.toml", sandbox.read("exact.toml") + sweep);
    run(&sandbox, "s.toml --out sweep").succeeds();
    let volumes = sandbox.columns("sweep/runs.csv", ["hypervolume"]).concat();
    assert!(number(&volumes[0]) > number(&volumes[1]), "{volumes:?}");
}

#[test]
fn in_a_warm_start_parts_only_teach_and_reliability_is_derived_again() {
    let sandbox = sandbox();
    run(&sandbox, "p.toml --out run").succeeds();
    let start = "--set algorithm.initial=run/evaluations.csv --set stop.evaluations=1";
    run(&sandbox, &format!("p.toml --out same {start}")).succeeds();
    assert_archive_is_reliable(&sandbox, "same");
    let archive = sandbox.read("same/archive.csv");
    remove_checkpoints(&sandbox, "same");
    run(&sandbox, "resume same").succeeds();
    assert_eq!(sandbox.read("same/archive.csv"), archive);

    run(&sandbox, &format!("p.toml --out wider {start} --set variable.a.tolerance=1 --set problem.reliability=0.9 --set stop.evaluations=20")).succeeds();
    assert!(
        sandbox
            .columns("wider/archive.csv", ["a"])
            .iter()
            .all(|it| number(&it[0]) >= 2.7)
    );

    run(&sandbox, &format!("exact.toml --out exact {start}")).succeeds();
    run(
        &sandbox,
        &format!(
            "exact.toml --out again {start} --set algorithm.reuse=points --set stop.evaluations=80"
        ),
    )
    .succeeds();
    for table in ["exact/population.csv", "again/evaluations.csv"] {
        assert!(
            sandbox
                .columns(table, ["a", "b"])
                .iter()
                .all(|[_, b]| ["1", "2", "4", "8"].contains(&b.as_str())),
            "{table}"
        );
    }
}
