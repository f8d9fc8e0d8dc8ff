//! A comparison of runs, as the fields of Python's `Comparison`.

use std::path::PathBuf;

use optimize::{ComparedRun, Comparison};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

pub(crate) fn fields<'py>(
    py: Python<'py>,
    it: &Comparison,
    report: Option<PathBuf>,
) -> PyResult<Bound<'py, PyDict>> {
    let fields = PyDict::new(py);
    let runs: PyResult<Vec<_>> = it.runs.iter().map(|it| run(py, it)).collect();
    let differences = it.differences.iter().map(|it| (&it.key, &it.values));
    fields.set_item("answer", &it.answer)?;
    fields.set_item("best", it.best)?;
    fields.set_item("caveats", &it.caveats)?;
    fields.set_item("runs", runs?)?;
    fields.set_item("differences", differences.into_py_dict(py)?)?;
    fields.set_item("text", it.to_string())?;
    fields.set_item("report", report)?;
    Ok(fields)
}

fn run<'py>(py: Python<'py>, it: &ComparedRun) -> PyResult<Bound<'py, PyDict>> {
    let fields = PyDict::new(py);
    fields.set_item("name", &it.name)?;
    fields.set_item("evaluations", it.evaluations)?;
    fields.set_item("hypervolume", it.hypervolume)?;
    fields.set_item("designs", it.designs)?;
    fields.set_item("unmatched", it.unmatched)?;
    fields.set_item("beaten", it.beaten)?;
    fields.set_item("best", it.best_values.iter().cloned().into_py_dict(py)?)?;
    Ok(fields)
}
