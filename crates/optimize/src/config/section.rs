//! Reading one table of a config, while noting each value that takes effect, defaults included.

use std::fmt::Display;
use std::ops::RangeInclusive;

use super::{Node, keys};
use crate::error::Error;
use crate::wording::nearest;

/// The words that a key may have as its value, with their meanings. The first is the default.
pub(super) type Words<T> = &'static [(&'static str, T)];

pub(super) struct Section<'a> {
    /// `None` if the config leaves the whole table out.
    node: Option<&'a Node>,
    filled: toml::Table,
}

impl<'a> Section<'a> {
    /// Opens the table that [`keys`] lists under `path`, and refuses keys that it does not have.
    pub(super) fn open(node: Option<&'a Node>, path: &str) -> Result<Self, Error> {
        if let Some(node) = node {
            keys::check(node, path)?;
        }
        let filled = toml::Table::new();
        Ok(Self { node, filled })
    }

    pub(super) fn get(&self, name: &str) -> Option<&'a Node> {
        self.node?.get(name)
    }

    pub(super) fn fill(&mut self, name: &str, value: impl Into<toml::Value>) {
        self.filled.insert(name.to_owned(), value.into());
    }

    /// The table as `config.toml` shows it.
    pub(super) fn close(self) -> toml::Table {
        self.filled
    }

    /// Refuses keys that would have no effect, for the given reason.
    pub(super) fn refuse(&self, names: &[&str], reason: impl Display) -> Result<(), Error> {
        match names.iter().find_map(|name| self.get(name)) {
            Some(node) => Err(node.key_error(format!("has no effect {reason}"))),
            None => Ok(()),
        }
    }

    /// Warnings for keys that belong to another choice than the one made, and so can stay in a
    /// config while `--set` or a sweep changes that choice.
    pub(super) fn unused(&self, names: &[&str], reason: &str) -> Vec<String> {
        let refusals = names.iter().map(|name| self.refuse(&[name], reason));
        refusals
            .filter_map(|it| Some(it.err()?.to_string()))
            .collect()
    }

    pub(super) fn boolean(&mut self, name: &str, default: bool) -> Result<bool, Error> {
        let value = self.get(name).map_or(Ok(default), Node::boolean)?;
        self.fill(name, value);
        Ok(value)
    }

    pub(super) fn count(
        &mut self,
        name: &str,
        allowed: RangeInclusive<u64>,
        default: u64,
    ) -> Result<u64, Error> {
        let count = self.optional_count(name, allowed)?.unwrap_or(default);
        self.fill(name, count as i64);
        Ok(count)
    }

    pub(super) fn optional_count(
        &mut self,
        name: &str,
        allowed: RangeInclusive<u64>,
    ) -> Result<Option<u64>, Error> {
        let count = self.get(name).map(|node| node.count(allowed)).transpose()?;
        Ok(count.inspect(|&count| self.fill(name, count as i64)))
    }

    pub(super) fn number(
        &mut self,
        name: &str,
        allowed: Numbers,
        default: f64,
    ) -> Result<f64, Error> {
        let number = self.optional_number(name, allowed)?.unwrap_or(default);
        self.fill(name, number);
        Ok(number)
    }

    pub(super) fn optional_number(
        &mut self,
        name: &str,
        allowed: Numbers,
    ) -> Result<Option<f64>, Error> {
        let number = self.get(name).map(|node| allowed.read(node)).transpose()?;
        Ok(number.inspect(|&number| self.fill(name, number)))
    }

    /// One of `words`, in any letter case, with `_` for `-`, and with -ise for -ize.
    pub(super) fn word<T: Copy>(&mut self, name: &str, words: Words<T>) -> Result<T, Error> {
        let (word, meaning) = match self.get(name) {
            Some(node) => find_word(node, words)?,
            None => words[0],
        };
        self.fill(name, word);
        Ok(meaning)
    }
}

fn find_word<T: Copy>(node: &Node, words: Words<T>) -> Result<(&'static str, T), Error> {
    let spelled = node.text().unwrap_or_default().trim().to_lowercase();
    let spelled = spelled.replace('_', "-").replace("mise", "mize");
    if let Some(&found) = words.iter().find(|(word, _)| *word == spelled) {
        return Ok(found);
    }
    let quoted: Vec<_> = words.iter().map(|(word, _)| format!("{word:?}")).collect();
    let bare: Vec<_> = words.iter().map(|(word, _)| *word).collect();
    let hint = nearest(&spelled, &bare).map(|word| format!("; did you mean {word:?}?"));
    Err(node.key_error(format!(
        "must be one of {}, not {}{}",
        quoted.join(", "),
        node.brief(),
        hint.unwrap_or_default()
    )))
}

/// The numbers that a key allows. All are finite.
#[derive(Clone, Copy)]
pub(super) enum Numbers {
    Any,
    NotNegative,
    Positive,
    Probability,
    /// Above 0, and small enough to be a `Duration` that a clock can add.
    Seconds,
}

impl Numbers {
    const MOST_SECONDS: f64 = 1e9;

    fn read(self, node: &Node) -> Result<f64, Error> {
        let number = node.number().unwrap_or(f64::NAN);
        let (fits, allowed) = match self {
            Self::Any => (!number.is_nan(), "a finite number"),
            Self::NotNegative => (number >= 0.0, "a finite number of at least 0"),
            Self::Positive => (number > 0.0, "a finite number above 0"),
            Self::Probability => ((0.0..=1.0).contains(&number), "a number from 0 to 1"),
            Self::Seconds => (
                number > 0.0 && number <= Self::MOST_SECONDS,
                "a number of seconds above 0 and up to 1e9",
            ),
        };
        if fits {
            Ok(number)
        } else {
            Err(node.must_be(allowed))
        }
    }
}
