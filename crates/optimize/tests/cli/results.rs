//! Records, limits on objectives, and formulas beside a program or a caller's evaluator.

use emo::Failure;
use optimize::Runner;

use crate::harness::Sandbox;
use crate::model::assert_same_results;

/// The program gives `a`, and for an even `x1` the record `odd` is missing.
const CONFIG: &str = r#"
problem.command = ["sh", "model.sh"]
variable = [{ name = "x", kind = "integer", count = 2, min = 0, max = 100 }]
objective = [{ name = "b", formula = "x2 + a - x1" }, { name = "a" }]
constraint = [{ name = "fits", formula = "x1 + x2", min = 100 }]
record = [{ name = "twice", formula = "2 * odd" }, { name = "odd" }]
algorithm.search = "nsga2"
algorithm.population = 10
stop.evaluations = 80
output.plots = false
"#;

const MODEL: &str = r#"
while read -r x y; do
    echo "$x $y" >> requests
    if [ $((x % 2)) = 1 ]; then echo "$x $x"; else echo "$x"; fi
done
"#;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("config.toml", CONFIG)
        .write("model.sh", MODEL);
    sandbox
}

fn running<'a>(out: &'a str, overrides: &[&'a str]) -> Vec<&'a str> {
    let sets = overrides.iter().flat_map(|&it| ["--set", it]);
    ["config.toml", "--out", out]
        .into_iter()
        .chain(sets)
        .collect()
}

#[test]
fn formulas_complete_a_reply_and_keep_points_from_the_program() {
    for search in ["algorithm.search=nsga2", "algorithm.search=auto"] {
        let sandbox = sandbox();
        sandbox.run(&running("whole", &[search])).succeeds();
        assert_eq!(sandbox.read("requests").lines().count(), 80);
        assert!(
            (sandbox.read("whole/front.csv")).starts_with("x1,x2,b,a,fits,twice,odd,violation\n")
        );
        for file in ["whole/evaluations.csv", "whole/archive.csv"] {
            for row in sandbox.columns(file, ["x1", "x2", "b", "a", "fits", "twice", "odd"]) {
                let [x, y, results @ ..] = row.map(|cell| cell.parse::<u32>().ok());
                let (sum, odd) = (x.unwrap() + y.unwrap(), x.filter(|it| it % 2 == 1));
                assert!(sum >= 100);
                assert_eq!(results, [y, x, Some(sum), odd.map(|it| 2 * it), odd]);
            }
        }
        (sandbox.run(&running("part", &[search, "stop.evaluations=30"]))).succeeds();
        (sandbox.run(&["resume", "part", "--set", "stop.evaluations=80"])).succeeds();
        assert_same_results(&sandbox, "part", "whole");
    }
}

#[test]
fn a_callers_evaluator_writes_only_the_results_without_a_formula() {
    let sandbox = sandbox();
    sandbox.run(&running("program", &[])).succeeds();
    let runner = Runner::new().evaluator(|x: &[f64], given: &mut [f64]| -> Result<(), Failure> {
        given.copy_from_slice(&[x[0], if x[0] % 2.0 == 1.0 { x[0] } else { f64::NAN }]);
        Ok(())
    });
    let text = CONFIG.replace(
        r#"problem.command = ["sh", "model.sh"]"#,
        "evaluation.cache = true",
    );
    let config = runner.parse(&text, ".", &[]).unwrap();
    runner.run(&config, sandbox.path("caller")).unwrap();
    assert_eq!(
        sandbox.read("caller/archive.csv"),
        sandbox.read("program/archive.csv")
    );
}

#[test]
fn a_constraint_that_no_point_meets_ends_the_run_by_name() {
    let (sandbox, set) = (sandbox(), "constraint.fits.min=201");
    let message = ["no point was found that meets the constraint `fits`"];
    sandbox
        .run(&["check", "config.toml", "--set", set])
        .exits(1, &message);
    let run = running("run", &[set, "output.plots=true"]);
    sandbox.run(&run).exits(1, &message);
    assert_eq!(
        sandbox.json("run/summary.json")["stop_reason"],
        "infeasible"
    );
    assert!(!sandbox.path("requests").exists());
}

#[test]
fn a_row_that_breaks_such_a_constraint_is_not_sent_and_is_reported() {
    let sandbox = sandbox();
    sandbox.write("points.csv", "x1,x2\n60,50\n1,2\n61,50\n");
    let evaluated = sandbox.run(&["evaluate", "config.toml", "points.csv"]);
    (evaluated.exits(1, &["row 2: it breaks the constraint `fits`"]))
        .prints(&["60,50,50,60,110,,,0\n1,2,,,,,,\n61,50,50,61,111,122,61,0\n"]);
    let run = running(
        "run",
        &["algorithm.initial=points.csv", "stop.evaluations=2"],
    );
    (sandbox.run(&run)).exits(
        0,
        &["1 row will not be evaluated", "row 2, which breaks `fits`"],
    );
    assert_eq!(sandbox.read("requests"), "60 50\n61 50\n".repeat(2));
}

#[test]
fn a_starting_row_needs_no_records_to_keep_its_results() {
    let sandbox = sandbox();
    sandbox.write(
        "start.csv",
        "x1,x2,a,b,fits,odd\n99,1,-5,-103,100,NaN\n97,3,-6,-100,100,4\n96,4,-7,-99,100,\n",
    );
    (sandbox.run(&running("run", &["algorithm.initial=start.csv"]))).succeeds();
    let rows = "\n,99,1,-103,-5,100,,,0\n,97,3,-100,-6,100,8,4,0\n,96,4,-99,-7,100,,,0\n";
    assert!(sandbox.read("run/archive.csv").ends_with(rows));
}

#[test]
fn an_objectives_limit_decides_what_is_feasible() {
    let sandbox = sandbox();
    let limits = ["constraint=[]", "objective.a.min=40", "objective.b.min=30"];
    sandbox.run(&running("run", &limits)).succeeds();
    let front = sandbox.columns("run/front.csv", ["a", "b", "violation"]);
    let is_within = |row: &[String; 3]| {
        let [a, b, violation] = row.clone().map(|it| it.parse::<u32>().unwrap());
        a >= 40 && b >= 30 && violation == 0
    };
    assert!(!front.is_empty() && front.iter().all(is_within));
    let missed = sandbox.run(&running("missed", &["objective.a.max=-1"]));
    (missed.exits(0, &["no feasible point"])).prints(&["which misses its limit by"]);
}
