//! `protocol = "files"`, with a shell script as the simulator.

mod folders;
mod inputs;
mod trials;

use std::collections::BTreeSet;

use crate::harness::Sandbox;

/// It fails if its folder is not fresh, gives no `f` for some points, and hangs at `STALL`.
const SOLVER: &str = r#"
[ ! -e out.txt ] || exit 9
. ./deck
echo "gap $((a - b))" > out.txt
echo "$NDLU_EVALUATION" >> "$NDLU_RUN.calls"
[ "$NDLU_EVALUATION" != "$STALL" ] || exec sleep 60
[ "$NDLU_EVALUATION" != "$SLOW" ] || sleep 1.5
[ $((a % 7)) = 0 ] || echo "f = $((a + b))"
echo "g = $((1000 - a + b))"
"#;

const CONFIG: &str = r#"
[problem]
protocol = "files"
command = ["sh", "solver.sh"]
templates = { deck = "deck.in" }
copy = ["solver.sh"]

[[variable]]
name = "a"
kind = "integer"
min = 0
max = 1000

[[variable]]
name = "b"
kind = "integer"
min = 0
max = 400

[[objective]]
name = "f"
pattern = 'f = (\S+)'

[[objective]]
name = "g"
pattern = 'g = (\S+)'

[[constraint]]
name = "gap"
min = 0
pattern = 'gap (\S+)'
file = "out.txt"

[algorithm]
population = 10

[stop]
evaluations = 40

[output]
plots = false
"#;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("sim.toml", CONFIG)
        .write("solver.sh", SOLVER)
        .write("deck.in", "a={{a}}\nb={{b}}\n");
    sandbox
}

/// The arguments that run `sim.toml` in `out`, with `overrides`.
fn running<'a>(out: &'a str, overrides: &[&'a str]) -> Vec<&'a str> {
    let sets = overrides.iter().flat_map(|&it| ["--set", it]);
    ["sim.toml", "--out", out].into_iter().chain(sets).collect()
}

fn names_in(sandbox: &Sandbox, folder: &str) -> BTreeSet<String> {
    let entries = std::fs::read_dir(sandbox.path(folder)).unwrap();
    let name = |entry: std::fs::DirEntry| entry.file_name().into_string().unwrap();
    entries.map(Result::unwrap).map(name).collect()
}

/// The cells of a table, in the columns with these names.
fn columns<const N: usize>(sandbox: &Sandbox, file: &str, names: [&str; N]) -> Vec<[String; N]> {
    let mut table = csv::Reader::from_path(sandbox.path(file)).unwrap();
    let header = table.headers().unwrap().clone();
    let indices = names.map(|name| header.iter().position(|it| it == name).unwrap());
    let cells = |row: csv::StringRecord| indices.map(|index| row[index].to_owned());
    table.records().map(Result::unwrap).map(cells).collect()
}

/// Asserts that `run` has the folders of its archive and of its failures, and no others.
#[track_caller]
fn assert_keeps_the_front(sandbox: &Sandbox, run: &str) {
    let mut kept = BTreeSet::new();
    for [id, a, b] in columns(sandbox, &format!("{run}/archive.csv"), ["id", "a", "b"]) {
        if !id.is_empty() {
            let deck = sandbox.read(&format!("{run}/work/{id}/deck"));
            assert_eq!(deck, format!("a={a}\nb={b}\n"));
            kept.insert(id);
        }
    }
    assert!(!kept.is_empty());
    let log = columns(sandbox, &format!("{run}/evaluations.csv"), ["id", "cause"]);
    kept.extend(
        log.iter()
            .filter(|it| !it[1].is_empty())
            .map(|it| it[0].clone()),
    );
    assert!(kept.len() < log.len());
    assert_eq!(names_in(sandbox, &format!("{run}/work")), kept);
}
