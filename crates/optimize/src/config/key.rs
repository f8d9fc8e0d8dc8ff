//! What the table of keys says of one key.

use super::values::Values;

/// A key, typed by the values that it allows.
pub(super) struct Key<T: Values> {
    /// Dotted. A key of a list's tables has no part for the table's name: `variable.min`.
    pub(super) path: &'static str,
    pub(super) values: T,
    pub(super) default: Fallback<T::Value>,
    resume: Resume,
}

/// What a key is when a config leaves it out.
#[derive(Clone, Copy, Debug)]
pub(super) enum Fallback<V> {
    Unset,
    Value(V),
    /// The key's reader works it out from other keys. The words say how, for the manual.
    Depends(&'static str),
}

/// Whether a resumed run may change a key.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Resume {
    /// It may not.
    Fixed,
    /// It may, and the change is not worth a mention. Checkpoints do not store the key.
    Free,
    /// It may, and the change is reported. The search goes on as it would have.
    SameResult,
    /// It may, and the change is reported. The result may differ from an unbroken run's.
    OtherResult,
}

impl<T: Values> Key<T> {
    /// A key that has no default, and that a resume may not change.
    pub(super) const fn new(path: &'static str, values: T) -> Self {
        Self {
            path,
            values,
            default: Fallback::Unset,
            resume: Resume::Fixed,
        }
    }

    pub(super) const fn default(mut self, value: T::Value) -> Self {
        self.default = Fallback::Value(value);
        self
    }

    pub(super) const fn default_depends(mut self, how: &'static str) -> Self {
        self.default = Fallback::Depends(how);
        self
    }

    /// On a top-level table, this holds for all the keys in it.
    pub(super) const fn resume(mut self, resume: Resume) -> Self {
        self.resume = resume;
        self
    }

    /// Its name within its table.
    pub(super) fn name(&self) -> &'static str {
        split(self.path).1
    }

    pub(super) fn row(&self, description: &'static str) -> Row {
        let (table, name) = split(self.path);
        Row {
            path: self.path,
            table,
            name,
            description,
            schema: self.values.schema(),
            default: match self.default {
                Fallback::Unset => Fallback::Unset,
                Fallback::Value(value) => Fallback::Value(self.values.written(value)),
                Fallback::Depends(how) => Fallback::Depends(how),
            },
            resume: self.resume,
        }
    }
}

/// A [`Key`] without its Rust type, so that all keys fit in one list.
#[derive(Debug)]
pub(super) struct Row {
    pub(super) path: &'static str,
    /// The dotted path of its table; empty at the top.
    pub(super) table: &'static str,
    pub(super) name: &'static str,
    /// Markdown, on one line. Its links are relative to `docs/`.
    pub(super) description: &'static str,
    /// The values that it allows, as JSON Schema.
    pub(super) schema: toml::Table,
    pub(super) default: Fallback<toml::Value>,
    pub(super) resume: Resume,
}

impl Row {
    /// Whether its value is a list, as that of `[[variable]]` is.
    pub(super) fn is_list(&self) -> bool {
        self.schema.contains_key("items")
    }
}

/// A dotted path's table and its last part.
pub(super) fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('.').unwrap_or(("", path))
}
