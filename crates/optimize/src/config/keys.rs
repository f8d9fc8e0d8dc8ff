//! Every key of a run's config, and what to say about one that is not among them.

use super::Node;
use super::node::dotted;
use crate::error::Error;
use crate::wording::nearest;

/// Each table's dotted path and its keys. A test holds the JSON Schema to this list.
pub(super) const TABLES: &[(&str, &[&str])] = &[
    (
        "",
        &[
            "seed",
            "problem",
            "variable",
            "let",
            "objective",
            "constraint",
            "algorithm",
            "stop",
            "evaluation",
            "output",
            "sweep",
        ],
    ),
    (
        "problem",
        &[
            "name",
            "variables",
            "objectives",
            "command",
            "protocol",
            "directory",
        ],
    ),
    (
        "algorithm",
        &[
            "population",
            "survival",
            "ranking",
            "bounds",
            "crossover",
            "mutation",
            "initial",
            "plugin",
        ],
    ),
    (
        "stop",
        &["evaluations", "seconds", "hypervolume", "stagnation"],
    ),
    (
        "evaluation",
        &[
            "workers",
            "order",
            "timeout",
            "retries",
            "max_failures",
            "cache",
        ],
    ),
    (
        "output",
        &[
            "plots",
            "indicators",
            "log",
            "checkpoint_seconds",
            "reference",
        ],
    ),
    (
        "algorithm.crossover",
        &["kind", "probability", "eta", "weight", "rate"],
    ),
    ("algorithm.mutation", &["probability", "eta"]),
    (
        "variable",
        &["name", "kind", "min", "max", "choices", "length", "count"],
    ),
    ("objective", &["name", "goal", "formula"]),
    (
        "constraint",
        &["name", "min", "max", "equals", "tolerance", "formula"],
    ),
];

/// Checks that `node` is a table with no keys but those of the table at `path`.
pub(super) fn check(node: &Node, path: &str) -> Result<(), Error> {
    let known = TABLES
        .iter()
        .find(|table| table.0 == path)
        .map_or(&[][..], |table| table.1);
    for entry in node.entries()? {
        if !known.contains(&entry.name.as_str()) {
            return Err(entry.unknown(elsewhere(&entry.name, known).as_deref(), known));
        }
    }
    Ok(())
}

/// The dotted key `name` in the table where it belongs.
fn elsewhere(name: &str, known: &[&str]) -> Option<String> {
    let near = nearest(name, known);
    let is_plural_slip =
        near.is_some_and(|key| key.trim_end_matches('s') == name.trim_end_matches('s'));
    let (path, _) = TABLES
        .iter()
        .find(|(_, keys)| !is_plural_slip && keys.contains(&name))?;
    Some(dotted(path, name).to_string())
}
