//! The formulas of a user's own problem: `[let]`, each result's `formula`, and each variable's `when`.

use emo::Problem;

use super::Node;
use super::parts::{Parts, with};
use super::problem::text_or_number;
use super::section::Section;
use crate::error::Error;
use crate::evaluate::formula::{BeforeEvaluation, Formulas, Origin, Texts};

/// Compiles them, and gives the problem with its conditions and the constraints that it checks first.
pub(super) fn read(parts: &Parts<'_>, top: &mut Section<'_>) -> Result<(Problem, Formulas), Error> {
    let mut results = Vec::new();
    for table in &parts.results {
        results.push(table.get("formula").map(spelled).transpose()?);
    }
    let mut conditions = Vec::new();
    for (variables, node) in &parts.conditions {
        conditions.push((variables, spelled(node)?));
    }
    let mut lets = Vec::new();
    if let Some(table) = top.get("let") {
        for entry in table.entries()? {
            lets.push((entry.name.as_str(), spelled(&entry.node)?));
        }
        top.fill("let", table.to_toml());
    }
    let texts = Texts {
        lets: &Vec::from_iter(lets.iter().map(|(name, it)| (*name, &*it.text))),
        results: &Vec::from_iter(results.iter().map(|it| Some(&*it.as_ref()?.text))),
        conditions: &Vec::from_iter(
            conditions
                .iter()
                .map(|(own, it)| ((*own).clone(), &*it.text)),
        ),
    };
    let (formulas, before) = Formulas::compile(&parts.problem, texts).map_err(|error| {
        let Spelled { node, text } = match error.origin {
            Origin::Let(index) => &lets[index].1,
            Origin::Result(index) => results[index].as_ref().expect("a fault is in a formula"),
            Origin::Condition(index) => &conditions[index].1,
        };
        node.place.inside(text, error.range).error(error.message)
    })?;
    Ok((with_code(parts, before)?, formulas))
}

/// A formula, and where it stands in the config.
struct Spelled<'a> {
    node: &'a Node,
    text: String,
}

fn spelled(node: &Node) -> Result<Spelled<'_>, Error> {
    text_or_number(node).map(|text| Spelled { node, text })
}

fn with_code(parts: &Parts<'_>, before: BeforeEvaluation) -> Result<Problem, Error> {
    let problem = &parts.problem;
    let mut variables = problem.variables().to_vec();
    for ((indices, _), condition) in parts.conditions.iter().zip(before.conditions) {
        for variable in &mut variables[indices.clone()] {
            let condition = condition.clone();
            *variable = variable.clone().when(move |point| condition.holds(point));
        }
    }
    let constraints = problem.constraints().iter().zip(before.constraints);
    let constraints = constraints.map(|(constraint, formula)| {
        with(constraint.clone(), formula, |constraint, formula| {
            constraint.checked_first(move |point| formula.value(point))
        })
    });
    Problem::new(variables, problem.objectives().to_vec(), constraints)
        .and_then(|it| it.with_records(problem.records().to_vec()))
        .map_err(Error::input)
}
