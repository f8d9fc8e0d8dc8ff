//! Making a pattern also match the values that it cannot read.
//!
//! `stress = ([\d.]+)` passes over `stress = ******`, and would give the value of the step before.
//! So a pattern gets further alternatives, in which its label is followed by such a value. If the
//! last match is one of those, the result is missing.

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Capture, Hir, HirKind, Repetition};

/// Fortran fills a field that is too narrow with stars.
const NOT_FINITE: &str = r"\*{2,}|[-+]?(?i:nan[qs]?|inf(?:inity)?)\b";
/// The numbers that a pattern such as `[\d.]+` overlooks.
const SIGN_OR_EXPONENT: &str = r"-?[\d.]+[eEdD][-+]?\d+|-\.?\d[\d.]*";

/// `pattern` with those alternatives. Their groups are numbered after its own.
pub(super) fn widen(pattern: Hir) -> Hir {
    let mut index = pattern.properties().explicit_captures_len() as u32;
    let mut alternative = |label: &[Hir], value: &str, unit: &[Hir]| {
        index += 1;
        let (name, sub) = (None, Box::new(parsed(value)));
        let middle = [
            parsed(r"[ \t]*"),
            Hir::capture(Capture { index, name, sub }),
        ];
        Hir::concat([label, &middle, unit].concat())
    };
    let mut others = Vec::new();
    for Surroundings { mut before, after } in surroundings(&pattern) {
        let has_label = before
            .iter()
            .any(|it| it.properties().minimum_len() > Some(0));
        if before.is_empty() && after.is_empty() {
            continue;
        } else if let Some(last) = before.last_mut() {
            *last = without_final_blanks(last);
        }
        // The rest of the line may be unreadable too, so a label is enough.
        let unit = if has_label { &[][..] } else { &after };
        others.push(alternative(&before, NOT_FINITE, unit));
        others.push(alternative(&before, SIGN_OR_EXPONENT, &after));
    }
    Hir::alternation([vec![pattern], others].concat())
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

/// Stars also take the place of the blanks before a number.
fn without_final_blanks(part: &Hir) -> Hir {
    match part.kind() {
        HirKind::Literal(text) => Hir::literal(text.0.trim_ascii_end()),
        HirKind::Repetition(it) if [r"\s", " "].map(parsed).contains(&it.sub) => {
            Hir::repetition(Repetition {
                min: 0,
                ..it.clone()
            })
        }
        _ => part.clone(),
    }
}

fn parsed(text: &str) -> Hir {
    let parsed = ParserBuilder::new().unicode(false).build().parse(text);
    parsed.expect("the pattern is one of this file's")
}
