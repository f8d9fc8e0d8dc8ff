//! Runs that are watched, stopped, signalled or retried, with a program that waits when told to.

mod retries;
mod signals;
mod stopping;
mod suspension;
mod watching;

use std::collections::BTreeSet;
use std::fs;
use std::process::{Child, Command};

use serde_json::Value;

use crate::harness::{Outcome, Sandbox, wait_until};

const PROTOCOLS: [&str; 4] = ["lines", "json", "once", "files"];

/// Evaluations from the id `HOLD` on wait while the file `hold` exists, and those in `OUTAGE` fail.
/// Each one that starts is noted in `started`, and one that waits puts its process in `waiting/`.
const PROGRAM: &str = r#"
trap "${TRAP:--}" TERM
evaluate() {
    echo "$id" >> "$HOME/started"
    if [ "$id" -ge "${HOLD:-1000000}" ]; then
        : > "$HOME/waiting/$$"
        while [ -e "$HOME/hold" ]; do sleep 0.05; done
    fi
    if [ "$id" -ge "${OUTAGE%-*}" ] && [ "$id" -lt "${OUTAGE#*-}" ]; then exit 3; fi
    f=$(($1 + $2)) g=$((1000 - $1 + $2))
}
id=$NDLU_EVALUATION
case $1 in
once) evaluate "$2" "$3"; echo "$f $g" ;;
files) [ ! -e used ] || exit 9; : > used; evaluate "$2" "$3"; echo "f=$f g=$g" ;;
lines) while read -r a b; do
    read -r id < "$NDLU_EVALUATION_FILE"; evaluate "$a" "$b"; echo "$f $g"
done ;;
json) while IFS=':,}' read -r _ a _ b _; do
    read -r id < "$NDLU_EVALUATION_FILE"; evaluate "$a" "$b"; echo "{\"f\":$f,\"g\":$g}"
done ;;
esac
"#;

/// A sandbox with `p.toml`: 40 evaluations, by `workers` programs. `more` is added to the config.
fn sandbox(protocol: &str, workers: usize, more: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let (values, [f, g]) = match protocol {
        "once" => (", '{a}', '{b}'", ["", ""]),
        "files" => (
            ", '{{a}}', '{{b}}'",
            [r", pattern = 'f=(\d+)'", r", pattern = 'g=(\d+)'"],
        ),
        _ => ("", ["", ""]),
    };
    let program = sandbox.path("p.sh");
    let search = match more.contains("algorithm.search") {
        true => "",
        false => "algorithm.search = 'nsga2'",
    };
    let config = format!(
        "problem = {{ protocol = '{protocol}', command = ['sh', {program:?}, '{protocol}'{values}] }}
        variable = [
            {{ name = 'a', kind = 'integer', min = 0, max = 1000 }},
            {{ name = 'b', kind = 'integer', min = 0, max = 300 }},
        ]
        objective = [{{ name = 'f'{f} }}, {{ name = 'g'{g} }}]
        algorithm.population = 8
        stop.evaluations = 40
        evaluation.workers = {workers}
        output.plots = false
        {search}
        {more}"
    );
    sandbox.write("p.toml", config).write("p.sh", PROGRAM);
    sandbox
}

/// The command, with the environment that the program needs.
fn command(sandbox: &Sandbox, arguments: &str) -> Command {
    let mut command = sandbox.command(&Vec::from_iter(arguments.split(' ')));
    command.env("HOME", sandbox.path("")).env("OUTAGE", "0-0");
    command
}

fn run(sandbox: &Sandbox, arguments: &str) -> Outcome {
    command(sandbox, arguments).output().unwrap().into()
}

/// Starts `command`, and returns once `programs` are waiting in evaluations from the id `first` on.
fn hold(sandbox: &Sandbox, mut command: Command, first: usize, programs: usize) -> Child {
    let _ = fs::remove_dir_all(sandbox.path("waiting"));
    fs::create_dir(sandbox.path("waiting")).unwrap();
    sandbox.write("hold", "");
    let mut child = command.env("HOLD", first.to_string()).spawn().unwrap();
    wait_until(|| waiting(sandbox).len() == programs || child.try_wait().unwrap().is_some());
    if child.try_wait().unwrap().is_some() {
        panic!("it ended early: {:?}", end(child));
    }
    child
}

fn waiting(sandbox: &Sandbox) -> Vec<i32> {
    let entries = fs::read_dir(sandbox.path("waiting")).unwrap();
    let process = |it: fs::DirEntry| it.file_name().to_str().unwrap().parse().unwrap();
    entries.map(Result::unwrap).map(process).collect()
}

fn release(sandbox: &Sandbox) {
    fs::remove_file(sandbox.path("hold")).unwrap();
}

fn end(child: Child) -> Outcome {
    child.wait_with_output().unwrap().into()
}

fn kill(mut child: Child) {
    child.kill().unwrap();
    child.wait().unwrap();
}

fn status(sandbox: &Sandbox, folder: &str) -> Value {
    let outcome = sandbox.run(&["status", folder, "--json"]).succeeds();
    serde_json::from_str(&outcome.stdout).unwrap()
}

/// The ids of the log's rows that have `status`, in the log's order.
fn logged(sandbox: &Sandbox, folder: &str, status: &str) -> Vec<usize> {
    let log = sandbox.read(&format!("{folder}/evaluations.csv"));
    let id = |line: &str| line.split_once(&format!(",{status},"))?.0.parse().ok();
    log.lines().filter_map(id).collect()
}

fn set(ids: impl IntoIterator<Item = usize>) -> BTreeSet<usize> {
    ids.into_iter().collect()
}
