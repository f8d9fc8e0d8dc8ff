//! Runs of a program whose results vary with its seed.

mod confirm;
mod files;
mod picking;
mod resuming;
mod seeds;

use std::fs;
use std::process::Child;

use crate::harness::{Outcome, Sandbox, wait_until};

/// `f` is `10 a + b`, give or take up to `SPREAD`; `g` is exact. From the id `STALL` on it hangs, and
/// the ids in `FAIL` fail.
const PROGRAM: &str = r#"
evaluate() {
    echo "$id $seed" >> "$HOME/calls"
    [ "$id" -lt "${STALL:-2000000000}" ] || { : > "$HOME/stalled"; exec sleep 60; }
    case " $FAIL " in *" $id "*) exit 3 ;; esac
    spread=${SPREAD:-300}
    echo "$((10 * $1 + $2 + seed % (2 * spread + 1) - spread)) $((1000 - $1 + $2))"
}
id=$NDLU_EVALUATION seed=$NDLU_SEED
[ $# = 0 ] || { evaluate "$1" "$2"; exit; }
while read -r a b; do
    read -r id < "$NDLU_EVALUATION_FILE"; read -r seed < "$NDLU_SEED_FILE"; evaluate "$a" "$b"
done
"#;

const CONFIG: &str = "
problem.command = ['sh', 'p.sh']
variable = [
    { name = 'a', kind = 'integer', min = 0, max = 1000 },
    { name = 'b', kind = 'integer', min = 0, max = 300 },
]
objective = [{ name = 'f' }, { name = 'g' }]
algorithm.population = 8
stop.evaluations = 40
output = { plots = false, reference = [12000, 1400] }
";

const RESULTS: [&str; 4] = ["front.csv", "archive.csv", "population.csv", "progress.csv"];

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("p.toml", CONFIG).write("p.sh", PROGRAM);
    sandbox
}

/// Starts the command `line`. Its leading `NAME=value` words go into the environment.
fn spawn(sandbox: &Sandbox, line: &str) -> Child {
    let words = Vec::from_iter(line.split(' '));
    let (settings, arguments) =
        words.split_at(words.iter().take_while(|it| it.contains('=')).count());
    let mut command = sandbox.command(arguments);
    command.envs(settings.iter().filter_map(|it| it.split_once('=')));
    command.env("HOME", sandbox.path("")).spawn().unwrap()
}

pub(crate) fn run(sandbox: &Sandbox, line: &str) -> Outcome {
    spawn(sandbox, line).wait_with_output().unwrap().into()
}

/// Starts `line`, and returns once the evaluation `id` or a later one hangs.
fn stall_at(sandbox: &Sandbox, line: &str, id: u64) -> Child {
    let _ = fs::remove_file(sandbox.path("stalled"));
    let child = spawn(sandbox, &format!("STALL={id} {line}"));
    wait_until(|| sandbox.path("stalled").exists());
    child
}

pub(crate) fn kill_at(sandbox: &Sandbox, line: &str, id: u64) {
    let mut child = stall_at(sandbox, line, id);
    child.kill().unwrap();
    child.wait().unwrap();
}

pub(crate) fn remove_checkpoints(sandbox: &Sandbox, folder: &str) {
    for name in ["checkpoint", "checkpoint.previous"] {
        let _ = fs::remove_file(sandbox.path(&format!("{folder}/{name}")));
    }
}

fn header(sandbox: &Sandbox, file: &str) -> String {
    sandbox.read(file).lines().next().unwrap().to_owned()
}

pub(crate) fn calls(sandbox: &Sandbox) -> usize {
    sandbox.read("calls").lines().count()
}

/// The log's rows without their times, in the order of their ids.
fn logged(sandbox: &Sandbox, folder: &str) -> Vec<[String; 7]> {
    let names = ["id", "a", "b", "f", "g", "design", "seed"];
    let mut rows = sandbox.columns(&format!("{folder}/evaluations.csv"), names);
    rows.sort_by_key(|row| row[0].parse::<u64>().unwrap());
    rows
}

#[track_caller]
pub(crate) fn assert_same_run(sandbox: &Sandbox, folder: &str, other: &str) {
    for name in RESULTS {
        let [own, others] = [folder, other].map(|it| sandbox.read(&format!("{it}/{name}")));
        assert_eq!(own, others, "{folder}/{name}");
    }
    assert_eq!(logged(sandbox, folder), logged(sandbox, other));
}

/// Runs `p.toml` with `sets` unbroken, killed at each of `ids`, and rebuilt from its log. All must be the
/// same run, and the status of the killed one must have `phrases`.
#[track_caller]
pub(crate) fn assert_survives_kills(
    sandbox: &Sandbox,
    environment: &str,
    sets: &str,
    ids: &[u64],
    phrases: &[&str],
) {
    let start = format!("{environment} p.toml --set {sets}");
    let resume = &format!("{environment} resume broken");
    run(sandbox, &format!("{start} --out whole")).succeeds();
    kill_at(sandbox, &format!("{start} --out broken"), ids[0]);
    ids[1..].iter().for_each(|&id| kill_at(sandbox, resume, id));
    run(sandbox, "status broken")
        .prints(&["killed"])
        .prints(phrases);
    let resume_exactly = |said: &[&str]| {
        let outcome = run(sandbox, resume).exits(0, said);
        assert!(!outcome.stderr.contains("may differ"), "{}", outcome.stderr);
        assert_same_run(sandbox, "broken", "whole");
    };
    resume_exactly(&[]);

    remove_checkpoints(sandbox, "broken");
    let before = calls(sandbox);
    resume_exactly(&["rebuilding the run from its log"]);
    assert_eq!(calls(sandbox), before);
}
