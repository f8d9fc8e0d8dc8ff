//! The model of a run or of a table.

use std::path::PathBuf;

use emo::{Evaluation, Journal};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;

use crate::error::{by_kind, refused};
use crate::optimizer::Optimizer;
use crate::problem::Problem;
use crate::values::{Signature, matrix};
use crate::wording::Wording;

#[pyclass(frozen, module = "ndlu._native")]
pub(crate) struct Model {
    inner: emo::Model,
    signature: Signature,
}

/// A result's share and direction for each variable; `None` where the model is poor.
type Effects = Option<Vec<(f64, String)>>;

#[pymethods]
impl Model {
    #[staticmethod]
    fn of_folder(py: Python<'_>, folder: PathBuf) -> PyResult<Self> {
        let model = py.detach(|| optimize::Runner::new().model(folder));
        model
            .map(Self::new)
            .map_err(|it| by_kind(&it, Wording::FILE))
    }

    #[staticmethod]
    fn of_table(
        py: Python<'_>,
        path: PathBuf,
        results: Vec<String>,
        variables: Vec<String>,
    ) -> PyResult<Self> {
        let model =
            py.detach(|| optimize::Runner::new().model_of_table(path, &results, &variables));
        model
            .map(Self::new)
            .map_err(|it| by_kind(&it, Wording::FILE))
    }

    /// Each row is an evaluation's scenario or NaN, 1 for a part, its point and its results. A `run` that is still there has
    /// the problem's formulas and the rows that it started from.
    #[staticmethod]
    #[pyo3(signature = (problem, rows, run=None))]
    fn of_rows(
        py: Python<'_>,
        problem: &Problem,
        rows: PyReadonlyArray2<'_, f64>,
        run: Option<PyRef<'_, Optimizer>>,
    ) -> PyResult<Self> {
        let (problem, mut journal) = match run {
            Some(run) => (run.state.search.problem().clone(), run.start.clone()),
            None => (problem.0.clone(), Journal::new(&problem.0)),
        };
        for row in rows
            .as_slice()?
            .chunks_exact(2 + problem.width() + problem.result_count())
        {
            let (point, results) = row[2..].split_at(problem.width());
            let scenario = (!row[0].is_nan()).then_some(row[0] as usize);
            let it = scenario.into_iter().fold(
                Evaluation::new(0, point, Ok(results)),
                Evaluation::in_scenario,
            );
            journal.push(&if row[1] == 1.0 { it.part_of(0) } else { it });
        }
        py.detach(|| emo::Model::fit(&problem, &journal))
            .map(Self::new)
            .map_err(refused)
    }

    #[getter]
    fn problem(&self) -> Problem {
        Problem(self.inner.problem().clone())
    }

    #[getter]
    fn accuracy(&self) -> Vec<Option<f64>> {
        (0..self.inner.problem().result_count())
            .map(|it| self.inner.accuracy(it))
            .collect()
    }

    fn predict<'py>(
        &self,
        py: Python<'py>,
        points: Vec<Bound<'py, PyAny>>,
    ) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyAny>)> {
        let read = |(row, it)| self.point(it, &format!("cannot predict at point {row}"));
        let points = points
            .iter()
            .enumerate()
            .map(read)
            .collect::<PyResult<Vec<_>>>()?;
        let all = py
            .detach(|| self.inner.predict_all(&points))
            .map_err(refused)?;
        let count = self.inner.problem().result_count();
        let values = matrix(py, count, all.iter().map(emo::Prediction::values))?;
        let errors = matrix(py, count, all.iter().map(emo::Prediction::errors))?;
        Ok((values.into_any(), errors.into_any()))
    }

    #[pyo3(signature = (around=None))]
    fn explain(&self, py: Python<'_>, around: Option<Bound<'_, PyAny>>) -> PyResult<Vec<Effects>> {
        let around = around
            .map(|it| self.point(&it, "`around` is no point"))
            .transpose()?;
        let explanations = py
            .detach(|| self.inner.explain(around.as_deref()))
            .map_err(refused)?;
        let described = |all: Vec<emo::Effect>| {
            all.iter()
                .map(|it| (it.share, it.direction.to_string()))
                .collect()
        };
        Ok(explanations
            .into_iter()
            .map(|it| it.effects.map(described))
            .collect())
    }
}

impl Model {
    fn new(inner: emo::Model) -> Self {
        let signature = Signature::of(inner.problem());
        Self { inner, signature }
    }

    fn point(&self, given: &Bound<'_, PyAny>, refusal: &str) -> PyResult<Vec<f64>> {
        self.signature
            .read_by(emo::Problem::normalize_measured, given, refusal)
    }
}
