//! `pick`, `rank` and `score` on the files of a run with scenarios.

use crate::harness::Sandbox;

const CONFIG: &str = "
scenario = [{ name = 'cold', t = 1 }, { name = 'hot, wet', t = 3, importance = 3 }]
variable = [{ name = 'x', min = 0, max = 9 }]
objective = [
    { name = 'cost', formula = 'x * t', unit = 'kg' },
    { name = 'gain', formula = 'x * t', goal = 'maximize', over = 'mean' },
]
constraint = [{ name = 'swing', formula = 'x + t', min = 2 }]
record = [{ name = 'same', formula = 'x' }]
stop.evaluations = 60
output = { plots = false, log = true }
";
/// Design 2 is infeasible when it is cold. Designs 4 and 5 would be the best, but lack a scenario.
const LOG: &str = r#"id,status,x,cost,gain,swing,same,seconds,cause,design,seed,scenario
0,ok,2,2,2,3,2,0,,0,1,cold
1,ok,2,6,6,5,2,0,,0,2,"hot, wet"
2,ok,0.5,0.5,0.5,1.5,,0,,2,3,cold
3,ok,0.5,1.5,1.5,3.5,,0,,2,4,"hot, wet"
4,ok,7,0,99,9,7,0,,4,5,cold
5,ok,8,0,99,9,8,0,,5,6,cold
6,failed,8,,,,,0,diverged,5,7,"hot, wet"
"#;

fn beside_its_config(table: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("r/config.toml", CONFIG)
        .write("r/t.csv", table);
    sandbox
}

#[test]
fn pick_shows_the_design_in_each_scenario() {
    let table = "
  scenario    cost [kg]  gain      swing
  cold        2          2         3 *
  hot, wet    6 *        6         5
  decided by  hot, wet   the mean  cold
  limit                            ≥ 2
";
    let picked = beside_its_config(LOG)
        .run(&["pick", "r/t.csv"])
        .exits(0, &[table]);
    assert_eq!(
        picked.stdout,
        "id,x,cost,gain,swing,same,violation\n0,2,6,5,3,2,0\n"
    );
}

#[test]
fn rank_and_score_take_a_log_as_its_complete_designs() {
    let sandbox = beside_its_config(LOG);
    let note = "2 scenarios into 2 designs, and passed over 2 with a scenario that failed";
    let ranked = sandbox.run(&["rank", "r/t.csv"]).exits(0, &[note]);
    assert_eq!(ranked.stdout.lines().count(), 3);
    ranked.prints(&["\n0,2,6,5,3,2,0,0,", "\n2,0.5,1.5,1.25,1.5,,0.5,0,"]);
    let scored = sandbox.run(&[
        "score",
        "r/t.csv",
        "--reference",
        "10,0",
        "--true-front",
        "r/t.csv",
    ]);
    scored
        .exits(0, &["1 infeasible row"])
        .prints(&["\n1,1,20,0,0,0\n"]);
}

#[test]
fn rows_that_cannot_be_combined_are_refused() {
    let lines = Vec::from_iter(LOG.lines());
    let sandbox = beside_its_config(&lines[..2].join("\n"));
    sandbox
        .run(&["pick", "r/t.csv"])
        .exits(2, &["no design has results in the run's 2 scenarios"]);
    sandbox.write("r/t.csv", LOG.replace("5,cold", "5,mild"));
    sandbox
        .run(&["rank", "r/t.csv"])
        .exits(2, &["line 6", "`mild` is no scenario of the run"]);
    sandbox.write("r/t.csv", LOG.replace(",scenario", ",case"));
    sandbox
        .run(&["rank", "r/t.csv"])
        .exits(2, &["no column `scenario` says which"]);

    let away = ["rank", "copy.csv", "--columns", "cost,gain"];
    sandbox.write("copy.csv", LOG);
    sandbox
        .run(&away)
        .exits(2, &["each row is one scenario of a design"]);
    sandbox.write("copy.csv", lines[..2].join("\n"));
    sandbox
        .run(&away)
        .exits(0, &["of the scenario `cold` alone"]);
}

#[test]
fn every_file_of_a_run_gives_the_same_pick_and_the_same_table() {
    let sandbox = Sandbox::new();
    sandbox.write("p.toml", CONFIG);
    sandbox.run(&["p.toml", "--out", "r"]).succeeds();
    let table = |source: &str| {
        let picked = sandbox.run(&["pick", source]).succeeds();
        assert!(!picked.stderr.contains("luck"), "{}", picked.stderr);
        picked
            .stderr
            .split_once("in each scenario")
            .unwrap()
            .1
            .to_owned()
    };
    for file in ["archive", "front", "evaluations"] {
        assert_eq!(table(&format!("r/{file}.csv")), table("r"), "{file}");
    }
    let several = [
        "`cost`: `hot, wet`\n",
        "`gain`: the mean\n",
        "`swing`: `cold`\n",
    ];
    sandbox
        .run(&["pick", "r", "--count", "3"])
        .exits(0, &several);
    sandbox
        .run(&["pick", "r", "--where", "x > 10"])
        .exits(1, &["decided by"]);
}

#[test]
#[cfg(unix)]
fn a_noisy_runs_log_stands_for_its_estimates() {
    let sandbox = Sandbox::new();
    let noisy = CONFIG.replace("formula = 'x * t', unit", "unit")
        + "evaluation.noise = true\nproblem = { protocol = 'once', command = ['echo', '{seed}e-9'] }";
    sandbox.write("p.toml", noisy);
    sandbox.run(&["p.toml", "--out", "r"]).succeeds();
    let phrases = ["among its estimates", "decided by"];
    sandbox
        .run(&["pick", "r/evaluations.csv"])
        .exits(0, &phrases);
    sandbox
        .run(&["rank", "r/evaluations.csv"])
        .exits(0, &["by luck"]);
}
