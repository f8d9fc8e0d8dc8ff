//! The settings that a run is bound to once it has started.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::{Deserialize, Serialize};
use toml::Value;

use super::key::Resume;
use super::lookup::{CHECKSUM_OF, key_names, on_resume};
use super::scenarios;
use super::section::Resolved;
use crate::evaluate::program::{Checksums, is_change};

/// An identity holds the names of the scenarios' values under this key, since their order matters.
pub(super) const SCENARIO_VALUES: &str = "the list of the scenarios' values";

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
/// Checkpoints store it, and one from an earlier release lacks the keys that were added since. So a
/// key that the older of two identities lacks is no change while it has its default in the newer.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Identity {
    values: BTreeMap<String, String>,
    #[serde(skip)]
    at_default: BTreeSet<String>,
}

impl PartialEq for Identity {
    fn eq(&self, other: &Self) -> bool {
        self.values == other.values
    }
}

impl Identity {
    pub(super) fn of(resolved: &Resolved) -> Self {
        Self {
            at_default: resolved.at_default.iter().cloned().collect(),
            ..Self::of_stored(&resolved.values)
        }
    }

    /// From a run's `config.toml`, which has its defaults filled in.
    pub(crate) fn of_stored(config: &toml::Table) -> Self {
        let mut identity = Self::default();
        for (name, value) in config {
            identity.add(name.clone(), value);
        }
        identity
    }

    fn add(&mut self, key: String, value: &Value) {
        match value {
            Value::Table(table) => {
                for (name, value) in table {
                    self.add(format!("{key}.{name}"), value);
                }
            }
            Value::Array(tables) if tables.iter().all(Value::is_table) => {
                let names = Vec::from_iter(tables.iter().filter_map(|it| it.get("name")?.as_str()));
                for (name, table) in names.iter().zip(tables) {
                    self.add(format!("{key}.{name}"), table);
                }
                self.set(&key, format!("{names:?}"));
                if key == scenarios::TABLE {
                    let first = tables.first().and_then(Value::as_table);
                    let names = first.into_iter().flat_map(toml::Table::keys);
                    let values = names.filter(|it| !key_names(&key).contains(&it.as_str()));
                    self.set(SCENARIO_VALUES, format!("{:?}", Vec::from_iter(values)));
                }
            }
            _ if on_resume(&key) == Resume::Free => {}
            _ => self.set(&key, value.to_string()),
        }
    }

    pub(super) fn set(&mut self, key: &str, value: String) {
        self.values.insert(key.to_owned(), value);
    }

    /// What the runs of a sweep's point have in common. The sweep compares the checksums itself.
    pub(crate) fn of_any_seed(mut self) -> Self {
        (self.values).retain(|key, _| key != "seed" && !key.starts_with(CHECKSUM_OF));
        self
    }

    pub(crate) fn into_values(self) -> BTreeMap<String, String> {
        self.values
    }

    /// The value of a dotted key, as TOML.
    pub(crate) fn get(&self, key: &str) -> Option<&str> {
        self.values.get(key).map(String::as_str)
    }

    /// The names under a key such as `variable`, or [`SCENARIO_VALUES`].
    pub(super) fn list(&self, key: &str) -> Vec<String> {
        let names = self.get(key).map(serde_json::from_str);
        names.and_then(Result::ok).unwrap_or_default()
    }

    /// The names of the values that an evaluation is given, in order. Counted variables have one for all.
    pub(super) fn inputs(&self) -> Vec<String> {
        [self.list("variable"), self.list(SCENARIO_VALUES)].concat()
    }

    /// The value of a dotted key as a table's cell would have it.
    pub(super) fn cell(&self, key: &str) -> Option<String> {
        Some(match self.get(key)?.parse().ok()? {
            Value::String(text) => text,
            other => other.to_string(),
        })
    }

    /// The value of a `[let]`, unless it is a formula.
    pub(super) fn constant(&self, name: &str) -> Option<String> {
        let cell = self.cell(&format!("let.{name}"))?;
        cell.trim()
            .parse()
            .is_ok_and(f64::is_finite)
            .then_some(cell)
    }

    /// Takes the constants and scenarios that it lacks from a `later` run, which used its results.
    /// If that run `named_a_scenario` for them, they count as made with its scenarios' values.
    pub(super) fn complete_from(&mut self, later: &Self, named_a_scenario: bool) {
        let is_taken = |key: &str| {
            key.starts_with("let.")
                || key.starts_with("scenario.")
                || (key == SCENARIO_VALUES && named_a_scenario)
        };
        for (key, value) in later.values.iter().filter(|it| is_taken(it.0)) {
            (self.values.entry(key.clone())).or_insert_with(|| value.clone());
        }
    }

    /// The checksums of the program's files, by name.
    pub(crate) fn checksums(&self) -> Checksums {
        let named = |(key, value): (&String, &String)| {
            Some((key.strip_prefix(CHECKSUM_OF)?.to_owned(), value.clone()))
        };
        self.values.iter().filter_map(named).collect()
    }

    /// Says which key differs in `now`, of those that a resumed run may not change.
    pub(crate) fn difference(&self, now: &Self) -> Option<String> {
        let fixed = (self.differing(now)).filter(|change| on_resume(&change.key) == Resume::Fixed);
        Change::likeliest_cause(fixed).map(|change| change.to_string())
    }

    /// Each key that differs in `now`, of those that a resumed run may change and reports.
    pub(crate) fn changes(&self, now: &Self) -> Vec<Change> {
        let is_changeable = |change: &Change| on_resume(&change.key) != Resume::Fixed;
        self.differing(now).filter(is_changeable).collect()
    }

    pub(super) fn differing<'a>(&'a self, now: &'a Self) -> impl Iterator<Item = Change> {
        let keys: BTreeSet<_> = self.values.keys().chain(now.values.keys()).collect();
        keys.into_iter().filter_map(|key| {
            let (old, new) = (self.values.get(key), now.values.get(key));
            let is_later_default = old.is_none() && now.at_default.contains(key);
            // A checksum that only one side has is no change: either the key that names the file
            // has changed too, or a later release checks more files.
            let differs = match key.starts_with(CHECKSUM_OF) {
                true => old.zip(new).is_some_and(|(old, new)| is_change(old, new)),
                false => old != new && !is_later_default,
            };
            differs.then(|| Change {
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

impl Change {
    /// The change to name in a message. It prefers a key that both configs have, since a key that
    /// appears or disappears often follows from such a change.
    pub(super) fn likeliest_cause(changes: impl Iterator<Item = Self>) -> Option<Self> {
        changes.min_by_key(|change| (change.old.is_none(), change.new.is_none()))
    }
}

impl fmt::Display for Change {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [old, new] = [&self.old, &self.new].map(|it| it.as_deref().unwrap_or("not set"));
        write!(formatter, "{} was {old} and is now {new}", self.key)
    }
}
