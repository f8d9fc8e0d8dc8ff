//! Text with `{{name}}` placeholders.
//!
//! A placeholder is `{{`, text on one line without braces, and `}}`. All other braces are left alone,
//! so `{{{R1}}}` is a value in single braces. Every byte outside a placeholder is written as it was.

use std::borrow::Cow;
use std::collections::BTreeMap;

use emo::{Kind, Problem, ValueType, Variable};
use encoding_rs::Encoding;
use memchr::memmem;

use super::format::{Format, finite};
use crate::decoding;
use crate::numbers::shortest;
use crate::tables::cells;
use crate::wording::{excerpt, listed, nearest};

/// Each stands for two opening braces, as in Jinja.
const ESCAPES: [&str; 4] = ["{{'{{'}}", "{{\"{{\"}}", "{{ '{{' }}", "{{ \"{{\" }}"];
/// The placeholder of the evaluation's seed, unless the problem has that name.
pub(crate) const SEED: &str = "seed";
const ESCAPE_HINT: &str = "for two braces that are part of the text, write {{'{{'}}";
/// How many bytes after `{{` are searched for `}}`.
const LONGEST_PLACEHOLDER: usize = 4096;

#[derive(Clone, Debug)]
pub(crate) struct Template {
    pieces: Vec<Piece>,
    encoding: &'static Encoding,
}

#[derive(Clone, Debug)]
enum Piece {
    Bytes(Vec<u8>),
    /// The index of a variable.
    Value(usize, Format),
    Seed(Format),
}

/// Whether `name` in a placeholder stands for the evaluation's seed.
pub(crate) fn names_seed(problem: &Problem, name: &str) -> bool {
    let mut own = cells::variable_names(problem).chain(cells::result_names(problem));
    name == SEED && own.all(|it| it != SEED)
}

#[derive(Debug)]
pub(crate) struct Fault {
    /// From 1.
    pub(crate) line: usize,
    pub(crate) message: String,
}

impl Template {
    pub(crate) fn parse(bytes: &[u8], problem: &Problem) -> Result<Self, Fault> {
        let encoding = decoding::encoding_of(bytes);
        let names = Names {
            problem,
            indices: cells::variable_names(problem).zip(0..).collect(),
            encoding,
        };
        let [open, close] = ["{{", "}}"].map(|it| encoded(it, encoding));
        let (mut pieces, mut copied, mut position) = (Vec::new(), 0, 0);
        while let Some(start) = memmem::find(&bytes[position..], &open).map(|it| position + it) {
            position = start + 1;
            // In UTF-16, the halves of other characters may look like braces.
            if start % (open.len() / 2) != 0 {
                continue;
            }
            let near = &bytes[start..bytes.len().min(start + LONGEST_PLACEHOLDER)];
            let length = memmem::find(near, &close).map_or(near.len(), |it| it + close.len());
            let found = names.placeholder(&decoded(&near[..length], encoding));
            let found = found.map_err(|message| Fault {
                line: line_ends(&decoded(&bytes[..start], encoding)) + 1,
                message,
            })?;
            if let Some(piece) = found {
                pieces.extend([Piece::Bytes(bytes[copied..start].into()), piece]);
                (copied, position) = (start + length, start + length);
            }
        }
        pieces.push(Piece::Bytes(bytes[copied..].into()));
        Ok(Self { pieces, encoding })
    }

    /// The index of each variable that it has a placeholder for.
    pub(crate) fn variables(&self) -> impl Iterator<Item = usize> {
        self.pieces.iter().filter_map(|piece| match piece {
            Piece::Bytes(_) | Piece::Seed(_) => None,
            Piece::Value(index, _) => Some(*index),
        })
    }

    pub(crate) fn has_seed(&self) -> bool {
        self.pieces.iter().any(|it| matches!(it, Piece::Seed(_)))
    }

    /// The text between its placeholders.
    pub(crate) fn fixed_text(&self) -> impl Iterator<Item = Cow<'_, str>> {
        self.pieces.iter().filter_map(|piece| match piece {
            Piece::Bytes(bytes) => Some(decoded(bytes, self.encoding)),
            Piece::Value(..) | Piece::Seed(_) => None,
        })
    }

    /// The index of each variable that a format rounds by more than a thousandth of its range.
    pub(crate) fn coarsely_rounded(&self, problem: &Problem) -> impl Iterator<Item = usize> {
        self.pieces.iter().filter_map(|piece| match piece {
            Piece::Value(index, format) if is_coarse(format, &problem.variables()[*index]) => {
                Some(*index)
            }
            _ => None,
        })
    }

    /// The file with `values` put in: one for each variable, and then the seed. Braces in a value
    /// stay as they are.
    pub(crate) fn bytes(&self, values: &[String]) -> Vec<u8> {
        let mut bytes = Vec::new();
        let spelled =
            |format: &Format, index: usize| encoded(&format.apply(&values[index]), self.encoding);
        for piece in &self.pieces {
            match piece {
                Piece::Bytes(part) => bytes.extend_from_slice(part),
                Piece::Value(index, format) => bytes.extend(spelled(format, *index)),
                Piece::Seed(format) => bytes.extend(spelled(format, values.len() - 1)),
            }
        }
        bytes
    }

    /// The [`bytes`](Self::bytes) as text.
    pub(crate) fn text(&self, values: &[String]) -> String {
        decoded(&self.bytes(values), self.encoding).into_owned()
    }

    /// The number of each line that has a placeholder, from 1 and in order.
    pub(super) fn filled_lines(&self) -> Vec<usize> {
        let (mut lines, mut line) = (Vec::new(), 1);
        for piece in &self.pieces {
            match piece {
                Piece::Bytes(part) => line += line_ends(&decoded(part, self.encoding)),
                Piece::Value(..) | Piece::Seed(_) => lines.push(line),
            }
        }
        lines.dedup();
        lines
    }
}

fn decoded<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> Cow<'a, str> {
    encoding.decode_without_bom_handling(bytes).0
}

fn encoded(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    decoding::encode(text, encoding).expect("labels have been checked, and all else is ASCII")
}

fn is_coarse(format: &Format, variable: &Variable) -> bool {
    let values = match *variable.kind() {
        Kind::Real { min, max, .. } => {
            // No round share of the range, so that it has digits to lose.
            let step = variable.step().unwrap_or((max - min) / 7.3);
            let steps = (0..8).map(|count| min + f64::from(count) * step);
            steps.filter(|&it| it < max).chain([max]).collect()
        }
        Kind::Ordered { ref values, .. } | Kind::Unordered { ref values, .. } => values.clone(),
        _ => return false,
    };
    let range = values
        .iter()
        .fold(0.0, |most: f64, it| most.max((it - values[0]).abs()));
    values.iter().any(|value| {
        let written = format.apply(&shortest(*value));
        let scale = if variable.has_log_scale() {
            *value
        } else {
            range
        };
        finite(written.trim()).is_some_and(|it| (it - value).abs() > 1e-3 * scale)
    })
}

/// A line ends with LF, CR or both.
fn line_ends(text: &str) -> usize {
    text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}

/// What a placeholder may name.
struct Names<'a> {
    problem: &'a Problem,
    indices: BTreeMap<&'a str, usize>,
    encoding: &'static Encoding,
}

impl Names<'_> {
    /// What `text` stands for, unless it is no placeholder. It runs from `{{` to the next `}}`.
    fn placeholder(&self, text: &str) -> Result<Option<Piece>, String> {
        if ESCAPES.contains(&text) {
            return Ok(Some(Piece::Bytes(encoded("{{", self.encoding))));
        }
        let rest = &text[2..];
        let (inner, after) = rest.split_at(rest.find(['{', '}', '\n', '\r']).unwrap_or(rest.len()));
        if !after.starts_with("}}") {
            let word = inner.split([':', ' ', '\t']).find(|it| !it.is_empty());
            let is_known =
                |it: &&str| self.indices.contains_key(it) || names_seed(self.problem, it);
            return match word.filter(is_known) {
                Some(name) => Err(format!(
                    "`{{{{{name}` lacks its closing `}}}}`\n{ESCAPE_HINT}"
                )),
                None => Ok(None),
            };
        }
        let piece = self.value(inner.trim()).map(Some);
        piece.map_err(|fault| format!("{} {fault}", excerpt(text)))
    }

    fn value(&self, inner: &str) -> Result<Piece, String> {
        // A name may hold a colon itself.
        let (name, format) = match inner.rsplit_once(':') {
            Some((name, format)) if !self.indices.contains_key(inner) => (name.trim(), format),
            _ => (inner, ""),
        };
        let format = Format::parse(format.trim())
            .ok_or_else(|| format!("has a format that cannot be read; {}", Format::GRAMMAR));
        if names_seed(self.problem, name) {
            return format.map(Piece::Seed);
        }
        let index = *self.indices.get(name).ok_or_else(|| self.unknown(name))?;
        let format = format?;
        self.check(&self.problem.variables()[index], &format)?;
        Ok(Piece::Value(index, format))
    }

    fn unknown(&self, name: &str) -> String {
        let names: Vec<_> = cells::variable_names(self.problem).collect();
        let hint = nearest(name, &names).map(|it| format!("; did you mean {}?", excerpt(it)));
        format!(
            "names no variable{}\nthe variables are: {}\n{ESCAPE_HINT}",
            hint.unwrap_or_default(),
            listed(names)
        )
    }

    /// Checks that every value of `variable` can be written, so that no evaluation has to fail.
    fn check(&self, variable: &Variable, format: &Format) -> Result<(), String> {
        let labels = match variable.value_type() {
            ValueType::Label(labels) => labels,
            ValueType::Permutation(_) if format.needs_number() => {
                return Err("formats a number, but a permutation is a list".into());
            }
            ValueType::Real
            | ValueType::Integer
            | ValueType::Boolean
            | ValueType::Permutation(_) => &[],
        };
        for label in labels {
            if format.needs_number() && finite(label).is_none() {
                let label = excerpt(label);
                return Err(format!("formats a number, but the choice {label} is none"));
            }
            if decoding::encode(label, self.encoding).is_none() {
                return Err(format!(
                    "can be {}, which this file's code page lacks; save the file as UTF-8",
                    excerpt(label)
                ));
            }
        }
        Ok(())
    }
}
