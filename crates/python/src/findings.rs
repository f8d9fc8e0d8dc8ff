//! What a run has found, as the fields of Python's `Result`.

use emo::{Confirmation, Member, Problem, Reliability, StopReason, Verdict};
use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

use crate::results::result_names;
use crate::values::{Signature, matrix};
use crate::{problem, scenarios};

/// The parts of a result that take time to collect.
const PARTS: [&str; 4] = ["front", "archive", "population", "verdict"];

pub(crate) fn result<'py>(
    py: Python<'py>,
    search: &emo::Optimizer,
) -> PyResult<Bound<'py, PyDict>> {
    let fields = figures(py, search)?;
    for name in PARTS {
        fields.set_item(name, part(py, search, name)?)?;
    }
    Ok(fields)
}

/// The fields that are quick to give.
pub(crate) fn figures<'py>(
    py: Python<'py>,
    search: &emo::Optimizer,
) -> PyResult<Bound<'py, PyDict>> {
    let fields = PyDict::new(py);
    fields.set_item("evaluations", search.evaluations())?;
    fields.set_item("failed", search.failed())?;
    fields.set_item("last_failure", search.last_failure())?;
    fields.set_item("stop_reason", search.stop_reason().map(StopReason::name))?;
    fields.set_item("seconds", search.seconds())?;
    fields.set_item("busy", search.busy())?;
    fields.set_item("noisy", search.is_noisy())?;
    fields.set_item("folder", py.None())?;
    Ok(fields)
}

/// The fields of one of [`PARTS`]; `None` for an archive that is off.
pub(crate) fn part<'py>(
    py: Python<'py>,
    search: &emo::Optimizer,
    name: &str,
) -> PyResult<Option<Bound<'py, PyDict>>> {
    match name {
        "front" => Some(columns(py, search, &search.front())),
        "population" => Some(columns(py, search, &search.population())),
        "verdict" => Some(verdict(py, &search.verdict())),
        _ => (search.keeps_archive()).then(|| archive(py, search)),
    }
    .transpose()
}

/// The fields of Python's `Verdict`.
fn verdict<'py>(py: Python<'py>, it: &Verdict) -> PyResult<Bound<'py, PyDict>> {
    let fields = PyDict::new(py);
    fields.set_item("outlook", it.outlook.name())?;
    fields.set_item("headline", it.outlook.headline())?;
    fields.set_item("text", it.to_string())?;
    fields.set_item("evaluations", it.evaluations)?;
    fields.set_item("recent", it.recent)?;
    fields.set_item("gain", it.gain)?;
    fields.set_item("forecast", it.forecast)?;
    fields.set_item("scale", &it.scale)?;
    Ok(fields)
}

/// The fields of Python's `Confirmation`, and those that its warnings need.
pub(crate) fn confirmation<'py>(
    py: Python<'py>,
    search: &emo::Optimizer,
    point: &[f64],
    it: &Confirmation,
) -> PyResult<Bound<'py, PyDict>> {
    let (fields, names) = (PyDict::new(py), || result_names(search.problem()));
    fields.set_item("x", Signature::of(search.problem()).point(py, point)?)?;
    for (key, values) in [
        ("means", &it.means),
        ("errors", &it.errors),
        ("expected", &it.expected),
        ("expected_errors", &it.expected_errors),
    ] {
        fields.set_item(key, names().zip(values).into_py_dict(py)?)?;
    }
    if !search.problem().scenarios().is_empty() {
        let (by_scenario, scenarios) = (PyDict::new(py), scenarios::names(search.problem()));
        for (scenario, means) in scenarios.into_iter().zip(&it.by_scenario) {
            by_scenario.set_item(scenario, names().zip(means).into_py_dict(py)?)?;
        }
        fields.set_item("by_scenario", by_scenario)?;
    }
    let disagreeing = names().zip(&it.agrees).filter(|it| !it.1).map(|it| it.0);
    fields.set_item("disagreeing", Vec::from_iter(disagreeing))?;
    fields.set_item("feasible", it.feasible)?;
    fields.set_item("repeats", it.repeats)?;
    fields.set_item("failed", it.failed)?;
    if let Some(found) = &it.reliability {
        add_reliability(&fields, search.problem(), found)?;
    }
    fields.set_item("noisy", search.is_noisy())?;
    fields.set_item("last_failure", search.last_failure())?;
    Ok(fields)
}

fn add_reliability(
    fields: &Bound<'_, PyDict>,
    problem: &Problem,
    found: &Reliability,
) -> PyResult<()> {
    fields.set_item("reliability", found.share)?;
    fields.set_item("reliability_interval", found.interval)?;
    fields.set_item("expected_reliability", found.expected)?;
    fields.set_item("parts", found.parts)?;
    let constraints = problem.constraints().iter().map(|it| it.name());
    fields.set_item(
        "lost_to",
        constraints
            .zip(&found.by_constraint)
            .into_py_dict(fields.py())?,
    )?;
    let variables = problem.variables().iter().zip(&found.by_variable);
    let blame = variables.filter_map(|(it, share)| it.tolerance().map(|_| (it.name(), share)));
    fields.set_item("blame", blame.into_py_dict(fields.py())?)
}

/// The fields of Python's `Archive`.
fn archive<'py>(py: Python<'py>, search: &emo::Optimizer) -> PyResult<Bound<'py, PyDict>> {
    let members = search.archive();
    let fields = columns(py, search, &members)?;
    let id = |member: &Member<'_>| member.id().map_or(-1, |id| id as i64);
    fields.set_item("id", PyArray1::from_iter(py, members.iter().map(id)))?;
    fields.set_item("thinned", search.archive_thinned())?;
    Ok(fields)
}

fn columns<'py>(
    py: Python<'py>,
    search: &emo::Optimizer,
    members: &[Member<'_>],
) -> PyResult<Bound<'py, PyDict>> {
    let signature = Signature::of(search.problem());
    let (problem, columns) = (signature.problem(), PyDict::new(py));
    let each = || members.iter();
    columns.set_item("x", signature.points(py, each().map(Member::variables))?)?;
    columns.set_item("_problem", problem::saved(py, problem)?)?;
    let variables = problem.variables();
    let inactive = problem.has_conditions().then(|| {
        let cells =
            each().flat_map(|member| variables.iter().map(|it| !it.is_active(member.variables())));
        PyArray1::from_iter(py, cells).reshape([members.len(), variables.len()])
    });
    columns.set_item("_inactive", inactive.transpose()?)?;
    let (objectives, constraints) = (problem.objectives().len(), problem.constraints().len());
    columns.set_item("f", matrix(py, objectives, each().map(Member::objectives))?)?;
    let constraints = matrix(py, constraints, each().map(Member::constraints))?;
    columns.set_item("constraints", constraints)?;
    let kept = each().flat_map(Member::records);
    let kept = kept.map(|&it| if it.is_finite() { it } else { f64::NAN });
    let shape = [members.len(), problem.records().len()];
    columns.set_item("records", PyArray1::from_iter(py, kept).reshape(shape)?)?;
    let violation = PyArray1::from_iter(py, each().map(Member::violation));
    columns.set_item("violation", violation)?;
    let rank = PyArray1::from_iter(py, each().map(|member| member.rank() as i64));
    columns.set_item("rank", rank)?;
    let crowding = PyArray1::from_iter(py, each().map(Member::crowding));
    columns.set_item("crowding", crowding)?;
    if search.is_noisy() == Some(true) {
        columns.set_item("_estimates", estimates(py, search, members)?)?;
    }
    if !problem.scenarios().is_empty() {
        columns.set_item("_scenarios", scenarios::of_members(py, search, members)?)?;
    }
    if problem.has_tolerances() {
        // The keys of `Tolerances` in `_tables.py`.
        let (known, shares) = (
            PyDict::new(py),
            each().map(|it| it.reliability().unwrap_or(f64::NAN)),
        );
        known.set_item("reliability", PyArray1::from_iter(py, shares))?;
        known.set_item("run_seed", search.seed())?;
        columns.set_item("_tolerances", known)?;
    }
    Ok(columns)
}

/// The keys of `Estimates` in `_tables.py`.
fn estimates<'py>(
    py: Python<'py>,
    search: &emo::Optimizer,
    members: &[Member<'_>],
) -> PyResult<Bound<'py, PyDict>> {
    let (estimates, results) = (PyDict::new(py), search.problem().result_count());
    let errors = members.iter().map(|it| it.errors().unwrap_or_default());
    estimates.set_item("errors", matrix(py, results, errors)?)?;
    let repeats = members.iter().map(|it| it.repeats() as i64);
    estimates.set_item("repeats", PyArray1::from_iter(py, repeats))?;
    estimates.set_item("noise", PyArray1::from_slice(py, search.noise()))?;
    estimates.set_item("run_seed", search.seed())?;
    Ok(estimates)
}
