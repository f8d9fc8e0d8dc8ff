//! A checked config. Python's keyword arguments arrive here as TOML too, so that there is one set of
//! names, defaults and checks.

use std::path::PathBuf;

use optimize::internal;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyInt, PyList};

use crate::error::by_kind;
use crate::operators::reader;
use crate::values::Signature;
use crate::wording::Wording;

#[pyclass(frozen, module = "ndlu._native")]
pub(crate) struct Config(pub(crate) optimize::Config, pub(crate) Wording);

#[pymethods]
impl Config {
    #[staticmethod]
    fn parse(py: Python<'_>, text: &str, overrides: Vec<String>) -> PyResult<Self> {
        let config = py.detach(|| reader().parse(text, ".", &overrides));
        Self::worded(config, Wording::Keywords)
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, overrides: Vec<String>) -> PyResult<Self> {
        let config = py.detach(|| reader().load(path, &overrides));
        Self::worded(config, Wording::FILE)
    }

    /// `x` in the engine's own values.
    fn point(&self, x: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
        Signature::of(self.0.problem()).read(x, "x is not a valid point")
    }

    #[getter]
    fn workers(&self) -> usize {
        self.0.workers()
    }

    #[getter]
    fn sets_workers(&self) -> bool {
        self.0.sets_workers()
    }

    #[getter]
    fn batch(&self) -> Option<usize> {
        self.0.batch()
    }

    #[getter]
    fn has_scenarios(&self) -> bool {
        !self.0.problem().scenarios().is_empty()
    }

    #[getter]
    fn needs_evaluator(&self) -> bool {
        self.0.needs_evaluator()
    }

    #[getter]
    fn plugin(&self) -> Option<&str> {
        internal::plugin(&self.0)
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        let warnings = internal::warnings(&self.0).iter();
        warnings.map(|it| self.1.text(it)).collect()
    }

    #[getter]
    fn start_account(&self) -> Option<(String, bool)> {
        internal::start_account(&self.0)
    }

    #[getter]
    fn advice(&self) -> Option<String> {
        internal::advice(&self.0).map(|it| self.1.text(it))
    }
}

impl Config {
    pub(crate) fn worded(
        config: Result<optimize::Config, optimize::Error>,
        wording: Wording,
    ) -> PyResult<Self> {
        let config = config.map_err(|error| by_kind(&error, wording))?;
        Ok(Self(config, wording))
    }
}

/// `value` as inline TOML. It holds only Python's built-in types, as `_toml.plain` gives them.
#[pyfunction]
pub(crate) fn to_toml(value: &Bound<'_, PyAny>) -> PyResult<String> {
    Ok(toml_value(value)?.to_string())
}

fn toml_value(value: &Bound<'_, PyAny>) -> PyResult<toml::Value> {
    if let Ok(table) = value.cast::<PyDict>() {
        let pairs = (table.iter()).map(|(key, it)| Ok((key.extract()?, toml_value(&it)?)));
        pairs.collect::<PyResult<_>>().map(toml::Value::Table)
    } else if let Ok(list) = value.cast::<PyList>() {
        let items = list.iter().map(|it| toml_value(&it));
        items.collect::<PyResult<_>>().map(toml::Value::Array)
    } else if value.is_instance_of::<PyInt>() {
        let boolean = value.extract().map(toml::Value::Boolean);
        boolean.or_else(|_| value.extract().map(toml::Value::Integer))
    } else if let Ok(number) = value.cast::<PyFloat>() {
        Ok(number.value().into())
    } else {
        value.extract().map(toml::Value::String)
    }
}
