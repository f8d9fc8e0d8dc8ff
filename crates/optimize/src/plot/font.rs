//! The built-in font, and fitting text into the room that it has.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, PxScaleFont, ScaleFont};

/// Text is measured in the first of these. The others are narrower, so it fits in them too.
pub(super) const FAMILY: &str = "DejaVu Sans, Helvetica, Arial, sans-serif";

static FONT: LazyLock<FontRef<'static>> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::sans::regular()).expect("the built-in font is valid")
});

/// The font with `size` pixels to the em.
pub(super) fn scaled(size: f64) -> PxScaleFont<&'static FontRef<'static>> {
    let em = FONT.units_per_em().unwrap_or(2048.0);
    FONT.as_scaled(size as f32 * FONT.height_unscaled() / em)
}

pub(super) fn width(text: &str, size: f64) -> f64 {
    advances(text, size).sum()
}

pub(super) fn advances(text: &str, size: f64) -> impl Iterator<Item = f64> {
    let font = scaled(size);
    let advance = move |character| match font.glyph_id(character) {
        // A viewer takes a missing character from another font, where most are a full em wide.
        glyph if glyph.0 == 0 => size,
        glyph => f64::from(font.h_advance(glyph)),
    };
    text.chars().map(advance)
}

/// `text`, cut short with an ellipsis if it is wider than `room`.
pub(super) fn fitted(text: &str, size: f64, room: f64) -> String {
    const LONGEST: usize = 300;
    if text.chars().nth(LONGEST).is_none() && width(text, size) <= room {
        return text.to_owned();
    }
    let mut used = 0.0;
    let fitting = advances(text, size).take(LONGEST).take_while(|advance| {
        used += advance;
        used <= room - size
    });
    text.chars().take(fitting.count()).chain(['…']).collect()
}

/// The words of `text`, in lines that are no wider than `room`.
pub(super) fn wrapped(text: &str, size: f64, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if width(&format!("{line} {word}"), size) <= room => {
                *line += &format!(" {word}");
            }
            _ => lines.push(fitted(word, size, room)),
        }
    }
    lines
}

/// `text` without the characters that XML forbids.
pub(super) fn printable(text: &str) -> String {
    let forbidden = |it: char| it.is_control() || matches!(it, '\u{fffe}' | '\u{ffff}');
    text.replace(forbidden, " ")
}
