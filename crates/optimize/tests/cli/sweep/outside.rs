//! Other tools' fronts. Most cases give the sweep its own fronts back, which must score the same.

use std::fs;

use super::{OWN, column, records, swept};
use crate::harness::Sandbox;

const LIMITED: &str = "constraint = [{ name = 'wear', formula = 'x', max = 1.9 }]
output.plots = false\nsweep.seeds = 2\n";

type Front = Vec<[f64; 2]>;

/// A sandbox with a finished sweep, and the cost and gain on each run's front.
fn own_fronts() -> (Sandbox, Vec<Front>) {
    let sandbox = swept(&format!("{OWN}{LIMITED}"));
    let front = |folder: String| {
        let rows = records(&sandbox, &format!("out/{folder}/front.csv"));
        Vec::from_iter((rows.iter()).map(|row| ["cost", "gain"].map(|it| row[it].parse().unwrap())))
    };
    let folders = column(&sandbox, "out/runs.csv", "folder");
    let fronts = folders.into_iter().map(front).collect();
    (sandbox, fronts)
}

fn lines(front: &Front, line: impl Fn(f64, f64) -> String) -> String {
    String::from_iter(front.iter().map(|&[cost, gain]| line(cost, gain) + "\n"))
}

fn tool(keys: &str) -> String {
    format!("sweep.outside=[{{ name = 'T', {keys} }}]")
}

#[test]
fn every_tools_layout_scores_as_the_same_front_of_our_own() {
    let (sandbox, fronts) = own_fronts();
    let moea = "# NumberOfVariables=1\n# NumberOfObjectives=2\n# NumberOfConstraints=1\n\
                # Objective.2.Definition=Maximize\n# Constraint.1.Definition=GreaterThanOrEqual(1.0,1.0E-10)\n";
    let (mut all_runs, mut by_seed) = (moea.to_owned(), "seed,gain,cost,wear\n".to_owned());
    for (seed, front) in (1..).zip(&fronts) {
        // Each has a row that would win everything if it were feasible, or a dominated one.
        let negated = lines(front, |cost, gain| format!("{cost:e} {:e}", -gain));
        let pymoo = lines(front, |cost, gain| format!("{cost},{},0", -gain));
        let jmetal = lines(front, |cost, gain| format!("{cost}\t{gain}\t\r"));
        let set = lines(front, |cost, gain| format!("0.5 {cost} {gain} 3.0")) + "0.5 -9 99 0.0\n";
        let history = format!("{moea}//NFE=100\n0.5 -9 99 3.0\n#\n//NFE=200\n{set}#\n");
        sandbox.write(&format!("numpy-{seed}.txt"), negated + "99 99\n");
        sandbox.write(
            &format!("pymoo-S-0{seed}.csv"),
            format!("F1,F2,CV\n-9,-99,0.1\n{pymoo}"),
        );
        sandbox.write(&format!("FUN{}.tsv", seed + 10), jmetal.repeat(2));
        let pandas = lines(front, |cost, gain| format!("{cost:?},{gain:?}"));
        let indexed = String::from_iter(
            (0..)
                .zip(pandas.lines())
                .map(|(row, it)| format!("{row},{it}\n")),
        );
        sandbox.write(&format!("frame-{seed}.csv"), format!("0,1\n{pandas}"));
        sandbox.write(&format!("indexed-{seed}.csv"), format!(",0,1\n{indexed}"));
        sandbox.write(&format!("moea-{seed}.runtime"), history);
        all_runs += &format!("{set}#\n");
        by_seed += &lines(front, |cost, gain| format!("{seed},{gain},{cost},1.9"));
        by_seed += &format!("{seed},99,-9,2\n");
    }
    sandbox.write("s.set", all_runs).write("all.csv", by_seed);
    for fronts in [
        "numpy-{seed}.txt",
        "pymoo-{problem}-{seed}.csv",
        "frame-{seed}.csv",
        "indexed-{seed}.csv",
        "FUN{seed}.tsv",
        "moea-{seed}.runtime",
        "{problem}.set",
        "all.csv",
    ] {
        let outside = tool(&format!("fronts = '{fronts}'"));
        sandbox
            .run(&["resume", "out", "--set", &outside])
            .succeeds();
        for name in ["hypervolume", "front_size"] {
            let values = column(&sandbox, "out/runs.csv", name);
            assert_eq!(values[..2], values[2..], "{name} of {fronts}");
        }
    }
    assert_eq!(
        column(&sandbox, "out/summary.csv", "setting_label"),
        ["ndlu", "T"]
    );
    assert_eq!(column(&sandbox, "out/comparisons.csv", "a12"), ["0.5"]);
}

#[test]
fn a_missing_or_empty_file_is_named_and_a_copy_outlives_the_files() {
    let (sandbox, fronts) = own_fronts();
    sandbox.write(
        "1.txt",
        lines(&fronts[0], |cost, gain| format!("{cost} {gain}")),
    );
    let resume = ["resume", "out", "--set", &tool("fronts = '{seed}.txt'")];
    sandbox
        .run(&resume)
        .exits(0, &["T lacks runs", "1 of 2 on s"]);
    assert_eq!(
        column(&sandbox, "out/runs.csv", "status")[2..],
        ["ok", "missing"]
    );
    let report = || sandbox.run(&["report", "out"]).succeeds();
    sandbox.write("2.txt", "");
    report().prints(&["2.txt: it has no points", "1 of 2 feasible", "50%"]);
    let table = sandbox.read("out/table.csv");
    for name in ["1.txt", "2.txt"] {
        fs::remove_file(sandbox.path(name)).unwrap();
    }
    report().prints(&["the copy in outside.json was used"]);
    assert_eq!(sandbox.read("out/table.csv"), table);
}

#[test]
fn a_far_larger_front_is_pointed_out_and_can_be_thinned() {
    let sandbox = swept(&format!("algorithm.population = 10\n{OWN}{LIMITED}"));
    let front = Vec::from_iter(
        (0..300)
            .map(|it| f64::from(it) / 200.0)
            .map(|x| [x * x, 10.0 * x]),
    );
    sandbox.write(
        "a.txt",
        lines(&front, |cost, gain| format!("{cost} {gain}")),
    );
    let resume = |keys| {
        sandbox
            .run(&["resume", "out", "--set", &tool(keys)])
            .succeeds()
    };
    resume("fronts = 'a.txt'").prints(&["300 points against 10 on s"]);
    assert!(
        sandbox
            .read("out/paper.tex")
            .contains("Larger fronts score better")
    );
    assert!(
        !resume("fronts = 'a.txt', points = 10")
            .stdout
            .contains("Larger")
    );
    assert_eq!(column(&sandbox, "out/runs.csv", "front_size")[2], "10");
}

#[test]
fn a_front_beyond_the_true_one_is_pointed_out() {
    let sandbox = swept("problem.name = 'tnk'\nstop.evaluations = 100\nsweep.seeds = 1");
    sandbox.write("a.txt", "0.1 0.1\n");
    let resume = sandbox.run(&["resume", "out", "--set", &tool("fronts = 'a.txt'")]);
    (resume.succeeds()).prints(&[
        "taken to be feasible",
        "In 1 run on tnk, T beats the true front",
    ]);
}

#[test]
fn what_cannot_be_read_for_certain_is_refused_before_any_run() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", format!("{OWN}{LIMITED}"));
    sandbox
        .write("one.txt", "1 5\n")
        .write("wide.txt", "1 5 0\n2 6 0\n");
    sandbox.write("constr.csv", "Obj1,Obj2,Constr1\n1,5,-2\n");
    sandbox.write("order.csv", "gain,price\n5,1\n");
    sandbox.write("t1.txt", "1 5\n").write("t01.txt", "1 5\n");
    for (set, phrase) in [
        (
            tool("fronts = 'no/{seed}.txt'"),
            "no file with a front matches",
        ),
        (tool("fronts = '{run}.txt'"), "the only placeholders are"),
        (tool("fronts = 'one.txt'"), "add `negated = true` if"),
        (tool("fronts = 'wide.txt'"), "wide.txt: it has 3 objectives"),
        (
            tool("fronts = 'constr.csv'"),
            "which values of `Constr1` are feasible",
        ),
        (
            tool("fronts = 't{seed}.txt'"),
            "both stand for the same run",
        ),
        (tool("fronts = 'order.csv'"), "in another order"),
        (tool("front = 'one.txt'"), "did you mean `fronts`"),
        (
            "sweep.baseline=Ours".into(),
            "one of the settings: `as configured`",
        ),
        ("sweep.average=mode".into(), r#"one of "median", "mean""#),
    ] {
        (sandbox.run(&["s.toml", "--out", "out", "--set", &set])).exits(2, &[phrase]);
        assert!(!sandbox.path("out").exists());
    }
    let certain = tool("fronts = 'one.txt', negated = false");
    sandbox
        .run(&["check", "s.toml", "--set", &certain])
        .succeeds();
}
