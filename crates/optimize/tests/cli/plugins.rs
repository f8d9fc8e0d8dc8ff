//! A caller's own variation operator, repair step and survival rule, through the library.

use std::fs;

use emo::{Optimizer, Random, SurvivalRule, Variation};
use optimize::{ErrorKind, Runner};

use crate::harness::Sandbox;

const CONFIG: &str = "
    problem = { name = 'zdt1', variables = 2 }
    algorithm = { population = 10, plugin = 'Eighths' }
    stop.evaluations = 200
    output = { plots = false, log = true }";

struct Redraw;

impl Variation for Redraw {
    fn vary(&self, _: &[&[f64]], child: &mut [f64], random: &mut Random) {
        child.copy_from_slice(&[random.uniform(), 0.0]);
    }
}

struct Oldest;

impl SurvivalRule for Oldest {
    fn worst(&self, _: &[&[f64]]) -> usize {
        0
    }
}

fn attach(optimizer: &mut Optimizer) {
    optimizer.set_variation(Redraw);
    optimizer.set_repair(|x: &mut [f64]| x[0] = (x[0] * 8.0).round() / 8.0);
    optimizer.set_survival_rule(Oldest);
}

fn runner() -> Runner {
    Runner::new().plugin("eighths", attach)
}

fn has_only_repaired_children(sandbox: &Sandbox, run: &str) -> bool {
    let population = sandbox.read(&format!("{run}/population.csv"));
    population.lines().skip(1).all(|row| {
        let x: Vec<f64> = row.split(',').map(|it| it.parse().unwrap()).collect();
        (x[0] * 8.0).fract() == 0.0 && x[1] == 0.0
    })
}

#[test]
fn a_plugin_is_attached_again_before_a_log_is_replayed() {
    for workers in [1, 3] {
        let (sandbox, runner) = (Sandbox::new(), runner());
        let run = |name, evaluations| {
            let overrides = [
                format!("evaluation.workers={workers}"),
                format!("stop.evaluations={evaluations}"),
            ];
            let config = runner.parse(CONFIG, ".", &overrides).unwrap();
            runner.run(&config, sandbox.path(name)).unwrap();
        };
        let extend = |evaluations| {
            let overrides = [format!("stop.evaluations={evaluations}")];
            runner.resume(sandbox.path("part"), &overrides).unwrap();
        };
        run("whole", 300);
        run("part", 100);
        let early = fs::read(sandbox.path("part/checkpoint")).unwrap();
        extend(200);
        fs::write(sandbox.path("part/checkpoint"), early).unwrap();
        let logged = sandbox.read("part/evaluations.csv");
        extend(300);
        assert!(sandbox.read("part/evaluations.csv").starts_with(&logged));
        assert_eq!(
            sandbox.read("part/population.csv"),
            sandbox.read("whole/population.csv")
        );
        assert!(has_only_repaired_children(&sandbox, "part"));
    }
}

#[test]
fn a_plugins_survival_rule_cuts_the_start_rows() {
    let sandbox = Sandbox::new();
    let rows = "x1,x2,f1,f2\n0,0,0,1\n1,0,1,0\n0.25,0,0.25,0.5\n";
    fs::write(sandbox.path("rows.csv"), rows).unwrap();
    let overrides = ["algorithm.population=2", "algorithm.initial=rows.csv"].map(String::from);
    let config = runner().parse(CONFIG, sandbox.path(""), &overrides);
    let optimizer = config.unwrap().optimizer().unwrap();
    let kept: Vec<f64> = (optimizer.front().iter().map(|it| it.variables()[0])).collect();
    assert_eq!(kept, [0.25, 1.0]);
}

#[test]
fn a_sweep_compares_a_plugin_with_the_built_in_search_and_needs_it_to_go_on() {
    let sandbox = Sandbox::new();
    let variants = "[{ name = 'plain' }, { name = 'own', 'algorithm.plugin' = 'eighths' }]";
    let text = CONFIG.replace(", plugin = 'Eighths'", "");
    let (path, out) = (sandbox.path("sweep.toml"), sandbox.path("out"));
    fs::write(&path, format!("{text}\nsweep.variant = {variants}")).unwrap();
    runner().launch(&path, &[], Some(&out)).unwrap();
    let mut points: Vec<_> = (fs::read_dir(out.join("runs")).unwrap())
        .map(|it| format!("out/runs/{}/seed-1", it.unwrap().file_name().display()))
        .collect();
    points.sort();
    let repaired = points
        .iter()
        .map(|it| has_only_repaired_children(&sandbox, it));
    assert_eq!(repaired.collect::<Vec<_>>(), [false, true]);

    let other = Runner::new().plugin("other", attach);
    for (refusal, known) in [
        (Runner::new().relaunch(&out, &[]), "a Rust program adds one"),
        (
            other.relaunch(sandbox.path(&points[1]), &[]),
            "it has `other`",
        ),
    ] {
        let error = refusal.unwrap_err();
        let text = format!("this program has no plugin `eighths`; {known}");
        assert!(error.to_string().contains(&text), "{error}");
        assert_eq!(error.kind(), ErrorKind::Input);
    }
}
