//! `--force` keeps the earlier run or sweep until the new one has a result.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use rustix::process::{Pid, Signal, kill_process};

use crate::harness::{Outcome, Sandbox, wait_until};

const CONFIG: &str = r"
problem = { protocol = 'files', command = ['echo', 'f = {{x}}'], keep = 'all' }
variable = [{ name = 'x', min = 0, max = 1 }]
objective = [{ name = 'f', pattern = 'f = (\S+)' }]
algorithm.search = 'nsga2'
stop.evaluations = 4
output.plots = false
";
const FORCE: [&str; 4] = ["p.toml", "--out", "out", "--force"];
const HANG: &str = r#"problem.command=['sh', '-c', ': {{x}} > "$HOME/started"; exec sleep 60']"#;

/// A sandbox whose `out` holds what `config` gives, and a file of the user's in `folder`.
fn finished(config: &str, folder: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("p.toml", config).run(&FORCE).succeeds();
    sandbox.write(&format!("out/{folder}/notes.txt"), "mine");
    sandbox
}

fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut found = BTreeMap::new();
    for path in fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()) {
        match path.is_dir() {
            true => found.extend(contents(&path)),
            false => _ = found.insert(path.clone(), fs::read(path).unwrap()),
        }
    }
    found
}

fn force(sandbox: &Sandbox, change: &str) -> Outcome {
    sandbox.run(&[&FORCE[..], &["--set", change]].concat())
}

/// Forces a run whose command is `hang`, and ends it by `signal`.
fn force_and_end(sandbox: &Sandbox, hang: &str, signal: Signal) -> Outcome {
    let _ = fs::remove_file(sandbox.path("started"));
    let mut command = sandbox.command(&[&FORCE[..], &["--set", hang]].concat());
    let child = command.env("HOME", sandbox.path("")).spawn().unwrap();
    wait_until(|| sandbox.path("started").exists());
    kill_process(Pid::from_child(&child), signal).unwrap();
    child.wait_with_output().unwrap().into()
}

#[test]
fn a_new_run_or_sweep_without_a_result_leaves_the_earlier_one_as_it_was() {
    for (config, folder) in [
        (CONFIG.to_owned(), "work"),
        (format!("{CONFIG}sweep.seeds = 2"), "runs"),
    ] {
        let sandbox = finished(&config, folder);
        let before = contents(&sandbox.path("out"));
        let assert_is_kept = |outcome: Outcome, status, cause| {
            let outcome = outcome.exits(status, &[cause, "holds the earlier one again"]);
            assert!(
                !outcome.stderr.contains("\nonce that is put right"),
                "{}",
                outcome.stderr
            );
            assert!(contents(&sandbox.path("out")) == before, "{cause}");
        };
        assert_is_kept(
            force(&sandbox, "problem.command=['./absent', '{{x}}']"),
            1,
            "cannot start",
        );
        assert_is_kept(
            force(&sandbox, "problem.command=['false', '{{x}}']"),
            1,
            "all 4 evaluations failed",
        );
        assert_is_kept(
            force_and_end(&sandbox, HANG, Signal::TERM),
            143,
            "interrupted",
        );

        force(&sandbox, "stop.evaluations=2").succeeds();
        let after = contents(&sandbox.path("out"));
        let is_left = |path: &PathBuf| {
            ["ndlu-", "work/3"]
                .iter()
                .any(|it| path.to_str().unwrap().contains(it))
        };
        assert!(!after.keys().any(is_left), "{:?}", after.keys());
        assert_eq!(sandbox.read(&format!("out/{folder}/notes.txt")), "mine");
    }
}

#[test]
fn after_kills_the_earlier_run_is_whole_and_comes_back_with_the_next_failure() {
    let sandbox = finished(CONFIG, "work");
    let (before, picked) = (
        contents(&sandbox.path("out")),
        sandbox.run(&["pick", "out"]),
    );
    for _ in 0..2 {
        force_and_end(&sandbox, HANG, Signal::KILL);
        (sandbox.run(&["pick", "out/ndlu-replaced"]).succeeds()).prints(&[&picked.stdout]);
    }
    (sandbox.run(&[
        "resume",
        "out",
        "--set",
        "problem.command=['./absent', '{{x}}']",
    ]))
    .exits(1, &["holds the earlier one again"]);
    assert!(contents(&sandbox.path("out")) == before);
}

#[test]
fn neither_starting_rows_nor_a_retracted_reply_count_as_a_result() {
    let sandbox = finished(CONFIG, "work");
    let before = contents(&sandbox.path("out"));
    let warm = CONFIG.replace("'echo'", "'false'") + "algorithm.initial = 'start.csv'";
    let stray =
        "problem.command = ['sh', '-c', 'while read x; do echo 42; sleep 0.3; echo $x; done']
        variable = [{ name = 'x', min = 0, max = 1 }]
        objective = [{ name = 'f' }]";
    for config in [&warm, stray] {
        sandbox
            .write("p.toml", config)
            .write("start.csv", "x,f\n0.5,0.5\n");
        sandbox
            .run(&FORCE)
            .exits(1, &["holds the earlier one again"]);
        assert!(contents(&sandbox.path("out")) == before);
    }
}

#[test]
fn a_killed_sweep_with_a_result_is_the_one_that_a_later_force_keeps() {
    let sandbox = finished(&format!("{CONFIG}sweep.seeds = 1"), "runs");
    let late = HANG.replace(
        "': {{x}}",
        "'echo f = 7; [ $NDLU_EVALUATION = 1 ] || exit 0; : {{x}}",
    );
    force_and_end(&sandbox, &late, Signal::KILL);
    force(&sandbox, "problem.command=['./absent', '{{x}}']")
        .exits(1, &["holds the earlier one again"]);
    assert_eq!(
        sandbox.columns("out/runs/1-p/seed-1/evaluations.csv", ["f"]),
        [["7"]]
    );
}
