//! How each kind of evaluator gets a scenario's values, and what `check` and `evaluate` show.

use super::{FILES, assert_archive_is_combined, run, sandbox};

#[test]
fn every_protocol_gets_the_values_in_one_order() {
    let once = "problem.protocol=once --set problem.command=['sh','p.sh','{a}','{b}','{load*1}','{ground}']";
    for (sets, values) in [
        ("problem.protocol=lines", ["rock 0", "mud 40", "rock -20"]),
        (once, ["0 rock", "40 mud", "-20 rock"]),
        (&FILES.join(" --set "), ["0 rock", "40 mud", "-20 rock"]),
    ] {
        let sandbox = sandbox();
        sandbox.write("p.sh", "echo \"$*\" >> \"$HOME/calls\"; echo 1 2");
        if sets.ends_with("lines") {
            sandbox.write(
                "p.sh",
                "while read -r it; do echo \"$it\" >> \"$HOME/calls\"; echo 1 2; done",
            );
        }
        sandbox.write("points.csv", "a,b\n5,6");
        run(
            &sandbox,
            &format!("evaluate p.toml points.csv --set {sets}"),
        )
        .succeeds();
        assert_eq!(
            sandbox.read("calls"),
            values.map(|it| format!("5 6 {it}\n")).concat()
        );
    }
}

#[test]
fn json_has_the_values_as_further_keys() {
    let sandbox = sandbox();
    sandbox.write(
        "p.sh",
        r#"while read -r it; do echo '{"f": 1, "g": 2}'; done"#,
    );
    (run(&sandbox, "check p.toml --set problem.protocol=json").succeeds()).prints(&[
        "3 scenarios",
        r#","ground":"rock","load":0}"#,
        r#","ground":"mud","load":40}"#,
        "scenario -20: ground = rock, load = -20",
        "design   f = 1, g = 2",
    ]);
}

#[test]
fn formulas_compute_with_numbers_and_compare_labels() {
    let sandbox = sandbox();
    let sets = "--set objective.f.formula=10*a+b+twice/2 --set let.twice=2*load \
                --set objective.g.formula=1000-a+b-load \
                --set record=[{name='soft',formula=\"ground=='mud'\",over='-20'}]";
    sandbox.write("points.csv", "a,b\n5,6");
    let table = run(&sandbox, &format!("evaluate p.toml points.csv {sets}")).succeeds();
    let expected = "a,b,f,g,soft,scenario\n5,6,56,1001,0,calm\n\
                    5,6,96,961,1,\"storm, \"\"wet\"\"\"\n5,6,36,1021,0,-20\n";
    assert_eq!(table.stdout, expected);
    run(&sandbox, &format!("p.toml --out run {sets}")).succeeds();
    assert_archive_is_combined(&sandbox, "run");
}

#[test]
fn a_constraint_on_a_value_is_not_checked_first_and_holds_in_every_scenario() {
    let sandbox = sandbox();
    let sets = "--set let.sum=a+10*load --set constraint=[{name='c',formula='sum',max=700}]";
    run(&sandbox, &format!("p.toml --out run {sets}")).succeeds();
    let numbers = |file| {
        sandbox
            .columns(file, ["a", "c"])
            .into_iter()
            .map(|row| row.map(|it| it.parse::<f64>().unwrap()))
    };
    assert!(numbers("run/evaluations.csv").any(|[_, c]| c > 700.0));
    assert!(numbers("run/archive.csv").count() > 0);
    assert!(numbers("run/archive.csv").all(|[a, c]| c == a + 400.0 && c <= 700.0));
}

#[test]
fn a_failure_names_its_scenario() {
    let sandbox = sandbox();
    run(&sandbox, "FAIL=1000000002 check p.toml")
        .exits(1, &["the trial evaluation in the scenario `-20` failed"]);
    sandbox.write("points.csv", "a,b\n5,6\n7,8");
    run(&sandbox, "FAIL=1000000004 evaluate p.toml points.csv")
        .exits(1, &["row 2 in the scenario `calm`"])
        .prints(&["7,8,,,calm\n"]);
}

#[test]
fn check_shows_only_the_lines_of_a_template_that_differ_between_scenarios() {
    let sandbox = sandbox();
    sandbox.write("t.in", "a {{a}}\nload {{load:.1f}} on {{ground:<5}}.\n");
    let sets = FILES.join(" --set ");
    let line = format!("check p.toml --set {sets} --set problem.templates={{t='t.in'}}");
    run(&sandbox, &line).succeeds().prints(&[
        "2 | load 0.0 on rock .",
        "t, as above, but for\n     2 | load 40.0 on mud  .\ncommand",
    ]);
}
