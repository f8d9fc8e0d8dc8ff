//! Finding the last match of each pattern in an output of any size.
//!
//! The output passes through a window. A match counts once [`LONGEST_MATCH`] bytes from its start are
//! in the window, so a match of up to that length is found just as in the whole output.

use std::io::{self, Read};
use std::ops::Range;

use encoding_rs::{Decoder, Encoding};
use regex_automata::Input;
use regex_automata::meta::Regex;
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{self, Hir};

use super::unreadable;
use crate::decoding;

const LONGEST_MATCH: usize = 1 << 16;
const CHUNK: usize = 1 << 20;

/// A regular expression to look for in a simulator's output.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    text: String,
    regex: Regex,
    /// How many groups `text` has. Those after them hold values that it cannot read.
    groups: usize,
}

/// The last match of a pattern.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Match {
    /// The line on which it starts, from 1.
    pub(crate) line: u64,
    pub(crate) text: String,
    /// The first group that took part in it, with the rest of a number that it stops short of.
    pub(crate) group: String,
    /// It reaches the end of the window, so its number may lack digits.
    pub(super) is_cut: bool,
    /// The pattern as it is written passes over this value, or reads only a part of it.
    pub(super) is_overlooked: bool,
}

impl Pattern {
    /// The pattern of a result, which has a group around the number.
    pub(crate) fn new(text: &str) -> Result<Self, String> {
        let parsed = parse(text)?;
        match parsed.properties().explicit_captures_len() {
            0 => Err(r"needs parentheses around the number, as in 'gain\s*=\s*(\S+)'".into()),
            groups => Self::compile(text, &unreadable::widen(parsed), groups),
        }
    }

    /// A pattern that finds words, and needs no group.
    pub(crate) fn of_words(text: &str) -> Result<Self, String> {
        let parsed = parse(text)?;
        if parsed.properties().minimum_len() == Some(0) {
            return Err(
                "also matches where there is no text; look for a stray `|`, `*` or `?`".into(),
            );
        }
        Self::compile(text, &parsed, parsed.properties().explicit_captures_len())
    }

    fn compile(text: &str, parsed: &Hir, groups: usize) -> Result<Self, String> {
        let mut builder = Regex::builder();
        let built = (builder.configure(Regex::config().utf8_empty(false))).build_from_hir(parsed);
        Ok(Self {
            text: text.to_owned(),
            regex: built.map_err(|_| format!("{UNUSABLE}: it is too large"))?,
            groups,
        })
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.text
    }

    /// The last match of each of `patterns`, in one pass over `output`.
    pub(crate) fn last_matches(
        patterns: &[&Self],
        output: impl Read,
    ) -> io::Result<Vec<Option<Match>>> {
        scan(patterns, output, CHUNK, LONGEST_MATCH, None)
    }

    /// Shows `visit` the group of every match in `output`.
    pub(super) fn each_group(&self, output: impl Read, visit: Visit<'_>) -> io::Result<()> {
        scan(&[self], output, CHUNK, LONGEST_MATCH, Some(visit)).map(drop)
    }

    /// The last match that starts from `*next` and before `end`. Moves `*next` past it.
    fn advance(
        &self,
        window: &Window,
        next: &mut usize,
        end: usize,
        visit: &mut Option<Visit<'_>>,
    ) -> Option<Match> {
        let (bytes, mut last) = (&window.bytes[..], None);
        let find = |start| self.regex.find(Input::new(bytes).range(start..));
        while *next < end
            && let Some(found) = find(*next).filter(|it| it.start() < end)
        {
            *next = found.end().max(found.start() + 1);
            last = Some(found).filter(|it| !it.is_empty()).or(last);
            if let Some(visit) = visit.as_mut().filter(|_| !found.is_empty()) {
                visit(&self.group_of(bytes, found.range()).0);
            }
        }
        *next = end.max(*next);
        let last = last?;
        let (group, is_overlooked) = self.group_of(bytes, last.range());
        Some(Match {
            line: window.line_of(last.start()),
            text: String::from_utf8_lossy(&bytes[last.range()]).into_owned(),
            group,
            is_cut: last.end() == bytes.len() && !window.is_last,
            is_overlooked,
        })
    }

    /// [`Match::group`] and [`Match::is_overlooked`], for the match at `found`.
    fn group_of(&self, bytes: &[u8], found: Range<usize>) -> (String, bool) {
        let mut groups = self.regex.create_captures();
        (self.regex).captures(Input::new(bytes).range(found.start..), &mut groups);
        let mut groups = groups.iter().enumerate().skip(1);
        let Some((index, group)) = groups.find_map(|(index, it)| Some((index, it?))) else {
            return Default::default();
        };
        let rest = match group.end == found.end {
            true => rest_of_number(&bytes[group.end..]),
            false => 0,
        };
        let text = String::from_utf8_lossy(&bytes[group.start..group.end + rest]);
        (text.into_owned(), index > self.groups || rest > 0)
    }
}

const UNUSABLE: &str = "is not a regular expression that can be used";

fn parse(text: &str) -> Result<Hir, String> {
    let mut builder = ParserBuilder::new();
    // Simulators print in any code page, so a pattern is matched against bytes.
    builder.unicode(false).utf8(false);
    let parsed = builder.multi_line(true).crlf(true).build().parse(text);
    parsed.map_err(|error| match error {
        regex_syntax::Error::Parse(error) => format!("{UNUSABLE}: {}", error.kind()),
        regex_syntax::Error::Translate(error) => {
            let spot = &text[error.span().start.offset..error.span().end.offset];
            match error.kind() {
                hir::ErrorKind::UnicodeNotAllowed if !spot.is_ascii() => format!(
                    "has {spot} in square brackets, which take only ASCII; in place of [µu], \
                     write (?:µ|u)"
                ),
                kind => format!("{UNUSABLE}: {kind}"),
            }
        }
        _ => UNUSABLE.to_owned(),
    })
}

/// How many of the bytes `after` a number belong to it: decimals, an exponent, or the `#INF` of
/// Microsoft's `1.#INF`.
fn rest_of_number(after: &[u8]) -> usize {
    match after {
        [b'.' | b'e' | b'E' | b'd' | b'D', b'0'..=b'9', ..]
        | [b'e' | b'E' | b'd' | b'D', b'+' | b'-', b'0'..=b'9', ..]
        | [b'#', b'I' | b'Q' | b'S', b'N', ..] => {
            let belongs = |it: &&u8| it.is_ascii_alphanumeric() || b".+-#".contains(it);
            after.iter().take_while(belongs).count()
        }
        _ => 0,
    }
}

type Visit<'a> = &'a mut dyn FnMut(&str);

pub(super) fn scan(
    patterns: &[&Pattern],
    mut output: impl Read,
    chunk: usize,
    longest: usize,
    mut visit: Option<Visit<'_>>,
) -> io::Result<Vec<Option<Match>>> {
    let mut window = Window::default();
    let (mut matches, mut starts) = (vec![None; patterns.len()], vec![0; patterns.len()]);
    loop {
        window.extend(&mut output, chunk)?;
        let end = match window.is_last {
            true => window.bytes.len(),
            false => window.bytes.len().saturating_sub(longest),
        };
        for ((pattern, next), last) in patterns.iter().zip(&mut starts).zip(&mut matches) {
            *last = (pattern.advance(&window, next, end, &mut visit)).or(last.take());
        }
        if window.is_last {
            return Ok(matches);
        }
        // `^` and `\b` look at the byte before a match.
        let passed = end.saturating_sub(1);
        window.discard(passed);
        starts.iter_mut().for_each(|next| *next -= passed);
    }
}

/// A stretch of the output, without a byte-order mark. UTF-16 has been turned into UTF-8.
#[derive(Default)]
struct Window {
    bytes: Vec<u8>,
    lines_before: u64,
    has_started: bool,
    is_last: bool,
    utf16: Option<Decoder>,
}

impl Window {
    fn extend(&mut self, output: &mut impl Read, most: usize) -> io::Result<()> {
        let mut chunk = Vec::new();
        self.is_last = output.take(most as u64).read_to_end(&mut chunk)? < most;
        if !std::mem::replace(&mut self.has_started, true) {
            self.utf16 = decoding::utf16_of(&chunk).map(Encoding::new_decoder_without_bom_handling);
            chunk.drain(..Encoding::for_bom(&chunk).map_or(0, |(_, length)| length));
        }
        if let Some(decoder) = &mut self.utf16 {
            let room = decoder.max_utf8_buffer_length(chunk.len());
            let mut text = String::with_capacity(room.expect("a chunk is small"));
            // With that much room, it takes all of the chunk.
            let _ = decoder.decode_to_string(&chunk, &mut text, self.is_last);
            chunk = text.into_bytes();
        }
        self.bytes.append(&mut chunk);
        Ok(())
    }

    fn line_of(&self, position: usize) -> u64 {
        let ends = self.bytes[..position].iter().filter(|&&it| it == b'\n');
        self.lines_before + ends.count() as u64 + 1
    }

    fn discard(&mut self, count: usize) {
        self.lines_before = self.line_of(count) - 1;
        self.bytes.drain(..count);
    }
}
