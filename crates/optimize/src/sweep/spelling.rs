//! A sweep's config as TOML text, with its keys in their order: that order numbers the runs.

use crate::config::{Entry, Node, Value};

pub(super) fn document(root: &Node) -> String {
    let mut text = String::new();
    push_table(&mut text, "", root.entries().unwrap_or_default());
    text.trim_start().to_owned()
}

/// A value on one line.
pub(super) fn inline(node: &Node) -> String {
    match &node.value {
        Value::List(items) => format!("[{}]", joined(items.iter().map(inline))),
        Value::Table(entries) if entries.is_empty() => "{}".to_owned(),
        Value::Table(entries) => format!("{{ {} }}", joined(entries.iter().map(pair))),
        _ => node.to_string(),
    }
}

pub(super) fn joined(parts: impl Iterator<Item = String>) -> String {
    parts.collect::<Vec<_>>().join(", ")
}

/// Only the top level and `[sweep]` get headers: these follow the plain values, which inside a grid
/// would change the order.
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
        *text += &(pair(entry) + "\n");
    }
    for entry in entries.iter().filter(|entry| has_header(entry)) {
        let name = format!("{path}{}", key(&entry.name));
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

fn pair(entry: &Entry) -> String {
    format!("{} = {}", key(&entry.name), inline(&entry.node))
}

fn key(name: &str) -> String {
    let is_bare = |it: char| it.is_ascii_alphanumeric() || matches!(it, '_' | '-');
    if !name.is_empty() && name.chars().all(is_bare) {
        name.to_owned()
    } else {
        toml::Value::from(name).to_string()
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
"#;
        let document = Document::parse(text, Path::new("sweep.toml")).unwrap();
        assert_eq!(super::document(&document.root), text);
    }
}
