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
            return Err(entry.unknown(suggestion(&entry.name, known), known));
        }
    }
    Ok(())
}

/// The same key in the table where it belongs, or else a close key of this table.
fn suggestion(name: &str, known: &[&str]) -> Option<String> {
    let near = nearest(name, known);
    let is_plural_slip =
        near.is_some_and(|key| key.trim_end_matches('s') == name.trim_end_matches('s'));
    match TABLES
        .iter()
        .find(|(_, keys)| !is_plural_slip && keys.contains(&name))
    {
        Some(("", _)) => Some(format!("`{name}` at the top, above the first table")),
        Some((path, _)) => Some(format!("`{}`", dotted(path, name))),
        None => near.map(|key| format!("`{key}`")),
    }
}
