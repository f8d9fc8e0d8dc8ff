//! A config as a tree of values, before any key has a meaning: reading it and overriding keys.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::node::dotted;
use super::true_front::ReadFronts;
use super::{Entry, Node, Place, Value, files, problem, syntax};
use crate::atomic_file;
use crate::decoding;
use crate::error::Error;

const MOST_BYTES: usize = 4 << 20;
const DEEPEST: usize = 16;
const LONGEST_KEY: usize = 1000;

#[derive(Clone, Debug)]
pub(crate) struct Document {
    /// Always a table.
    pub(crate) root: Node,
    /// What the config's paths are relative to.
    pub(crate) folder: PathBuf,
    /// The file's name without its extension.
    pub(crate) name: String,
    pub(crate) true_fronts: ReadFronts,
}

impl Document {
    pub(crate) fn load(path: &Path) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|cause| Error::reading(path, cause))?;
        Self::from_bytes(&bytes, path)
    }

    pub(crate) fn from_bytes(bytes: &[u8], path: &Path) -> Result<Self, Error> {
        check_size(bytes.len(), path)?;
        let text = decoding::decode(bytes).map_err(|cause| Error::reading(path, cause))?;
        let document =
            Self::parse(&text.content, path).map_err(|error| match text.is_windows_1252 {
                // In some code pages, half of a character reads as a backslash.
                true => error.then_text("\nthe file is in a legacy code page; save it as UTF-8"),
                false => error,
            })?;
        // A code page is a guess, which is harmless in comments but not in a name or a path.
        match first_beyond_ascii(&document.root).filter(|_| text.is_windows_1252) {
            Some(place) => {
                Err(place.error("this text is in a legacy code page; save the config as UTF-8"))
            }
            None => Ok(document),
        }
    }

    /// Parses `text` as if it stood in a file at `path`.
    pub(crate) fn parse(text: &str, path: &Path) -> Result<Self, Error> {
        check_size(text.len(), path)?;
        let text = text.trim_start_matches('\u{feff}');
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let place = Place::file(&path.display().to_string(), &text);
        let table = DeTable::parse(&text).map_err(|error| syntax::error(&place, &text, &error))?;
        let key = Arc::from("");
        let value = convert_table(table.get_ref(), &key, &place, 0)?;
        let name = path.file_stem().unwrap_or_default();
        Ok(Self {
            root: Node { value, place, key },
            folder: atomic_file::folder_of(path).to_owned(),
            name: name.to_string_lossy().into_owned(),
            true_fronts: ReadFronts::default(),
        })
    }

    /// Removes a top-level key, and gives its value.
    pub(crate) fn take(&mut self, name: &str) -> Option<Node> {
        let Value::Table(entries) = &mut self.root.value else {
            return None;
        };
        let index = entries.iter().position(|entry| entry.name == name)?;
        Some(entries.remove(index).node)
    }

    /// The document as if its caller were to give the results, so that it needs no program's files.
    pub(crate) fn without_program(mut self) -> Self {
        fn drop_keys(node: &mut Node, names: &[&str]) {
            match &mut node.value {
                Value::List(tables) => tables.iter_mut().for_each(|it| drop_keys(it, names)),
                Value::Table(entries) => entries.retain(|it| !names.contains(&it.name.as_str())),
                _ => {}
            }
        }
        if let Value::Table(entries) = &mut self.root.value {
            for Entry { name, node, .. } in entries {
                match name.as_str() {
                    "problem" => {
                        drop_keys(node, &problem::PROGRAM_KEYS);
                        drop_keys(node, &files::KEYS);
                    }
                    "evaluation" => drop_keys(node, &["timeout", "scheduler", "options"]),
                    "variable" => drop_keys(node, &["packed"]),
                    "objective" | "constraint" | "record" => drop_keys(node, &files::RESULT_KEYS),
                    _ => {}
                }
            }
        }
        self
    }

    /// The document with each `--set` applied, in order.
    pub(crate) fn overridden(mut self, overrides: &[String]) -> Result<Self, Error> {
        overrides
            .iter()
            .try_for_each(|argument| self.set_argument(argument))?;
        Ok(self)
    }

    /// Applies one `--set KEY=VALUE`.
    pub(crate) fn set_argument(&mut self, argument: &str) -> Result<(), Error> {
        let place = Place::argument(argument);
        let Some((key, spelled)) = argument.split_once('=') else {
            return Err(place.error("--set takes KEY=VALUE, such as algorithm.population=200"));
        };
        let spelled = spelled.trim();
        let node = match DeValue::parse(spelled) {
            Ok(value) if !value.get_ref().is_datetime() => convert(&value, &key.into(), &place, 0)?,
            Err(error) if spelled.is_empty() || spelled.starts_with(['[', '{', '"', '\'']) => {
                return Err(place.error(format!("this is not a TOML value: {}", error.message())));
            }
            _ => Node {
                value: Value::Text(spelled.to_owned()),
                place: place.clone(),
                key: key.into(),
            },
        };
        self.set(key, &place, node)
    }

    /// Puts `node` at the dotted `key`, which was written at `place`. A part of the key may be in
    /// quotes. In a list of tables, a part picks the table with that `name`.
    pub(crate) fn set(&mut self, key: &str, place: &Place, mut node: Node) -> Result<(), Error> {
        let parts = split_key(key).ok_or_else(|| {
            place.error(format!(
                "`{key}` is not a dotted key, such as algorithm.population"
            ))
        })?;
        let mut target = &mut self.root;
        for part in &parts {
            target = descend(target, part, place)?;
        }
        node.rekey(&target.key);
        *target = node;
        Ok(())
    }
}

fn check_size(bytes: usize, path: &Path) -> Result<(), Error> {
    if bytes <= MOST_BYTES {
        return Ok(());
    }
    let limit = format!("a config may have at most {} MiB", MOST_BYTES >> 20);
    Err(Error::reading(path, limit))
}

fn first_beyond_ascii(node: &Node) -> Option<&Place> {
    match &node.value {
        Value::Text(text) if !text.is_ascii() => Some(&node.place),
        Value::List(items) => items.iter().find_map(first_beyond_ascii),
        Value::Table(entries) => entries.iter().find_map(|entry| {
            (!entry.name.is_ascii())
                .then_some(&entry.place)
                .or_else(|| first_beyond_ascii(&entry.node))
        }),
        _ => None,
    }
}

fn split_key(key: &str) -> Option<Vec<String>> {
    let mut parts = vec![String::new()];
    let mut quote = None;
    for character in key.chars() {
        match (character, quote) {
            ('"' | '\'', None) => quote = Some(character),
            (_, Some(open)) if character == open => quote = None,
            ('.', None) => parts.push(String::new()),
            _ => parts.last_mut()?.push(character),
        }
    }
    let parts: Vec<_> = parts.iter().map(|part| part.trim().to_owned()).collect();
    let sound = quote.is_none() && parts.len() <= DEEPEST && key.len() <= LONGEST_KEY;
    (sound && parts.iter().all(|part| !part.is_empty())).then_some(parts)
}

fn descend<'a>(node: &'a mut Node, part: &str, place: &Place) -> Result<&'a mut Node, Error> {
    let key = &node.key;
    match &mut node.value {
        Value::Table(entries) => {
            let index = entries.iter().position(|entry| entry.name == part);
            let index = index.unwrap_or_else(|| {
                let value = Value::Table(Vec::new());
                let node = Node {
                    value,
                    place: place.clone(),
                    key: dotted(key, part),
                };
                entries.push(Entry {
                    name: part.to_owned(),
                    place: place.clone(),
                    node,
                });
                entries.len() - 1
            });
            Ok(&mut entries[index].node)
        }
        Value::List(items) => items
            .iter_mut()
            .find(|item| item.get("name").is_some_and(|name| name.text() == Ok(part)))
            .ok_or_else(|| place.error(format!("no {key} has the name `{part}`"))),
        _ => Err(place.error(format!(
            "{key} is a single value, so it has no key `{part}`"
        ))),
    }
}

fn convert(
    value: &Spanned<DeValue<'_>>,
    key: &Arc<str>,
    source: &Place,
    depth: usize,
) -> Result<Node, Error> {
    let place = source.at(value.span());
    if depth > DEEPEST {
        return Err(place.error(format!("a config may nest at most {DEEPEST} levels deep")));
    }
    let out_of_range = || place.key_error(key, "is too large a number");
    let value = match value.get_ref() {
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Boolean(value) => Value::Boolean(*value),
        DeValue::Integer(digits) => Value::Integer(
            i64::from_str_radix(digits.as_str(), digits.radix()).map_err(|_| out_of_range())?,
        ),
        DeValue::Float(digits) => {
            Value::Float(digits.as_str().parse().map_err(|_| out_of_range())?)
        }
        DeValue::Datetime(_) => {
            return Err(place.key_error(key, "cannot be a date or time; put text in quotes"));
        }
        DeValue::Array(items) => {
            let inner = |item| convert(item, key, source, depth + 1);
            Value::List(items.iter().map(inner).collect::<Result<_, _>>()?)
        }
        DeValue::Table(table) => convert_table(table, key, source, depth)?,
    };
    let key = Arc::clone(key);
    Ok(Node { value, place, key })
}

fn convert_table(
    table: &DeTable<'_>,
    key: &Arc<str>,
    source: &Place,
    depth: usize,
) -> Result<Value, Error> {
    let mut entries = Vec::with_capacity(table.len());
    for (name, value) in table {
        let place = source.at(name.span());
        let name = name.get_ref().to_string();
        if key.len() + name.len() > LONGEST_KEY {
            return Err(place.error(format!("a key may have at most {LONGEST_KEY} bytes")));
        }
        let node = convert(value, &dotted(key, &name), source, depth + 1)?;
        entries.push(Entry { name, place, node });
    }
    Ok(Value::Table(entries))
}
