//! A formula's text as tokens.

use std::ops::Range;

use super::Fault;
use crate::wording::excerpt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    Name(&'a str),
    Label(&'a str),
    /// An operator or a bracket, in its first spelling.
    Symbol(&'static str),
    End,
}

/// Spellings and what they stand for. One that begins another comes after it.
const SYMBOLS: [(&str, &str); 22] = [
    ("**", "^"),
    ("<=", "<="),
    (">=", ">="),
    ("==", "=="),
    ("!=", "!="),
    ("&&", "and"),
    ("||", "or"),
    ("!", "not"),
    ("<", "<"),
    (">", ">"),
    ("+", "+"),
    ("-", "-"),
    ("−", "-"),
    ("*", "*"),
    ("/", "/"),
    ("%", "%"),
    ("^", "^"),
    ("(", "("),
    (")", ")"),
    ("[", "["),
    ("]", "]"),
    (",", ","),
];

/// Operators of pandas and of printed mathematics, and how a formula spells them.
const FOREIGN: [(char, &str); 9] = [
    ('&', "and"),
    ('|', "or"),
    ('~', "not"),
    ('≤', "<="),
    ('≥', ">="),
    ('≠', "!="),
    ('×', "*"),
    ('·', "*"),
    ('÷', "/"),
];

/// The first token at or after byte `from`, and its place.
pub(super) fn next(text: &str, from: usize) -> Result<(Token<'_>, Range<usize>), Fault> {
    let rest = text[from..].trim_start();
    let start = text.len() - rest.len();
    let Some(first) = rest.chars().next() else {
        return Ok((Token::End, start..start));
    };
    let fault = |length, message: String| Fault::new(start..start + length, message);
    let (token, length) = match first {
        '0'..='9' | '.' => {
            let digits = &rest[..number_length(rest)];
            let refusal = |why| fault(digits.len(), format!("{} {why}", excerpt(digits)));
            match digits.replace('_', "").parse::<f64>() {
                Ok(value) if value.is_finite() => (Token::Number(value), digits.len()),
                Ok(_) => return Err(refusal("is too large for a number")),
                Err(_) => return Err(refusal("is not a number")),
            }
        }
        '"' | '\'' | '`' => {
            let Some((inside, _)) = rest[1..].split_once(first) else {
                return Err(fault(1, "this quote is never closed".into()));
            };
            match first {
                '`' => (Token::Name(inside), inside.len() + 2),
                _ => (Token::Label(inside), inside.len() + 2),
            }
        }
        _ if first.is_alphabetic() || first == '_' => {
            let end = rest.find(|it: char| !it.is_alphanumeric() && it != '_');
            let word = &rest[..end.unwrap_or(rest.len())];
            let keyword = ["and", "or", "not"].into_iter().find(|&it| it == word);
            (keyword.map_or(Token::Name(word), Token::Symbol), word.len())
        }
        _ => match SYMBOLS.iter().find(|it| rest.starts_with(it.0)) {
            Some(&(spelling, symbol)) => (Token::Symbol(symbol), spelling.len()),
            None if first == '=' => return Err(fault(1, "write `==` to compare".into())),
            None => {
                let shown = excerpt(&rest[..first.len_utf8()]);
                let ours = FOREIGN.iter().find(|it| it.0 == first);
                let advice = ours.map(|it| format!("; write `{}`", it.1));
                let advice = advice.unwrap_or_default();
                let message = format!("{shown} has no meaning in a formula{advice}");
                return Err(fault(first.len_utf8(), message));
            }
        },
    };
    Ok((token, start..start + length))
}

fn number_length(text: &str) -> usize {
    let run = |text: &str| {
        let is_part = |byte: &u8| matches!(byte, b'0'..=b'9' | b'.' | b'_');
        text.bytes().take_while(is_part).count()
    };
    let mantissa = run(text);
    let Some(exponent) = text[mantissa..].strip_prefix(['e', 'E']) else {
        return mantissa;
    };
    let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    text.len() - digits.len() + run(digits)
}
