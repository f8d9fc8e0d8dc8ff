//! The problem that a `Result` keeps, for its names and for choosing among its designs.

use emo::{Goal, ValueType};
use numpy::{PyArray1, PyReadonlyArray2};
use optimize::Pick;
use optimize::internal::ByScenario;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::error::{by_kind, refused};
use crate::scenarios;
use crate::wording::Wording;

/// `problem` as a pickle holds it, which is the form that a checkpoint has.
pub(crate) fn saved<'py>(py: Python<'py>, problem: &emo::Problem) -> PyResult<Bound<'py, PyBytes>> {
    let mut saved = Vec::new();
    ciborium::into_writer(problem, &mut saved).map_err(refused)?;
    Ok(PyBytes::new(py, &saved))
}

/// It lacks the conditions of its variables, so an inactive one has to be given as NaN.
#[pyclass(frozen, module = "ndlu._native")]
pub(crate) struct Problem(pub(crate) emo::Problem);

/// The fields of `Column` in `_tables.py`.
type Column<'a> = (
    &'a str,
    &'static str,
    Option<&'a str>,
    usize,
    Vec<String>,
    bool,
    bool,
);

#[pymethods]
impl Problem {
    #[new]
    fn new(saved: &[u8]) -> PyResult<Self> {
        let problem = ciborium::from_reader(saved).map(Self);
        problem.map_err(|_| refused("the result's pickle is damaged"))
    }

    /// The variables, objectives, constraints and records.
    fn columns(&self) -> Vec<Column<'_>> {
        let variables = self.0.variables().iter().map(|it| {
            let (kind, labels) = match it.value_type() {
                ValueType::Real => ("real", Vec::new()),
                ValueType::Integer => ("integer", Vec::new()),
                ValueType::Boolean => ("boolean", Vec::new()),
                ValueType::Label(labels) => ("label", labels.to_vec()),
                ValueType::Permutation(_) => ("permutation", Vec::new()),
            };
            let (name, unit, width) = (it.name(), it.unit(), it.width());
            let (is_conditional, is_log) = (it.is_conditional(), it.has_log_scale());
            (name, kind, unit, width, labels, is_conditional, is_log)
        });
        let result = |name, kind, unit| (name, kind, unit, 1, Vec::new(), false, false);
        let objectives = self.0.objectives().iter().map(|it| {
            let kind = match it.goal() {
                Goal::Minimize => "minimize",
                Goal::Maximize => "maximize",
            };
            (
                it.name(),
                kind,
                it.unit(),
                1,
                Vec::new(),
                false,
                it.has_log_scale(),
            )
        });
        let constraints =
            (self.0.constraints().iter()).map(|it| result(it.name(), "constraint", it.unit()));
        let records = (self.0.records().iter()).map(|it| result(it.name(), "record", it.unit()));
        let results = objectives.chain(constraints).chain(records);
        variables.chain(results).collect()
    }

    #[getter]
    fn is_constrained(&self) -> bool {
        self.0.is_constrained()
    }

    /// The share of a design's parts that must work; `None` without tolerances.
    #[getter]
    fn reliability(&self) -> Option<f64> {
        self.0.has_tolerances().then(|| self.0.reliability())
    }

    #[getter]
    fn scenarios(&self) -> Vec<&str> {
        scenarios::names(&self.0)
    }

    /// A design's results and its violation, from the results of one scenario after another.
    fn combine(&self, by_scenario: Vec<f64>) -> (Vec<f64>, f64) {
        let results = self.0.combine(&by_scenario);
        let violation = self.0.violation(&results);
        (results, violation)
    }

    /// The end of a pick's reason, from each design's results by scenario and its deciding ones.
    fn in_scenarios(&self, designs: Vec<(Vec<f64>, Vec<i64>)>) -> String {
        let designs = designs.into_iter().map(|(results, deciding)| ByScenario {
            results,
            deciding: deciding.into_iter().map(|it| it.try_into().ok()).collect(),
        });
        optimize::internal::in_scenarios(&self.0, &Vec::from_iter(designs))
    }

    fn added_name(&self, name: &str) -> String {
        optimize::internal::added_name(&self.0, name)
    }

    /// For rows of a point and its results. NaN for one that has no results.
    fn violations<'py>(
        &self,
        py: Python<'py>,
        rows: PyReadonlyArray2<'py, f64>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let width = self.0.width();
        let rows = rows.as_slice()?.chunks_exact(width + self.0.result_count());
        let violation = |row: &[f64]| match row[width].is_nan() {
            true => f64::NAN,
            false => self.0.violation(&row[width..]),
        };
        Ok(PyArray1::from_iter(py, rows.map(violation)))
    }

    /// The chosen rows, whether they pass, and the reason.
    fn pick(
        &self,
        py: Python<'_>,
        rows: PyReadonlyArray2<'_, f64>,
        are_estimates: bool,
        weights: Vec<(String, f64)>,
        filters: Vec<String>,
        count: Option<usize>,
    ) -> PyResult<(Vec<usize>, bool, String)> {
        let pick =
            (weights.into_iter()).fold(Pick::new(), |it, (name, weight)| it.weight(name, weight));
        let pick = filters.into_iter().fold(pick, Pick::filter);
        let pick = count.into_iter().fold(pick, Pick::count);
        let values = rows.as_slice()?.to_vec();
        let picked = py.detach(|| match are_estimates {
            true => pick.among_estimates(&self.0, &values),
            false => pick.among_rows(&self.0, &values),
        });
        let picked = picked.map_err(|error| by_kind(&error, Wording::FILE))?;
        Ok((picked.rows, picked.passes, picked.reason))
    }
}
