//! A small problem whose program counts its calls, for the tests of long runs.

use std::process::Child;

use crate::harness::{Sandbox, wait_until};

/// It notes each request in `calls`, fails on some points, and hangs after `STALL` requests.
const PROGRAM: &str = r#"
count=0
while read -r a b c; do
    echo "$a $b $c" >> calls
    count=$((count + 1))
    if [ "$count" -gt "${STALL:-1000000}" ]; then exec sleep 60; fi
    if [ -n "$DELAY" ] && [ $((($$ + a) % 9)) = 0 ]; then sleep "$DELAY"; fi
    if [ $((a % 17)) = 0 ]; then echo "nan 0 0"; else
        echo "$((a + b * b + c)) $(((1000 - a) * (1000 - a) / 1000 + b)) $((a - b))"
    fi
done
"#;

const CONFIG: &str = r#"
problem.command = ["sh", "model.sh"]
variable = [
    { name = "a", kind = "integer", min = 0, max = 1000 },
    { name = "b", kind = "integer", min = 0, max = 1000 },
    { name = "c", kind = "boolean" },
]
objective = [{ name = "f" }, { name = "g" }]
constraint = [{ name = "gap", min = 0 }]
algorithm.search = "nsga2"
algorithm.population = 20
stop.evaluations = 300
output = { plots = false, reference = [2000, 2000] }
"#;

/// The files that do not depend on how often a run was stopped.
pub(crate) const RESULTS: [&str; 3] = ["population.csv", "front.csv", "progress.csv"];

/// A sandbox with `model.toml` and its program.
pub(crate) fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("model.toml", CONFIG)
        .write("model.sh", PROGRAM)
        .write("calls", "");
    sandbox
}

pub(crate) fn calls(sandbox: &Sandbox) -> usize {
    sandbox.read("calls").lines().count()
}

/// Starts the command with a program that hangs after `stall` requests to each worker, and
/// returns once `more` requests have been made.
pub(crate) fn start(sandbox: &Sandbox, arguments: &[&str], stall: usize, more: usize) -> Child {
    let target = calls(sandbox) + more;
    let mut child = sandbox
        .command(arguments)
        .env("STALL", stall.to_string())
        .spawn()
        .unwrap();
    wait_until(|| calls(sandbox) >= target || child.try_wait().unwrap().is_some());
    child
}

/// Kills the command while it waits for the reply after `replies`.
pub(crate) fn kill_after(sandbox: &Sandbox, arguments: &[&str], replies: usize) {
    let mut child = start(sandbox, arguments, replies, replies + 1);
    child.kill().unwrap();
    child.wait().unwrap();
}

#[track_caller]
pub(crate) fn assert_same_results(sandbox: &Sandbox, folder: &str, other: &str) {
    let has_archive = |it: &str| sandbox.path(&format!("{it}/archive.csv")).exists();
    let archive = (has_archive(folder) || has_archive(other)).then_some("archive.csv");
    for name in RESULTS.into_iter().chain(archive) {
        let [ours, theirs] = [folder, other].map(|it| sandbox.read(&format!("{it}/{name}")));
        assert!(
            ours == theirs,
            "{name} differs between {folder} and {other}"
        );
    }
}

/// Copies the files of a folder into the sandbox.
pub(crate) fn copy_folder(sandbox: &Sandbox, from: &str, to: &str) {
    for entry in std::fs::read_dir(sandbox.path(from)).unwrap() {
        let entry = entry.unwrap();
        let name = format!("{to}/{}", entry.file_name().display());
        sandbox.write(&name, std::fs::read(entry.path()).unwrap());
    }
}
