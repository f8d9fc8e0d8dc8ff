//! The engine's errors as Python's exceptions.

use std::fmt::Display;

use optimize::ErrorKind;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::wording::Wording;

pyo3::create_exception!(
    ndlu,
    RunError,
    PyRuntimeError,
    "A run could not be finished, or another process is using its folder."
);

pyo3::create_exception!(
    ndlu._native,
    Stopped,
    RunError,
    "A sweep or one of its runs was asked to stop, and has saved its state."
);

pub(crate) fn refused(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}

pub(crate) fn failed(error: impl Display) -> PyErr {
    RunError::new_err(error.to_string())
}

/// The exception for the error's kind, with its text in Python's terms.
pub(crate) fn by_kind(error: &optimize::Error, wording: Wording) -> PyErr {
    let text = wording.text(error.phrases());
    match error.kind() {
        ErrorKind::Input => refused(text),
        ErrorKind::Interrupted => Stopped::new_err(text),
        _ => failed(text),
    }
}
