//! Runs that judge each design in several scenarios.

mod configs;
mod evaluators;
mod runs;
mod starts;

use crate::harness::Sandbox;
use crate::noise::run;

/// `f` is `10 a + b + load`, give or take up to `SPREAD`, and `g` is `1000 - a + b - load`. From the id
/// `STALL` on it hangs, and the ids in `FAIL` fail.
const PROGRAM: &str = r#"
evaluate() {
    echo "$id $*" >> "$HOME/calls"
    [ "$id" -lt "${STALL:-2000000000}" ] || { : > "$HOME/stalled"; exec sleep 60; }
    case " $FAIL " in *" $id "*) exit 3 ;; esac
    spread=${SPREAD:-0}
    echo "$((10 * $1 + $2 + $3 + seed % (2 * spread + 1) - spread)) $((1000 - $1 + $2 - $3))"
}
id=$NDLU_EVALUATION seed=$NDLU_SEED
[ $# = 0 ] || { evaluate "$@"; exit; }
while read -r request; do
    read -r id < "$NDLU_EVALUATION_FILE"; read -r seed < "$NDLU_SEED_FILE"
    set -- $request; evaluate "$1" "$2" "$4"
done
"#;

const CONFIG: &str = "
problem.command = ['sh', 'p.sh']
variable = [
    { name = 'a', kind = 'integer', min = 0, max = 1000 },
    { name = 'b', kind = 'integer', min = 0, max = 300 },
]
objective = [{ name = 'f' }, { name = 'g', over = 'mean' }]
scenario = [
    { name = 'calm', ground = 'rock' },
    { name = 'storm, \"wet\"', load = 40, ground = 'mud', importance = 2 },
    { name = '-20', ground = 'rock', load = -20 },
]
let.load = 0
algorithm.population = 8
stop.evaluations = 60
output = { plots = false, reference = [12000, 1400] }
";

/// The same problem under `protocol = "files"`.
const FILES: [&str; 5] = [
    "problem.protocol=files",
    "problem.copy=['p.sh']",
    "problem.command=['sh','p.sh','{{a}}','{{b}}','{{load}}','{{ground}}']",
    r"objective.f.pattern='^(\S+)'",
    r"objective.g.pattern='(\S+)$'",
];

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("p.toml", CONFIG).write("p.sh", PROGRAM);
    sandbox
}

/// Asserts that each design in the archive has the worst `f` and the weighted mean of `g`.
#[track_caller]
fn assert_archive_is_combined(sandbox: &Sandbox, folder: &str) {
    let rows = sandbox.columns(&format!("{folder}/archive.csv"), ["a", "b", "f", "g"]);
    assert!(!rows.is_empty());
    for row in rows {
        let [a, b, f, g] = row.map(|it| it.parse::<f64>().unwrap());
        assert_eq!([f, g], [10.0 * a + b + 40.0, 1000.0 - a + b - 15.0]);
    }
}
