//! `scale = "log"` on an objective.

use crate::harness::Sandbox;

/// The front spans six decades in each objective.
const DECADES: &str = r#"
variable = [{ name = "x", min = 0, max = 6 }]
objective = [
    { name = "error", formula = "10^-x", scale = "log" },
    { name = "cost", formula = "10^x", scale = "log" },
]
algorithm = { search = "nsga2", population = 30 }
stop.evaluations = 1000
output = { reference = [2, 2e6], plots = false }
"#;

fn ran(config: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", config);
    sandbox.run(&["c.toml", "--out", "run"]).succeeds();
    sandbox
}

#[test]
fn the_front_and_the_pick_go_by_ratios_and_the_files_by_values() {
    let sandbox = ran(DECADES);
    let rows = sandbox.columns("run/front.csv", ["x", "cost"]);
    let rows = Vec::from_iter(
        rows.iter()
            .map(|it| it.each_ref().map(|it| it.parse::<f64>().unwrap())),
    );
    assert!(rows.iter().all(|[x, cost]| (cost.log10() - x).abs() < 1e-9));
    for decade in 0..6 {
        let count = rows.iter().filter(|it| it[0] as u32 == decade).count();
        assert!(count >= 3, "{decade}: {count}");
    }
    let volume = sandbox.json("run/summary.json")["hypervolume"].as_f64();
    assert!((3.9e6..4e6).contains(&volume.unwrap()));

    for source in ["run", "run/archive.csv"] {
        let picked = sandbox.run(&["pick", source, "--weights", "cost=2"]);
        sandbox.write("picked.csv", picked.exits(0, &["on a log scale"]).stdout);
        let x: f64 = sandbox.columns("picked.csv", ["x"])[0][0].parse().unwrap();
        assert!((x - 2.0).abs() < 0.1, "{x}");
    }
}

#[test]
fn a_resume_keeps_the_scale_and_a_warm_start_may_change_it() {
    let sandbox = ran(DECADES);
    let linear = "objective.cost.scale=linear";
    let refusal = sandbox.run(&["resume", "run", "--set", linear]);
    refusal.exits(2, &["objective.cost.scale was \"log\""]);
    let start = "algorithm.initial=run/archive.csv";
    let arguments = ["c.toml", "--out", "next", "--set", linear, "--set", start];
    sandbox.run(&arguments).succeeds();
}

#[test]
fn a_result_of_zero_or_less_is_kept_with_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", DECADES.replace("10^-x", "10^-x - 1e-5"));
    let warning = "`error` has a log scale, but is 0 or less in";
    sandbox
        .run(&["c.toml", "--out", "run", "--quiet"])
        .exits(0, &[warning]);
    assert_eq!(sandbox.json("run/summary.json")["failed"], 0);
    assert!(sandbox.columns("run/front.csv", ["error"])[0][0].starts_with('-'));
    let check = ["check", "c.toml", "--set", "objective.error.formula=-x"];
    sandbox.run(&check).exits(0, &[warning]);
}

#[test]
fn a_bad_scale_is_refused_at_its_place() {
    let sandbox = Sandbox::new();
    for (written, refusal) in [
        ("scale = \"ln\"", "\"linear\", \"log\""),
        (
            "scale = \"log\", max = -3",
            "has max -3; a log scale needs it above 0",
        ),
    ] {
        sandbox.write("c.toml", DECADES.replacen("scale = \"log\"", written, 1));
        sandbox
            .run(&["check", "c.toml"])
            .exits(2, &["c.toml:4", refusal]);
    }
}
