//! The keys of tolerances, and what an evaluator is given.

use std::collections::BTreeSet;

use super::{FILES, assert_archive_is_reliable, is_as_drawn, number, run, sandbox};
use crate::harness::{Outcome, Sandbox};

#[test]
fn a_tolerance_is_read_as_people_write_it() {
    let sandbox = sandbox();
    for (written, read) in [
        ("5%", "±5%"),
        ("' 5 % '", "±5%"),
        ("±2.5%", "±2.5%"),
        ("+/- 5%", "±5%"),
        ("0.25", "±0.25 mm"),
        ("± 0.25", "±0.25 mm"),
        ("1", "±1 mm"),
    ] {
        let set = format!("variable.a.tolerance={written}");
        let shown = format!("as made  a {read}, b ±10%\n");
        run_with(&sandbox, &set)
            .succeeds()
            .prints(&[&shown, "95% of a design's parts"]);
    }
    run_with(&sandbox, "variable.a.tolerance=0").prints(&["as made  b ±10%\n"]);
    run_with(&sandbox, "variable.b.distribution=Normal").prints(&["b ±10% (normal)"]);
    run_with(&sandbox, "problem.reliability=99.9%").prints(&["99.9% of a design's parts"]);
}

/// `check`, with an override that may hold spaces.
fn run_with(sandbox: &Sandbox, set: &str) -> Outcome {
    let mut command = sandbox.command(&["check", "p.toml", "--set", set]);
    command
        .env("HOME", sandbox.path(""))
        .output()
        .unwrap()
        .into()
}

#[test]
fn a_fault_is_named() {
    let sandbox = sandbox();
    for (set, fault) in [
        ("variable.a.tolerance=-1", "a number of at least 0"),
        ("variable.a.tolerance=5,5%", "a percentage such as \"5%\""),
        ("variable.a.tolerance=nan%", "a percentage such as \"5%\""),
        ("variable.a.tolerance='0.1'", "quotes make it text"),
        ("variable.a.tolerance=100%", "must be below 100%"),
        ("variable.a.distribution=gauss", "\"uniform\", \"normal\""),
        (
            "variable.a.kind=integer",
            "has no effect on an integer: only a real variable",
        ),
        ("variable.b.kind=choice", "has no effect on a choice"),
        (
            "problem.reliability=95",
            "a share from 0.5 to 0.999, such as 0.95 or \"95%\"",
        ),
        ("problem.reliability=1", "a share from 0.5 to 0.999"),
    ] {
        run_with(&sandbox, set).exits(2, &[fault]);
    }
    run(
        &sandbox,
        "check exact.toml --set variable.a.distribution=normal",
    )
    .exits(
        2,
        &["variable.distribution has no effect without `tolerance`"],
    );
    let lone = "problem.reliability has no effect unless a variable has a `tolerance`";
    run(&sandbox, "check exact.toml --set problem.reliability=0.9").exits(2, &[lone]);
    sandbox.write("z.toml", "problem = { name = 'zdt1', reliability = 0.9 }");
    run(&sandbox, "check z.toml").exits(2, &[lone]);
    run(
        &sandbox,
        "check p.toml --set constraint=[] --set record=[{name='room'}]",
    )
    .exits(0, &["there is no constraint for its parts to meet"]);
}

#[test]
fn every_protocol_gets_each_part_as_the_log_has_it() {
    let once = "problem.protocol=once --set problem.command=['sh','p.sh','{a}','{b}']";
    for sets in [
        "problem.protocol=lines",
        "problem.protocol=json",
        once,
        FILES,
    ] {
        let sandbox = sandbox();
        run(
            &sandbox,
            &format!("p.toml --out run --set stop.evaluations=40 --set {sets}"),
        )
        .succeeds();
        let log = sandbox.columns("run/evaluations.csv", ["id", "a", "b", "part"]);
        let calls = sandbox.read("calls");
        assert_eq!(calls.lines().count(), 40);
        for (row, call) in log.iter().zip(calls.lines()) {
            assert!(
                call.split(' ')
                    .map(number)
                    .eq(row[..3].iter().map(|it| number(it))),
                "{sets}: {call}"
            );
            assert_eq!(
                row[3] == "0",
                is_as_drawn(&row[1], &row[2]),
                "{sets}: {row:?}"
            );
        }
        assert_eq!(BTreeSet::from_iter(log.iter().map(|it| &it[3])).len(), 2);
    }
}

#[test]
fn formulas_get_parts_too() {
    let sandbox = sandbox();
    let formulas =
        "objective.f.formula=a+b --set objective.g.formula=a/b --set constraint.room.formula=a-2";
    run(
        &sandbox,
        &format!("p.toml --out run --set problem={{}} --set {formulas}"),
    )
    .succeeds();
    for row in sandbox.columns("run/evaluations.csv", ["a", "b", "g"]) {
        assert_eq!(number(&row[0]) / number(&row[1]), number(&row[2]));
    }
    assert_archive_is_reliable(&sandbox, "run");
}

#[test]
fn a_format_that_rounds_a_tolerance_away_is_refused() {
    let sandbox = sandbox();
    let check = |template: &str| {
        sandbox.write("t.in", template);
        run(
            &sandbox,
            &format!("check p.toml --set {FILES} --set problem.templates.t='t.in'"),
        )
    };
    check("{{a:.3f}} {{b:.5g}} {{1000*b:d}} {{round(a):d}} {{seed:d}}").succeeds();
    for (template, named) in [
        ("{{a}}\n{{b:d}}", "`b` on line 2 of t.in"),
        ("{{a:.1f}}", "`a`"),
        ("{{a/2:.1f}}", "`a/2`"),
    ] {
        check(template).exits(
            2,
            &[
                &format!("the format of {named}"),
                "rounds the tolerance away",
            ],
        );
    }
    check("{{a/1000:.3f}} {{a/2:.3f}} {{2*a:.3f}}").exits(0, &["warning: the format of `a/1000`"]);
    run(&sandbox, "check p.toml --set problem.protocol=once --set problem.command=['sh','p.sh','{a}','{b:d}']")
        .exits(2, &["the format of `b` in the command"]);
}
