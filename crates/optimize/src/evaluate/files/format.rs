//! The format of a placeholder, such as the `12.4e` of `{{name:12.4e}}`.
//!
//! It is the part that C's `printf` and Python's `format` have in common, and gives the same text.

use crate::numbers::{printf_e, printf_g, shortest};

/// Bounds what one placeholder can write.
const LARGEST: usize = 999;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Format {
    is_left_aligned: bool,
    /// What stands before a number that is not negative.
    plus: &'static str,
    pads_with_zeros: bool,
    width: usize,
    precision: Option<usize>,
    /// `None` leaves the value's text as it is.
    style: Option<Style>,
    is_upper_case: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    Whole,
    Fixed,
    Exponent,
    General,
}

impl Format {
    pub(super) const GRAMMAR: &str = "a format is [<][+][0][width][.digits][e|f|g|d|s], as in \
        12.4e or <8, with numbers up to 999";

    pub(super) fn parse(text: &str) -> Option<Self> {
        let mut rest = text;
        let is_left_aligned = take(&mut rest, &['<', '>']) == Some('<');
        let plus = take(&mut rest, &['+']).map_or("", |_| "+");
        let pads_with_zeros = take(&mut rest, &['0']).is_some();
        let width = take_number(&mut rest).unwrap_or(0);
        let precision = match take(&mut rest, &['.']) {
            Some(_) => Some(take_number(&mut rest)?),
            None => None,
        };
        let (style, precision) = match (rest, precision) {
            ("f" | "F", _) => (Some(Style::Fixed), precision),
            ("e" | "E", _) => (Some(Style::Exponent), precision),
            ("g" | "G", _) | ("", Some(_)) => (Some(Style::General), precision),
            ("d", None) => (Some(Style::Whole), None),
            ("s" | "", None) => (None, None),
            _ => return None,
        };
        let is_modest = width.max(precision.unwrap_or(0)) <= LARGEST;
        (is_modest && !(is_left_aligned && pads_with_zeros)).then_some(Self {
            is_left_aligned,
            plus,
            pads_with_zeros,
            width,
            precision,
            style,
            is_upper_case: matches!(rest, "E" | "G"),
        })
    }

    pub(super) fn needs_number(&self) -> bool {
        self.style.is_some() || self.pads_with_zeros || !self.plus.is_empty()
    }

    /// `value`, which is a variable's text as the tables have it, in this format.
    pub(super) fn apply(&self, value: &str) -> String {
        let (sign, magnitude) = match value.strip_prefix('-') {
            Some(magnitude) => ("-", magnitude),
            None => (self.plus, value.strip_prefix(self.plus).unwrap_or(value)),
        };
        let body = match (self.style, finite(magnitude)) {
            (Some(style), Some(number)) => self.spelled(style, number),
            _ => magnitude.to_owned(),
        };
        // A program that reads a whole number may refuse `-0`.
        let is_zero = self.style == Some(Style::Whole) && body == "0";
        let sign = if is_zero { self.plus } else { sign };
        let missing = self.width.saturating_sub(sign.len() + body.chars().count());
        let padding = if self.pads_with_zeros { "0" } else { " " }.repeat(missing);
        match (self.is_left_aligned, self.pads_with_zeros) {
            (true, _) => format!("{sign}{body}{padding}"),
            (false, true) => format!("{sign}{padding}{body}"),
            (false, false) => format!("{padding}{sign}{body}"),
        }
    }

    /// How far the number that it writes is from `value`.
    pub(super) fn rounding(&self, value: f64) -> f64 {
        finite(self.apply(&shortest(value)).trim()).map_or(0.0, |it| (it - value).abs())
    }

    fn spelled(&self, style: Style, number: f64) -> String {
        let digits = self.precision.unwrap_or(6);
        let text = match style {
            Style::Whole => format!("{number:.0}"),
            Style::Fixed => format!("{number:.digits$}"),
            Style::Exponent => printf_e(number, digits),
            Style::General => printf_g(number, digits),
        };
        text.replace('e', if self.is_upper_case { "E" } else { "e" })
    }
}

/// The finite number that `text` spells, if any.
pub(super) fn finite(text: &str) -> Option<f64> {
    text.parse().ok().filter(|it: &f64| it.is_finite())
}

fn take(rest: &mut &str, allowed: &[char]) -> Option<char> {
    let first = rest.chars().next()?;
    *rest = rest.strip_prefix(allowed)?;
    Some(first)
}

fn take_number(rest: &mut &str) -> Option<usize> {
    let digits;
    (digits, *rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX))
}
