//! The engine's errors as Python's exceptions.

use std::fmt::Display;
use std::sync::{Arc, Mutex, PoisonError};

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

/// An exception that ends a run, kept while the engine saves its state.
#[derive(Clone, Default)]
pub(crate) struct Pending(Arc<Mutex<Option<PyErr>>>);

impl Pending {
    /// Keeps the first, which with several workers is the cause of the others.
    pub(crate) fn keep(&self, error: PyErr) {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if kept.is_none() {
            *kept = Some(error);
        }
    }

    pub(crate) fn is_kept(&self) -> bool {
        (self.0.lock().unwrap_or_else(PoisonError::into_inner)).is_some()
    }

    /// Raises it once. Were it kept longer, its traceback would close a cycle that Python cannot
    /// collect.
    pub(crate) fn raise(&self) -> PyResult<()> {
        let kept = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        kept.map_or(Ok(()), Err)
    }
}

pub(crate) fn refused(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}

pub(crate) fn failed(error: impl Display) -> PyErr {
    RunError::new_err(error.to_string())
}

/// The exception for the error's kind, with its text in Python's terms.
pub(crate) fn by_kind(error: &optimize::Error, wording: Wording) -> PyErr {
    let text = wording.text(error);
    match error.kind() {
        ErrorKind::Input => refused(text),
        ErrorKind::Interrupted => Stopped::new_err(text),
        _ => failed(text),
    }
}
