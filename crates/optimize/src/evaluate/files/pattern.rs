//! Finding the last match of each pattern in an output of any size.
//!
//! The output passes through a window. A match counts once [`LONGEST_MATCH`] bytes from its start are
//! in the window, so a match of up to that length is found just as in the whole output.

use std::io::{self, Read};

use encoding_rs::{Decoder, Encoding};
use regex::bytes::{Regex, RegexBuilder};

use crate::decoding;

const LONGEST_MATCH: usize = 1 << 16;
const CHUNK: usize = 1 << 20;

/// A regular expression with at least one group.
#[derive(Clone, Debug)]
pub(crate) struct Pattern(Regex);

/// The last match of a pattern.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Match {
    /// The line on which it starts, from 1.
    pub(crate) line: u64,
    pub(crate) text: String,
    /// The first group that took part in it.
    pub(crate) group: String,
    /// It reaches the end of the window, so its number may lack digits.
    pub(super) is_cut: bool,
}

impl Pattern {
    pub(crate) fn new(text: &str) -> Result<Self, String> {
        let mut builder = RegexBuilder::new(text);
        // Simulators print in any code page, so a pattern is matched against bytes.
        let built = builder.unicode(false).multi_line(true).crlf(true).build();
        let regex = built.map_err(|error| {
            // The lines above the last repeat the pattern.
            let error = error.to_string();
            let cause = error.lines().last().unwrap_or_default();
            let cause = cause.trim_start_matches("error: ");
            format!("is not a regular expression that can be used: {cause}")
        })?;
        if regex.captures_len() < 2 {
            return Err(r"needs parentheses around the number, as in 'gain\s*=\s*(\S+)'".into());
        }
        Ok(Self(regex))
    }

    pub(crate) fn as_str(&self) -> &str {
        self.0.as_str()
    }

    /// The last match of each of `patterns`, in one pass over `output`.
    pub(crate) fn last_matches(
        patterns: &[&Self],
        output: impl Read,
    ) -> io::Result<Vec<Option<Match>>> {
        scan(patterns, output, CHUNK, LONGEST_MATCH)
    }

    /// The last match that starts from `*next` and before `end`. Moves `*next` past it.
    fn advance(&self, window: &Window, next: &mut usize, end: usize) -> Option<Match> {
        let (bytes, mut last) = (&window.bytes[..], None);
        while *next < end
            && let Some(found) = self.0.find_at(bytes, *next).filter(|it| it.start() < end)
        {
            *next = found.end().max(found.start() + 1);
            last = Some(found).filter(|it| !it.is_empty()).or(last);
        }
        *next = end.max(*next);
        let last = last?;
        let groups = self.0.captures_at(bytes, last.start())?;
        let group = groups.iter().skip(1).flatten().next();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Some(Match {
            line: window.line_of(last.start()),
            text: text(last.as_bytes()),
            group: group.map(|it| text(it.as_bytes())).unwrap_or_default(),
            is_cut: last.end() == bytes.len() && !window.is_last,
        })
    }
}

pub(super) fn scan(
    patterns: &[&Pattern],
    mut output: impl Read,
    chunk: usize,
    longest: usize,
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
            *last = pattern.advance(&window, next, end).or(last.take());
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
