//! What a name or a label may be, so that it fits in a column of a run's files.

use super::Node;
use crate::error::Error;

/// The columns that a run's files have beside the problem's own.
const RESERVED_NAMES: [&str; 8] = [
    "rank",
    "crowding",
    "violation",
    "id",
    "status",
    "seconds",
    "cause",
    "checksum",
];
pub(super) const LONGEST_NAME: usize = 200;

pub(super) fn read_name(node: &Node, fault_of: fn(&str) -> Option<String>) -> Result<&str, Error> {
    let name = node.text()?;
    if let Some(fault) = fault_of(name) {
        return Err(node.error(format!("the name {} {fault}", node.brief())));
    }
    Ok(name)
}

/// Why `name` cannot head a column of a run's files.
pub(super) fn name_fault(name: &str) -> Option<String> {
    if RESERVED_NAMES.contains(&name) {
        let reserved = RESERVED_NAMES.join(", ");
        return Some(format!(
            "is taken by a column of the run's files ({reserved})"
        ));
    }
    label_fault(name)
}

pub(super) fn label_fault(label: &str) -> Option<String> {
    if label.chars().count() > LONGEST_NAME {
        Some(format!("is longer than {LONGEST_NAME} characters"))
    } else if label.contains(char::is_control) {
        Some("holds a line break or another control character".into())
    } else if label.trim() != label {
        Some("starts or ends with a space".into())
    } else {
        label.is_empty().then(|| "is empty".into())
    }
}
