//! The values that a pattern passes over, though they stand in the place of its number.
//!
//! `stress = ([\d.]+)` does not match `stress = ******`, and would give the value of the step before.
//! So further patterns are looked for beside it, in which its label is followed by such a value. If
//! the last match is of one of those, the result is missing.

use std::ops::Range;

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

/// Fortran fills a field that is too narrow with stars.
const STARS: &str = r"\*{2,}";
/// SPICE prints `failed` for a measurement that it could not make.
const NOT_FINITE: &str = r"[-+]?(?i:nan[qs]?|inf(?:inity)?|failed)\b";
/// The numbers that a pattern such as `[\d.]+` overlooks.
const SIGN_OR_EXPONENT: &str = r"-?[\d.]+[eEdD][-+]?\d+|-\.?\d[\d.]*";

/// Each has one group, around the value.
pub(super) fn patterns_beside(pattern: &Hir) -> Vec<Hir> {
    let mut others = Vec::new();
    for Surroundings { before, after } in surroundings(pattern) {
        if before.is_empty() && after.is_empty() {
            continue;
        }
        let mut add = |label: &[Hir], value: &str, after: &[Hir]| {
            let middle = parsed(&format!(r"[ \t]*({value})"));
            others.push(Hir::concat([label, &[middle][..], after].concat()));
        };
        let label = without_final_blanks(&before);
        add(&label, SIGN_OR_EXPONENT, &after);
        match [&before, &after].map(|it| it.iter().any(is_word)) {
            // The rest of the line may be unreadable too, so a label is enough.
            [true, _] => add(&label, &format!("{STARS}|{NOT_FINITE}"), &[]),
            [false, true] => add(&label, &format!("{STARS}|{NOT_FINITE}"), &after),
            // Stars alone on a line are a rule between two sections.
            [false, false] => add(&label, NOT_FINITE, &after),
        }
    }
    others
}

/// Whether it asks for some text, which neither blanks nor a row of stars can be.
fn is_word(part: &Hir) -> bool {
    match part.kind() {
        HirKind::Literal(text) => !text.0.trim_ascii().is_empty(),
        HirKind::Class(Class::Bytes(set)) => {
            let has = |byte: &u8| set.iter().any(|it| (it.start()..=it.end()).contains(byte));
            !b" *".iter().any(has)
        }
        HirKind::Class(_) => true,
        HirKind::Repetition(it) => it.min > 0 && is_word(&it.sub),
        HirKind::Concat(parts) => parts.iter().any(is_word),
        HirKind::Alternation(parts) => parts.iter().all(is_word),
        _ => false,
    }
}

/// What a pattern has around its first group.
#[derive(Default)]
struct Surroundings {
    before: Vec<Hir>,
    after: Vec<Hir>,
}

/// One for each of the pattern's alternatives that has a group.
fn surroundings(pattern: &Hir) -> Vec<Surroundings> {
    match pattern.kind() {
        HirKind::Capture(_) => vec![Surroundings::default()],
        HirKind::Repetition(repetition) => surroundings(&repetition.sub),
        HirKind::Alternation(parts) => parts.iter().flat_map(surroundings).collect(),
        HirKind::Concat(parts) => {
            let has_group = |part: &Hir| part.properties().explicit_captures_len() > 0;
            let Some(index) = parts.iter().position(has_group) else {
                return Vec::new();
            };
            let rest = Vec::from_iter(parts[index + 1..].iter().map(without_groups));
            let widened = |inner: Surroundings| Surroundings {
                before: [&parts[..index], &inner.before].concat(),
                after: [&inner.after[..], &rest].concat(),
            };
            surroundings(&parts[index])
                .into_iter()
                .map(widened)
                .collect()
        }
        _ => Vec::new(),
    }
}

fn without_groups(pattern: &Hir) -> Hir {
    match pattern.kind() {
        HirKind::Capture(group) => without_groups(&group.sub),
        HirKind::Repetition(it) => Hir::repetition(it.with(without_groups(&it.sub))),
        HirKind::Alternation(parts) => Hir::alternation(parts.iter().map(without_groups).collect()),
        HirKind::Concat(parts) => Hir::concat(parts.iter().map(without_groups).collect()),
        _ => pattern.clone(),
    }
}

/// Stars or a sign may take the place of the blanks that follow a fixed text.
fn without_final_blanks(label: &[Hir]) -> Vec<Hir> {
    let mut label = label.to_vec();
    let follows_text = matches!(&label[..], [.., text, _] if text.properties().is_literal());
    if let Some(last) = label.last_mut() {
        *last = match last.kind() {
            HirKind::Literal(text) if is_word(last) => Hir::literal(text.0.trim_ascii_end()),
            HirKind::Repetition(it)
                if follows_text && [r"\s", " "].map(parsed).contains(&it.sub) =>
            {
                Hir::repetition(Repetition {
                    min: 0,
                    ..it.clone()
                })
            }
            _ => last.clone(),
        };
    }
    label
}

fn parsed(text: &str) -> Hir {
    let parsed = ParserBuilder::new().unicode(false).build().parse(text);
    parsed.expect("the pattern is one of this file's")
}

/// Whether the unreadable value at `found` is only part of a heading: its line starts with stars, or
/// they underline a label that had its value beside it in the `earlier` match.
pub(super) fn is_heading(bytes: &[u8], found: Range<usize>, earlier: Option<&[u8]>) -> bool {
    let line_feeds = |text: &[u8]| text.trim_ascii().iter().filter(|&&it| it == b'\n').count();
    let line = bytes[..found.start].rsplit(|&it| it == b'\n').next();
    line.is_some_and(|it| it.trim_ascii_start().starts_with(b"**"))
        || earlier.is_some_and(|it| line_feeds(&bytes[found]) > line_feeds(it))
}

/// The whole number of which `group` may be a part, in a match of `pattern` that is at `found`.
pub(super) fn whole_number(
    pattern: &str,
    bytes: &[u8],
    found: Range<usize>,
    group: Range<usize>,
) -> Range<usize> {
    // A wildcard before the group takes a minus sign too.
    let lacks_sign = matches!(
        bytes[found.start..group.start],
        [.., b' ' | b'\t' | b'=' | b':', b'-']
    ) && !pattern.contains("-(");
    let after = if group.end == found.end {
        &bytes[group.end..]
    } else {
        &[]
    };
    let digits = after.iter().take_while(|it| it.is_ascii_digit()).count();
    let goes_on = match after[digits..] {
        [b'e' | b'E' | b'd' | b'D', b'0'..=b'9', ..]
        | [b'e' | b'E' | b'd' | b'D', b'+' | b'-', b'0'..=b'9', ..] => true,
        // More digits alone may be the next column of a fixed width.
        _ if digits > 0 => false,
        // Microsoft's C prints `1.#INF`.
        [b'.', b'0'..=b'9', ..] | [b'#', b'I' | b'Q' | b'S', b'N', ..] => true,
        // `1,5` and `1,234.5`, unless the pattern knows of commas between cells.
        [b',', b'0'..=b'9', ..] => !bytes[group.clone()].contains(&b'.') && !pattern.contains(','),
        _ => false,
    };
    let belongs = |it: &&u8| goes_on && (it.is_ascii_alphanumeric() || b".,+-#".contains(it));
    group.start - usize::from(lacks_sign)..group.end + after.iter().take_while(belongs).count()
}
