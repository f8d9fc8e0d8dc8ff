//! The formulas of a user's own problem: `[let]`, each result's `formula`, and each variable's `when`.

use std::collections::BTreeSet;

use emo::{Problem, Variable};

use super::Node;
use super::parts::{Parts, with, with_scenarios};
use super::problem::text_or_number;
use super::section::Section;
use crate::error::Error;
use crate::evaluate::formula::{BeforeEvaluation, Formulas, Origin, Texts};
use crate::evaluate::scenario_values;
use crate::wording::{excerpt, listed};

/// Compiles them, and gives the problem with its conditions, the constraints that it checks first,
/// and the formulas that a search can use.
pub(super) fn read(parts: &Parts<'_>, top: &mut Section<'_>) -> Result<(Problem, Formulas), Error> {
    let mut results = Vec::new();
    for table in &parts.results {
        results.push(table.get("formula").map(spelled).transpose()?);
    }
    let mut conditions = Vec::new();
    for (variables, node) in &parts.conditions {
        conditions.push((variables, spelled(node)?));
    }
    let lets = lets(top, &parts.problem)?;
    if let Some(table) = top.get("let") {
        top.fill("let", table.to_toml());
    }
    let texts = Texts {
        lets: &Vec::from_iter(lets.iter().map(|(name, it)| (*name, &*it.text))),
        results: &Vec::from_iter(results.iter().map(|it| Some(&*it.as_ref()?.text))),
        conditions: &Vec::from_iter(conditions.iter().map(|it| (it.0.clone(), &*it.1.text))),
    };
    let (formulas, before) = Formulas::compile(&parts.problem, texts).map_err(|error| {
        let Spelled { node, text } = match error.origin {
            Origin::Let(index) => &lets[index].1,
            Origin::Result(index) => results[index].as_ref().expect("a fault is in a formula"),
            Origin::Condition(index) => &conditions[index].1,
        };
        node.place.inside(text, error.range).error(error.message)
    })?;
    let problem = with_code(parts, &before)?;
    let whens = Vec::from_iter(conditions.iter().map(|(_, it)| it.text.trim()));
    for warning in unguarded_constraints(parts, &problem, &formulas, &before, &whens)? {
        top.warn(warning);
    }
    Ok((problem, formulas))
}

/// Each name in `[let]` with its formula, but for those that are values of the scenarios.
pub(super) fn lets<'a>(
    top: &Section<'a>,
    problem: &Problem,
) -> Result<Vec<(&'a str, Spelled<'a>)>, Error> {
    let entries = top.get("let").map(Node::entries).transpose()?;
    let values = BTreeSet::from_iter(scenario_values::names(problem));
    let entries = entries.unwrap_or_default().iter();
    let entries = entries.filter(|it| !values.contains(it.name.as_str()));
    (entries.map(|it| Ok((it.name.as_str(), spelled(&it.node)?)))).collect()
}

/// A warning for each constraint that is a rule about a variable even where that is inactive.
/// `whens` has the text of each condition.
fn unguarded_constraints(
    parts: &Parts<'_>,
    problem: &Problem,
    formulas: &Formulas,
    before: &BeforeEvaluation,
    whens: &[&str],
) -> Result<Vec<Error>, Error> {
    let constraints = (problem.objectives().len()..).zip(problem.constraints());
    let constraints = constraints.filter_map(|(result, constraint)| {
        Some((result, constraint, parts.results[result].get("formula")?))
    });
    let constraints = Vec::from_iter(constraints);
    if constraints.is_empty() || whens.is_empty() {
        return Ok(Vec::new());
    }
    let variables = problem.variables();
    let place = |index: usize| variables[..index].iter().map(Variable::width).sum();
    let places = (parts.conditions.iter()).map(|(own, _)| place(own.start)..place(own.end));
    let conditions = Vec::from_iter(places.zip(&before.conditions));
    let unguarded = formulas.unguarded(problem, &parts.problem, &conditions);

    let mut warnings = Vec::new();
    for (result, constraint, node) in constraints {
        let (conditions, table) = (&unguarded[result], parts.results[result]);
        let keys = ["equals", "min", "max"];
        let limit = keys.into_iter().find_map(|it| table.get(it));
        let Some(limit) = limit.filter(|_| !conditions.is_empty()) else {
            continue;
        };
        let guards = BTreeSet::from_iter(conditions.iter().map(|&it| whens[it]));
        let guard = match Vec::from_iter(guards)[..] {
            [only] => only.to_owned(),
            ref several => format!("({})", several.join(") and (")),
        };
        let (formula, limit) = (text_or_number(node)?, text_or_number(limit)?);
        let guarded = toml::Value::from(format!("if({guard}, {}, {limit})", formula.trim()));
        let governed = |&it: &usize| &variables[parts.conditions[it].0.clone()];
        warnings.push(node.error(format!(
            "the constraint {} uses {} even where a `when` makes it inactive, and may then rule \
             out a valid design\nif the rule is only for designs that have it, write: formula = \
             {guarded}\notherwise put such an `if` around just that term",
            excerpt(constraint.name()),
            listed(conditions.iter().flat_map(governed).map(Variable::name)),
        )));
    }
    Ok(warnings)
}

/// A formula, and where it stands in the config.
pub(super) struct Spelled<'a> {
    node: &'a Node,
    pub(super) text: String,
}

fn spelled(node: &Node) -> Result<Spelled<'_>, Error> {
    text_or_number(node).map(|text| Spelled { node, text })
}

fn with_code(parts: &Parts<'_>, before: &BeforeEvaluation) -> Result<Problem, Error> {
    let problem = &parts.problem;
    let mut variables = problem.variables().to_vec();
    for ((indices, _), condition) in parts.conditions.iter().zip(&before.conditions) {
        for variable in &mut variables[indices.clone()] {
            let condition = condition.clone();
            *variable = variable.clone().when(move |point| condition.holds(point));
        }
    }
    let of_constraints = before.results[problem.objectives().len()..].iter().cloned();
    let checks = of_constraints.map(|it| it.filter(|formula| formula.inputs().len() == 0));
    let constraints = problem.constraints().iter().zip(checks);
    let constraints = constraints.map(|(constraint, formula)| {
        with(constraint.clone(), formula, |constraint, formula| {
            constraint.checked_first(move |point| formula.value(point))
        })
    });
    let mut known = Problem::new(variables, problem.objectives().to_vec(), constraints)
        .and_then(|it| it.with_records(problem.records().to_vec()))
        .and_then(|it| with_scenarios(it, problem.scenarios().to_vec()));
    for (result, formula) in before.results.iter().cloned().enumerate() {
        if let Some(formula) = formula {
            let inputs = Vec::from_iter(formula.inputs());
            known = known.and_then(|it| it.with_formula(result, inputs, move |x| formula.value(x)));
        }
    }
    known.map_err(Error::input)
}
