//! Text as people save it: the one place that says which encoding a file has.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// A decoded file.
#[derive(Debug)]
pub(crate) struct Text {
    /// Has no byte-order mark, and ends its lines with `\n` alone.
    pub(crate) content: String,
    /// The file is not Unicode and cannot say which code page it uses, so the user should be told.
    pub(crate) is_windows_1252: bool,
}

/// The encoding that the start of a file shows, if any.
pub(crate) fn evident_encoding(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        // UTF-16 without a byte-order mark, as LTspice writes it.
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => Encoding::for_bom(start).map(|(encoding, _)| encoding),
    }
}

/// Whatever is not Unicode counts as Windows-1252. A table has too few words to guess a code page
/// from: detectors take `µm` for Chinese, and `kg/m³` for Polish.
pub(crate) fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    evident_encoding(bytes).unwrap_or_else(|| str::from_utf8(bytes).map_or(WINDOWS_1252, |_| UTF_8))
}

/// The text of a file, or why it has none.
pub(crate) fn decode(bytes: &[u8]) -> Result<Text, String> {
    let (text, encoding, is_damaged) = encoding_of(bytes).decode(bytes);
    if is_damaged {
        let name = encoding.name();
        return Err(format!(
            "it starts as {name} text, but is damaged or cut short"
        ));
    }
    // Windows' `copy` ends joined files with Ctrl-Z, and leaves their byte-order marks in. Python's
    // CSV writer doubles each CR there, which would otherwise divide a table into sets of one row.
    let mut content = text.trim_matches(['\u{feff}', '\u{1a}']).to_owned();
    for line_end in ["\r\r\n", "\r\n", "\r", "\n\u{feff}"] {
        if content.contains(line_end) {
            content = content.replace(line_end, "\n");
        }
    }
    if let Some(offset) = content.find('\0') {
        let line = content[..offset].matches('\n').count() + 1;
        return Err(format!(
            "line {line} holds a zero byte, so the file is damaged or is not text; if it is a \
             workbook, an archive or the like, save it as plain text in UTF-8"
        ));
    }
    Ok(Text {
        content,
        is_windows_1252: encoding == WINDOWS_1252,
    })
}

/// `text` in `encoding`, unless that lacks one of its characters.
pub(crate) fn encode(text: &str, encoding: &'static Encoding) -> Option<Vec<u8>> {
    // The library reads UTF-16, but does not write it.
    if encoding == UTF_16LE {
        Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect())
    } else if encoding == UTF_16BE {
        Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect())
    } else {
        let (bytes, _, has_lost_some) = encoding.encode(text);
        (!has_lost_some).then(|| bytes.into_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str = "größe,€\n1,2\n";

    fn content(bytes: impl Into<Vec<u8>>) -> String {
        decode(&bytes.into()).unwrap().content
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
        let text = decode(b"gr\xF6\xDFe,\x80\n1,2\n").unwrap();
        assert_eq!((&*text.content, text.is_windows_1252), (SAMPLE, true));
        assert!(!decode(SAMPLE.as_bytes()).unwrap().is_windows_1252);
    }

    #[test]
    fn units_in_a_table_from_excel_are_not_taken_for_another_script() {
        for header in ["w (µm);h (µm)", "kg/m³", "cost (£)", "Ø", "±tol"] {
            assert_eq!(content(WINDOWS_1252.encode(header).0), header);
        }
    }

    #[test]
    fn every_line_ending_becomes_a_line_feed() {
        assert_eq!(content("a\r\nb\rc\nd\r\r\n\u{1a}"), "a\nb\nc\nd\n");
    }

    #[test]
    fn what_is_not_text_is_refused_with_its_cause() {
        for (bytes, cause) in [
            (&b"PK\x03\x04\x14\0"[..], "if it is a workbook"),
            (b"\xFF\xFEa\0b", "starts as UTF-16LE text, but is damaged"),
            (b"\xEF\xBB\xBF\xF6", "starts as UTF-8 text, but is damaged"),
            (b"1,2\n3,4\n\0\0\0\0", "line 3 holds a zero byte"),
        ] {
            let error = decode(bytes).unwrap_err();
            assert!(error.contains(cause), "{error}");
        }
    }
}
