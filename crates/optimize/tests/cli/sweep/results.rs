//! Scores and tables.

use emo::Goal;
use emo::indicators::Scoring;

use super::{OWN, SMALL, column, records, swept};
use crate::harness::Sandbox;

fn front(sandbox: &Sandbox, folder: &str) -> Vec<f64> {
    let rows = records(sandbox, &format!("out/{folder}/front.csv"));
    rows.iter()
        .flat_map(|row| ["cost", "gain"].map(|name| row[name].parse().unwrap()))
        .collect()
}

#[test]
fn without_a_true_front_all_runs_share_one_stated_scale() {
    let sandbox = swept(&format!(
        "{OWN}[sweep]\nseeds = 3\ngrid.stop.evaluations = [5, 400]"
    ));
    let runs = records(&sandbox, "out/runs.csv");
    let fronts: Vec<_> = runs
        .iter()
        .map(|run| front(&sandbox, &run["folder"]))
        .collect();
    let all = fronts.concat();
    let end = |objective, pick: fn(f64, f64) -> f64| {
        all.iter()
            .copied()
            .skip(objective)
            .step_by(2)
            .reduce(pick)
            .unwrap()
    };
    let (ideal, nadir) = (
        [end(0, f64::min), end(1, f64::max)],
        [end(0, f64::max), end(1, f64::min)],
    );
    let scoring = Scoring::scaled(&[Goal::Minimize, Goal::Maximize], &ideal, &nadir).unwrap();
    for (run, front) in runs.iter().zip(&fronts) {
        assert_eq!(
            run["hypervolume"].parse(),
            Ok(scoring.hypervolume(front).unwrap().value())
        );
        assert_eq!((&*run["scaling"], &*run["igd_plus"]), ("shared", ""));
    }
    let report = sandbox.read("out/report.html");
    let stated = report
        .split("ideal (")
        .nth(1)
        .unwrap()
        .split(')')
        .next()
        .unwrap();
    assert_eq!(
        stated
            .split(", ")
            .map(|it| it.parse().unwrap())
            .collect::<Vec<f64>>(),
        ideal
    );
    assert!(sandbox.path("out/plots/1-s-convergence.svg").exists());
}

#[test]
fn a_reference_point_is_used_as_it_is() {
    let sandbox = swept(&format!(
        "output.reference = [5, -1]\n{OWN}[sweep]\nseeds = 1"
    ));
    let run = &records(&sandbox, "out/runs.csv")[0];
    let summary = sandbox.json(&format!("out/{}/summary.json", run["folder"]));
    assert_eq!(
        run["hypervolume"].parse().ok(),
        summary["hypervolume"].as_f64()
    );
    assert!(
        sandbox
            .read("out/table.md")
            .contains("Raw values; reference point (5")
    );
}

#[test]
fn with_indicators_off_the_final_fronts_are_still_scored() {
    let sandbox = swept(SMALL);
    let off = [
        "--set",
        "output.indicators=false",
        "--set",
        "output.plots=false",
    ];
    sandbox
        .run(&[&["s.toml", "--out", "off"], &off[..]].concat())
        .succeeds();
    assert_eq!(sandbox.read("out/table.csv"), sandbox.read("off/table.csv"));
    assert!(!sandbox.path("off/plots").exists());
}

#[test]
fn a_run_with_nothing_feasible_scores_nothing() {
    let constraint = "constraint = [{ name = 'c', formula = 'x', max = -1 }]";
    let sandbox = swept(&format!("{OWN}{constraint}\n[sweep]\nseeds = 2"));
    assert_eq!(column(&sandbox, "out/runs.csv", "feasible"), ["false"; 2]);
    assert_eq!(
        column(&sandbox, "out/summary.csv", "hypervolume_median")[0].parse(),
        Ok(0.0)
    );
    assert!(
        sandbox
            .read("out/plots/1-s-front.svg")
            .contains("No feasible point")
    );
}

#[test]
fn each_table_marks_the_best_and_the_significantly_worse() {
    let sandbox = swept(
        r#"[sweep]
        seeds = 5
        grid.problem.name = ["zdt1", "dtlz2"]
        variant = [{ name = "a_1|", stop.evaluations = 100 }, { name = "=b", stop.evaluations = 6000 }]"#,
    );
    let line = |name: &str, start: &str| {
        let text = sandbox.read(name);
        text.lines()
            .find(|line| line.starts_with(start))
            .unwrap()
            .to_owned()
    };
    let median: f64 = column(&sandbox, "out/summary.csv", "hypervolume_median")[2]
        .parse()
        .unwrap();
    assert_eq!(
        line("out/table.md", "| problem"),
        r"| problem | a\_1\| | =b |"
    );
    assert!(line("out/table.md", "| zdt1").contains(&format!(") † | **{median:.4}** (")));
    assert_eq!(
        line("out/table.md", "| mean rank"),
        "| mean rank | 2.00 | **1.00** |"
    );
    assert!(line("out/table.tex", "zdt1").contains(&format!(
        r")$^\dagger$ & \textbf{{\boldmath {median:.4}}} ("
    )));
    assert_eq!(
        line("out/table.csv", "indicator"),
        "indicator,problem,a_1|,'=b"
    );
    assert!(line("out/table.csv", "hypervolume,zdt1").contains(&format!(") -,{median:.4} (")));
    let p: f64 = column(&sandbox, "out/comparisons.csv", "p")[1]
        .parse()
        .unwrap();
    assert_eq!(p, 2.0 / 252.0);
}

#[test]
fn a_penalty_is_left_out_of_the_shared_scale_with_a_note() {
    let sandbox = swept(
        r#"
        variable = [{ name = "x", count = 4, min = 0, max = 1 }]
        objective = [
            { name = "a", formula = "if(x1 > 0.9, 1e308, x1 / 10)" },
            { name = "b", formula = "1 - x1 + x2 + x3 + x4" },
        ]
        algorithm.search = "nsga2"
        stop.evaluations = 2000
        sweep = { seeds = 3, grid.algorithm.population = [5, 40] }
        "#,
    );
    let volumes = column(&sandbox, "out/runs.csv", "hypervolume");
    let volumes: Vec<f64> = volumes.iter().map(|it| it.parse().unwrap()).collect();
    let (few, many) = volumes.split_at(3);
    assert!(
        few.iter()
            .all(|few| many.iter().all(|many| few + 0.02 < *many && *many < 1.0)),
        "{volumes:?}"
    );
    let report = sandbox.read("out/report.html");
    assert!(report.contains("nadir (0.08") && report.contains("The scale leaves out 6 points of"));
    let closing = sandbox.run(&["resume", "out"]).succeeds();
    closing.prints(&["it leaves out 6 points of"]);
}
