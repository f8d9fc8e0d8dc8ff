//! The `[[variable]]`, `[[objective]]`, `[[constraint]]` and `[[record]]` tables of a user's own problem,
//! put together with its scenarios.

use std::ops::Range;

use emo::{Constraint, Goal, Objective, Part, Problem, Record, Scenario};

use super::named::{Named, each_table};
use super::section::Section;
use super::variables::Variables;
use super::{Node, keys, scenarios};
use crate::error::Error;

/// A problem as its tables describe it, before its formulas are read.
pub(super) struct Parts<'a> {
    pub(super) problem: Problem,
    /// The table of each objective, constraint and record.
    pub(super) results: Vec<&'a Node>,
    /// Each `when`, with the indices of the variables that it is for.
    pub(super) conditions: Vec<(Range<usize>, &'a Node)>,
    /// Each `packed = true`, likewise.
    pub(super) packed: Vec<(Range<usize>, &'a Node)>,
}

pub(super) fn read<'a>(root: &'a Node, top: &mut Section<'_>) -> Result<Parts<'a>, Error> {
    let mut variables = Variables::default();
    each_table(root, top, "variable", |part| variables.add(part))?;
    let (mut objectives, mut constraints, mut records) = (Vec::new(), Vec::new(), Vec::new());
    let objective_tables = each_table(root, top, "objective", |part| {
        part.note_take(&keys::OBJECTIVE_TAKE)?;
        let objective = objective(part)?.over(scenarios::over(part, root)?);
        objectives.push(with(objective, part.unit()?, Objective::with_unit));
        Ok(())
    })?;
    let constraint_tables = each_table(root, top, "constraint", |part| {
        part.note_take(&keys::CONSTRAINT_TAKE)?;
        constraints.push(with(constraint(part)?, part.unit()?, Constraint::with_unit));
        Ok(())
    })?;
    let record_tables = each_table(root, top, "record", |part| {
        part.note_take(&keys::RECORD_TAKE)?;
        let record = Record::new(part.name).over(scenarios::over(part, root)?);
        records.push(with(record, part.unit()?, Record::with_unit));
        Ok(())
    })?;
    let problem = Problem::new(variables.list, objectives, constraints);
    let problem = (problem.and_then(|it| it.with_records(records))).map_err(|error| {
        let table = match error {
            emo::Error::Problem { part, .. } => match part {
                Part::Variable(index) => variables.tables[index],
                Part::Objective(index) => &objective_tables[index],
                Part::Constraint(index) => &constraint_tables[index],
                Part::Record(index) => &record_tables[index],
                _ => root,
            },
            _ => root,
        };
        blamed(table, &error).error(error)
    })?;
    let (scenarios, scenario_tables) = scenarios::read(root, top, &problem)?;
    let problem = with_scenarios(problem, scenarios).map_err(|error| {
        let table = match error {
            emo::Error::Problem {
                part: Part::Scenario(index),
                ..
            } => scenario_tables.get(index),
            _ => None,
        };
        let name = table.and_then(|it| it.get("name"));
        name.unwrap_or(root).error(error)
    })?;
    let results = [objective_tables, constraint_tables, record_tables];
    Ok(Parts {
        problem,
        results: results.into_iter().flatten().collect(),
        conditions: variables.conditions,
        packed: variables.packed,
    })
}

pub(super) fn with_scenarios(
    problem: Problem,
    scenarios: Vec<Scenario>,
) -> Result<Problem, emo::Error> {
    match scenarios.is_empty() {
        true => Ok(problem),
        false => problem.with_scenarios(scenarios),
    }
}

/// `part`, after `set` has given it `value`, if there is one.
pub(super) fn with<T, V>(part: T, value: Option<V>, set: impl FnOnce(T, V) -> T) -> T {
    match value {
        Some(value) => set(part, value),
        None => part,
    }
}

/// The value in `table` that `--set` changed, or that `error` speaks of first, or else the name.
fn blamed<'a>(table: &'a Node, error: &emo::Error) -> &'a Node {
    let entries = table.entries().unwrap_or_default();
    let changed = entries.iter().find(|it| it.node.place.is_argument());
    if let Some(changed) = changed.filter(|_| table.get("name").is_some()) {
        return &changed.node;
    }
    let message = error.to_string();
    let fault = message.rsplit('`').next().unwrap_or_default();
    let keys = [
        ("step", "step"),
        ("min", "min"),
        ("has max", "max"),
        ("choice", "choices"),
        ("values", "values"),
        ("total", "total"),
        ("count", "count"),
    ];
    let key = keys.into_iter().find(|(word, _)| fault.contains(word));
    key.and_then(|(_, key)| table.get(key))
        .or(table.get("name"))
        .unwrap_or(table)
}

fn objective(part: &mut Named<'_>) -> Result<Objective, Error> {
    let mut objective = match part.section.read(&keys::GOAL)? {
        Goal::Minimize => Objective::minimize(part.name),
        Goal::Maximize => Objective::maximize(part.name),
    };
    if part.has_log_scale(&keys::OBJECTIVE_SCALE)? {
        objective = objective.log_scale();
    }
    let min = part.section.optional(&keys::OBJECTIVE_MIN)?;
    let max = part.section.optional(&keys::OBJECTIVE_MAX)?;
    let objective = with(objective, min, Objective::at_least);
    Ok(with(objective, max, Objective::at_most))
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
