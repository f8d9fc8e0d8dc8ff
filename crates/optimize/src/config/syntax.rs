//! What to say about a file that is not TOML: the parser's words, and the slip behind them.

use super::Place;
use crate::error::Error;

pub(super) fn error(file: &Place, text: &str, error: &toml::de::Error) -> Error {
    let message = format!("this is not valid TOML: {}", error.message());
    let Some(span) = error.span() else {
        return file.error(message);
    };
    let spot = text.floor_char_boundary(span.start);
    let start = text[..spot].rfind('\n').map_or(0, |end| end + 1);
    let line = text[start..].lines().next();
    match slip(line.unwrap_or_default(), error.message()) {
        Some(slip) => file.at(span).error(format!("{message}\n{slip}")),
        None => file.at(span).error(message),
    }
}

/// Slips of copying and typing that the parser's message does not name.
fn slip(line: &str, message: &str) -> Option<String> {
    let code = line.split('#').next().unwrap_or_default().trim_matches(' ');
    let is_invisible =
        |it: &char| !it.is_ascii() && it.is_whitespace() || ['\u{200b}', '\u{feff}'].contains(it);
    if let Some(space) = code.chars().find(is_invisible) {
        let number = u32::from(space);
        return Some(format!(
            "the line has a no-break or invisible space, U+{number:04X}; retype it"
        ));
    }
    let value = code.split_once('=').map_or("", |(_, value)| value.trim());
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let slip = if code.starts_with("```") {
        "remove the code fences that were copied with the config"
    } else if code.contains(['“', '”', '‘', '’']) {
        "the line has curly quotes; TOML needs straight ones"
    } else if code.contains('\\') && (message.contains("escape") || message.contains("unicode")) {
        "write a path with / or put it in single quotes, where a backslash is plain"
    } else if value.contains(',') && value.trim_start_matches('-').split(',').all(is_digits) {
        "a number has a decimal point and no commas, such as 0.5 or 25_000"
    } else {
        return None;
    };
    Some(slip.into())
}
