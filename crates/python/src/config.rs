//! A checked config. Python's keyword arguments arrive here as TOML too, so that there is one set of
//! names, defaults and checks.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::error::by_kind;

#[pyclass(frozen, module = "ndlu._native")]
pub(crate) struct Config(pub(crate) optimize::Config);

#[pymethods]
impl Config {
    #[staticmethod]
    fn parse(py: Python<'_>, text: &str, overrides: Vec<String>) -> PyResult<Self> {
        let config = py.detach(|| optimize::Runner::new().parse(text, ".", &overrides));
        config.map(Self).map_err(by_kind)
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, overrides: Vec<String>) -> PyResult<Self> {
        let config = py.detach(|| optimize::Runner::new().load(path, &overrides));
        config.map(Self).map_err(by_kind)
    }

    #[getter]
    fn workers(&self) -> usize {
        self.0.workers()
    }

    #[getter]
    fn needs_evaluator(&self) -> bool {
        self.0.needs_evaluator()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }
}
