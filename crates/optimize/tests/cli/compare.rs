//! `optimize compare`.

use crate::harness::{Outcome, Sandbox};

/// Its designs are (n, 10 - n + gap) for n from 0 to 10, and a run tries them all.
const LINE: &str = r#"
variable = [{ name = "n", kind = "integer", min = 0, max = 10 }, { name = "gap", kind = "integer", min = 2, max = 2 }]
objective = [{ name = "a", formula = "n" }, { name = "b", formula = "total - n + gap" }]
let.total = 10
algorithm.search = "random"
stop.evaluations = 200
output.plots = false
"#;

fn run(sandbox: &Sandbox, config: &str, out: &str, settings: &[&str]) {
    let mut arguments = vec!["c.toml", "--out", out];
    arguments.extend(settings.iter().flat_map(|it| ["--set", it]));
    sandbox.write("c.toml", config).run(&arguments).succeeds();
}

fn compare(config: &str, settings: &[&str]) -> (Sandbox, Outcome) {
    let sandbox = Sandbox::new();
    run(&sandbox, LINE, "old", &[]);
    run(&sandbox, config, "new", settings);
    let outcome = sandbox.run(&["compare", "old", "new"]);
    (sandbox, outcome)
}

#[test]
fn it_says_which_is_better_what_each_has_and_what_changed() {
    let settings = ["variable.gap.min=0", "variable.n.max=7"];
    let (sandbox, outcome) = compare(LINE, &settings);
    outcome.succeeds().prints(&[
        "new is better than old",
        "It beats 10 of the 11 designs of old, and old beats none of the 8 of new.",
        "The bounds and limits of old rule out 8 of the 8 designs of new, by `gap`.",
        "old has 1 design that no other run matches: a 10, b 2.",
        "variable.n.max",
    ]);
    let page = sandbox.read("results/compare/report.html");
    assert!(page.contains("new is better than old") && page.matches("<svg").count() == 2);
}

#[test]
fn equal_designs_are_neither_unmatched_nor_beaten_in_any_order_of_the_objectives() {
    let [a, b] = [
        r#"{ name = "a", formula = "n" }"#,
        r#"{ name = "b", formula = "total - n + gap" }"#,
    ];
    let (sandbox, outcome) = compare(
        &LINE.replace(&format!("{a}, {b}"), &format!("{b}, {a}")),
        &[],
    );
    outcome.succeeds().prints(&["are about equally good"]);
    let folders = ["old", "new"].map(|it| sandbox.path(it));
    let comparison = optimize::Runner::new().compare(&folders).unwrap();
    assert_eq!(comparison.best, None);
    for run in &comparison.runs {
        assert_eq!((run.designs, run.unmatched, run.beaten), (11, 0, 0));
        assert_eq!(
            run.best_values,
            [("a".to_owned(), 0.0), ("b".to_owned(), 2.0)]
        );
    }
}

#[test]
fn a_changed_model_is_named_before_the_answer() {
    let printed = compare(LINE, &["let.total=5"]).1.succeeds().stdout;
    assert!(
        printed.starts_with("The runs differ in `let.total`, so one design may have other results"),
        "{printed}"
    );
}

#[test]
fn a_run_with_nothing_feasible_loses() {
    let (_, outcome) = compare(LINE, &["objective.b.max=-1"]);
    outcome
        .succeeds()
        .prints(&["Only old has a feasible design.", "none feasible"]);
}

#[test]
fn runs_of_different_problems_are_refused_and_nothing_is_written() {
    for (config, words) in [
        (
            LINE.replace("\"b\"", "\"c\""),
            "the objectives are `a`, `b` in old, and `a`, `c` in new",
        ),
        (
            LINE.replace("\"b\",", "\"b\", goal = \"maximize\","),
            "`b` is minimized in old, and maximized in new",
        ),
    ] {
        let (sandbox, outcome) = compare(&config, &[]);
        outcome.exits(2, &["old and new are runs of different problems", words]);
        assert!(!sandbox.path("results").exists());
    }
    let sandbox = Sandbox::new();
    for name in ["zdt1", "zdt2"] {
        run(
            &sandbox,
            &format!("problem.name = '{name}'"),
            name,
            &["stop.evaluations=200", "output.plots=false"],
        );
    }
    sandbox
        .run(&["compare", "zdt1", "zdt2"])
        .exits(2, &["the problem is \"zdt1\" in zdt1"]);
    sandbox
        .run(&["compare", "zdt1", "./zdt1"])
        .exits(2, &["named twice"]);
}

#[test]
fn only_an_earlier_comparison_is_replaced() {
    let (sandbox, _) = compare(LINE, &[]);
    let into = |out| sandbox.run(&["compare", "old", "new", "--out", out]);
    into("results/compare").succeeds();
    into("old").exits(2, &["has a run or a report of its own"]);
    sandbox.write("notes/report.html", "mine");
    into("notes").exits(2, &[]);
    assert_eq!(sandbox.read("notes/report.html"), "mine");
}

#[test]
fn unfinished_runs_of_earlier_formats_are_compared_as_they_stand() {
    for format in ["format-1", "format-2"] {
        let sandbox = Sandbox::new();
        sandbox
            .copy_fixture(format, "old")
            .copy_fixture(format, "new");
        sandbox.run(&["resume", "new"]).succeeds();
        sandbox
            .run(&["compare", "old", "new"])
            .succeeds()
            .prints(&["old has not ended"]);
        assert!(!sandbox.path("old/summary.json").exists());
    }
}

#[test]
fn a_constraint_that_only_one_run_had_is_named() {
    let (_, outcome) = compare(LINE, &["constraint=[{name='few', formula='n', max=4}]"]);
    outcome
        .succeeds()
        .prints(&["The designs of new had to meet `few`, and those of old did not."]);
}
