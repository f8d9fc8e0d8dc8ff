//! Finding the matches of each pattern in an output of any size.
//!
//! The output passes through a window. A match counts once [`LONGEST_MATCH`] bytes from its start are
//! in the window, so a match of up to that length is found just as in the whole output.

use std::io::{self, Read};
use std::ops::Range;

use encoding_rs::{Decoder, Encoding, UTF_8};
use regex_automata::meta::Regex;
use regex_automata::{Input, Span};
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{self, Hir};

use super::tally::Tally;
use super::unreadable;
use crate::decoding;
use crate::tables::cells;

const LONGEST_MATCH: usize = 1 << 16;
const CHUNK: usize = 1 << 20;

/// A regular expression to look for in a simulator's output.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    text: String,
    written: Regex,
    /// The written pattern first, and then those of the values that it [cannot read](unreadable).
    all: Regex,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Match {
    /// The line on which it starts, from 1.
    pub(crate) line: u64,
    pub(crate) text: String,
    /// The text with the rest of its line, or with as much of that as a message can show.
    pub(super) in_line: String,
    /// The first group that took part in it, with the rest of a number of which it has a part.
    pub(crate) group: String,
    /// It reaches the end of the window, so its number may lack digits.
    pub(super) is_cut: bool,
    /// The pattern as it is written passes over this value, or reads only a part of it.
    pub(super) is_overlooked: bool,
}

impl Match {
    /// The finite number of its group, or why there is none.
    pub(super) fn number(&self) -> Result<f64, &'static str> {
        match cells::printed_number(self.group.trim()) {
            _ if self.is_cut => Err("but the match is too long to be read whole"),
            Some(value) if !value.is_finite() => Err("which is not finite"),
            Some(_) if self.is_overlooked => {
                Err(r"which it does not match whole; (\S+) takes any number")
            }
            Some(value) => Ok(value),
            None => Err("which is no number"),
        }
    }
}

impl Pattern {
    /// The pattern of a result, which has a group around the number.
    pub(crate) fn new(text: &str) -> Result<Self, String> {
        let parsed = parse(text)?;
        if parsed.properties().explicit_captures_len() == 0 {
            return Err(r"needs parentheses around the number, as in 'gain\s*=\s*(\S+)'".into());
        }
        let others = unreadable::patterns_beside(&parsed);
        Self::compile(text, &[vec![parsed], others].concat())
    }

    /// A pattern that finds words, and needs no group.
    pub(crate) fn of_words(text: &str) -> Result<Self, String> {
        let parsed = parse(text)?;
        if parsed.properties().minimum_len() == Some(0) {
            return Err(
                "also matches where there is no text; look for a stray `|`, `*` or `?`".into(),
            );
        }
        Self::compile(text, &[parsed])
    }

    fn compile(text: &str, all: &[Hir]) -> Result<Self, String> {
        let build = |patterns: &[Hir]| {
            let mut builder = Regex::builder();
            builder.configure(Regex::config().utf8_empty(false));
            (builder.build_many_from_hir(patterns))
                .map_err(|_| format!("{UNUSABLE}: it is too large"))
        };
        Ok(Self {
            text: text.to_owned(),
            written: build(&all[..1])?,
            all: build(all)?,
        })
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.text
    }

    /// The last match of each of `patterns`, in one pass over `output`. A pattern that has a tally,
    /// at the same index, adds all its matches to that.
    pub(crate) fn last_matches(
        patterns: &[&Self],
        output: impl Read,
        tallies: &mut [Option<Tally>],
    ) -> io::Result<Vec<Option<Match>>> {
        scan(patterns, output, CHUNK, LONGEST_MATCH, tallies)
    }

    /// Makes `last` the last match that starts from `*next` and before `end`, if there is one. Moves
    /// `*next` past it.
    fn advance(
        &self,
        window: &Window,
        (next, last): (&mut usize, &mut Option<Match>),
        end: usize,
        mut tally: Option<&mut Tally>,
    ) {
        let (bytes, mut latest) = (&window.bytes[..], None::<Range<usize>>);
        let find = |start| self.all.find(Input::new(bytes).range(start..));
        let (mut counted, mut line) = (0, window.lines_before + 1);
        let mut described = |found: Range<usize>| {
            line += line_feeds(&bytes[std::mem::replace(&mut counted, found.start)..found.start]);
            let (group, is_overlooked) = self.group_of(bytes, found.clone());
            Match {
                line,
                is_cut: found.end == bytes.len() && !window.is_last,
                in_line: String::from_utf8_lossy(in_line(bytes, found.clone())).into_owned(),
                text: String::from_utf8_lossy(&bytes[found]).into_owned(),
                group,
                is_overlooked,
            }
        };
        while *next < end
            && let Some(found) = find(*next).filter(|it| it.start() < end)
        {
            *next = found.end().max(found.start() + 1);
            if found.pattern().as_usize() > 0 {
                let earlier = (latest.clone().map(|it| &bytes[it]))
                    .or(last.as_ref().map(|it| it.text.as_bytes()));
                if let Some(start) = self.start_as_written(bytes, found.range()) {
                    *next = start.max(found.start() + 1);
                    continue;
                } else if unreadable::is_heading(bytes, found.range(), earlier) {
                    continue;
                }
            }
            if !found.is_empty() {
                latest = Some(found.range());
                if let Some(tally) = &mut tally {
                    tally.add(described(found.range()));
                }
            }
        }
        *next = end.max(*next);
        if let Some(found) = latest {
            *last = Some(described(found));
        }
    }

    /// Where the written pattern's match starts, if it does read the value of the match at `found`.
    fn start_as_written(&self, bytes: &[u8], found: Range<usize>) -> Option<usize> {
        let (value, _) = first_group(&self.all, bytes, found.start..bytes.len())?;
        let line = bytes[found.end..]
            .iter()
            .take(LONGEST_MATCH)
            .take_while(|&&it| it != b'\n');
        let (group, written) =
            first_group(&self.written, bytes, found.start..found.end + line.count())?;
        (group.start <= value.start && value.end <= group.end).then_some(written.start())
    }

    /// [`Match::group`] and [`Match::is_overlooked`], for the match at `found`.
    fn group_of(&self, bytes: &[u8], found: Range<usize>) -> (String, bool) {
        let Some((group, found)) = first_group(&self.all, bytes, found.start..bytes.len()) else {
            return Default::default();
        };
        let whole = unreadable::whole_number(&self.text, bytes, found.range(), group.range());
        let is_overlooked = found.pattern().as_usize() > 0 || whole != group.range();
        (
            String::from_utf8_lossy(&bytes[whole]).into_owned(),
            is_overlooked,
        )
    }
}

/// The first match `within` those bytes, and the first group that takes part in it.
fn first_group(
    regex: &Regex,
    bytes: &[u8],
    within: Range<usize>,
) -> Option<(Span, regex_automata::Match)> {
    let mut groups = regex.create_captures();
    regex.captures(Input::new(bytes).range(within), &mut groups);
    let group = groups.iter().skip(1).flatten().next();
    group.zip(groups.get_match())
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

/// How many bytes of a match's line are shown on each side of it.
const AROUND: usize = 80;

fn in_line(bytes: &[u8], found: Range<usize>) -> &[u8] {
    let is_inside = |it: &&u8| !b"\r\n".contains(it);
    let before = bytes[..found.start].iter().rev().take(AROUND);
    let after = bytes[found.end - 1..].iter().take(AROUND);
    let [before, after] = [
        before.take_while(is_inside).count(),
        after.take_while(is_inside).count(),
    ];
    &bytes[found.start - before..found.end - 1 + after]
}

fn line_feeds(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}

pub(super) fn scan(
    patterns: &[&Pattern],
    mut output: impl Read,
    chunk: usize,
    longest: usize,
    tallies: &mut [Option<Tally>],
) -> io::Result<Vec<Option<Match>>> {
    let mut window = Window::default();
    let (mut matches, mut starts) = (vec![None; patterns.len()], vec![0; patterns.len()]);
    loop {
        window.extend(&mut output, chunk)?;
        let end = match window.is_last {
            true => window.bytes.len(),
            false => window.bytes.len().saturating_sub(longest),
        };
        for (index, pattern) in patterns.iter().enumerate() {
            let tally = tallies.get_mut(index).and_then(Option::as_mut);
            pattern.advance(
                &window,
                (&mut starts[index], &mut matches[index]),
                end,
                tally,
            );
        }
        if window.is_last {
            return Ok(matches);
        }
        // `^` and `\b` look at the byte before a match, and a message shows the start of its line.
        let passed = end.saturating_sub(AROUND);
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
            let utf16 = decoding::evident_encoding(&chunk).filter(|&it| it != UTF_8);
            self.utf16 = utf16.map(Encoding::new_decoder_without_bom_handling);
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

    fn discard(&mut self, count: usize) {
        self.lines_before += line_feeds(&self.bytes[..count]);
        self.bytes.drain(..count);
    }
}
