//! A sweep's config as TOML text, with its keys in their order: that order numbers the runs.
//!
//! The `toml` crate spells each key and value. Only the headers are placed here.

use toml_writer::ToTomlKey;

use crate::config::{Entry, Node, Value};

pub(super) fn document(root: &Node) -> String {
    let mut text = String::new();
    push_table(&mut text, "", root.entries().unwrap_or_default());
    text.trim_start().to_owned()
}

/// Only tables at the top level and in `[sweep]` get headers. A header has to come after the plain
/// values, so inside a grid it would change the order.
fn push_table(text: &mut String, path: &str, entries: &[Entry]) {
    let has_header = |entry: &Entry| match &entry.node.value {
        Value::Table(_) => path.is_empty() || path == "sweep.",
        Value::List(items) => {
            let all_tables = !items.is_empty() && items.iter().all(|it| it.entries().is_ok());
            all_tables && (path.is_empty() || path == "sweep.")
        }
        _ => false,
    };
    for entry in entries.iter().filter(|entry| !has_header(entry)) {
        *text += &format!("{} = {}\n", entry.name.to_toml_key(), entry.node);
    }
    for entry in entries.iter().filter(|entry| has_header(entry)) {
        let name = format!("{path}{}", entry.name.to_toml_key());
        let (header, tables) = match &entry.node.value {
            Value::List(tables) => (format!("\n[[{name}]]\n"), &tables[..]),
            _ => (format!("\n[{name}]\n"), std::slice::from_ref(&entry.node)),
        };
        for table in tables {
            *text += &header;
            push_table(
                text,
                &format!("{name}."),
                table.entries().unwrap_or_default(),
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use crate::config::Document;

    #[test]
    fn a_config_is_spelled_with_its_keys_in_order() {
        let text = r#"seed = 3

[[variable]]
name = "x"
min = 1.5

[sweep]
seeds = [2, 1]

[sweep.grid]
stop = { seconds = [2, 1], evaluations = [5] }
"algorithm.crossover" = [{ kind = "sbx", eta = 2 }, {}]

[[sweep.variant]]
name = 'a "b"'
"let.it's \"x\"" = 1
"#;
        let document = Document::parse(text, Path::new("sweep.toml")).unwrap();
        assert_eq!(super::document(&document.root), text);
    }
}
