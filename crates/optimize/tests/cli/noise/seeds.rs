//! How a program gets the seed of each evaluation.

use std::collections::BTreeSet;

use super::{run, sandbox};
use crate::harness::Sandbox;

/// A config whose only result is whatever number its program prints.
fn echoing(sandbox: &Sandbox, problem: &str, more: &str) {
    let pattern = if problem.contains("files") {
        r", pattern = '(\d+)'"
    } else {
        ""
    };
    let config = format!(
        "problem = {{ {problem} }}
        variable = [{{ name = 'x', min = 0, max = 1 }}]
        objective = [{{ name = 'f'{pattern} }}]
        evaluation = {{ noise = true, workers = 2 }}
        stop.evaluations = 30
        output.plots = false
        {more}"
    );
    sandbox.write("q.toml", config);
}

#[test]
fn under_every_protocol_a_program_gets_the_seed_that_the_log_shows() {
    let sandbox = sandbox();
    sandbox
        .write("deck.in", "{{seed:012d}} {{x}}")
        .write("points.csv", "x\n0.5\n0.5\n");
    for problem in [
        r#"command = ['sh', '-c', 'while read x; do cat "$NDLU_SEED_FILE"; done']"#,
        r#"protocol = 'json', command = ['sh', '-c', 'while read x; do echo "{\"f\": $(cat "$NDLU_SEED_FILE")}"; done']"#,
        "protocol = 'once', command = ['sh', '-c', 'seed=$NDLU_SEED; echo ${seed}', '{x}']",
        "protocol = 'once', command = ['sh', '-c', 'echo {seed}', '{x}']",
        "protocol = 'files', command = ['sh', '-c', 'echo $NDLU_SEED', '{{x}}']",
        "protocol = 'files', command = ['sh', '-c', 'echo {{seed}}', '{{x}}']",
        r"protocol = 'files', command = ['cut', '-c1-12', 'deck'], templates = { deck = 'deck.in' }",
    ] {
        echoing(&sandbox, problem, "");
        run(&sandbox, "q.toml --out run --force").succeeds();
        let log = sandbox.columns("run/evaluations.csv", ["f", "seed"]);
        assert!(log.iter().all(|[f, seed]| f == seed), "{problem}: {log:?}");
        assert_eq!(BTreeSet::from_iter(log).len(), 30);

        let rows = run(&sandbox, "evaluate q.toml points.csv")
            .succeeds()
            .stdout;
        assert_eq!(BTreeSet::from_iter(rows.lines()).len(), 3, "{rows}");
        let [one, two] = [1, 2].map(|seed| {
            let shown = run(&sandbox, &format!("check q.toml --set seed={seed}"))
                .succeeds()
                .stdout;
            shown.lines().last().unwrap().to_owned()
        });
        assert_ne!(one, two);
    }
}

#[test]
fn a_name_of_the_config_is_never_taken_for_the_seed() {
    let sandbox = sandbox();
    let files = "protocol = 'files', command = ['sh', '-c', 'echo {{seed}}', '{{x}}']";
    echoing(&sandbox, files, "");
    let own = "variable=[{name='x',min=0,max=1},{name='seed',kind='ordered',values=[77,78]}]";
    run(&sandbox, &format!("check q.toml --set {own}"))
        .succeeds()
        .prints(&["results  f = 7"]);

    echoing(
        &sandbox,
        files,
        "record = [{ name = 'seed', formula = 'x' }]",
    );
    run(&sandbox, "check q.toml").exits(2, &["`seed` is a result"]);
    echoing(
        &sandbox,
        files,
        "let.seed = 5\nrecord = [{ name = 'r', formula = 'seed' }]",
    );
    run(&sandbox, "check q.toml")
        .succeeds()
        .prints(&["results  f = 5,"]);
    echoing(&sandbox, "command = ['echo', '{seed}']", "");
    run(&sandbox, "check q.toml").exits(2, &["only with protocol = \"once\""]);
}
