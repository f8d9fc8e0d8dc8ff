//! The engine's errors as Python's exceptions.

use std::fmt::Display;

use optimize::ErrorKind;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(
    ndlu,
    RunError,
    PyRuntimeError,
    "A run could not be finished, or another process is using its folder."
);

pub(crate) fn refused(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}

pub(crate) fn failed(error: impl Display) -> PyErr {
    RunError::new_err(error.to_string())
}

pub(crate) fn by_kind(error: optimize::Error) -> PyErr {
    match error.kind() {
        ErrorKind::Input => refused(error),
        _ => failed(error),
    }
}
