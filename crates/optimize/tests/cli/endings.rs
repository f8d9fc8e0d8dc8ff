//! How a run ends: its stop rules, and having nothing feasible or nothing at all.

use crate::harness::Sandbox;
#[cfg(unix)]
use crate::model;
use crate::model::assert_same_results;
use crate::runs::run;

const INFEASIBLE: &str = "
    variable = [{ name = 'x', min = 1, max = 2 }]
    objective = [{ name = 'f', formula = 'x' }, { name = 'g', formula = '-x' }]
    algorithm.search = 'nsga2'
    constraint = [{ name = 'c', max = 0, formula = 'x' }]";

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
        &[
            "evaluation.cache=true",
            "algorithm.population=20",
            "algorithm.search=nsga2",
        ],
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
