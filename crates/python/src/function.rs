//! A Python function as the engine's evaluator of the results that have no formula.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use emo::{Evaluator, Failure, Job};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use crate::results::Reader;
use crate::values::Signature;

#[derive(Clone)]
pub(crate) struct Function(Arc<Shared>);

struct Shared {
    signature: Signature,
    reader: Reader,
    call: Py<PyAny>,
    /// Gives an exception's text for the log, or raises if the exception has to end the run.
    explain: Py<PyAny>,
    /// Is called before NaN counts as a failure, and raises if the run is interrupted meanwhile.
    hesitate: Py<PyAny>,
    interrupt: Arc<AtomicBool>,
    fatal: Mutex<Option<PyErr>>,
}

impl Function {
    pub(crate) fn new(
        signature: Signature,
        reader: Reader,
        call: Py<PyAny>,
        explain: Py<PyAny>,
        hesitate: Py<PyAny>,
        interrupt: Arc<AtomicBool>,
    ) -> Self {
        Self(Arc::new(Shared {
            signature,
            reader,
            call,
            explain,
            hesitate,
            interrupt,
            fatal: Mutex::new(None),
        }))
    }

    /// The exception that ended the run, if one did. Were it kept here, its traceback would close a
    /// cycle that Python cannot collect.
    pub(crate) fn take_fatal(&self) -> Option<PyErr> {
        self.fatal().take()
    }

    fn fatal(&self) -> MutexGuard<'_, Option<PyErr>> {
        self.0.fatal.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn call(&self, py: Python<'_>, job: &Job<'_>, results: &mut [f64]) -> PyResult<()> {
        let Shared {
            signature,
            reader,
            call,
            ..
        } = &*self.0;
        let returned = (call.bind(py)).call1((signature.point(py, job.variables())?,))?;
        results.copy_from_slice(&reader.read(&returned)?);
        if (results[..reader.wanted.required()].iter()).any(|it| !it.is_finite()) {
            self.0.hesitate.call0(py)?;
        }
        Ok(())
    }

    #[cold]
    fn failure(&self, py: Python<'_>, error: PyErr) -> Failure {
        let cause = self.0.explain.bind(py).call1((error.into_value(py),));
        match cause.and_then(|cause| cause.extract::<String>()) {
            Ok(cause) => Failure::new(cause),
            Err(error) => self.give_up(py, error),
        }
    }

    #[cold]
    fn give_up(&self, py: Python<'_>, error: PyErr) -> Failure {
        if !error.is_instance_of::<PyException>(py) {
            self.0.interrupt.store(true, Ordering::Relaxed);
        }
        let failure = Failure::fatal(format_args!("stopped by {error}"));
        // With several workers, the first one is the cause of the others.
        self.fatal().get_or_insert_with(|| error.clone_ref(py));
        failure
    }
}

impl Evaluator for Function {
    fn evaluate(&self, job: &Job<'_>, results: &mut [f64]) -> Result<(), Failure> {
        Python::attach(|py| {
            // A function that is written in C never looks at signals.
            py.check_signals().map_err(|it| self.give_up(py, it))?;
            (self.call(py, job, results)).map_err(|error| self.failure(py, error))
        })
    }
}
