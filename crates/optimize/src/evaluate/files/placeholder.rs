//! What stands between a placeholder's braces: a variable or a formula, and perhaps a format.

use emo::{ValueType, Variable};

use super::format::{Format, finite};
use crate::evaluate::formula::Scope;
use crate::tables::cells;
use crate::wording::{excerpt, listed, nearest};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Placeholder {
    /// Into an evaluation's values: those of the variables, and then those of the scope's formulas.
    pub(super) index: usize,
    pub(super) format: Format,
}

/// The text before a placeholder's colon, and its format.
pub(crate) fn split_format<'a>(scope: &Scope<'_>, inner: &'a str) -> (&'a str, &'a str) {
    // A name or a label may hold a colon itself.
    match inner.rsplit_once(':') {
        Some((value, format)) if !scope.has(inner) && !format.contains(['`', '\'', '"']) => {
            (value.trim(), format.trim())
        }
        _ => (inner, ""),
    }
}

impl Placeholder {
    /// An error reads on from the placeholder's text.
    pub(crate) fn parse(scope: &mut Scope<'_>, inner: &str) -> Result<Self, String> {
        let (value, format) = split_format(scope, inner);
        // `{{0}}` is more likely an array in C than a formula.
        let is_name = |it: char| it.is_alphanumeric() || "_.".contains(it);
        if value.chars().all(is_name) && !scope.has(value) {
            return Err(unknown(scope, value));
        }
        let format = Format::parse(format)
            .ok_or_else(|| format!("has a format that cannot be read; {}", Format::GRAMMAR))?;
        let index = match scope.variable(value) {
            Some(index) => check(&scope.problem.variables()[index], &format).map(|()| index)?,
            None => (scope.add(value)).map_err(|fault| format!("cannot be computed: {fault}"))?,
        };
        Ok(Self { index, format })
    }
}

fn unknown(scope: &Scope<'_>, name: &str) -> String {
    let variables = Vec::from_iter(cells::variable_names(scope.problem));
    let names = Vec::from_iter(variables.iter().chain(scope.lets()).copied());
    let hint = nearest(name, &names).map(|it| format!("; did you mean {}?", excerpt(it)));
    let (hint, variables) = (hint.unwrap_or_default(), listed(variables));
    let lets = match scope.lets().is_empty() {
        true => String::new(),
        false => format!("\n[let] has: {}", listed(scope.lets())),
    };
    format!("names no variable{hint}\nthe variables are: {variables}{lets}")
}

pub(super) fn labels(variable: &Variable) -> &[String] {
    match variable.value_type() {
        ValueType::Label(labels) => labels,
        ValueType::Real | ValueType::Integer | ValueType::Boolean | ValueType::Permutation(_) => {
            &[]
        }
    }
}

/// Checks that every value of `variable` has this format, so that no evaluation has to fail.
fn check(variable: &Variable, format: &Format) -> Result<(), String> {
    if !format.needs_number() {
        return Ok(());
    } else if matches!(variable.value_type(), ValueType::Permutation(_)) {
        return Err("formats a number, but a permutation is a list".into());
    }
    match labels(variable).iter().find(|it| finite(it).is_none()) {
        Some(label) => Err(format!(
            "formats a number, but the choice {} is none",
            excerpt(label)
        )),
        None => Ok(()),
    }
}
