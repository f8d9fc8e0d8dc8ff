//! Numbers as they stand in cells.

use std::borrow::Cow;

use crate::numbers::shortest;
use crate::tables::cells;

/// The cell with a decimal point and a plain minus sign.
fn normalized(cell: &str) -> Cow<'_, str> {
    let cell = cell.trim();
    if cell.ends_with(',') || (cell.is_ascii() && !cell.contains(',')) {
        return cell.into();
    }
    cell.replace(',', ".").replace('−', "-").into()
}

/// The value of a number with either decimal mark, which may be NaN or infinite.
pub(super) fn parse(cell: &str) -> Option<f64> {
    cell.parse().ok().or_else(|| {
        let cell = normalized(cell);
        // Without a point, a cell such as `1D3` is more likely a label than Fortran's.
        match cell.contains('.') {
            true => cells::printed_number(&cell),
            false => cell.parse().ok(),
        }
    })
}

/// A number's cell as any tool reads it: its own digits, unless only Fortran would take them.
pub(super) fn plain(cell: &str) -> Cow<'_, str> {
    let cell = normalized(cell);
    if cell.parse::<f64>().is_ok() {
        return cell;
    }
    parse(&cell).map_or(cell, |value| shortest(value).into())
}

/// Whether `mark` could be separating thousands, as in `1,234`.
pub(super) fn could_be_grouped(cell: &str, mark: char) -> bool {
    let digits = cell.trim().trim_start_matches(['-', '+', '−']);
    digits.split_once(mark).is_some_and(|(whole, fraction)| {
        (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && fraction.len() == 3
            && fraction.bytes().all(|byte| byte.is_ascii_digit())
    })
}

/// Whether a cell that is not a number is one in a display format, such as `$1,234.50` or `12%`.
pub(super) fn is_formatted(cell: &str) -> bool {
    let is_ornament = |it: char| it.is_whitespace() || "-−+()%$€£¥'".contains(it);
    let is_group_mark = |it: char| it.is_whitespace() || ".,'’_".contains(it);
    let bare = cell.trim_matches(is_ornament);
    if !bare.starts_with(|it: char| it.is_ascii_digit()) {
        return false;
    }
    let groups: Vec<&str> = bare.split(is_group_mark).collect();
    let is_digits = |group: &&str| !group.is_empty() && group.bytes().all(|it| it.is_ascii_digit());
    let is_grouped = match &groups[..] {
        [first, second] => first.len() <= 3 && second.len() == 3,
        [first, middle @ .., _] => first.len() <= 3 && middle.iter().all(|it| it.len() == 3),
        _ => false,
    };
    parse(bare).is_some_and(f64::is_finite) || (is_grouped && groups.iter().all(is_digits))
}

/// Whether the cell is empty, or is some tool's way of saying that it has no value.
pub(super) fn is_absent(cell: &str) -> bool {
    let words = ["", "na", "n/a", "<na>", "null", "none", "missing", "-", "?"];
    words.iter().any(|word| cell.eq_ignore_ascii_case(word))
        || is_spreadsheet_error(cell)
        || cell.parse().is_ok_and(f64::is_nan)
}

/// Whether the cell is some tool's way of saying that it has no finite value.
pub(super) fn is_missing(cell: &str) -> bool {
    let is_infinite = ["∞", "-∞"].contains(&cell) || cell.parse().is_ok_and(f64::is_infinite);
    is_infinite || (is_absent(cell) && !cell.is_empty())
}

pub(super) fn is_spreadsheet_error(cell: &str) -> bool {
    let errors = ["#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?"];
    errors.contains(&cell)
}
