//! Keeps a spreadsheet from running text as a formula, by a leading apostrophe.
//!
//! Text that already looks guarded gets one more apostrophe, so every text reads back.

use std::borrow::Cow;

pub(super) fn needs_guard(text: &str) -> bool {
    let bare = text.trim_start_matches('\'').trim_start();
    bare.starts_with(['=', '+', '-', '@']) && !bare.parse().is_ok_and(f64::is_finite)
}

pub(crate) fn unguarded(cell: Cow<'_, str>) -> Cow<'_, str> {
    if !cell.starts_with('\'') || !needs_guard(&cell) {
        return cell;
    }
    match cell {
        Cow::Borrowed(text) => text[1..].into(),
        Cow::Owned(text) => text[1..].to_owned().into(),
    }
}
