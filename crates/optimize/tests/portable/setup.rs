//! A config for the program, and what the tests ask of a run's folder.

use crate::harness::{Outcome, Sandbox};
use crate::program;

pub(crate) const RUN: [&str; 3] = ["p.toml", "--out", "out"];
pub(crate) const BUDGET: usize = 12;

const CONFIG: &str = r#"
variable = [{ name = "x", min = 0, max = 1 }]
objective = [{ name = "f" }, { name = "g" }]
algorithm.search = "nsga2"
algorithm.population = 4
output.plots = false
"#;

/// A sandbox with `p.toml`. `more` has further lines of the config.
pub(crate) fn sandbox(role: &str, arguments: &[&str], more: &str) -> Sandbox {
    let program = std::env::current_exe().unwrap();
    let words = [program.to_str().unwrap(), program::FLAG, role];
    with_command(&[&words, arguments].concat(), more)
}

pub(crate) fn with_command(words: &[&str], more: &str) -> Sandbox {
    let (sandbox, command) = (Sandbox::new(), serde_json::to_string(words).unwrap());
    let config =
        format!("{CONFIG}stop.evaluations = {BUDGET}\nproblem.command = {command}\n{more}");
    sandbox.write("p.toml", config);
    sandbox
}

/// A sandbox for the `files` protocol, with a template in a folder of its own.
pub(crate) fn simulator() -> Sandbox {
    let more = "problem.protocol = 'files'\nproblem.templates = { 'deck/x.txt' = 'parts/x.in' }";
    let sandbox = sandbox("files", &[], more);
    let config = (sandbox.read("p.toml"))
        .replace(r#""f""#, r#""f", pattern = 'f = (\S+)'"#)
        .replace(r#""g""#, r#""g", pattern = 'g = (\S+)', file = "g.txt""#);
    sandbox.write("p.toml", config).write("parts/x.in", "{{x}}");
    sandbox
}

pub(crate) fn run_with(sandbox: &Sandbox, assignment: &str) -> Outcome {
    sandbox.run(&[&RUN[..], &["--set", assignment]].concat())
}

/// The number of good rows in the log, each of which must hold its own point's results.
#[track_caller]
pub(crate) fn credited(sandbox: &Sandbox) -> usize {
    let mut rows = sandbox.columns("out/evaluations.csv", ["status", "x", "f", "g"]);
    rows.retain(|[status, ..]| status == "ok");
    for [_, cells @ ..] in &rows {
        let [x, f, g] = cells.each_ref().map(|it| it.parse::<f64>().unwrap());
        assert_eq!([f, g], [x, -x]);
    }
    rows.len()
}
