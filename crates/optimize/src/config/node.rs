//! A TOML value that knows its key and its place, and reads itself as the type that is wanted.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::Place;
use crate::error::{Error, Phrase};
use crate::wording::nearest;

/// The largest integer that TOML can spell.
pub(crate) const LARGEST_COUNT: u64 = i64::MAX as u64;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) value: Value,
    pub(crate) place: Place,
    /// The dotted key, for messages. The items of a list have the list's.
    pub(crate) key: Arc<str>,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Text(String),
    Integer(i64),
    Float(f64),
    Boolean(bool),
    List(Vec<Node>),
    /// In the order of the file.
    Table(Vec<Entry>),
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) name: String,
    /// Where the name is written.
    pub(crate) place: Place,
    pub(crate) node: Node,
}

impl Node {
    /// An input error that shows this value in its file.
    pub(crate) fn error(&self, message: impl Display) -> Error {
        self.place.error(message)
    }

    /// An input error that opens with this value's key, and shows the value in its file.
    pub(crate) fn key_error(&self, rest: impl Display) -> Error {
        self.place.key_error(&self.key, rest)
    }

    /// "`key` must be `allowed`, not `value`", shown in the file.
    pub(crate) fn must_be(&self, allowed: impl Display) -> Error {
        let is_quoted = matches!(&self.value, Value::Text(text)
            if text.parse().is_ok_and(f64::is_finite) || text.parse::<bool>().is_ok());
        let hint = match is_quoted {
            true => "; quotes make it text",
            false => "",
        };
        self.key_error(format!("must be {allowed}, not {}{hint}", self.brief()))
    }

    /// The value as inline TOML, cut short for a message.
    pub(crate) fn brief(&self) -> String {
        const LONGEST: usize = 60;
        let mut spelled = self.to_string();
        if spelled.len() > LONGEST {
            spelled.truncate(spelled.floor_char_boundary(LONGEST));
            spelled.push('…');
        }
        spelled
    }

    pub(crate) fn text(&self) -> Result<&str, Error> {
        match &self.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.must_be("text in quotes")),
        }
    }

    pub(crate) fn boolean(&self) -> Result<bool, Error> {
        match self.value {
            Value::Boolean(value) => Ok(value),
            _ => Err(self.must_be("true or false")),
        }
    }

    /// A finite number, spelled as an integer or a float.
    pub(crate) fn number(&self) -> Result<f64, Error> {
        match self.value {
            Value::Integer(value) => Ok(value as f64),
            Value::Float(value) if value.is_finite() => Ok(value),
            _ => Err(self.must_be("a finite number")),
        }
    }

    /// The value if it is whole, spelled as `100000` or as `1e5`.
    pub(crate) fn whole(&self) -> Option<i64> {
        match self.value {
            Value::Integer(value) => Some(value),
            Value::Float(value) if value.fract() == 0.0 && value.abs() < i64::MAX as f64 => {
                Some(value as i64)
            }
            _ => None,
        }
    }

    pub(crate) fn count(&self, allowed: RangeInclusive<u64>) -> Result<u64, Error> {
        let count = self.whole().and_then(|whole| u64::try_from(whole).ok());
        if let Some(count) = count.filter(|count| allowed.contains(count)) {
            return Ok(count);
        }
        let (least, most) = allowed.into_inner();
        let huge = matches!(self.value, Value::Float(value) if value >= most as f64);
        Err(self.must_be(match most < LARGEST_COUNT || huge {
            true => format!("a whole number from {least} to {most}"),
            false => format!("a whole number of at least {least}"),
        }))
    }

    pub(crate) fn list(&self) -> Result<&[Node], Error> {
        match &self.value {
            Value::List(items) => Ok(items),
            _ => Err(self.must_be("a list in square brackets")),
        }
    }

    pub(crate) fn entries(&self) -> Result<&[Entry], Error> {
        match &self.value {
            Value::Table(entries) => Ok(entries),
            _ => Err(self.must_be("a table of keys")),
        }
    }

    /// The value under `name`, if this is a table that has it.
    pub(crate) fn get(&self, name: &str) -> Option<&Node> {
        let Value::Table(entries) = &self.value else {
            return None;
        };
        let entry = entries.iter().find(|entry| entry.name == name)?;
        Some(&entry.node)
    }

    /// Checks that this is a table with no keys but `known`.
    pub(crate) fn only_keys(&self, known: &[&str]) -> Result<(), Error> {
        let is_unknown = |entry: &&Entry| !known.contains(&entry.name.as_str());
        match self.entries()?.iter().find(is_unknown) {
            None => Ok(()),
            Some(entry) => Err(entry.unknown(None, known)),
        }
    }

    /// Renames this value and all inside it, after a move to the dotted key `key`.
    pub(super) fn rekey(&mut self, key: &Arc<str>) {
        self.key = Arc::clone(key);
        match &mut self.value {
            Value::List(items) => items.iter_mut().for_each(|item| item.rekey(key)),
            Value::Table(entries) => {
                for entry in entries {
                    entry.node.rekey(&dotted(key, &entry.name));
                }
            }
            _ => {}
        }
    }

    pub(crate) fn to_toml(&self) -> toml::Value {
        match &self.value {
            Value::Text(text) => text.as_str().into(),
            Value::Integer(value) => (*value).into(),
            Value::Float(value) => (*value).into(),
            Value::Boolean(value) => (*value).into(),
            Value::List(items) => toml::Value::Array(items.iter().map(Node::to_toml).collect()),
            Value::Table(entries) => {
                let pair = |entry: &Entry| (entry.name.clone(), entry.node.to_toml());
                toml::Value::Table(entries.iter().map(pair).collect())
            }
        }
    }
}

/// The value as inline TOML.
impl Display for Node {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_toml().fmt(formatter)
    }
}

impl Entry {
    /// The error for a key that is not among the `known` keys of its table. It suggests `elsewhere`,
    /// which is a dotted key of another table, or else the nearest known key.
    pub(super) fn unknown(&self, elsewhere: Option<&str>, known: &[&str]) -> Error {
        let error = Error::input("unknown key `").then(Phrase::Key(self.node.key.to_string()));
        let error = match (elsewhere, nearest(&self.name, known)) {
            (Some(key), _) => {
                let error = error.then_text("`; did you mean `");
                error
                    .then(Phrase::Key(key.into()))
                    .then_text(match key.contains('.') {
                        true => "`?",
                        false => "` at the top, above the first table?",
                    })
            }
            (None, Some(near)) => error.then_text(format!("`; did you mean `{near}`?")),
            (None, None) => error.then_text("`"),
        };
        let keys = format!("\nthe keys here are: {}", known.join(", "));
        self.place.shown_under(error.then_text(keys))
    }
}

pub(super) fn dotted(table: &str, name: &str) -> Arc<str> {
    match table {
        "" => name.into(),
        _ => format!("{table}.{name}").into(),
    }
}
