//! The parsers of a run's files, for the fuzzers. None may panic, hang or allocate without bound.

use std::io::Cursor;
use std::path::Path;

use emo::{Constraint, Objective, Problem, Variable};

use super::{checkpoint, log};
use crate::config::{Config, Document};
use crate::runner::Runner;

/// Reads a config, and checks that its filled-in form reads back as the same config.
pub fn config(bytes: &[u8]) {
    let (runner, path) = (Runner::new(), Path::new("fuzz.toml"));
    let Ok(mut document) = Document::from_bytes(bytes, path) else {
        return;
    };
    // A start table would be any file on the machine that the fuzzer happens to name.
    if document
        .root
        .get("algorithm")
        .and_then(|table| table.get("initial"))
        .is_some()
    {
        document.take("algorithm");
    }
    // So would a template or a copy.
    let problem = document.root.get("problem");
    if problem.is_some_and(|it| it.get("templates").or(it.get("copy")).is_some()) {
        return;
    }
    if let Ok(config) = Config::read(&document, &runner.registry) {
        let again = runner
            .parse(&config.to_toml(), ".", &[])
            .expect("config.toml reads back");
        assert_eq!(config.identity(), again.identity());
    }
}

/// Reads a checkpoint, also without its checksum, and takes a few steps from whatever loads.
pub fn checkpoint(bytes: &[u8]) {
    let _ = checkpoint::decode(Cursor::new(bytes));
    let items = bytes
        .splitn(2, |&byte| byte == b'\n')
        .last()
        .unwrap_or_default();
    let Ok((_, mut optimizer)) = checkpoint::decode_items(items) else {
        return;
    };
    for step in 0..8 {
        let results = vec![f64::from(step); optimizer.problem().result_count()];
        if let Some(id) = optimizer.ask().ok().flatten().map(|job| job.id()) {
            optimizer
                .tell(id, &results)
                .expect("an asked candidate takes its results");
        }
    }
    optimizer.population();
}

/// Reads a line of the log, with and without its checksum.
pub fn log(bytes: &[u8]) {
    let variables = [
        Variable::real("a", 0.0, 1.0),
        Variable::integer("b", -5, 5).when(|point| point[0] < 0.9),
        Variable::boolean("c"),
        Variable::choice("d", ["x", "=y", "z, \"z\""]),
        Variable::permutation("e", 3),
    ];
    let problem = Problem::new(
        variables,
        [Objective::minimize("f")],
        [Constraint::at_most("g", 0.0)],
    );
    let (problem, mut entry) = (problem.expect("a valid problem"), log::Entry::default());
    log::checked_fields(bytes);
    if entry
        .read_fields(&problem, &String::from_utf8_lossy(bytes))
        .is_some()
    {
        assert_eq!(entry.variables.len(), problem.width());
    }
}
