//! Reading one table of a config, while noting each value that takes effect, defaults included.

use std::fmt::Display;

use super::key::{Fallback, Key, split};
use super::values::Readable;
use super::{Node, lookup};
use crate::error::Error;

pub(super) struct Section<'a> {
    /// `None` if the config leaves the whole table out.
    node: Option<&'a Node>,
    path: &'static str,
    pub(super) resolved: Resolved,
}

/// What was read of a table, and of the tables inside it.
#[derive(Clone, Debug, Default)]
pub(super) struct Resolved {
    /// Every value that takes effect, as `config.toml` shows it.
    pub(super) values: toml::Table,
    /// The dotted keys, from this table down, whose value is their default.
    pub(super) at_default: Vec<String>,
    /// One for each key that is valid, but unused with the config's other choices.
    pub(super) warnings: Vec<Error>,
}

impl<'a> Section<'a> {
    /// Opens the table at `path` of the table of keys, and refuses keys that it does not have.
    pub(super) fn open(node: Option<&'a Node>, path: &'static str) -> Result<Self, Error> {
        if let Some(node) = node {
            lookup::check(node, path)?;
        }
        let resolved = Resolved::default();
        Ok(Self {
            node,
            path,
            resolved,
        })
    }

    /// The same table, with nothing noted yet.
    pub(super) fn unread(&self) -> Self {
        Self {
            resolved: Resolved::default(),
            ..*self
        }
    }

    pub(super) fn get(&self, name: &str) -> Option<&'a Node> {
        self.node?.get(name)
    }

    /// The key's value, or else the default in its row. If that has none, the key is required.
    pub(super) fn read<T: Readable>(&mut self, key: &Key<T>) -> Result<T::Value, Error> {
        match key.default {
            Fallback::Value(default) => self.read_or(key, default),
            Fallback::Unset | Fallback::Depends(_) => (self.optional(key)?)
                .ok_or_else(|| Error::input(format!("the config needs {}", key.path))),
        }
    }

    /// The key's value, or else a `default` that depends on other keys.
    pub(super) fn read_or<T: Readable>(
        &mut self,
        key: &Key<T>,
        default: T::Value,
    ) -> Result<T::Value, Error> {
        let value = self.given(key)?.unwrap_or(default);
        let written = key.values.written(value);
        let is_default = written == key.values.written(default);
        self.note(key.name(), written, is_default);
        Ok(value)
    }

    /// The value of a key that has no default.
    pub(super) fn optional<T: Readable>(
        &mut self,
        key: &Key<T>,
    ) -> Result<Option<T::Value>, Error> {
        let value = self.given(key)?;
        Ok(value.inspect(|&value| self.fill(key.name(), key.values.written(value))))
    }

    /// Checks a key that the config's other choices leave unused, and warns if it is there. It can
    /// then stay in a config while `--set` or a sweep changes those choices.
    pub(super) fn unused<T: Readable>(&mut self, key: &Key<T>, reason: &str) -> Result<(), Error> {
        self.given(key)?;
        self.warn_of(&[key.name()], reason);
        Ok(())
    }

    /// The value as the config gives it, checked but not noted.
    pub(super) fn given<T: Readable>(&self, key: &Key<T>) -> Result<Option<T::Value>, Error> {
        debug_assert_eq!(split(key.path).0, self.path, "a key of another table");
        let node = self.get(key.name());
        node.map(|node| key.values.read(node)).transpose()
    }

    /// Notes the value of a key that has a reader of its own. It counts as the default if the config
    /// leaves the key out.
    pub(super) fn fill(&mut self, name: &str, value: impl Into<toml::Value>) {
        self.note(name, value.into(), self.get(name).is_none());
    }

    fn note(&mut self, name: &str, value: toml::Value, is_default: bool) {
        self.resolved.values.insert(name.to_owned(), value);
        if is_default {
            self.resolved.at_default.push(name.to_owned());
        }
    }

    /// Refuses keys that would have no effect, for the given reason.
    pub(super) fn refuse(&self, names: &[&str], reason: impl Display) -> Result<(), Error> {
        match names.iter().find_map(|name| self.get(name)) {
            Some(node) => Err(node.key_error(format!("has no effect {reason}"))),
            None => Ok(()),
        }
    }

    /// Warns of each of these keys that is there, whatever its value.
    pub(super) fn warn_of(&mut self, names: &[&str], reason: &str) {
        for name in names {
            let warning = self.refuse(&[name], reason).err();
            self.resolved.warnings.extend(warning);
        }
    }

    pub(super) fn warn(&mut self, warning: Error) {
        self.resolved.warnings.push(warning);
    }

    /// Takes in a table inside this one, once it has been read.
    pub(super) fn nest(&mut self, inner: Section<'_>) {
        let name = split(inner.path).1;
        let values = self.absorb(name, inner);
        self.note(name, values.into(), false);
    }

    /// Takes in the list of tables under `list`, each with its name, once they have been read.
    pub(super) fn nest_list(&mut self, list: &str, tables: Vec<(&str, Section<'_>)>) {
        let absorb = |(name, inner)| self.absorb(&format!("{list}.{name}"), inner);
        let values: Vec<_> = tables.into_iter().map(absorb).collect();
        if !values.is_empty() {
            self.note(list, values.into(), false);
        }
    }

    fn absorb(&mut self, prefix: &str, inner: Section<'_>) -> toml::Table {
        let inner = inner.resolved;
        let at_default = inner.at_default.iter().map(|key| format!("{prefix}.{key}"));
        self.resolved.at_default.extend(at_default);
        self.resolved.warnings.extend(inner.warnings);
        inner.values
    }
}
