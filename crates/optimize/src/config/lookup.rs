//! Questions put to the table of keys: which keys a table has, where a stray key belongs, and what
//! a resume may change.

use super::Node;
use super::key::{Resume, Row, split};
use super::keys::{ROWS, SCENARIO, SWEEP};
use crate::error::Error;
use crate::wording::nearest;

/// An identity holds the checksum of each of the program's files, under this prefix and the file's name.
pub(crate) const CHECKSUM_OF: &str = "checksum of ";

pub(super) fn row(path: &str) -> Option<&'static Row> {
    ROWS.iter().find(|row| row.path == path)
}

/// The keys directly in the table at the dotted path `table`, which is empty for the top.
pub(super) fn rows_in(table: &str) -> impl Iterator<Item = &'static Row> {
    ROWS.iter().filter(move |row| row.table == table)
}

/// The names of the keys directly in the table at the dotted path `table`.
pub(crate) fn key_names(table: &str) -> Vec<&'static str> {
    rows_in(table).map(|row| row.name).collect()
}

/// Whether a dotted key is no key of its table, as in `workers` for `evaluation.workers`.
pub(crate) fn is_unknown_key(key: &str) -> bool {
    let (table, name) = split(key);
    let known = key_names(table);
    // In a list's table, the next word is the user's name for one of its entries.
    !known.is_empty() && !known.contains(&name) && !row(table).is_some_and(Row::is_list)
}

/// Checks that `node` is a table with no keys but those of `table`. A scenario may have any.
pub(super) fn check(node: &Node, table: &str) -> Result<(), Error> {
    let known = key_names(table);
    for entry in node.entries()? {
        if table == "variable" && entry.name == "log" {
            let advice = "is not a key; to search by the logarithm, set `scale` to \"log\"";
            return Err(entry.place.key_error(&entry.node.key, advice));
        } else if table == "constraint" && entry.name == "over" {
            let advice = "is not a key, since a constraint must hold in every scenario";
            return Err(entry.place.key_error(&entry.node.key, advice));
        } else if !known.contains(&entry.name.as_str()) && table != SCENARIO.path {
            // A single value is no misspelled table: `evaluations = 500` means `stop.evaluations`,
            // not `[evaluation]`.
            let is_single = entry.node.entries().is_err() && entry.node.list().is_err();
            let is_stray = table.is_empty() && is_single;
            let near: &[_] = if is_stray { &[] } else { &known };
            return Err(entry.unknown(elsewhere(&entry.name, near), &known));
        }
    }
    Ok(())
}

/// The key of a run that has this `name` in another table, unless `name` is only the plural or the
/// singular of a `known` key. A setting is likelier to have strayed than a key of one variable.
fn elsewhere(name: &str, known: &[&str]) -> Option<&'static str> {
    let is_plural_slip = nearest(name, known)
        .is_some_and(|key| key.trim_end_matches('s') == name.trim_end_matches('s'));
    let namesakes = (ROWS.iter()).filter(|it| it.name == name && it.table != SWEEP.path);
    let likeliest = namesakes.min_by_key(|it| row(it.table).is_some_and(Row::is_list))?;
    (!is_plural_slip).then_some(likeliest.path)
}

/// Whether a resume may change a dotted key, in which a list's table goes by name: `variable.x.min`.
pub(super) fn on_resume(key: &str) -> Resume {
    if key.starts_with(CHECKSUM_OF) {
        return Resume::OtherResult;
    }
    let (top, rest) = key.split_once('.').unwrap_or((key, ""));
    let found = match row(top) {
        Some(top) if top.resume != Resume::Fixed => Some(top),
        Some(top) if top.is_list() => {
            let (table_name, name) = split(rest);
            rows_in(top.path).find(|it| it.name == name && !table_name.is_empty())
        }
        _ => row(key),
    };
    found.map_or(Resume::Fixed, |row| row.resume)
}

/// The keys that a resumed run may change, as a list for a message.
pub(crate) fn changeable_keys() -> String {
    let spelled = |row: &Row| match rows_in(row.path).next() {
        Some(_) => format!("{}.*", row.path),
        None => row.path.to_owned(),
    };
    let changeable = ROWS.iter().filter(|row| row.resume != Resume::Fixed);
    changeable.map(spelled).collect::<Vec<_>>().join(", ")
}
