//! Reading a list of tables that each have a `name`.

use super::key::Key;
use super::names::{label_fault, name_fault, read_name};
use super::section::Section;
use super::values::{Readable, Words};
use super::{Node, scenarios};
use crate::error::Error;
use crate::evaluate::files::Take;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scale {
    Linear,
    Log,
}

/// One table of a list, with its name read.
pub(super) struct Named<'a> {
    pub(super) table: &'a Node,
    noun: &'static str,
    pub(super) name: &'a str,
    pub(super) section: Section<'a>,
}

impl<'a> Named<'a> {
    pub(super) fn lacks(&self, what: &str) -> Error {
        let name = self.table.get("name").unwrap_or(self.table);
        name.error(format!("{} `{}` needs {what}", self.noun, self.name))
    }

    pub(super) fn required(&mut self, key: &str) -> Result<&'a Node, Error> {
        let node = self.section.get(key);
        node.ok_or_else(|| self.lacks(&format!("`{key}`")))
    }

    pub(super) fn required_value<T: Readable>(&mut self, key: &Key<T>) -> Result<T::Value, Error> {
        self.required(key.name())?;
        self.section.read(key)
    }

    pub(super) fn unit(&mut self) -> Result<Option<&'a str>, Error> {
        let Some(node) = self.section.get("unit") else {
            return Ok(None);
        };
        let unit = node.text()?;
        if let Some(fault) = label_fault(unit) {
            return Err(node.key_error(fault));
        }
        self.section.fill("unit", unit);
        Ok(Some(unit))
    }

    /// The default stays out of `config.toml`, where most kinds of variable would refuse it.
    pub(super) fn has_log_scale(&mut self, key: &Key<Words<Scale>>) -> Result<bool, Error> {
        let is_log = self.section.given(key)? == Some(Scale::Log);
        if is_log {
            self.section.read(key)?;
        }
        Ok(is_log)
    }

    /// Notes a result's `take`, which has its default only beside a `pattern`.
    pub(super) fn note_take(&mut self, key: &Key<Words<Take>>) -> Result<(), Error> {
        match self.section.get("pattern") {
            Some(_) => self.section.read(key).map(drop),
            None => Ok(()),
        }
    }

    pub(super) fn integer_bound(&mut self, key: &str) -> Result<i64, Error> {
        let node = self.required(key)?;
        let bound = node.whole().ok_or_else(|| node.must_be("a whole number"))?;
        self.section.fill(key, bound);
        Ok(bound)
    }
}

pub(super) fn each_table<'a>(
    root: &'a Node,
    top: &mut Section<'_>,
    noun: &'static str,
    mut read: impl FnMut(&mut Named<'a>) -> Result<(), Error>,
) -> Result<&'a [Node], Error> {
    let Some(list) = root.get(noun) else {
        return Ok(&[]);
    };
    let rule = format!("each {noun} is a table under [[{noun}]], in double brackets");
    let tables = list.list().map_err(|_| list.error(rule))?;
    let mut sections = Vec::new();
    for table in tables {
        let mut section = Section::open(Some(table), noun)?;
        let unnamed = || table.error(format!("this {noun} needs a `name`"));
        let name = section.get("name").ok_or_else(unnamed)?;
        // A scenario's name heads no column.
        let name = match noun == scenarios::TABLE {
            true => read_name(name, label_fault)?,
            false => read_name(name, name_fault)?,
        };
        section.fill("name", name);
        let mut part = Named {
            table,
            noun,
            name,
            section,
        };
        read(&mut part).map_err(|error| error.about(format!("{noun} `{name}`")))?;
        // These are read once the whole problem is known.
        for key in ["formula", "when", "pattern", "file"] {
            if let Some(value) = table.get(key) {
                part.section.fill(key, value.to_toml());
            }
        }
        sections.push((name, part.section));
    }
    top.nest_list(noun, sections);
    Ok(tables)
}
