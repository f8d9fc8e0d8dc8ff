//! What can be wrong with the declaration of a variable.

use std::collections::BTreeSet;

use super::grid::MOST_STEPS;
use super::kind::LARGEST_INTEGER;
use super::{Kind, ValueType, Variable};
use crate::limits;

/// The fault of `variables[index]`, if it has one.
pub(super) fn fault(variables: &[Variable], index: usize) -> Option<String> {
    let variable = &variables[index];
    kind_fault(variable.kind())
        .or_else(|| variable.tolerance()?.fault(variable.kind()))
        .or_else(|| scale_fault(variable))
        .or_else(|| step_fault(variable))
        .or_else(|| company_fault(variables, index))
}

fn kind_fault(kind: &Kind) -> Option<String> {
    match *kind {
        Kind::Real { min, max } if !min.is_finite() || !max.is_finite() => Some(format!(
            "has min {min} and max {max}; both must be finite numbers"
        )),
        Kind::Real { min, max } if min > max => Some(format!("has min {min} above max {max}")),
        Kind::Real { min, max } if !(max - min).is_finite() => Some(format!(
            "spans {min:e} to {max:e}, which is wider than the largest number"
        )),
        Kind::Integer { min, max } if min > max => Some(format!("has min {min} above max {max}")),
        Kind::Integer { min, max } if min < -LARGEST_INTEGER || max > LARGEST_INTEGER => Some(
            format!("has min {min} and max {max}; both must lie within ±{LARGEST_INTEGER}"),
        ),
        Kind::Choice { ref choices } if choices.is_empty() => {
            Some("needs at least one choice".into())
        }
        Kind::Choice { ref choices } => {
            let mut seen = BTreeSet::new();
            let repeated = choices.iter().find(|label| !seen.insert(*label))?;
            Some(format!("lists the choice {repeated:?} twice"))
        }
        Kind::Permutation { length } if !(1..=limits::VARIABLES).contains(&length) => Some(
            format!("has length {length}; it must be 1 to {}", limits::VARIABLES),
        ),
        Kind::Ordered { ref values } => list_fault(values)
            .or_else(|| (!values.is_sorted()).then(|| "has its values out of order".into())),
        Kind::Unordered { ref values } => list_fault(values),
        Kind::Share { count: ..2, .. } => Some("needs a count of at least 2 shares".into()),
        Kind::Share { total, .. } if !(1e-100..=1e100).contains(&total) => Some(format!(
            "has total {total:?}; it must be from 1e-100 to 1e100"
        )),
        Kind::Real { .. }
        | Kind::Integer { .. }
        | Kind::Boolean
        | Kind::Permutation { .. }
        | Kind::Share { .. } => None,
    }
}

fn list_fault(values: &[f64]) -> Option<String> {
    if values.is_empty() {
        return Some("needs at least one number among its values".into());
    } else if let Some(value) = values.iter().find(|it| !it.is_finite()) {
        return Some(format!("has {value} among its values; all must be finite"));
    }
    let mut seen = BTreeSet::new();
    let repeated = values.iter().find(|it| !seen.insert(it.to_bits()))?;
    Some(format!("has {repeated} twice among its values"))
}

fn scale_fault(variable: &Variable) -> Option<String> {
    match variable.kind().bounds() {
        _ if !variable.is_log => None,
        None => Some("has a log scale, which is only for a real or an integer".into()),
        Some((min, _)) => {
            (min <= 0.0).then(|| format!("has min {min}; a log scale needs it above 0"))
        }
    }
}

fn step_fault(variable: &Variable) -> Option<String> {
    let step = variable.step?;
    let Some((min, max)) = variable.kind().bounds() else {
        return Some("has a step, which is only for a real or an integer".into());
    };
    let is_integer = variable.value_type() == ValueType::Integer;
    let why = if !(step > 0.0 && step.is_finite()) {
        "it must be a finite number above 0".into()
    } else if is_integer && step.fract() != 0.0 {
        "an integer's must be a whole number".into()
    } else if !is_integer && min.abs().max(max.abs()) / step > MOST_STEPS {
        "that is too fine to tell its values apart; leave it out".into()
    } else if min < max && variable.grid()?.last() == 0.0 {
        format!("that is more than the distance from {min} to {max}")
    } else {
        return None;
    };
    Some(format!("has step {step:?}; {why}"))
}

/// A share must stand between its neighbours, and be active whenever they are.
fn company_fault(variables: &[Variable], place: usize) -> Option<String> {
    let variable = &variables[place];
    let Kind::Share {
        index,
        count,
        total,
    } = *variable.kind()
    else {
        return None;
    };
    let is_share = |place: usize, index: usize| {
        let expected = Kind::Share {
            index,
            count,
            total,
        };
        (variables.get(place)).is_some_and(|it| *it.kind() == expected && it.when == variable.when)
    };
    let is_in_place = index < count
        && (index == 0 || is_share(place.wrapping_sub(1), index - 1))
        && (index + 1 == count || is_share(place + 1, index + 1));
    (!is_in_place).then(|| {
        format!("is one of {count} shares, which must follow each other and have one condition")
    })
}
