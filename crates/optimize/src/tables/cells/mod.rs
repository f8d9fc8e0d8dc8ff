//! Points and results as the cells of a CSV line, and back.
//!
//! Each variable takes one cell: a number, `0` or `1`, a label, or `[2,0,1]`. The cell of an
//! inactive variable is empty, and so is that of a missing record.

mod formula_guard;
mod row;
mod split;
mod value;

#[cfg(test)]
mod tests;

use std::borrow::Cow;

use emo::{Constraint, Objective, Problem, Record, Variable};

pub(crate) use formula_guard::unguarded;
pub(crate) use row::Row;
pub(crate) use split::{Cells, Separator};
pub(crate) use value::{means_missing, parse_value, printed_number, push_value, take_number};

pub(crate) fn variable_names(problem: &Problem) -> impl Iterator<Item = &str> {
    problem.variables().iter().map(Variable::name)
}

/// The objectives' names, then the constraints' and the records'.
pub(crate) fn result_names(problem: &Problem) -> impl Iterator<Item = &str> {
    let objectives = problem.objectives().iter().map(Objective::name);
    let constraints = problem.constraints().iter().map(Constraint::name);
    (objectives.chain(constraints)).chain(problem.records().iter().map(Record::name))
}

/// The heading of a column that a noisy run adds, such as `repeats` or `seed`. If the problem has
/// that name, in any letter case, it keeps it, and the added column gets underscores at its end.
pub(crate) fn added_name(problem: &Problem, name: &str) -> String {
    let mut name = name.to_owned();
    let own = || variable_names(problem).chain(result_names(problem));
    while own().any(|it| it.eq_ignore_ascii_case(&name)) {
        name.push('_');
    }
    name
}

/// The heading of the column with the standard errors of `result`.
pub(crate) fn error_name(problem: &Problem, result: &str) -> String {
    added_name(problem, &format!("{result}_error"))
}

/// The unit of each of the [`result_names`].
pub(crate) fn result_units(problem: &Problem) -> impl Iterator<Item = Option<&str>> {
    let objectives = problem.objectives().iter().map(Objective::unit);
    let constraints = problem.constraints().iter().map(Constraint::unit);
    (objectives.chain(constraints)).chain(problem.records().iter().map(Record::unit))
}

/// How many results come before the records. An evaluation fails without any one of them.
pub(crate) fn required_count(problem: &Problem) -> usize {
    problem.result_count() - problem.records().len()
}

/// A key for `point`, in which -0 and 0 are one.
pub(crate) fn bits(point: &[f64]) -> Vec<u64> {
    point.iter().map(|it| (it + 0.0).to_bits()).collect()
}

/// Each variable with its part of `point`, which must be one of the problem's.
pub(crate) fn values<'a>(
    problem: &'a Problem,
    mut point: &'a [f64],
) -> impl Iterator<Item = (&'a Variable, &'a [f64])> {
    problem.variables().iter().map(move |variable| {
        let values;
        (values, point) = point.split_at(variable.width());
        (variable, values)
    })
}

/// The cells of a line that [`Row`] wrote, as they were given to it.
pub(crate) fn split(line: &str) -> impl Iterator<Item = Cow<'_, str>> {
    Cells::new(line, Separator::Comma).map(unguarded)
}
