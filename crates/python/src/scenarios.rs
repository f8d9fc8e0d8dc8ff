//! Scenarios as a function gets them, and what designs give in each.

use emo::{Member, Problem, Scenario, ScenarioValue};
use numpy::{PyArray1, PyArrayMethods};
use optimize::internal::ByScenario;
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// Up to here a float holds every whole number.
const LARGEST_WHOLE: f64 = (1_u64 << 53) as f64;

/// A new dict each time, which the function may keep or change. A value that is whole in every
/// scenario is an `int`, so that it can be a count or an index.
pub(crate) fn as_dict<'py>(
    py: Python<'py>,
    problem: &Problem,
    scenario: &Scenario,
) -> PyResult<Bound<'py, PyDict>> {
    let dict = PyDict::new(py);
    dict.set_item("name", scenario.name())?;
    for (key, value) in scenario.values() {
        let mut all = problem.scenarios().iter().filter_map(|it| it.number(key));
        match value {
            ScenarioValue::Label(label) => dict.set_item(key, label)?,
            ScenarioValue::Number(number) => {
                match all.all(|it| it.fract() == 0.0 && it.abs() <= LARGEST_WHOLE) {
                    true => dict.set_item(key, *number as i64)?,
                    false => dict.set_item(key, number)?,
                }
            }
        }
    }
    Ok(dict)
}

pub(crate) fn names(problem: &Problem) -> Vec<&str> {
    problem.scenarios().iter().map(Scenario::name).collect()
}

/// The keys of `Scenarios` in `_tables.py`.
pub(crate) fn of_members<'py>(
    py: Python<'py>,
    search: &emo::Optimizer,
    members: &[Member<'_>],
) -> PyResult<Bound<'py, PyDict>> {
    let (problem, fields) = (search.problem(), PyDict::new(py));
    let designs = Vec::from_iter(members.iter().map(|it| ByScenario::of_member(problem, it)));
    let (count, width) = (designs.len(), problem.result_count());
    fields.set_item("names", names(problem))?;
    let results = designs.iter().flat_map(|it| &it.results);
    let results = results.map(|&it| if it.is_finite() { it } else { f64::NAN });
    let shape = [count, problem.scenarios().len(), width];
    fields.set_item("results", PyArray1::from_iter(py, results).reshape(shape)?)?;
    let deciding = designs.iter().flat_map(|it| &it.deciding);
    let deciding = PyArray1::from_iter(py, deciding.map(|it| it.map_or(-1, |it| it as i64)));
    fields.set_item("deciding", deciding.reshape([count, width])?)?;
    fields.set_item("run_seed", search.seed())?;
    Ok(fields)
}
