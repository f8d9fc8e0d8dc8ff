//! `optimize pick`, on run folders and on other people's tables.

use std::fs;
use std::path::MAIN_SEPARATOR;

use crate::harness::{Outcome, Sandbox};

/// The front is `cost` = `life` from 0.2 up. Fans are dominated, and one strip fails.
const CONFIG: &str = r#"
variable = [
    { name = "x", min = 0, max = 1, step = 0.05 },
    { name = "cooling", kind = "choice", choices = ["fan", "water"] },
    { name = "blades", kind = "integer", min = 3, max = 4, when = "cooling == 'fan'" },
]
objective = [
    { name = "cost", formula = "x + if(cooling == 'fan', blades, 0)", unit = "EUR" },
    { name = "life", formula = "if(x == 0.9, sqrt(-1), x)", goal = "maximize" },
]
constraint = [{ name = "load", formula = "life", min = 0.2 }]
algorithm = { population = 8, search = "auto", model = false }
stop.evaluations = 63
output = { log = true, plots = false }
"#;

fn ran(overrides: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", CONFIG);
    sandbox.run(&[&["c.toml", "--out", "run"], overrides].concat());
    sandbox
}

#[track_caller]
fn cells(outcome: &Outcome, name: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_reader(outcome.stdout.as_bytes());
    let index = reader.headers().unwrap().iter().position(|it| it == name);
    let index = index.unwrap_or_else(|| panic!("{outcome:?}"));
    reader
        .records()
        .map(|row| row.unwrap()[index].to_owned())
        .collect()
}

#[test]
fn a_folder_and_each_of_its_tables_give_the_compromise_by_the_runs_goals_and_constraints() {
    let sandbox = ran(&[]);
    for source in ["run", "run/archive.csv", "run/evaluations.csv"] {
        let said = ["best compromise", "`cost` = 0.6000 EUR: 50% of the way"];
        let picked = sandbox.run(&["pick", source]).exits(0, &said);
        assert_eq!(cells(&picked, "x"), ["0.6"], "{source}");
        let picked = sandbox
            .run(&["pick", source, "--weights", "cost=3,life=1"])
            .succeeds();
        assert_eq!(cells(&picked, "x"), ["0.4"], "{source}");
        let picked = sandbox.run(&["pick", source, "--count", "3"]).succeeds();
        assert_eq!(cells(&picked, "x"), ["0.2", "0.6", "1"], "{source}");
    }
    for source in ["run/front.csv", "run/population.csv"] {
        let picked = sandbox
            .run(&["pick", source, "--weights", "life=0"])
            .succeeds();
        let mut rows = sandbox.columns(source, ["cost", "violation"]);
        rows.retain(|it| it[1] == "0");
        assert_eq!(
            cells(&picked, "cost")[0],
            rows.iter().min().unwrap()[0],
            "{source}"
        );
    }
}

#[test]
fn the_printed_row_is_the_archives_own() {
    let sandbox = ran(&[]);
    let (printed, archive) = (
        sandbox.run(&["pick", "run"]).stdout,
        sandbox.read("run/archive.csv"),
    );
    assert_eq!(printed.lines().count(), 2);
    assert!(
        printed
            .lines()
            .all(|line| archive.lines().any(|it| it == line)),
        "{printed}"
    );
}

#[test]
fn filters_take_labels_and_pass_over_empty_cells() {
    let sandbox = ran(&[]);
    let log = |filter| sandbox.run(&["pick", "run/evaluations.csv", "--where", filter]);
    assert_eq!(cells(&log("blades >= 4").succeeds(), "blades"), ["4"]);
    assert_eq!(
        cells(&log("blades > 9 or cooling == 'water'").succeeds(), "x"),
        ["0.6"]
    );
    log("cooling == 'oil'").exits(2, &["character 12: `oil` is not one of `fan`, `water`"]);
    log("cots < 1").exits(2, &["did you mean `cost`?"]);

    let said = [
        "`cooling == 'fan'` does not hold",
        &format!("pick run{MAIN_SEPARATOR}evaluations.csv"),
    ];
    sandbox
        .run(&["pick", "run", "--where", "cooling == 'fan'"])
        .exits(1, &said);
}

#[test]
fn if_nothing_passes_the_nearest_is_printed_and_the_status_is_1() {
    let sandbox = ran(&[]);
    let picked = sandbox.run(&["pick", "run", "--where", "life >= 1.25"]);
    assert_eq!(
        cells(&picked.exits(1, &["`life >= 1.25` misses by 0.2500"]), "x"),
        ["1"]
    );

    sandbox.write("hard.toml", CONFIG.replace("min = 0.2", "min = 1.5"));
    sandbox.run(&["hard.toml", "--out", "hard"]);
    let said = [
        "no design is feasible",
        "`load` is beyond its limit by 0.5000",
    ];
    assert_eq!(
        cells(&sandbox.run(&["pick", "hard"]).exits(1, &said), "x"),
        ["1"]
    );
}

#[test]
fn a_folder_without_its_tables_is_read_from_its_log_and_left_as_it_is() {
    let sandbox = ran(&[]);
    let expected = sandbox.run(&["pick", "run"]).succeeds().stdout;
    fs::remove_file(sandbox.path("run/archive.csv")).unwrap();
    assert_eq!(sandbox.run(&["pick", "run"]).succeeds().stdout, expected);
    fs::remove_file(sandbox.path("run/summary.json")).unwrap();
    let picked = sandbox
        .run(&["pick", "run"])
        .exits(0, &["the run has not ended"]);
    assert_eq!(picked.stdout, expected);
    assert!(!sandbox.path("run/archive.csv").exists());
}

#[cfg(unix)]
#[test]
fn a_folder_that_was_copied_away_from_its_simulator_keeps_its_goals() {
    let config = r#"
problem = { command = ["cat", "in"], protocol = "files", templates = { in = "in.template" } }
variable = [{ name = "x", min = 0, max = 1, step = 0.25 }]
objective = [
    { name = "cost", pattern = 'x is (\S+)' },
    { name = "life", formula = "x", goal = "maximize" },
]
algorithm = { search = "auto", model = false }
stop.evaluations = 5
output.plots = false
"#;
    let sandbox = Sandbox::new();
    sandbox
        .write("simulator/c.toml", config)
        .write("simulator/in.template", "x is {{x}}\n");
    sandbox
        .run(&["simulator/c.toml", "--out", "run"])
        .succeeds();
    fs::remove_dir_all(sandbox.path("simulator")).unwrap();
    for source in ["run", "run/archive.csv"] {
        let picked = sandbox
            .run(&["pick", source])
            .exits(0, &["`life` (maximized)"]);
        assert_eq!(cells(&picked, "x"), ["0.5"]);
    }
}

#[test]
fn a_run_with_no_archive_is_picked_from_its_front() {
    let sandbox = ran(&["--set", "output.archive=false"]);
    let picked = sandbox
        .run(&["pick", "run", "--count", "99"])
        .exits(0, &["picked them all"]);
    assert_eq!(
        cells(&picked, "x").len(),
        sandbox.columns("run/front.csv", ["x"]).len()
    );
}

#[test]
fn any_table_is_picked_from_with_its_other_columns_kept() {
    let table = "name;mass;life;note;violation\nA;1,5;10;n/a;0\nB;2,5;80;=x;0\nC;9,5;100;;0\nD;1,0;100;;2\n";
    let sandbox = Sandbox::new();
    let pick = |more: &[&str]| {
        let arguments = [
            &["pick", "-", "--columns", "mass,life", "--maximize", "life"],
            more,
        ]
        .concat();
        sandbox.run_with_input(&arguments, table.as_bytes())
    };
    let picked = pick(&[]).exits(0, &["4 designs, of which 3 feasible"]);
    assert_eq!(
        picked.stdout,
        "name,mass,life,note,violation\nB,2.5,80,'=x,0\n"
    );
    assert_eq!(
        cells(
            &pick(&["--where", "name != 'B' and mass > 2"]).succeeds(),
            "name"
        ),
        ["C"]
    );
    pick(&["--weights", "mass"]).exits(2, &["as in mass=2"]);
    pick(&["--weights", "mas=2"]).exits(2, &["did you mean `mass`?"]);
}

#[test]
fn optunas_parameters_are_filtered_by_their_own_names() {
    let table = "number,values_0,values_1,params_depth,state\n\
        0,1,4,2,COMPLETE\n1,2,2,8,COMPLETE\n2,,,3,FAIL\n3,4,1,9,COMPLETE\n";
    let picked =
        Sandbox::new().run_with_input(&["pick", "-", "--where", "depth < 5"], table.as_bytes());
    assert_eq!(cells(&picked.succeeds(), "number"), ["0"]);
}

#[test]
fn a_folder_that_is_no_single_run_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("empty/note", "");
    sandbox
        .run(&["pick", "empty"])
        .exits(2, &["empty is not the folder of a run"]);
    sandbox
        .run(&["pick", "absent"])
        .exits(2, &["cannot read absent"]);
    let sweep =
        "problem.name = 'zdt1'\nstop.evaluations = 100\noutput.plots = false\nsweep.seeds = 2";
    sandbox
        .write("s.toml", sweep)
        .run(&["s.toml", "--out", "sweep"])
        .succeeds();
    sandbox
        .run(&["pick", "sweep"])
        .exits(2, &["sweep holds a sweep"]);
}

#[test]
fn a_filter_finds_a_column_in_any_letter_case_and_prefers_the_exact_name() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "t.csv",
        "F1,F2,MASS,d,D,Max\n1,3,9,1,5,n/a\n2,2,9,1,5,\n3,1,4,2,1,1\n",
    );
    for filter in ["mass < 5", "d > D", "max(f1, 0) == 3"] {
        let outcome = sandbox.run(&["pick", "t.csv", "--where", filter]);
        outcome.succeeds().prints(&["\n3,1,4,"]);
    }
}

#[test]
fn the_other_readers_of_tables_point_from_a_runs_folder_to_its_front() {
    let sandbox = ran(&[]);
    for arguments in [
        &["rank", "run"][..],
        &["score", "run", "--reference", "9,0"],
        &["evaluate", "c.toml", "run"],
    ] {
        let front = format!("run{MAIN_SEPARATOR}front.csv");
        sandbox.run(arguments).exits(2, &["is a folder", &front]);
    }
}

#[test]
fn options_name_columns_that_hold_commas_and_equals_signs() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "t.csv",
        "name,mass,\"mass, total\",\"gain, f=1,2\",-loss\nA,9,1,1,1\nB,9,2,2,1\nC,9,3,3,1\n",
    );
    let picked = |weights| {
        let columns = "mass, total,gain, f=1,2,-loss";
        let options = ["--columns", columns, "--maximize", "gain, f=1,2"];
        sandbox.run(&[&["pick", "t.csv", "--weights", weights], &options[..]].concat())
    };
    for (weights, name) in [
        ("mass, total=1", "B"),
        ("mass, total=5", "A"),
        ("-loss=2,MASS, total=1,gain, f=1,2=5", "C"),
        ("\"gain, f=1,2\"=5", "C"),
    ] {
        assert_eq!(cells(&picked(weights).succeeds(), "name"), [name]);
    }
    picked("mass, total=0,5").exits(2, &["--weights has `5`", "mass=0.5"]);
    picked("mass=2").exits(2, &["`mass` has a weight, but is no objective"]);
}

#[test]
fn a_runs_goal_holds_until_an_option_names_that_objective() {
    let sandbox = ran(&[]);
    let pick = |options: &[&str]| sandbox.run(&[&["pick", "run"], options].concat());
    let both = ["--columns", "life,cost"];
    assert_eq!(cells(&pick(&both).succeeds(), "x"), ["0.6"]);
    assert_eq!(cells(&pick(&["--maximize", "cost"]).succeeds(), "x"), ["1"]);
    assert_eq!(
        cells(&pick(&["--minimize", "life"]).succeeds(), "x"),
        ["0.2"]
    );
    pick(&["--minimize", "life", "--maximize", "life"]).exits(2, &["both name `life`"]);
}

#[test]
fn a_runs_file_without_its_config_is_refused_until_its_objectives_are_named() {
    let sandbox = ran(&[]);
    sandbox.write("moved.csv", sandbox.read("run/archive.csv"));
    let refused = sandbox.run(&["pick", "moved.csv"]).exits(2, &["--columns"]);
    assert_eq!(refused.stdout, "");
    let named = [
        "pick",
        "moved.csv",
        "--columns",
        "cost,life",
        "--maximize",
        "life",
    ];
    assert_eq!(cells(&sandbox.run(&named).succeeds(), "x"), ["0.6"]);
}

#[test]
fn the_infeasible_rows_of_a_runs_log_add_nothing_to_its_score() {
    let sandbox = ran(&[]);
    let [of_log, of_archive] = ["run/evaluations.csv", "run/archive.csv"].map(|file| {
        let scored = sandbox.run(&["score", file, "--reference", "2,-1"]);
        cells(&scored.succeeds(), "hypervolume")
    });
    assert_eq!(of_log, of_archive);
}
