//! Scales, steps, listed numbers, shares, conditions and units, through every command.

use std::fs;

use crate::harness::Sandbox;
use crate::model::assert_same_results;

const COOLER: &str = r#"
variable = [
    { name = "rate", min = 1e-8, max = 1, scale = "log", unit = "1/s" },
    { name = "wall", min = 0.1, max = 0.9, step = 0.1 },
    { name = "farad", kind = "ordered", values = [2.2, 0.47, 1] },
    { name = "share", kind = "shares", count = 3, total = 100 },
    { name = "cooling", kind = "choice", choices = ["fins", "fan"] },
    { name = "blades", kind = "integer", min = 3, max = 9, when = "has_fan" },
    { name = "order", kind = "permutation", length = 3, when = "blades > 6" },
]
let.has_fan = "cooling == 'fan'"
objective = [
    { name = "mass", unit = "kg", formula = "wall + blades + farad + (log10(rate) + 5)^2" },
    { name = "heat", formula = "share1 / 100 - wall - blades - farad + order[0]" },
]
algorithm.search = "nsga2"
algorithm.population = 20
stop.evaluations = 200
output = { log = true, plots = false }
"#;

const HEADER: &str = "rate,wall,farad,share1,share2,share3,cooling,blades,order";

fn cooler() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("cooler.toml", COOLER);
    sandbox
}

#[test]
fn files_hold_the_users_values_and_leave_inactive_ones_empty() {
    for search in ["algorithm.search=nsga2", "algorithm.search=auto"] {
        let sandbox = cooler();
        let run = ["cooler.toml", "--set", search, "--out"];
        sandbox.run(&[&run[..], &["whole"]].concat()).succeeds();
        let names = ["rate", "wall", "farad", "cooling", "blades", "order"];
        let rows = sandbox.columns("whole/evaluations.csv", names);
        let is_small = |row: &&[String; 6]| row[0].parse::<f64>().unwrap() < 1e-3;
        assert!(rows.iter().filter(is_small).count() > 120);
        assert!(rows.iter().any(|it| it[4].is_empty()));
        for [_, wall, farad, cooling, blades, order] in rows {
            assert!(wall.len() == 3 && ["0.47", "1", "2.2"].contains(&&*farad));
            assert_eq!(blades.is_empty(), cooling == "fins");
            assert_eq!(order.is_empty(), blades.parse().unwrap_or(3) <= 6);
        }

        // Once from the checkpoint, and once from the log alone.
        let short = ["part", "--set", "stop.evaluations=60"];
        sandbox.run(&[&run[..], &short].concat()).succeeds();
        let resume = |budget| sandbox.run(&["resume", "part", "--set", budget]).succeeds();
        resume("stop.evaluations=130");
        for entry in fs::read_dir(sandbox.path("part")).unwrap() {
            let entry = entry.unwrap();
            if entry.file_name().to_string_lossy().contains("checkpoint") {
                fs::remove_file(entry.path()).unwrap();
            }
        }
        resume("stop.evaluations=200").exits(0, &["rebuilding the run from its log"]);
        assert_same_results(&sandbox, "part", "whole");
    }
}

#[test]
fn a_runs_own_table_is_evaluated_and_started_from_as_it_is() {
    let sandbox = cooler();
    sandbox.run(&["cooler.toml", "--out", "run"]).succeeds();
    let evaluated = sandbox.run(&["evaluate", "cooler.toml", "run/front.csv"]);
    assert_eq!(evaluated.succeeds().stdout, sandbox.read("run/front.csv"));
    let warm = "algorithm.initial=run/front.csv";
    (sandbox.run(&["cooler.toml", "--out", "warm", "--set", warm])).succeeds();
    assert_eq!(
        sandbox.read("warm/start-rows.csv"),
        sandbox.read("run/front.csv")
    );
}

#[test]
fn a_table_may_miss_a_value_by_rounding_and_say_anything_of_an_inactive_one() {
    let sandbox = cooler();
    let evaluate = |row: &str| {
        sandbox.write("points.csv", format!("{HEADER}\n{row}\n"));
        sandbox.run(&["evaluate", "cooler.toml", "points.csv"])
    };
    evaluate("0.01,0.30000000000000004,0.4699999988,50,25,25,fins,0,n/a")
        .succeeds()
        .prints(&["\n0.01,0.3,0.47,50,25,25,fins,,,"]);
    for (row, place, cause) in [
        (
            "1,0.35,1,50,25,25,fins,,",
            "column 2",
            "0.1 plus a multiple of 0.1",
        ),
        (
            "1,0.3,1.5,50,25,25,fins,,",
            "column 3",
            "one of 0.47, 1, 2.2",
        ),
        (
            "1,0.3,1,50,25,20,fins,,",
            "column 6",
            "add up to 95; they must make 100",
        ),
        (
            "1,0.3,1,50,25,25,fan,,",
            "column 8",
            "empty, and the variable's `when` holds",
        ),
    ] {
        evaluate(row).exits(2, &["points.csv, line 2", place, cause]);
    }
}

#[test]
fn units_are_shown_by_check_the_summary_and_the_plots() {
    let sandbox = cooler();
    let checked = sandbox.run(&["check", "cooler.toml"]).succeeds();
    checked.prints(&[" 1/s, wall = ", " kg, heat = "]);
    let run = sandbox.run(&["cooler.toml", "--out", "run", "--set", "output.plots=true"]);
    run.succeeds().prints(&[" kg\n"]);
    assert!(sandbox.read("run/front.svg").contains("mass [kg]"));
}

#[test]
fn a_sweep_compares_both_searches_on_them() {
    let sandbox = Sandbox::new();
    let sweep = r#"record = [{ name = "root", formula = "sqrt(blades - 5)" }]
        sweep = { seeds = 2, grid = { "algorithm.search" = ["nsga2", "auto"] } }"#;
    sandbox.write("sweep.toml", format!("{COOLER}{sweep}"));
    let run = [
        "sweep.toml",
        "--out",
        "sweep",
        "--set",
        "stop.evaluations=60",
    ];
    sandbox.run(&run).succeeds();
    let volumes = sandbox.columns("sweep/runs.csv", ["hypervolume"]);
    assert_eq!(volumes.len(), 4);
    assert!(volumes.iter().all(|[it]| it.parse::<f64>().unwrap() > 0.0));
}

#[test]
fn a_bad_declaration_is_shown_with_its_cause_and_its_line() {
    let sandbox = Sandbox::new();
    for (keys, message) in [
        (
            "max = 1\nscale = 'log'\nmin = 0",
            "a log scale needs it above 0",
        ),
        ("min = 1\nmax = 9\nlog = true", "set `scale` to \"log\""),
        (
            "min = 0\nmax = 1\nstep = 2",
            "more than the distance from 0 to 1",
        ),
        ("min = 0\nmax = 1\nstep = 0", "a finite number above 0"),
        ("kind = 'boolean'\nscale = 'log'", "no effect on a boolean"),
        ("kind = 'ordered'\nchoices = [1, 2]", "which takes `values`"),
        ("kind = 'ordered'\nvalues = [1, '2k']", "number"),
        ("kind = 'ordered'\nvalues = [1, 1.0]", "has 1 twice"),
        (
            "kind = 'choice'\nvalues = [1]\nchoices = [1]",
            "beside `values`",
        ),
        ("kind = 'shares'\ncount = 1", "at least 2 shares"),
        ("kind = 'shares'\ncount = 2\nmax = 1", "no effect on shares"),
        ("kind = 'boolean'\nunit = ''", "is empty"),
        ("kind = 'boolean'\nwhen = 'y > 1'", "unknown name `y`"),
        (
            "kind = 'boolean'\nwhen = 'x'",
            "cannot use that variable itself",
        ),
    ] {
        let head = "objective = [{ name = 'f', formula = '1' }]\n[[variable]]\nname = 'x'";
        sandbox.write("bad.toml", format!("{head}\n{keys}\n"));
        let place = format!("bad.toml:{}:", 3 + keys.lines().count());
        sandbox
            .run(&["check", "bad.toml"])
            .exits(2, &[message, &place]);
    }
}

/// With a rule that the widths differ, nine designs are valid.
const PAIR: &str = r#"
variable = [
    { name = "twin", kind = "boolean" },
    { name = "a", kind = "integer", min = 1, max = 3 },
    { name = "b", kind = "integer", min = 1, max = 3, when = "twin" },
]
let.gap = "abs(a - b)"
objective = [{ name = "cost", formula = "a + twin * b" }, { name = "gain", formula = "-cost" }]
record = [{ name = "same", formula = "gap == 0" }]
algorithm.search = "auto"
output.plots = false
"#;

/// The line that the warning about `rule` says to write, if there is a warning.
fn suggested_guard(sandbox: &Sandbox, config: &str, rule: &str) -> Option<String> {
    let rule = format!("[[constraint]]\nname = 'rule'\n{rule}");
    sandbox.write("c.toml", format!("{config}\n{rule}"));
    let said = sandbox.run(&["check", "c.toml"]).succeeds().stderr;
    let guard = said.lines().find_map(|line| line.split_once(", write: "));
    assert_eq!(guard.is_some(), said.contains("warning"), "{said}");
    guard.map(|it| it.1.to_owned())
}

#[test]
fn a_rule_about_an_inactive_variable_gets_a_guard_that_keeps_every_valid_design() {
    for (formula, limit, guarded) in [
        ("a != b", "min = 1", "if(twin, a != b, 1)"),
        ("-gap", "max = -0.5", "if(twin, -gap, -0.5)"),
        ("gap", "min = 1\nmax = 2", "if(twin, gap, 1)"),
        (
            "same + 0.1",
            "equals = 0.1\ntolerance = 0",
            "if(twin, same + 0.1, 0.1)",
        ),
    ] {
        let sandbox = Sandbox::new();
        let guard = suggested_guard(&sandbox, PAIR, &format!("formula = '{formula}'\n{limit}"));
        let guard = guard.unwrap();
        assert_eq!(guard, format!("formula = \"{guarded}\""));
        assert_eq!(
            suggested_guard(&sandbox, PAIR, &format!("{guard}\n{limit}")),
            None
        );
        sandbox.run(&["c.toml", "--out", "run"]).succeeds();
        assert_eq!(sandbox.json("run/summary.json")["archive_size"], 9);
    }
}

#[test]
fn a_guard_counts_however_it_is_written() {
    for (formula, is_guarded) in [
        ("a + twin * b", true),
        ("cost", true),
        ("if(twin == 0, 1, gap)", true),
        ("not twin or a != b", true),
        ("a != b or twin < 1", true),
        ("twin and same", true),
        ("if(twin, 1, gap)", false),
        ("if(a > 1, b, 0)", false),
        ("twin * b + b", false),
    ] {
        let rule = format!("formula = '{formula}'\nmax = 9");
        let guard = suggested_guard(&Sandbox::new(), PAIR, &rule);
        assert_eq!(guard.is_none(), is_guarded, "{formula}");
    }
}

#[test]
fn a_guard_covers_conditions_that_are_nested_several_or_seldom_false() {
    let rare = PAIR.replace("max = 3 },", "max = 1000000 },");
    let rare = rare.replace("when = \"twin\"", "when = \"a > 1\"");
    for (config, formula, guarded) in [
        (COOLER, "order[0]", "if(blades > 6, order[0], 9)"),
        (
            COOLER,
            "order[0] + blades",
            "if((blades > 6) and (has_fan), order[0] + blades, 9)",
        ),
        (&rare, "b", "if(a > 1, b, 9)"),
    ] {
        let guard =
            |rule: &str| suggested_guard(&Sandbox::new(), config, &format!("{rule}\nmax = 9"));
        let guarded = format!("formula = \"{guarded}\"");
        assert_eq!(
            guard(&format!("formula = '{formula}'")).as_ref(),
            Some(&guarded)
        );
        assert_eq!(guard(&guarded), None);
    }
}
