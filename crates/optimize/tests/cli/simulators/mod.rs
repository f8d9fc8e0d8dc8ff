//! `protocol = "files"`, with a shell script as the simulator.

mod asking;
mod folders;
mod formulas;
mod inputs;
mod machine;
mod outputs;
mod slurm;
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
search = "nsga2"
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

/// Asserts that `run` has the folders of its archive and of its failures, and no others.
#[track_caller]
fn assert_keeps_the_front(sandbox: &Sandbox, run: &str) {
    let mut kept = BTreeSet::new();
    for [id, a, b] in sandbox.columns(&format!("{run}/archive.csv"), ["id", "a", "b"]) {
        if !id.is_empty() {
            let deck = sandbox.read(&format!("{run}/work/{id}/deck"));
            assert_eq!(deck, format!("a={a}\nb={b}\n"));
            kept.insert(id);
        }
    }
    assert!(!kept.is_empty());
    let log = sandbox.columns(&format!("{run}/evaluations.csv"), ["id", "cause"]);
    kept.extend(
        log.iter()
            .filter(|it| !it[1].is_empty())
            .map(|it| it[0].clone()),
    );
    assert!(kept.len() < log.len());
    assert_eq!(names_in(sandbox, &format!("{run}/work")), kept);
}

#[test]
fn a_record_that_no_pattern_finds_fails_nothing() {
    let sandbox = sandbox();
    let sets = [
        "objective.f={ name = 'f', formula = 'a + b' }",
        r"record=[{ name = 'printed', pattern = 'f = (\S+)' }, { name = 'lost', pattern = '(.)', file = 'none' }]",
        "variable.b={ name = 'b', kind = 'ordered', values = [0, 100, 220] }",
    ];
    sandbox.run(&running("run", &sets)).succeeds();
    let names = ["status", "a", "f", "printed", "lost"];
    let rows = sandbox.columns("run/evaluations.csv", names);
    assert!(rows.iter().any(|it| it[3].is_empty()));
    for [status, a, f, printed, lost] in rows {
        let is_printed = a.parse::<u32>().unwrap() % 7 > 0;
        assert_eq!(printed, if is_printed { &f } else { "" });
        assert_eq!([status, lost], ["ok", ""]);
    }
    sandbox
        .run(&running("both", &["objective.f.formula=a"]))
        .exits(2, &["pattern has no effect beside `formula`"]);
}
