//! The values of a config's scenarios. Each scenario has the same ones, in the same order.

use std::collections::BTreeSet;

use emo::{Problem, Scenario, ScenarioValue};

use crate::numbers::shortest;

pub(crate) fn names(problem: &Problem) -> impl Iterator<Item = &str> {
    let values = problem.scenarios().first().map(Scenario::values);
    values.unwrap_or_default().iter().map(|it| it.0.as_str())
}

/// The different labels that the value at `place` has. A number has none.
pub(crate) fn labels(problem: &Problem, place: usize) -> Vec<String> {
    let labels = (problem.scenarios().iter()).filter_map(|it| match &it.values().get(place)?.1 {
        ScenarioValue::Label(label) => Some(label),
        ScenarioValue::Number(_) => None,
    });
    let mut seen = BTreeSet::new();
    labels.filter(|&it| seen.insert(it)).cloned().collect()
}

/// Each value's name, and its text as a program gets it.
pub(crate) fn spelled(scenario: Option<&Scenario>) -> impl Iterator<Item = (&str, String)> {
    let values = scenario.map(Scenario::values).unwrap_or_default();
    values.iter().map(|(name, value)| match value {
        ScenarioValue::Number(number) => (name.as_str(), shortest(*number)),
        ScenarioValue::Label(label) => (name.as_str(), label.clone()),
    })
}
