//! The `[[scenario]]` tables, and the `over` of objectives and records.
//!
//! Every scenario gets the same values in the same order: that in which the config first names them.

use std::collections::BTreeSet;

use emo::{Over, Problem, Scenario};

use super::named::{Named, each_table};
use super::names::label_fault;
use super::problem::text_or_number;
use super::section::Section;
use super::{Entry, Node, Source, Value, keys, lookup};
use crate::error::Error;
use crate::evaluate::formula::filter::names_in;
use crate::evaluate::scenario_values;
use crate::tables::cells;
use crate::wording::{excerpt, listed, nearest};

pub(super) const TABLE: &str = keys::SCENARIO.path;

/// The scenarios, and their tables. `problem` has the names that a value may not have.
pub(super) fn read<'a>(
    root: &'a Node,
    top: &mut Section<'_>,
    problem: &Problem,
) -> Result<(Vec<Scenario>, &'a [Node]), Error> {
    let (firsts, mut scenarios) = (first_values(root), Vec::new());
    (firsts.iter()).try_for_each(|first| check_name(first, problem))?;
    let tables = each_table(root, top, TABLE, |part| {
        let importance = part.section.read(&keys::IMPORTANCE)?;
        let mut scenario = Scenario::new(part.name).with_importance(importance);
        for first in &firsts {
            let node = value_of(part, first, root)?;
            scenario = match (&node.value, &first.node.value) {
                (Value::Text(label), Value::Text(_)) => match label_fault(label) {
                    Some(fault) => return Err(node.key_error(fault)),
                    None => scenario.with_label(&first.name, label),
                },
                (Value::Integer(_) | Value::Float(_), Value::Integer(_) | Value::Float(_)) => {
                    scenario.with_number(&first.name, node.number()?)
                }
                (_, Value::Text(_)) => {
                    return Err(node.must_be("a label in quotes, as in an earlier scenario"));
                }
                (_, Value::Integer(_) | Value::Float(_)) => {
                    return Err(node.must_be("a number, as in an earlier scenario"));
                }
                _ => return Err(first.node.must_be("a number, or a label in quotes")),
            };
            part.section.fill(&first.name, node.to_toml());
        }
        scenarios.push(scenario);
        Ok(())
    })?;
    Ok((scenarios, tables))
}

fn tables(root: &Node) -> &[Node] {
    let list = root.get(TABLE).and_then(|it| it.list().ok());
    list.unwrap_or_default()
}

/// Each value, where the config first has it.
fn first_values(root: &Node) -> Vec<&Entry> {
    let mut seen = BTreeSet::from_iter(lookup::key_names(TABLE));
    let entries = tables(root).iter().flat_map(Node::entries).flatten();
    entries.filter(|it| seen.insert(&it.name)).collect()
}

/// The scenario's own value, or else the number of `[let]`.
fn value_of<'a>(part: &Named<'a>, first: &Entry, root: &'a Node) -> Result<&'a Node, Error> {
    let name = &first.name;
    let of_let = root.get("let").and_then(|it| it.get(name));
    let is_label = matches!(first.node.value, Value::Text(_));
    if let Some(node) = of_let.filter(|it| is_label || it.number().is_err()) {
        return Err(first.place.error(format!(
            "{} is also in [let], as {}; only a number can override a name there, and only if that \
             is a plain number too",
            excerpt(name),
            node.brief()
        )));
    }
    part.table.get(name).or(of_let).ok_or_else(|| {
        let own = part.table.entries().unwrap_or_default().iter();
        let own = own.map(|it| it.name.as_str()).filter(|&it| it != "name");
        let advice = match nearest(name, &Vec::from_iter(own.chain([keys::IMPORTANCE.name()]))) {
            Some(near) => format!("; is that the same as {}?", excerpt(near)),
            None if is_label => String::new(),
            None => ", unless [let] gives it a number".into(),
        };
        let name = excerpt(name);
        part.lacks(&format!("{name}, which another scenario has{advice}"))
    })
}

fn check_name(value: &Entry, problem: &Problem) -> Result<(), Error> {
    let name = value.name.as_str();
    let fault = if cells::variable_names(problem).any(|it| it == name) {
        "is already the name of a variable".into()
    } else if cells::result_names(problem).any(|it| it == name) {
        "is already the name of a result".into()
    } else if let Some(fault) = label_fault(name) {
        fault
    } else {
        return Ok(());
    };
    let message = format!("the scenarios' value {} {fault}", excerpt(name));
    Err(value.place.error(message))
}

/// How the scenarios give the objective or record of `part`.
pub(super) fn over(part: &mut Named<'_>, root: &Node) -> Result<Over, Error> {
    let names = tables(root).iter();
    let names = Vec::from_iter(names.filter_map(|it| it.get("name")?.text().ok()));
    let node = part.section.get("over");
    let text = node.map_or(Ok("worst"), Node::text)?;
    let (over, spelled) = match (text.trim().to_lowercase().as_str(), node) {
        _ if names.contains(&text) => (Over::Scenario(text.into()), text),
        ("mean", _) => (Over::Mean, "mean"),
        ("worst", _) | (_, None) => (Over::Worst, "worst"),
        (_, Some(node)) => {
            let words = [&["worst", "mean"], &names[..]].concat();
            let hint = match nearest(text, &words) {
                Some(near) => format!("did you mean {near:?}?"),
                None if names.is_empty() => "there is no [[scenario]]".into(),
                None => format!("the scenarios are {}", listed(&names)),
            };
            return Err(node.key_error(format!(
                "must be \"worst\", \"mean\" or the name of a scenario, not {}; {hint}",
                node.brief()
            )));
        }
    };
    if root.get(TABLE).is_none() {
        part.section.warn_of(&["over"], "without [[scenario]]");
        return Ok(Over::Worst);
    }
    part.section.fill("over", spelled);
    Ok(over)
}

/// A warning, if the evaluator cannot tell the scenarios apart, or is never given one of the values.
pub(super) fn idle_values(root: &Node, problem: &Problem, source: &Source) -> Option<Error> {
    let command = match source {
        Source::Program(command) => Some(command),
        Source::Formulas(_) => None,
        _ => return None,
    };
    let firsts = first_values(root);
    if let ([], [_, second, ..]) = (&firsts[..], tables(root)) {
        return Some(second.get("name")?.error(
            "the scenarios have no values, so each is evaluated in the same way; give each a \
             value, such as temperature = 85",
        ));
    } else if command.is_some_and(|it| it.has_requests()) {
        return None;
    }
    let results = ["objective", "constraint", "record"].into_iter();
    let results = results.filter_map(|it| root.get(it)?.list().ok()).flatten();
    let lets = root
        .get("let")
        .into_iter()
        .flat_map(Node::entries)
        .flatten();
    let formulas = (results.filter_map(|it| it.get("formula"))).chain(lets.map(|it| &it.node));
    let mut texts = Vec::from_iter(formulas.flat_map(text_or_number));
    texts.extend((command.iter()).flat_map(|it| it.formulas.texts().map(String::from)));
    let mut used = BTreeSet::from_iter(texts.iter().flat_map(|it| names_in(it)));
    let names =
        Vec::from_iter(cells::variable_names(problem).chain(scenario_values::names(problem)));
    let placed = command.iter().flat_map(|it| it.templates());
    used.extend(placed.flat_map(|it| it.1.values().filter_map(|index| names.get(index))));
    let idle = firsts.iter().find(|it| !used.contains(it.name.as_str()))?;
    Some(idle.place.error(format!(
        "the scenarios' value {} has no effect: no formula or placeholder uses it",
        excerpt(&idle.name)
    )))
}
