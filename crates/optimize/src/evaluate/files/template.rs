//! Text with placeholders such as `{{name}}` and `{{h/2:.3f}}`.
//!
//! A placeholder is `{{`, text on one line without braces, and `}}`. All other braces are left alone,
//! so `{{{R1}}}` is a value in single braces. Every byte outside a placeholder is written as it was.

use std::borrow::Cow;
use std::ops::Range;

use emo::{Kind, Problem, Variable};
use encoding_rs::Encoding;
use memchr::memmem;

use super::format::Format;
use super::placeholder::{self, Placeholder, split_format};
use crate::decoding;
use crate::evaluate::formula::Scope;
use crate::wording::excerpt;

/// Each stands for two opening braces, as in Jinja.
const ESCAPES: [&str; 4] = ["{{'{{'}}", "{{\"{{\"}}", "{{ '{{' }}", "{{ \"{{\" }}"];
const ESCAPE_HINT: &str = "for two braces that are part of the text, write {{'{{'}}";
/// How many bytes after `{{` are searched for `}}`.
const LONGEST_PLACEHOLDER: usize = 4096;

#[derive(Clone, Debug)]
pub(crate) struct Template {
    pieces: Vec<Piece>,
    encoding: &'static Encoding,
    /// About text that is left as it is, and may have been meant as a placeholder.
    pub(crate) doubt: Option<Fault>,
}

#[derive(Clone, Debug)]
enum Piece {
    Bytes(Vec<u8>),
    Value(Placeholder),
}

#[derive(Clone, Debug)]
pub(crate) struct Fault {
    /// From 1.
    pub(crate) line: usize,
    pub(crate) message: String,
}

impl Template {
    pub(crate) fn parse(bytes: &[u8], scope: &mut Scope<'_>) -> Result<Self, Fault> {
        let encoding = decoding::encoding_of(bytes);
        let mut doubt = None;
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
            let text = decoded(&near[..length], encoding);
            let fault = |message| Fault {
                line: line_ends(&decoded(&bytes[..start], encoding)) + 1,
                message,
            };
            if let Some(piece) = piece(&text, scope, encoding).map_err(fault)? {
                pieces.extend([Piece::Bytes(bytes[copied..start].into()), piece]);
                (copied, position) = (start + length, start + length);
            } else if doubt.is_none() {
                doubt = unclosed_formula(&text, scope).map(fault);
            }
        }
        pieces.push(Piece::Bytes(bytes[copied..].into()));
        Ok(Self {
            pieces,
            encoding,
            doubt,
        })
    }

    /// An argument whose placeholders have been `found` by other rules, in order.
    pub(crate) fn of_argument(
        text: &str,
        found: Vec<(Range<usize>, Placeholder)>,
        doubt: Option<String>,
    ) -> Self {
        let (mut pieces, mut copied) = (Vec::new(), 0);
        for (range, placeholder) in found {
            let before = Piece::Bytes(text[copied..range.start].into());
            pieces.extend([before, Piece::Value(placeholder)]);
            copied = range.end;
        }
        pieces.push(Piece::Bytes(text[copied..].into()));
        Self {
            pieces,
            encoding: encoding_rs::UTF_8,
            doubt: doubt.map(|message| Fault { line: 1, message }),
        }
    }

    pub(crate) fn placeholders(&self) -> impl Iterator<Item = &Placeholder> {
        self.pieces.iter().filter_map(|piece| match piece {
            Piece::Bytes(_) => None,
            Piece::Value(placeholder) => Some(placeholder),
        })
    }

    /// For each placeholder, the index of its value. Those of the variables come first.
    pub(crate) fn values(&self) -> impl Iterator<Item = usize> {
        self.placeholders().map(|it| it.index)
    }

    /// The text between its placeholders.
    pub(crate) fn fixed_text(&self) -> impl Iterator<Item = Cow<'_, str>> {
        self.pieces.iter().filter_map(|piece| match piece {
            Piece::Bytes(bytes) => Some(decoded(bytes, self.encoding)),
            Piece::Value(_) => None,
        })
    }

    /// The index of each variable that a format rounds by more than a thousandth of its range.
    pub(crate) fn coarsely_rounded(&self, problem: &Problem) -> impl Iterator<Item = usize> {
        self.placeholders().filter_map(|it| {
            is_coarse(&it.format, problem.variables().get(it.index)?).then_some(it.index)
        })
    }

    /// The file with `values` put in: one for each variable, scenario's value and formula. Braces in
    /// a value stay as they are.
    pub(crate) fn bytes(&self, values: &[String]) -> Vec<u8> {
        let mut bytes = Vec::new();
        for piece in &self.pieces {
            match piece {
                Piece::Bytes(part) => bytes.extend_from_slice(part),
                Piece::Value(Placeholder { index, format }) => {
                    bytes.extend(encoded(&format.apply(&values[*index]), self.encoding));
                }
            }
        }
        bytes
    }

    /// The [`bytes`](Self::bytes) as text.
    pub(crate) fn text(&self, values: &[String]) -> String {
        decoded(&self.bytes(values), self.encoding).into_owned()
    }

    /// The line of each of the [`values`](Self::values), from 1.
    pub(crate) fn lines(&self) -> Vec<usize> {
        let (mut lines, mut line) = (Vec::new(), 1);
        for piece in &self.pieces {
            match piece {
                Piece::Bytes(part) => line += line_ends(&decoded(part, self.encoding)),
                Piece::Value(_) => lines.push(line),
            }
        }
        lines
    }

    /// The number of each line that has a placeholder, in order.
    pub(super) fn filled_lines(&self) -> Vec<usize> {
        let mut lines = self.lines();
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
        let scale = if variable.has_log_scale() {
            *value
        } else {
            range
        };
        format.rounding(*value) > 1e-3 * scale
    })
}

/// A line ends with LF, CR or both.
fn line_ends(text: &str) -> usize {
    text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}

/// What follows the `{{` of `text` as far as the next brace or line end, and the rest.
fn split_inner(text: &str) -> (&str, &str) {
    let rest = &text[2..];
    rest.split_at(rest.find(['{', '}', '\n', '\r']).unwrap_or(rest.len()))
}

fn unclosed(start: &str) -> String {
    format!("`{{{{{start}` lacks its closing `}}}}`\n{ESCAPE_HINT}")
}

/// What `text` stands for, unless it is no placeholder. It runs from `{{` to the next `}}`.
fn piece(
    text: &str,
    scope: &mut Scope<'_>,
    encoding: &'static Encoding,
) -> Result<Option<Piece>, String> {
    if ESCAPES.contains(&text) {
        return Ok(Some(Piece::Bytes(encoded("{{", encoding))));
    }
    let (inner, after) = split_inner(text);
    if !after.starts_with("}}") {
        let word = inner.split([':', ' ', '\t']).find(|it| !it.is_empty());
        return (word.filter(|it| scope.is_of_job(it))).map_or(Ok(None), |it| Err(unclosed(it)));
    }
    let found = Placeholder::parse(scope, inner.trim()).map_err(|fault| {
        let is_meant = scope.is_mentioned_in(split_format(scope, inner.trim()).0);
        let hint = String::from_iter((!is_meant).then(|| format!("\n{ESCAPE_HINT}")));
        format!("{} {fault}{hint}", excerpt(text))
    })?;
    let labels = placeholder::labels(scope.problem, found.index);
    match labels
        .iter()
        .find(|it| decoding::encode(it, encoding).is_none())
    {
        Some(label) => Err(format!(
            "{} can be {}, which this file's code page lacks; save the file as UTF-8",
            excerpt(text),
            excerpt(label)
        )),
        None => Ok(Some(Piece::Value(found))),
    }
}

/// A warning, if `text` lacks only its closing braces to be a placeholder. It is no error, since a
/// simulator's own language may have such text, as in `{{h/2},{h}}`.
fn unclosed_formula(text: &str, scope: &mut Scope<'_>) -> Option<String> {
    let formula = split_format(scope, split_inner(text).0.trim()).0;
    (scope.is_mentioned_in(formula) && scope.accepts(formula)).then(|| unclosed(formula))
}
