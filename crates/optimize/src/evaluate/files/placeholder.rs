//! What stands between a placeholder's braces: a variable, a scenario's value or a formula, and perhaps a format.

use emo::{Problem, ValueType, Variable};

use super::format::{Format, finite};
use crate::evaluate::formula::Scope;
use crate::evaluate::scenario_values;
use crate::tables::cells;
use crate::wording::{excerpt, listed, nearest};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Placeholder {
    /// Into an evaluation's values: those of the variables, the scenario's, and then those of the
    /// scope's formulas.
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
        let index = match scope.given(value) {
            Some(index) => check(scope.problem, index, &format).map(|()| index)?,
            None => (scope.add(value)).map_err(|fault| format!("cannot be computed: {fault}"))?,
        };
        Ok(Self { index, format })
    }

    pub(crate) fn index(&self) -> usize {
        self.index
    }

    pub(crate) fn may_round(&self) -> bool {
        self.format.needs_number()
    }

    /// How far the number that it writes is from `value`.
    pub(crate) fn rounding(&self, value: f64) -> f64 {
        self.format.rounding(value)
    }
}

fn unknown(scope: &Scope<'_>, name: &str) -> String {
    let variables = Vec::from_iter(cells::variable_names(scope.problem));
    let values = Vec::from_iter(scenario_values::names(scope.problem));
    let names = Vec::from_iter(variables.iter().chain(scope.lets()).chain(&values).copied());
    let hint = nearest(name, &names).map(|it| format!("; did you mean {}?", excerpt(it)));
    let (hint, variables) = (hint.unwrap_or_default(), listed(variables));
    let lets = match scope.lets().is_empty() {
        true => String::new(),
        false => format!("\n[let] has: {}", listed(scope.lets())),
    };
    let values = (!values.is_empty()).then(|| format!("\nthe scenarios have: {}", listed(values)));
    let values = values.unwrap_or_default();
    format!("names no variable{hint}\nthe variables are: {variables}{lets}{values}")
}

/// The labels that the value with this `index` can have.
pub(crate) fn labels(problem: &Problem, index: usize) -> Vec<String> {
    match problem.variables().get(index).map(Variable::value_type) {
        Some(ValueType::Label(labels)) => labels.to_vec(),
        Some(_) => Vec::new(),
        None => scenario_values::labels(problem, index - problem.variables().len()),
    }
}

/// Checks that the value with this `index` always has this format, so that no evaluation has to fail.
fn check(problem: &Problem, index: usize, format: &Format) -> Result<(), String> {
    let value_type = problem.variables().get(index).map(Variable::value_type);
    if !format.needs_number() {
        return Ok(());
    } else if matches!(value_type, Some(ValueType::Permutation(_))) {
        return Err("formats a number, but a permutation is a list".into());
    }
    match labels(problem, index)
        .iter()
        .find(|it| finite(it).is_none())
    {
        Some(label) => Err(format!(
            "formats a number, but the choice {} is none",
            excerpt(label)
        )),
        None => Ok(()),
    }
}
