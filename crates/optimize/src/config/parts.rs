//! The `[[variable]]`, `[[objective]]` and `[[constraint]]` tables of a user's own problem.

use emo::{Constraint, Goal, Objective, Part, Problem};

use super::named::{Named, each_table};
use super::section::Section;
use super::variables::Variables;
use super::{Node, keys};
use crate::error::Error;

/// A problem as its tables describe it.
pub(super) struct Parts<'a> {
    pub(super) problem: Problem,
    /// The table of each objective, and then of each constraint.
    pub(super) results: Vec<&'a Node>,
}

pub(super) fn read<'a>(root: &'a Node, top: &mut Section<'_>) -> Result<Parts<'a>, Error> {
    let mut variables = Variables::default();
    each_table(root, top, "variable", |part| variables.add(part))?;
    let mut objectives = Vec::new();
    let objective_tables = each_table(root, top, "objective", |part| {
        objectives.push(match part.section.read(&keys::GOAL)? {
            Goal::Minimize => Objective::minimize(part.name),
            Goal::Maximize => Objective::maximize(part.name),
        });
        Ok(())
    })?;
    let mut constraints = Vec::new();
    let constraint_tables = each_table(root, top, "constraint", |part| {
        constraints.push(constraint(part)?);
        Ok(())
    })?;
    let problem = Problem::new(variables.list, objectives, constraints).map_err(|error| {
        let table = match error {
            emo::Error::Problem {
                part: Part::Variable(index),
                ..
            } => variables.tables[index],
            emo::Error::Problem {
                part: Part::Objective(index),
                ..
            } => &objective_tables[index],
            emo::Error::Problem {
                part: Part::Constraint(index),
                ..
            } => &constraint_tables[index],
            _ => root,
        };
        blamed(table, &error).error(error)
    })?;
    let results = objective_tables.iter().chain(constraint_tables).collect();
    Ok(Parts { problem, results })
}

/// The value in `table` that `--set` changed, or that `error` speaks of first, or else the name.
fn blamed<'a>(table: &'a Node, error: &emo::Error) -> &'a Node {
    let mut values = table
        .entries()
        .unwrap_or_default()
        .iter()
        .map(|entry| &entry.node);
    if let Some(changed) =
        values.find(|node| node.place.is_argument() && table.get("name").is_some())
    {
        return changed;
    }
    let message = error.to_string();
    let fault = message.rsplit('`').next().unwrap_or_default();
    let key = [("min", "min"), ("choice", "choices")]
        .into_iter()
        .find(|(word, _)| fault.contains(word));
    key.and_then(|(_, key)| table.get(key))
        .or(table.get("name"))
        .unwrap_or(table)
}

fn constraint(part: &mut Named<'_>) -> Result<Constraint, Error> {
    let (name, section) = (part.name, &mut part.section);
    if let Some(value) = section.optional(&keys::EQUALS)? {
        section.refuse(&["min", "max"], "beside `equals`")?;
        return match section.optional(&keys::TOLERANCE)? {
            Some(tolerance) => Ok(Constraint::equals(name, value, tolerance)),
            None => Err(part.lacks("a `tolerance` beside `equals`")),
        };
    }
    section.refuse(&["tolerance"], "without `equals`")?;
    let min = section.optional(&keys::CONSTRAINT_MIN)?;
    match (min, section.optional(&keys::CONSTRAINT_MAX)?) {
        (Some(min), Some(max)) => Ok(Constraint::between(name, min, max)),
        (Some(min), None) => Ok(Constraint::at_least(name, min)),
        (None, Some(max)) => Ok(Constraint::at_most(name, max)),
        (None, None) => Err(part.lacks("`min`, `max`, or `equals` with `tolerance`")),
    }
}
