//! Text as people save it: the one place where a file's bytes become a string.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// A decoded file.
#[derive(Debug)]
pub(crate) struct Text {
    /// Has no byte-order mark, and ends its lines with `\n` alone.
    pub(crate) content: String,
    /// The file is not Unicode and cannot say which code page it uses, so the user should be told.
    pub(crate) is_windows_1252: bool,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum TextError {
    #[error("it starts as {0} text, but is damaged or cut short")]
    Damaged(&'static str),
    #[error("it is {0}, not text; save or export it as plain text in UTF-8")]
    NotText(&'static str),
    #[error("line {0} holds a zero byte; the file is damaged, or is not text")]
    ZeroByte(usize),
    #[error("it is UTF-8, but line {0} holds a byte that is not")]
    StrayByte(usize),
}

const OTHER_FORMATS: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "a workbook or a zip archive"),
    (b"\xD0\xCF\x11\xE0", "an Excel workbook"),
    (b"\x1F\x8B", "a gzip archive"),
    (b"\x93NUMPY", "a NumPy array"),
    (b"\xFF\xFE\0\0", "UTF-32"),
    (b"\0\0\xFE\xFF", "UTF-32"),
];

/// Decodes UTF-8, UTF-16 or Windows-1252, with any kind of line ending.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<Text, TextError> {
    if let Some((_, format)) = OTHER_FORMATS.iter().find(|it| bytes.starts_with(it.0)) {
        return Err(TextError::NotText(format));
    }
    let mut is_windows_1252 = false;
    let content = match Encoding::for_bom(&bytes).or_else(|| unmarked_utf16(&bytes)) {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or(TextError::Damaged(if encoding == UTF_8 {
                "UTF-8"
            } else {
                "UTF-16"
            }))?
            .into_owned(),
        None => String::from_utf8(bytes).or_else(|error| {
            is_windows_1252 = true;
            from_code_page(error.as_bytes())
        })?,
    };
    let content = with_plain_line_ends(content);
    if let Some(offset) = content.find('\0') {
        let line = content[..offset].matches('\n').count() + 1;
        return Err(TextError::ZeroByte(line));
    }
    Ok(Text {
        content,
        is_windows_1252,
    })
}

/// The encoding of a file that is to be written again with every byte as it was.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SavedAs(&'static Encoding);

impl SavedAs {
    /// The text, with its byte-order mark and line ends. Whatever is not Unicode is taken as
    /// Windows-1252, which has a character for every byte, so other code pages survive too.
    pub(crate) fn decode(bytes: &[u8]) -> Result<(String, Self), TextError> {
        let encoding = utf16_of(bytes).unwrap_or(match str::from_utf8(bytes) {
            Ok(_) => UTF_8,
            Err(_) => WINDOWS_1252,
        });
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        let text = text.ok_or(TextError::Damaged("UTF-16"))?;
        Ok((text.into_owned(), Self(encoding)))
    }

    pub(crate) fn can_hold(self, text: &str) -> bool {
        let (_, _, has_lost_some) = self.0.encode(text);
        !has_lost_some
    }

    pub(crate) fn encode(self, text: String) -> Vec<u8> {
        if self.0 == UTF_8 {
            text.into_bytes()
        } else if self.0 == UTF_16LE {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else if self.0 == UTF_16BE {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        } else {
            self.0.encode(&text).0.into_owned()
        }
    }
}

/// The kind of UTF-16 that a file starts as, if any.
pub(crate) fn utf16_of(start: &[u8]) -> Option<&'static Encoding> {
    let (encoding, _) = Encoding::for_bom(start).or_else(|| unmarked_utf16(start))?;
    (encoding != UTF_8).then_some(encoding)
}

/// Text in a code page is seldom valid UTF-8 by chance, so more valid than invalid means damage.
fn from_code_page(bytes: &[u8]) -> Result<String, TextError> {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|it| !it.is_ascii()).count();
        invalid += chunk.invalid().len().min(1);
    }
    if valid > invalid {
        let before = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let line = with_plain_line_ends(before.into()).matches('\n').count() + 1;
        return Err(TextError::StrayByte(line));
    }
    Ok(WINDOWS_1252
        .decode_without_bom_handling(bytes)
        .0
        .into_owned())
}

/// Our files are mostly ASCII, which in UTF-16 makes every other byte zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let (pairs, _) = bytes[..bytes.len().min(512)].as_chunks::<2>();
    let mostly_zero = |side: usize| {
        let is_ascii = |pair: &&[u8; 2]| pair[side] == 0 && pair[1 - side] != 0;
        2 * pairs.iter().filter(is_ascii).count() > pairs.len()
    };
    if mostly_zero(1) {
        Some((UTF_16LE, 0))
    } else {
        mostly_zero(0).then_some((UTF_16BE, 0))
    }
}

fn with_plain_line_ends(mut content: String) -> String {
    // Joined files keep their marks, DOS ends a file with Ctrl-Z, and a CSV writer on Windows
    // that is given a text stream doubles each CR.
    if content.ends_with('\u{1a}') {
        content.pop();
    }
    if content.starts_with('\u{feff}') {
        content.remove(0);
    }
    for (from, to) in [
        ("\r\r\n", "\n"),
        ("\r\n", "\n"),
        ("\r", "\n"),
        ("\n\u{feff}", "\n"),
    ] {
        if content.contains(from) {
            content = content.replace(from, to);
        }
    }
    content
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str = "größe,€\n1,2\n";

    fn content(bytes: impl Into<Vec<u8>>) -> String {
        decode(bytes.into()).unwrap().content
    }

    #[test]
    fn every_unicode_form_gives_the_same_text() {
        for text in [SAMPLE.to_owned(), format!("\u{feff}{SAMPLE}")] {
            assert_eq!(content(text.as_bytes()), SAMPLE);
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
                assert_eq!(content(bytes), SAMPLE);
            }
        }
    }

    #[test]
    fn a_code_page_is_read_and_flagged() {
        let text = decode(b"gr\xF6\xDFe,\x80\n1,2\n".to_vec()).unwrap();
        assert_eq!((&*text.content, text.is_windows_1252), (SAMPLE, true));
        assert!(!decode(SAMPLE.into()).unwrap().is_windows_1252);
    }

    #[test]
    fn every_line_ending_becomes_a_line_feed() {
        assert_eq!(content("a\r\nb\rc\nd\r\r\n\u{1a}"), "a\nb\nc\nd\n");
    }

    #[test]
    fn what_is_not_text_is_refused_with_its_cause() {
        for (bytes, cause) in [
            (&b"PK\x03\x04abc"[..], "it is a workbook or a zip archive"),
            (b"\xFF\xFEa\0b", "starts as UTF-16 text, but is damaged"),
            (b"\xEF\xBB\xBF\xF6", "starts as UTF-8 text, but is damaged"),
            (b"1,2\n3,4\n\0\0\0\0", "line 3 holds a zero byte"),
            (b"\xC3\xA9\xC3\xA9\r\xE9", "line 2 holds a byte that is not"),
        ] {
            let error = decode(bytes.to_vec()).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }
}
