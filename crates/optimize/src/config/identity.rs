//! The settings that a run is bound to once it has started.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::{Deserialize, Serialize};
use toml::Value;

/// Whether a resumed run may change a key.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Resume {
    /// It may not.
    Fixed,
    /// It may, and the change is not worth a mention. Checkpoints do not store the key.
    Free,
    /// It may, and the change is reported. The search goes on as it would have.
    SameResult,
    /// It may, and the change is reported. The result may differ from an unbroken run's.
    OtherResult,
}

const CHANGEABLE: [(&str, Resume); 12] = [
    ("problem.command", Resume::OtherResult),
    ("problem.directory", Resume::Free),
    ("algorithm.ranking", Resume::SameResult),
    ("stop.*", Resume::Free),
    ("evaluation.workers", Resume::OtherResult),
    ("evaluation.order", Resume::OtherResult),
    ("evaluation.timeout", Resume::Free),
    ("evaluation.retries", Resume::OtherResult),
    ("evaluation.max_failures", Resume::SameResult),
    ("output.plots", Resume::Free),
    ("output.checkpoint_seconds", Resume::Free),
    ("output.reference", Resume::SameResult),
];

fn on_resume(key: &str) -> Resume {
    let is_stop = key == "stop" || key.starts_with("stop.");
    let key = if is_stop { "stop.*" } else { key };
    let found = CHANGEABLE.iter().find(|(known, _)| *known == key);
    found.map_or(Resume::Fixed, |&(_, resume)| resume)
}

/// The keys that a resumed run may change, as a list for a message.
pub(crate) fn changeable_keys() -> String {
    CHANGEABLE.map(|(key, _)| key).join(", ")
}

/// The key that an override such as `stop.evaluations=500` sets.
pub(crate) fn overridden_key(argument: &str) -> &str {
    argument.split('=').next().unwrap_or_default().trim()
}

/// Whether a resumed run may take this override.
pub(crate) fn is_free_override(argument: &str) -> bool {
    on_resume(overridden_key(argument)) != Resume::Fixed
}

/// Each key of a config that is not [`Resume::Free`], dotted, with its value as TOML.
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
            _ if on_resume(&key) == Resume::Free => {}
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

    /// Says which key differs in `now`, of those that a resumed run may not change.
    pub(crate) fn difference(&self, now: &Self) -> Option<String> {
        let fixed = (self.differing(now)).filter(|change| on_resume(&change.key) == Resume::Fixed);
        // A key that comes or goes is often only the effect of one that both have.
        let first = fixed.min_by_key(|change| (change.old.is_none(), change.new.is_none()));
        first.map(|change| change.to_string())
    }

    /// Each key that differs in `now`, of those that a resumed run may change and reports.
    #[allow(dead_code)]
    pub(crate) fn changes(&self, now: &Self) -> Vec<Change> {
        let is_changeable = |change: &Change| on_resume(&change.key) != Resume::Fixed;
        self.differing(now).filter(is_changeable).collect()
    }

    fn differing<'a>(&'a self, now: &'a Self) -> impl Iterator<Item = Change> {
        let keys: BTreeSet<_> = self.0.keys().chain(now.0.keys()).collect();
        keys.into_iter().filter_map(|key| {
            let (old, new) = (self.0.get(key), now.0.get(key));
            (old != new).then(|| Change {
                key: key.clone(),
                old: old.cloned(),
                new: new.cloned(),
                may_alter_result: on_resume(key) != Resume::SameResult,
            })
        })
    }
}

/// A key whose value differs between two configs. It is shown as "`key` was 1 and is now 4".
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Change {
    pub(crate) key: String,
    /// As TOML; `None` if the key was not set.
    pub(crate) old: Option<String>,
    pub(crate) new: Option<String>,
    /// Whether the result may now differ from an unbroken run's.
    pub(crate) may_alter_result: bool,
}

impl fmt::Display for Change {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [old, new] = [&self.old, &self.new].map(|it| it.as_deref().unwrap_or("not set"));
        write!(formatter, "{} was {old} and is now {new}", self.key)
    }
}
