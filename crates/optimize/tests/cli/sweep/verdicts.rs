//! What a sweep calls best, and when it says that it cannot tell.

use std::fs;

use super::{OWN, column, swept};
use crate::harness::Sandbox;

#[track_caller]
fn line(sandbox: &Sandbox, name: &str, start: &str) -> String {
    let text = sandbox.read(&format!("out/{name}"));
    let found = text.lines().find(|line| line.starts_with(start));
    found.unwrap_or_else(|| panic!("{text}")).to_owned()
}

/// Asserts that the closing summary, the page and the tables with captions have `phrase`.
#[track_caller]
fn assert_said_everywhere(sandbox: &Sandbox, phrase: &str) {
    sandbox.run(&["report", "out"]).succeeds().prints(&[phrase]);
    for name in ["report.html", "table.md", "table.tex"] {
        let text = sandbox.read(&format!("out/{name}"));
        assert!(text.contains(phrase), "no {phrase:?} in {name}");
    }
}

/// Makes runs look as if they had ended with an error.
fn fail(sandbox: &Sandbox, runs: impl IntoIterator<Item = usize>) {
    let folders = column(sandbox, "out/runs.csv", "folder");
    for folder in runs.into_iter().map(|run| &folders[run]) {
        fs::remove_file(sandbox.path(&format!("out/{folder}/summary.json"))).unwrap();
        sandbox.write(&format!("out/{folder}/error.txt"), "no mesh");
    }
}

#[test]
fn where_every_hypervolume_is_zero_no_setting_is_the_best() {
    let sandbox = swept(
        r#"sweep.seeds = 4
        sweep.grid.problem.name = ["dtlz1", "dtlz3"]
        sweep.variant = [
            { name = "short", stop.evaluations = 20 },
            { name = "long", stop.evaluations = 600 },
        ]"#,
    );
    assert_eq!(column(&sandbox, "out/runs.csv", "hypervolume"), ["0"; 16]);
    assert_said_everywhere(&sandbox, "every setting on dtlz1, dtlz3, so none is best");
    assert_eq!(
        column(&sandbox, "out/summary.csv", "hypervolume_best"),
        ["false"; 4]
    );
    for (name, start, rest) in [
        ("table.md", "| dtlz3", " | 0 (0) | 0 (0) |"),
        ("table.md", "| mean rank", " | 1.50 | 1.50 |"),
        ("table.tex", "dtlz3", r" & 0 (0) & 0 (0) \\"),
        ("table.csv", "hypervolume,dtlz3", ",0 (0),0 (0)"),
    ] {
        assert_eq!(line(&sandbox, name, start), format!("{start}{rest}"));
    }
    assert!(!line(&sandbox, "report.html", "<tr><th>dtlz3").contains("best"));
    let fronts = sandbox.read("out/plots/2-dtlz3-front.svg");
    assert!(fronts.contains("short") && fronts.contains("long") && !fronts.contains("best"));
    assert!(!sandbox.run(&["report", "out"]).stdout.contains('*'));
}

#[test]
fn settings_that_share_the_best_median_are_both_marked_if_they_beat_a_third() {
    let sandbox = swept(&format!(
        "{OWN}sweep.seeds = 1\n\
         sweep.variant = [{{ name = 'a' }}, {{ name = 'b' }}, {{ name = 'c', stop.evaluations = 3 }}]"
    ));
    let marks = column(&sandbox, "out/summary.csv", "hypervolume_best");
    assert_eq!(marks, ["true", "true", "false"]);
    let row = line(&sandbox, "report.html", "<tr><th>s<");
    assert_eq!(row.matches(r#"class="best""#).count(), 2);
}

#[test]
fn a_cell_with_no_feasible_run_is_not_bold_and_gives_the_count() {
    let sandbox = swept(&format!(
        "{OWN}constraint = [{{ name = 'c', formula = 'x', max = -1 }}]\n\
         sweep = {{ seeds = 2, grid.algorithm.population = [10, 20] }}"
    ));
    let cell = "0 (0; 0 of 2 feasible)";
    assert_eq!(
        line(&sandbox, "table.md", "| s "),
        format!("| s | {cell} | {cell} |")
    );
    assert_said_everywhere(&sandbox, "0 of 2 feasible");
}

#[test]
fn a_setting_does_not_win_by_the_runs_that_did_not_fail() {
    let sandbox = swept(&format!(
        "{OWN}sweep = {{ seeds = 5, grid.stop.evaluations = [3, 400] }}"
    ));
    let marks = || {
        sandbox.run(&["report", "out"]).succeeds();
        column(&sandbox, "out/summary.csv", "hypervolume_best")
    };
    fail(&sandbox, [5]);
    assert_eq!(marks(), ["false", "true"]);
    fail(&sandbox, [6, 7]);
    assert_eq!(marks(), ["false", "false"]);
    assert_said_everywhere(&sandbox, "n = 2; 3 failed");
    assert_said_everywhere(&sandbox, "Failed runs could change the order on s");
}

#[test]
fn too_few_seeds_are_named_before_and_after_with_the_number_that_would_do() {
    let config = |seeds: usize| {
        format!(
            "{OWN}output.plots = false\n[sweep]\nseeds = {seeds}\ngrid.stop.evaluations = [2, 3, 4, 5, 6, 7, 8, 400]"
        )
    };
    let said = "5 seeds cannot show a difference between 8 settings, however large it is; that takes at least 7";
    let sandbox = swept(&config(5));
    sandbox.run(&["check", "s.toml"]).exits(0, &[said]);
    assert_said_everywhere(&sandbox, said);

    let sandbox = swept(&config(7));
    let checked = sandbox.run(&["check", "s.toml"]).succeeds();
    assert!(!checked.stderr.contains("cannot show"));
    let table = sandbox.read("out/table.md");
    assert!(
        table.contains(") †") && !table.contains("cannot show"),
        "{table}"
    );
    fail(&sandbox, 0..5);
    assert_said_everywhere(&sandbox, "results from only 2 runs, which cannot show");
}

#[test]
fn plots_go_when_the_runs_that_they_show_are_out_of_date() {
    let sandbox = swept(&format!("{OWN}sweep.seeds = 1"));
    let plots = || sandbox.path("out/plots").read_dir().unwrap().count();
    // Four figures as SVG and PDF, and the attainment surface's table.
    assert_eq!(plots(), 9);
    // The second of two shards has no run to do.
    let longer = [
        "resume",
        "out",
        "--set",
        "stop.evaluations=500",
        "--shard",
        "2/2",
    ];
    sandbox.run(&longer).succeeds();
    sandbox
        .run(&["report", "out"])
        .exits(0, &["1 of 1 run unfinished"]);
    assert_eq!(plots(), 0);
    sandbox.run(&["resume", "out"]).succeeds();
    assert_eq!(plots(), 9);
    let plain = [
        "--set",
        "stop.evaluations=600",
        "--set",
        "output.plots=false",
    ];
    sandbox
        .run(&[&["resume", "out"], &plain[..]].concat())
        .succeeds();
    assert_eq!(plots(), 0);
}
