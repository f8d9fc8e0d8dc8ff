//! A header behind a `#`, as NumPy's `savetxt` writes it.

use std::collections::BTreeSet;

use super::layout::{Layout, SEPARATORS};
use super::names::folded;
use super::raw_rows::leading_comments;
use super::roles::names_a_counter;
use super::shape::CellKind;
use crate::tables::cells::{Cells, Separator};

/// The line and the names of the comment above the rows that is their header, if one is.
///
/// Prose such as `# Pareto front` can have a word for each column too, so the comment must hold one
/// of the `expected` names. If none is expected, it must hold a name whose meaning is known, or be
/// cut by the rows' own commas, semicolons or tabs.
pub(super) fn find(
    text: &str,
    layout: &Layout,
    expected: &BTreeSet<String>,
) -> Option<(usize, Vec<String>)> {
    let mut candidates = Vec::new();
    for (line, comment) in leading_comments(text, layout.first_line) {
        let after_label = comment.split_once(": ").map(|it| it.1);
        for comment in [comment].into_iter().chain(after_label) {
            // `savetxt` writes the header as it was given, whatever the delimiter is.
            for separator in SEPARATORS {
                let Some(names) = names(comment, separator, layout.width) else {
                    continue;
                };
                let known = known_names(&names, expected);
                let is_cut_like_rows = separator == layout.separator
                    && separator != Separator::Spaces
                    && names.len() > 1
                    && !comment.contains(", ");
                if known > 0 || (expected.is_empty() && is_cut_like_rows) {
                    candidates.push((known, line, names));
                }
            }
        }
    }
    let (_, line, names) = candidates.into_iter().max_by_key(|it| (it.0, it.1))?;
    Some((line, names))
}

/// The cells of `comment`, if they are `width` different names.
fn names(comment: &str, separator: Separator, width: usize) -> Option<Vec<String>> {
    let mut names: Vec<String> = Cells::new(comment, separator).map(String::from).collect();
    while names.pop_if(|name| name.is_empty()).is_some() {}
    let is_name = |name: &String| CellKind::of(name) == CellKind::Text && !name.contains('=');
    let are_distinct = || names.iter().collect::<BTreeSet<_>>().len() == width;
    (names.len() == width && names.iter().all(is_name) && are_distinct()).then_some(names)
}

fn known_names(names: &[String], expected: &BTreeSet<String>) -> usize {
    let names: Vec<String> = names.iter().map(|name| folded(name)).collect();
    if !expected.is_empty() {
        return names.iter().filter(|&it| expected.contains(it)).count();
    }
    let has = |name: &str| names.iter().any(|it| it == name);
    usize::from(has("f1") && has("f2")) + usize::from(names_a_counter(&names[0]))
}
