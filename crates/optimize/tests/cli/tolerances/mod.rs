//! Runs whose designs must work as they are made.

mod configs;
mod confirm;
mod runs;
mod tables;

use std::collections::BTreeMap;

use crate::harness::{Outcome, Sandbox};
use crate::noise::run;

/// `f` is `a + b`, give or take up to `SPREAD`; `g` is `a / b`; and `room` is `a - 2 - load`. From the id
/// `STALL` on it hangs, and the ids in `FAIL` fail.
const PROGRAM: &str = r#"
evaluate() {
    echo "$id $*" >> "$HOME/calls"
    [ "$id" -lt "${STALL:-2000000000}" ] || { : > "$HOME/stalled"; exec sleep 60; }
    case " $FAIL " in *" $id "*) exit 3 ;; esac
    awk "BEGIN { a = $1; b = $2; noise = ${SPREAD:-0} * ($seed % 201 / 100 - 1)
        printf \"%.17g %.17g %.17g\n\", a + b + noise, a / b, a - 2 - ${3:-0} }"
}
id=$NDLU_EVALUATION seed=$NDLU_SEED
[ $# = 0 ] || { evaluate "$@"; exit; }
while read -r request; do
    read -r id < "$NDLU_EVALUATION_FILE"; read -r seed < "$NDLU_SEED_FILE"
    case $request in
        '{'*) evaluate $(echo "$request" | tr -d '{}"ab:' | tr , ' ') | awk '{ print "{\"f\":" $1 ",\"g\":" $2 ",\"room\":" $3 "}" }' ;;
        *) evaluate $request ;;
    esac
done
"#;

/// A design has the reliability `a - 1.5`, from 0 to 1.
const CONFIG: &str = "
problem.command = ['sh', 'p.sh']
variable = [
    { name = 'a', min = 1, max = 9, step = 0.02, tolerance = 0.5, unit = 'mm' },
    { name = 'b', kind = 'ordered', values = [1, 2, 4, 8], tolerance = '10%' },
]
objective = [{ name = 'f' }, { name = 'g' }]
constraint = [{ name = 'room', min = 0 }]
algorithm.population = 8
stop.evaluations = 80
output = { plots = false, reference = [20, 10] }
";

/// The same problem under `protocol = "files"`.
const FILES: &str = r"problem.protocol=files --set problem.copy=['p.sh'] --set problem.command=['sh','p.sh','{{a}}','{{b}}'] --set objective.f.pattern='^(\S+)' --set objective.g.pattern='^\S+\s(\S+)' --set constraint.room.pattern='(\S+)$'";

const SCENARIOS: &str = "scenario=[{name='light',load=-1},{name='heavy',load=0}]";

/// `p.toml` has the tolerances, and `exact.toml` has none.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    let exact = CONFIG
        .replace(", tolerance = 0.5", "")
        .replace(", tolerance = '10%'", "");
    sandbox
        .write("p.toml", CONFIG)
        .write("exact.toml", exact)
        .write("p.sh", PROGRAM);
    sandbox
}

fn number(cell: &str) -> f64 {
    cell.parse().unwrap()
}

fn rows(outcome: &Outcome) -> Vec<BTreeMap<String, String>> {
    let mut table = csv::Reader::from_reader(outcome.stdout.as_bytes());
    table.deserialize().map(Result::unwrap).collect()
}

/// The ids of the log's rows whose `part` is `cell`.
fn ids(sandbox: &Sandbox, folder: &str, cell: &str) -> Vec<String> {
    let rows = sandbox.columns(&format!("{folder}/evaluations.csv"), ["id", "part"]);
    rows.into_iter()
        .filter(|it| it[1] == cell)
        .map(|[id, _]| id)
        .collect()
}

fn is_as_drawn(a: &str, b: &str) -> bool {
    a.len() <= 4 && ["1", "2", "4", "8"].contains(&b)
}

#[track_caller]
fn assert_archive_is_reliable(sandbox: &Sandbox, folder: &str) {
    let rows = sandbox.columns(&format!("{folder}/archive.csv"), ["a", "b", "reliability"]);
    assert!(!rows.is_empty());
    for [a, b, reliability] in rows {
        assert!(is_as_drawn(&a, &b), "{a} {b}");
        assert!(
            number(&a) - 1.5 >= 0.92 && number(&reliability) >= 0.95,
            "{a} {reliability}"
        );
    }
}
