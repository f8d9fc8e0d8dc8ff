//! A variable's value as plain text, and back.

use emo::{Kind, ValueType, Variable};

use crate::numbers::{push_shortest, shortest};
use crate::wording::{excerpt, listed};

/// A number as a program prints it. Fortran writes a double's exponent with a D, and drops the
/// letter to make room for a third digit, as in `0.1234567-104`.
pub(crate) fn printed_number(word: &str) -> Option<f64> {
    let without_letter = || {
        let (mantissa, exponent) = word.split_at_checked(word.len().checked_sub(4)?)?;
        let (whole, _) = mantissa.trim_start_matches(['+', '-']).split_once('.')?;
        let is_scientific = whole.len() <= 1 && exponent.starts_with(['+', '-']);
        is_scientific.then(|| format!("{mantissa}e{exponent}").parse().ok())?
    };
    let number = word.parse();
    let number = number.or_else(|_| word.replace(['D', 'd'], "e").parse());
    number.ok().or_else(without_letter)
}

/// Whether `word` is how some language prints that there is no value.
pub(crate) fn means_missing(word: &str) -> bool {
    let words = [
        "", "-", "na", "n/a", "#n/a", "none", "null", "nil", "missing",
    ];
    words.iter().any(|it| word.eq_ignore_ascii_case(it))
}

/// Appends a variable's value: a number, `0` or `1`, a label, or `[2,0,1]`.
pub(crate) fn push_value(text: &mut String, variable: &Variable, values: &[f64]) {
    let mut buffer = itoa::Buffer::new();
    match variable.value_type() {
        ValueType::Integer | ValueType::Boolean => text.push_str(buffer.format(values[0] as i64)),
        ValueType::Label(choices) => text.push_str(&choices[values[0] as usize]),
        ValueType::Permutation(_) => {
            for (position, &item) in values.iter().enumerate() {
                text.push(if position == 0 { '[' } else { ',' });
                text.push_str(buffer.format(item as u32));
            }
            text.push(']');
        }
        ValueType::Real => push_shortest(text, values[0]),
    }
}

/// Appends the value in `cell` to `point`, or says why the variable cannot take it.
pub(crate) fn parse_value(
    variable: &Variable,
    cell: &str,
    point: &mut Vec<f64>,
) -> Result<(), String> {
    match variable.value_type() {
        ValueType::Boolean => point.push(parse_boolean(cell)?),
        ValueType::Label(choices) => point.push(parse_choice(choices, cell)? as f64),
        ValueType::Permutation(length) => point.extend(parse_permutation(length, cell)?),
        ValueType::Real | ValueType::Integer => match cell.parse() {
            Ok(value) => take_number(variable, value, point)?,
            Err(_) => return Err(format!("{} is not a number", excerpt(cell))),
        },
    }
    Ok(())
}

/// Appends a variable's one number to `point`, unless it is out of bounds. The rest of what a value
/// has to meet is checked on the whole point, by [`emo::Problem::normalize`].
pub(crate) fn take_number(
    variable: &Variable,
    value: f64,
    point: &mut Vec<f64>,
) -> Result<(), String> {
    let allowed = if let Kind::Real { min, max, .. } = *variable.kind()
        && !(min..=max).contains(&value)
    {
        format!("a number from {} to {}", shortest(min), shortest(max))
    } else if let Kind::Integer { min, max, .. } = *variable.kind()
        && (value.fract() != 0.0 || !(min as f64..=max as f64).contains(&value))
    {
        format!("a whole number from {min} to {max}")
    } else {
        point.push(value);
        return Ok(());
    };
    Err(format!("`{}` is not {allowed}", shortest(value)))
}

fn parse_boolean(cell: &str) -> Result<f64, String> {
    let is_any = |words: [&str; 5]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
    if is_any(["1", "1.0", "1,0", "true", "yes"]) || cell.parse() == Ok(1.0) {
        Ok(1.0)
    } else if is_any(["0", "0.0", "0,0", "false", "no"]) || cell.parse() == Ok(0.0) {
        Ok(0.0)
    } else {
        Err(format!("{} is not 0, 1, true or false", excerpt(cell)))
    }
}

/// A spreadsheet may change a label's case, or write the label `2.50` as `2,5`.
fn parse_choice(choices: &[String], cell: &str) -> Result<usize, String> {
    if let Some(index) = choices.iter().position(|label| label == cell) {
        return Ok(index);
    }
    let folded = cell.trim().to_lowercase();
    let value = folded.replace(',', ".").parse::<f64>().ok();
    let mut alike = choices.iter().enumerate().filter(|(_, label)| {
        label.trim().to_lowercase() == folded || (value.is_some() && label.parse().ok() == value)
    });
    if let (Some((index, _)), None) = (alike.next(), alike.next()) {
        return Ok(index);
    }
    let (cell, choices) = (excerpt(cell), listed(choices));
    Err(format!("{cell} is not one of {choices}"))
}

fn parse_permutation(length: usize, cell: &str) -> Result<Vec<f64>, String> {
    let refusal = || {
        let (cell, last) = (excerpt(cell), length - 1);
        format!("{cell} does not hold each whole number from 0 to {last} once")
    };
    let mut is_unused = vec![true; length];
    let mut items = Vec::with_capacity(length);
    let words = cell.trim_matches(['[', ']']).split([',', ';', ' ']);
    for word in words.filter(|word| !word.is_empty()) {
        let item: f64 = word.parse().map_err(|_| refusal())?;
        let is_whole = item >= 0.0 && item.fract() == 0.0;
        match is_unused.get_mut(item as usize) {
            Some(is_unused) if is_whole && *is_unused => *is_unused = false,
            _ => return Err(refusal()),
        }
        items.push(item.abs());
    }
    if items.len() < length {
        return Err(refusal());
    }
    Ok(items)
}
