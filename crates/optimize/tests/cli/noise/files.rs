//! What a run says of its noise, and the columns and folders that follow from it.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::json;

use super::{CONFIG, calls, header, logged, run, sandbox};

const EXACT_LOG: &str = "id,status,a,b,f,g,seconds,cause,checksum";
const NOISY_LOG: &str = "id,status,a,b,f,g,seconds,cause,design,seed,scenario,checksum";

#[test]
fn noise_is_found_and_the_tables_have_errors_for_the_noisy_result_alone() {
    let sandbox = sandbox();
    let found = "found: one evaluation varies by f ±";
    (run(&sandbox, "p.toml --out run").exits(0, &["confirm run"])).prints(&[found]);
    run(&sandbox, "status run").prints(&[found]);
    let noise = &sandbox.json("run/summary.json")["noise"];
    assert_eq!([&noise["noisy"], &noise["set"]], [true, false]);
    assert_eq!(
        Vec::from_iter(noise["deviations"].as_object().unwrap().keys()),
        ["f"]
    );

    let columns = "a,b,f,g,f_error,repeats";
    assert_eq!(header(&sandbox, "run/front.csv"), columns);
    assert_eq!(header(&sandbox, "run/archive.csv"), format!("id,{columns}"));
    assert_eq!(
        header(&sandbox, "run/population.csv"),
        format!("{columns},rank,crowding")
    );
    assert_eq!(header(&sandbox, "run/evaluations.csv"), NOISY_LOG);

    let log = logged(&sandbox, "run");
    let given = Vec::from_iter(log.iter().map(|[id, .., seed]| format!("{id} {seed}\n")));
    assert_eq!(sandbox.read("calls"), given.concat());
    let mut designs = BTreeMap::new();
    for [_, a, b, _, _, design, _] in &log {
        assert_eq!(*designs.entry([a, b]).or_insert(design), design);
    }
    assert_eq!(BTreeSet::from_iter(designs.values()).len(), designs.len());
    for [id, a, b, repeats] in sandbox.columns("run/archive.csv", ["id", "a", "b", "repeats"]) {
        let own = Vec::from_iter(log.iter().filter(|it| it[1] == a && it[2] == b));
        assert_eq!((&own[0][0], own.len().to_string()), (&id, repeats));
    }
}

#[test]
fn an_exact_program_pays_for_one_repeat_and_keeps_the_plain_columns() {
    for (set, repeats, words) in [
        ("", 1, "none found"),
        (" --set evaluation.noise=false", 0, "none, as set"),
    ] {
        let sandbox = sandbox();
        (run(&sandbox, &format!("SPREAD=0 p.toml --out run{set}")).succeeds()).prints(&[words]);
        assert_eq!(header(&sandbox, "run/evaluations.csv"), EXACT_LOG);
        assert_eq!(header(&sandbox, "run/front.csv"), "a,b,f,g");
        let points = BTreeSet::from_iter(sandbox.columns("run/evaluations.csv", ["a", "b"]));
        assert_eq!((calls(&sandbox), points.len()), (40, 40 - repeats));
        let expected = json!({ "noisy": false, "set": repeats == 0, "deviations": {} });
        assert_eq!(sandbox.json("run/summary.json")["noise"], expected);
    }
}

#[test]
fn formulas_and_built_in_problems_repeat_nothing_and_say_nothing_of_noise() {
    let sandbox = sandbox();
    let formulas =
        "variable = [{ name = 'x1', min = 0, max = 1 }, { name = 'x2', min = 0, max = 1 }]
        objective = [{ name = 'f', formula = 'x1' }, { name = 'g', formula = '1 - x1 + x2' }]";
    for problem in [formulas, "problem = { name = 'zdt1', variables = 2 }"] {
        let rest = "algorithm.search = 'auto'\nstop.evaluations = 30\noutput = { log = true, plots = false }";
        sandbox.write("q.toml", format!("{problem}\n{rest}"));
        for line in ["check q.toml", "q.toml --out run --force", "status run"] {
            assert!(!run(&sandbox, line).succeeds().stdout.contains("noise"));
        }
        let points = BTreeSet::from_iter(sandbox.columns("run/evaluations.csv", ["x1", "x2"]));
        assert_eq!(points.len(), 30);
        assert!(sandbox.json("run/summary.json").get("noise").is_none());
    }
}

#[test]
fn check_says_what_the_run_will_do_and_the_key_leaves_the_search_alone() {
    let sandbox = sandbox();
    for (set, words) in [
        ("seed=1", "noise    to be found out"),
        (
            "evaluation.noise=true",
            "auto, the default for your own problem\nnoise    expected, as set",
        ),
        ("evaluation.noise=false", "noise    none, as set"),
        ("algorithm.search=nsga2", "set evaluation.noise = true"),
    ] {
        (run(&sandbox, &format!("check p.toml --set {set}")).succeeds()).prints(&[words]);
    }
}

#[test]
fn a_warm_start_takes_every_repeat_of_a_log_and_the_estimates_of_a_front() {
    let sandbox = sandbox();
    run(&sandbox, "p.toml --out first").succeeds();
    for search in ["auto", "nsga2"] {
        let sets = format!(
            "--set algorithm.initial=first/evaluations.csv --set algorithm.search={search}"
        );
        run(&sandbox, &format!("check p.toml {sets}")).prints(&["start rows repeat a design"]);
        run(
            &sandbox,
            &format!("p.toml --out {search} {sets} --set stop.evaluations=5"),
        )
        .succeeds();
        let [start, log] = [
            format!("{search}/start-rows.csv"),
            "first/evaluations.csv".into(),
        ]
        .map(|it| sandbox.columns(&it, ["a", "b", "f"]));
        assert_eq!(start, log);
        assert_eq!(
            header(&sandbox, &format!("{search}/evaluations.csv")),
            NOISY_LOG
        );
    }
    for table in ["front", "archive", "population"] {
        let line = format!("p.toml --out {table} --set algorithm.initial=first/{table}.csv");
        run(&sandbox, &line)
            .succeeds()
            .prints(&["found: one evaluation"]);
    }
}

#[test]
fn the_problems_own_names_win_over_those_of_the_added_columns() {
    let sandbox = sandbox();
    let config = CONFIG.replace("'a'", "'seed'").replace("'b'", "'Repeats'");
    let record = "record = [{ name = 'design', formula = 'seed' }]";
    sandbox.write("p.toml", config.replace("'g'", "'f_error'") + record);
    run(&sandbox, "p.toml --out run").succeeds();
    let own = "seed,Repeats,f,f_error,design";
    assert_eq!(
        header(&sandbox, "run/front.csv"),
        format!("{own},f_error_,repeats_")
    );
    let log = format!("id,status,{own},seconds,cause,design_,seed_,scenario,checksum");
    assert_eq!(header(&sandbox, "run/evaluations.csv"), log);
    (run(&sandbox, "confirm run").succeeds())
        .prints(&[&format!("id,{own},f_error_,repeats_,agrees\n")]);
    run(&sandbox, "pick run").succeeds();
    run(
        &sandbox,
        "p.toml --out next --set algorithm.initial=run/evaluations.csv",
    )
    .succeeds();
}

#[test]
fn every_design_keeps_its_first_work_folder_since_it_may_come_back() {
    let sandbox = sandbox();
    let problem = "problem = { protocol = 'files', command = ['sh', 'p.sh', '{{a}}', '{{b}}'], copy = ['p.sh'] }";
    let config = (CONFIG.replace("problem.command = ['sh', 'p.sh']", problem))
        .replace("'f' }", r"'f', pattern = '^(\S+) ' }")
        .replace("'g' }", r"'g', pattern = ' (\S+)$' }");
    sandbox.write("p.toml", config);
    for line in [
        "p.toml --out run --set stop.evaluations=4",
        "resume run --set stop.evaluations=40",
        "confirm run --count 5",
    ] {
        run(&sandbox, line).succeeds();
    }
    let mut firsts = BTreeMap::new();
    for [id, a, b, ..] in logged(&sandbox, "run") {
        firsts.entry([a, b]).or_insert(id);
    }
    let folders = std::fs::read_dir(sandbox.path("run/work")).unwrap();
    let kept =
        BTreeSet::from_iter(folders.map(|it| it.unwrap().file_name().into_string().unwrap()));
    assert_eq!(kept, BTreeSet::from_iter(firsts.into_values()));
    assert!((sandbox.columns("run/archive.csv", ["id"]).iter()).all(|[id]| kept.contains(id)));
}

#[test]
fn a_sweep_says_when_some_of_its_runs_are_flattered_by_luck() {
    let sandbox = sandbox();
    let line = "p.toml --set sweep={seeds=1,grid={'algorithm.search'=['auto','nsga2']}}";
    let note = "1 of its 2 runs took them to be exact";
    run(&sandbox, line).succeeds().prints(&[note]);
    for line in [
        format!("SPREAD=0 {line}"),
        format!("{line} --set evaluation.noise=true"),
    ] {
        assert!(
            !run(&sandbox, &line)
                .succeeds()
                .stdout
                .contains("to be exact")
        );
    }
}

#[test]
fn a_limit_that_no_design_meets_with_confidence_is_named() {
    let sandbox = sandbox();
    let limit = "constraint=[{name='c',formula='f-10*a-b',min=-1,max=1}]";
    let outcome = run(&sandbox, &format!("p.toml --out run --set {limit}"));
    (outcome.exits(0, &["no design is feasible with confidence"])).prints(&["\n  c ", "its limit"]);
    run(&sandbox, "confirm run")
        .succeeds()
        .prints(&[",agrees,feasible\n"]);
}

#[test]
fn a_sweep_scores_the_estimates_of_its_runs() {
    let sandbox = sandbox();
    run(&sandbox, "p.toml --out sweep --set sweep.seeds=2").succeeds();
    for [folder, hypervolume] in sandbox.columns("sweep/runs.csv", ["folder", "hypervolume"]) {
        let front = sandbox.columns(&format!("sweep/{folder}/front.csv"), ["f", "g"]);
        let (mut volume, mut ceiling) = (0.0, 1400.0);
        for [f, g] in front
            .into_iter()
            .map(|row| row.map(|it| it.parse::<f64>().unwrap()))
        {
            volume += (12000.0 - f) * (ceiling - g);
            ceiling = g;
        }
        assert!((hypervolume.parse::<f64>().unwrap() / volume - 1.0).abs() < 1e-9);
    }
}
