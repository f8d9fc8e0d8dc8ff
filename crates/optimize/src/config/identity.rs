//! The settings that a run is bound to once it has started.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use toml::Value;

/// The keys, and tables of keys, that a resumed run may change: none alters the search.
pub(crate) const FREE_KEYS: [&str; 5] = [
    "stop",
    "output.plots",
    "output.checkpoint_seconds",
    "evaluation.timeout",
    "problem.directory",
];

/// The key that an override such as `stop.evaluations=500` sets.
pub(crate) fn overridden_key(argument: &str) -> &str {
    argument.split('=').next().unwrap_or_default().trim()
}

/// Whether a resumed run may take this override.
pub(crate) fn is_free_override(argument: &str) -> bool {
    let key = overridden_key(argument);
    FREE_KEYS.contains(&key) || key.starts_with("stop.")
}

/// Each binding key of a config, dotted, with its value as TOML.
///
/// Checkpoints store it, so a key of a later release must be left out while it has its default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Identity(BTreeMap<String, String>);

impl Identity {
    pub(super) fn of(filled: &toml::Table) -> Self {
        let mut identity = Self::default();
        for (name, value) in filled {
            identity.add(name.clone(), value);
        }
        identity
    }

    fn add(&mut self, key: String, value: &Value) {
        match value {
            _ if FREE_KEYS.contains(&key.as_str()) => {}
            Value::Table(table) => {
                for (name, value) in table {
                    self.add(format!("{key}.{name}"), value);
                }
            }
            Value::Array(tables) if tables.iter().all(Value::is_table) => {
                let names: Vec<_> = tables
                    .iter()
                    .filter_map(|table| table.get("name")?.as_str())
                    .collect();
                for (name, table) in names.iter().zip(tables) {
                    self.add(format!("{key}.{name}"), table);
                }
                self.set(&key, format!("{names:?}"));
            }
            _ => self.set(&key, value.to_string()),
        }
    }

    pub(super) fn set(&mut self, key: &str, value: String) {
        self.0.insert(key.to_owned(), value);
    }

    /// Says which key differs in `now`, if any does.
    pub(crate) fn difference(&self, now: &Self) -> Option<String> {
        // A key that comes or goes is often only the effect of one that both have.
        let shared = self.0.keys().filter(|&key| now.0.contains_key(key));
        let mut keys = shared.chain(self.0.keys()).chain(now.0.keys());
        let key = keys.find(|&key| self.0.get(key) != now.0.get(key))?;
        let spelled = |identity: &Self| identity.0.get(key).cloned().unwrap_or("not set".into());
        Some(format!(
            "{key} was {} and is now {}",
            spelled(self),
            spelled(now)
        ))
    }
}
