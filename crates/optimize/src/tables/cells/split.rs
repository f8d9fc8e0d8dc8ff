//! Cutting a row into cells. A row is a line, or several if a quoted cell spans them.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Separator {
    Tab,
    Semicolon,
    Comma,
    /// Any run of spaces and tabs.
    Spaces,
}

impl Separator {
    fn ends_cell(self, byte: u8) -> bool {
        byte == b'\n'
            || match self {
                Self::Tab => byte == b'\t',
                Self::Semicolon => byte == b';',
                Self::Comma => byte == b',',
                Self::Spaces => byte == b' ' || byte == b'\t',
            }
    }

    fn skip_padding(self, text: &str) -> &str {
        let is_padding = |byte: &u8| *byte == b' ' || (*byte == b'\t' && self != Self::Tab);
        &text[text.bytes().take_while(is_padding).count()..]
    }
}

/// The cells of the first row of a text, without their quotes and the spaces around them.
#[derive(Clone, Debug)]
pub(crate) struct Cells<'a> {
    rest: &'a str,
    separator: Separator,
    is_done: bool,
}

impl<'a> Cells<'a> {
    pub(crate) fn new(text: &'a str, separator: Separator) -> Self {
        Self {
            rest: text,
            separator,
            is_done: false,
        }
    }

    /// The text after the cells that have been taken.
    pub(crate) fn rest(&self) -> &'a str {
        self.rest
    }

    /// A cell in quotes and what follows it. A quote that does not wrap the whole cell is text.
    fn quoted(&self, text: &'a str) -> Option<(Cow<'a, str>, &'a str)> {
        let inside = text.strip_prefix('"')?;
        let mut length = inside.find('"')?;
        let mut has_quotes = false;
        while inside[length + 1..].starts_with('"') {
            length += 2 + inside[length + 2..].find('"')?;
            has_quotes = true;
        }
        let cell = match &inside[..length] {
            cell if has_quotes => cell.replace("\"\"", "\"").into(),
            cell => cell.into(),
        };
        Some((cell, self.at_cell_end(&inside[length + 1..])?))
    }

    /// A permutation is one cell even without quotes.
    fn bracketed(&self, text: &'a str) -> Option<(Cow<'a, str>, &'a str)> {
        let inside = text.strip_prefix('[')?;
        let after = inside.trim_start_matches(|it| matches!(it, '0'..='9' | ',' | ' '));
        let after = after.strip_prefix(']')?;
        let cell = &text[..text.len() - after.len()];
        Some((cell.into(), self.at_cell_end(after)?))
    }

    fn at_cell_end(&self, text: &'a str) -> Option<&'a str> {
        let text = match self.separator {
            Separator::Spaces => text,
            separator => separator.skip_padding(text),
        };
        let next = text.bytes().next();
        next.is_none_or(|byte| self.separator.ends_cell(byte))
            .then_some(text)
    }

    fn plain(&self, text: &'a str) -> (Cow<'a, str>, &'a str) {
        let end = text.bytes().position(|it| self.separator.ends_cell(it));
        let (cell, rest) = text.split_at(end.unwrap_or(text.len()));
        (cell.trim().into(), rest)
    }
}

impl<'a> Iterator for Cells<'a> {
    type Item = Cow<'a, str>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_done {
            return None;
        }
        let text = self.separator.skip_padding(self.rest);
        let (cell, mut rest) = (self.quoted(text))
            .or_else(|| self.bracketed(text))
            .unwrap_or_else(|| self.plain(text));
        if self.separator == Separator::Spaces {
            rest = self.separator.skip_padding(rest);
            if rest.starts_with("# ") {
                rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
            }
        }
        self.is_done = rest.is_empty() || rest.starts_with('\n');
        let is_at_next_cell = self.separator == Separator::Spaces && !self.is_done;
        self.rest = if is_at_next_cell || rest.is_empty() {
            rest
        } else {
            &rest[1..]
        };
        Some(cell)
    }
}
