//! The kinds of value that a key may have: how each is read, written and described.

use std::convert::Infallible;

use toml::toml;

use super::names::LONGEST_NAME;
use super::{LARGEST_COUNT, Node};
use crate::error::Error;
use crate::wording::nearest;

/// The values that a key allows.
pub(super) trait Values {
    type Value: Copy;

    /// The JSON Schema that admits them.
    fn schema(&self) -> toml::Table;

    /// `value` as `config.toml` shows it.
    fn written(&self, value: Self::Value) -> toml::Value;
}

/// Values that can be read without knowing the rest of the config.
pub(super) trait Readable: Values {
    fn read(&self, node: &Node) -> Result<Self::Value, Error>;
}

pub(super) struct Boolean;

impl Values for Boolean {
    type Value = bool;

    fn schema(&self) -> toml::Table {
        toml! { type = "boolean" }
    }

    fn written(&self, value: bool) -> toml::Value {
        value.into()
    }
}

impl Readable for Boolean {
    fn read(&self, node: &Node) -> Result<bool, Error> {
        node.boolean()
    }
}

/// The whole numbers from the first to the second, which is at most [`LARGEST_COUNT`].
pub(super) struct Count(pub(super) u64, pub(super) u64);

impl Values for Count {
    type Value = u64;

    fn schema(&self) -> toml::Table {
        let mut schema = toml! { type = "integer" };
        schema.insert("minimum".into(), self.written(self.0));
        if self.1 < LARGEST_COUNT {
            schema.insert("maximum".into(), self.written(self.1));
        }
        schema
    }

    fn written(&self, count: u64) -> toml::Value {
        (count as i64).into()
    }
}

impl Readable for Count {
    fn read(&self, node: &Node) -> Result<u64, Error> {
        node.count(self.0..=self.1)
    }
}

/// A range of numbers. All are finite.
#[derive(Clone, Copy)]
pub(super) enum Numbers {
    Any,
    NotNegative,
    Positive,
    Probability,
    /// Above 0, and small enough to be a `Duration` that a clock can add.
    Seconds,
    /// From 0 to a limit of the optimizer's. Reading leaves that limit to `emo::Settings::check`.
    UpTo(f64),
}

impl Numbers {
    const MOST_SECONDS: f64 = 1e9;
}

impl Values for Numbers {
    type Value = f64;

    fn schema(&self) -> toml::Table {
        let limits: &[_] = match *self {
            Self::Any => &[],
            Self::NotNegative => &[("minimum", 0.0)],
            Self::Positive => &[("exclusiveMinimum", 0.0)],
            Self::Probability => &[("minimum", 0.0), ("maximum", 1.0)],
            Self::Seconds => &[("exclusiveMinimum", 0.0), ("maximum", Self::MOST_SECONDS)],
            Self::UpTo(most) => &[("minimum", 0.0), ("maximum", most)],
        };
        let mut schema = toml! { type = "number" };
        for &(name, limit) in limits {
            schema.insert(name.into(), limit.into());
        }
        schema
    }

    fn written(&self, number: f64) -> toml::Value {
        number.into()
    }
}

impl Readable for Numbers {
    fn read(&self, node: &Node) -> Result<f64, Error> {
        let number = node.number().unwrap_or(f64::NAN);
        let (fits, allowed) = match self {
            Self::Any => (!number.is_nan(), "a finite number"),
            Self::NotNegative | Self::UpTo(_) => (number >= 0.0, "a finite number of at least 0"),
            Self::Positive => (number > 0.0, "a finite number above 0"),
            Self::Probability => ((0.0..=1.0).contains(&number), "a number from 0 to 1"),
            Self::Seconds => (
                number > 0.0 && number <= Self::MOST_SECONDS,
                "a number of seconds above 0 and up to 1e9",
            ),
        };
        fits.then_some(number).ok_or_else(|| node.must_be(allowed))
    }
}

/// Fixed words with their meanings. A config may have one in any letter case, with spaces around it,
/// with `_` for `-`, and with -mise for -mize.
pub(super) struct Words<T: 'static>(pub(super) &'static [(&'static str, T)]);

impl<T> Words<T> {
    fn words(&self) -> Vec<&'static str> {
        self.0.iter().map(|(word, _)| *word).collect()
    }
}

impl<T: Copy + PartialEq> Values for Words<T> {
    type Value = T;

    /// Editors complete from the `enum`, and the pattern admits the other spellings.
    fn schema(&self) -> toml::Table {
        let words = self.words();
        let spellings: Vec<_> = words.iter().map(|word| spellings(word)).collect();
        let pattern = format!(r"^\s*({})\s*$", spellings.join("|"));
        toml! {
            type = "string"
            anyOf = [{ enum = words }, { pattern = pattern }]
        }
    }

    fn written(&self, meaning: T) -> toml::Value {
        let found = self.0.iter().find(|(_, it)| *it == meaning);
        found.expect("a key's default is among its words").0.into()
    }
}

impl<T: Copy + PartialEq> Readable for Words<T> {
    fn read(&self, node: &Node) -> Result<T, Error> {
        let spelled = node.text().unwrap_or_default().trim().to_lowercase();
        let spelled = spelled.replace('_', "-").replace("mise", "mize");
        if let Some(&(_, meaning)) = self.0.iter().find(|(word, _)| *word == spelled) {
            return Ok(meaning);
        }
        let words = self.words();
        let quoted: Vec<_> = words.iter().map(|word| format!("{word:?}")).collect();
        let hint = nearest(&spelled, &words).map(|word| format!("; did you mean {word:?}?"));
        let (quoted, given, hint) = (quoted.join(", "), node.brief(), hint.unwrap_or_default());
        Err(node.key_error(format!("must be one of {quoted}, not {given}{hint}")))
    }
}

/// A regular expression for every spelling of `word`. JSON Schema has no flag to ignore case.
fn spellings(word: &str) -> String {
    let any_case = |character: char| match character {
        '-' => "[-_]".to_owned(),
        'a'..='z' => format!("[{character}{}]", character.to_ascii_uppercase()),
        _ => character.to_string(),
    };
    let pattern: String = word.chars().map(any_case).collect();
    pattern.replace("[mM][iI][zZ][eE]", "[mM][iI][zZsS][eE]")
}

/// The outline of a value that has a reader of its own, since what it may be depends on the problem,
/// on files or on other keys.
pub(super) enum Form {
    Text,
    TextList,
    TextOrList,
    /// A table of numbers, labels and booleans, under any names.
    Values,
    /// A table of texts, under any names.
    Texts,
    /// Text that can head a column.
    Name,
    Formula,
    /// A table of formulas, under any names.
    Formulas,
    Command,
    Labels,
    NumberList,
    CountOrList,
    /// It has the keys that the table of keys lists under it, or any keys if that lists none.
    Table,
    /// A list of such tables, each with a `name`.
    NamedTables,
    /// The same, but a table may have further keys, each with a number or a label.
    NamedValues,
}

impl Values for Form {
    type Value = Infallible;

    fn schema(&self) -> toml::Table {
        let longest = LONGEST_NAME as i64;
        match self {
            Self::Text => toml! { type = "string" },
            Self::TextList => toml! {
                type = "array"
                items = { type = "string" }
            },
            Self::TextOrList => toml! {
                type = ["string", "array"]
                items = { type = "string" }
            },
            Self::Values => toml! {
                type = "object"
                additionalProperties = { type = ["string", "number", "boolean"] }
            },
            Self::Texts => toml! {
                type = "object"
                additionalProperties = { type = "string" }
            },
            Self::Name => toml! {
                type = "string"
                minLength = 1
                maxLength = longest
            },
            Self::Formula => toml! { type = ["string", "number"] },
            Self::Formulas => toml! {
                type = "object"
                additionalProperties = { type = ["string", "number"] }
            },
            Self::Command => toml! {
                type = "array"
                items = { type = ["string", "number"] }
                minItems = 1
            },
            Self::Labels => toml! {
                type = "array"
                items = { type = ["string", "number", "boolean"] }
                minItems = 1
            },
            Self::NumberList => toml! {
                type = "array"
                items = { type = "number" }
            },
            Self::CountOrList => toml! {
                type = ["integer", "array"]
                items = { type = "integer" }
            },
            Self::Table => toml! { type = "object" },
            Self::NamedTables => toml! {
                type = "array"
                items = { type = "object", required = ["name"], properties = { name = { type = "string" } } }
            },
            Self::NamedValues => toml! {
                type = "array"
                items = { type = "object", required = ["name"], additionalProperties = { type = ["string", "number"] } }
            },
        }
    }

    fn written(&self, value: Infallible) -> toml::Value {
        match value {}
    }
}
