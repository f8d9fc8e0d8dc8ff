//! Text with `{{name}}` placeholders.
//!
//! A placeholder is `{{`, text on one line without braces, and `}}`. All other braces are left alone,
//! so `{{{R1}}}` is a value in single braces. Every byte outside a placeholder is written as it was.

use std::collections::BTreeMap;

use emo::{Kind, Problem, ValueType, Variable};

use super::format::{Format, finite};
use crate::decoding::SavedAs;
use crate::tables::cells;
use crate::wording::{excerpt, listed, nearest};

/// Each stands for two opening braces, as in Jinja.
const ESCAPES: [&str; 4] = ["{{'{{'}}", "{{\"{{\"}}", "{{ '{{' }}", "{{ \"{{\" }}"];
const ESCAPE_HINT: &str = "for two braces that are part of the text, write {{'{{'}}";

#[derive(Clone, Debug)]
pub(crate) struct Template {
    pieces: Vec<Piece>,
    encoding: SavedAs,
}

#[derive(Clone, Debug)]
enum Piece {
    Text(String),
    /// The index of a variable.
    Value(usize, Format),
}

#[derive(Debug)]
pub(crate) struct Fault {
    /// From 1.
    pub(crate) line: usize,
    pub(crate) message: String,
}

impl Template {
    pub(crate) fn parse(bytes: &[u8], problem: &Problem) -> Result<Self, Fault> {
        let (text, encoding) = SavedAs::decode(bytes).map_err(|cause| Fault {
            line: 1,
            message: cause.to_string(),
        })?;
        let names = Names {
            problem,
            indices: cells::variable_names(problem).zip(0..).collect(),
            encoding,
        };
        let (mut pieces, mut copied, mut position) = (Vec::new(), 0, 0);
        while let Some(open) = text[position..].find("{{").map(|it| position + it) {
            let found = names.placeholder(&text[open..]).map_err(|message| Fault {
                line: line_ends(&text[..open]) + 1,
                message,
            })?;
            position = open + 1;
            if let Some((piece, length)) = found {
                pieces.extend([Piece::Text(text[copied..open].into()), piece]);
                (copied, position) = (open + length, open + length);
            }
        }
        pieces.push(Piece::Text(text[copied..].into()));
        Ok(Self { pieces, encoding })
    }

    /// The index of each variable that it has a placeholder for.
    pub(crate) fn variables(&self) -> impl Iterator<Item = usize> {
        self.pieces.iter().filter_map(|piece| match piece {
            Piece::Text(_) => None,
            Piece::Value(index, _) => Some(*index),
        })
    }

    /// The text between its placeholders.
    pub(crate) fn fixed_text(&self) -> impl Iterator<Item = &str> {
        self.pieces.iter().filter_map(|piece| match piece {
            Piece::Text(text) => Some(&**text),
            Piece::Value(..) => None,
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

    /// The text with `values` put in, one for each variable. A value is never looked at again.
    pub(crate) fn text(&self, values: &[String]) -> String {
        let mut text = String::new();
        for piece in &self.pieces {
            match piece {
                Piece::Text(part) => text.push_str(part),
                Piece::Value(index, format) => format.push(&mut text, &values[*index]),
            }
        }
        text
    }

    /// The [`text`](Self::text), in the encoding that the template was saved in.
    pub(crate) fn bytes(&self, values: &[String]) -> Vec<u8> {
        self.encoding.encode(self.text(values))
    }

    /// The number of each line that has a placeholder, from 1 and in order.
    pub(super) fn filled_lines(&self) -> Vec<usize> {
        let (mut lines, mut line) = (Vec::new(), 1);
        for piece in &self.pieces {
            match piece {
                Piece::Text(part) => line += line_ends(part),
                Piece::Value(..) => lines.push(line),
            }
        }
        lines.dedup();
        lines
    }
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
        let mut written = String::new();
        format.push(&mut written, &cells::number(*value));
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
    encoding: SavedAs,
}

impl Names<'_> {
    /// The placeholder at the start of `text` and its length, unless these two braces open none.
    fn placeholder(&self, text: &str) -> Result<Option<(Piece, usize)>, String> {
        if let Some(escape) = ESCAPES.iter().find(|&it| text.starts_with(it)) {
            return Ok(Some((Piece::Text("{{".into()), escape.len())));
        }
        let rest = &text[2..];
        let (inner, after) = rest.split_at(rest.find(['{', '}', '\n', '\r']).unwrap_or(rest.len()));
        if !after.starts_with("}}") {
            let word = inner.split([':', ' ', '\t']).find(|it| !it.is_empty());
            return match word.filter(|word| self.indices.contains_key(word)) {
                Some(name) => Err(format!(
                    "`{{{{{name}` lacks its closing `}}}}`\n{ESCAPE_HINT}"
                )),
                None => Ok(None),
            };
        }
        let length = inner.len() + 4;
        let piece = self.value(inner.trim());
        let piece = piece.map_err(|fault| format!("{} {fault}", excerpt(&text[..length])))?;
        Ok(Some((piece, length)))
    }

    fn value(&self, inner: &str) -> Result<Piece, String> {
        // A name may hold a colon itself.
        let (name, format) = match inner.rsplit_once(':') {
            Some((name, format)) if !self.indices.contains_key(inner) => (name.trim(), format),
            _ => (inner, ""),
        };
        let index = *self.indices.get(name).ok_or_else(|| self.unknown(name))?;
        let format = Format::parse(format.trim())
            .ok_or_else(|| format!("has a format that cannot be read; {}", Format::GRAMMAR))?;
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
            if !self.encoding.can_hold(label) {
                return Err(format!(
                    "can be {}, which this file's code page lacks; save the file as UTF-8",
                    excerpt(label)
                ));
            }
        }
        Ok(())
    }
}
