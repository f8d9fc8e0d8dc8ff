//! A Python function as the engine's evaluator of the results that have no formula.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use emo::{Evaluator, Failure, Job};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use crate::error::Pending;
use crate::results::Reader;
use crate::values::Signature;

#[derive(Clone)]
pub(crate) struct Function(Arc<Shared>);

struct Shared {
    signature: Signature,
    reader: Reader,
    /// With `batch`, it takes several points and gives a list with the results of each.
    call: Py<PyAny>,
    batch: Option<usize>,
    /// Gives an exception's text for the log, or raises if the exception has to end the run.
    explain: Py<PyAny>,
    /// Is called before NaN counts as a failure, and raises if the run is interrupted meanwhile.
    hesitate: Py<PyAny>,
    interrupt: Arc<AtomicBool>,
    pending: Pending,
}

impl Function {
    pub(crate) fn new(
        signature: Signature,
        reader: Reader,
        batch: Option<usize>,
        [call, explain, hesitate]: [Py<PyAny>; 3],
        interrupt: Arc<AtomicBool>,
        pending: Pending,
    ) -> Self {
        Self(Arc::new(Shared {
            signature,
            reader,
            call,
            batch,
            explain,
            hesitate,
            interrupt,
            pending,
        }))
    }

    fn call(&self, py: Python<'_>, job: &Job<'_>, results: &mut [f64]) -> PyResult<()> {
        let point = self.0.signature.point(py, job.variables())?;
        results.copy_from_slice(&self.read(&self.0.call.bind(py).call1((point,))?)?);
        Ok(())
    }

    fn call_batch<'py>(
        &self,
        py: Python<'py>,
        jobs: &[Job<'_>],
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let points = self
            .0
            .signature
            .points(py, jobs.iter().map(Job::variables))?;
        self.0.call.bind(py).call1((points,))?.extract()
    }

    #[inline]
    fn read(&self, returned: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
        let reader = &self.0.reader;
        let results = reader.read(returned)?;
        if (results[..reader.wanted.required()].iter()).any(|it| !it.is_finite()) {
            self.0.hesitate.call0(returned.py())?;
        }
        Ok(results)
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
        self.0.pending.keep(error);
        failure
    }
}

impl Evaluator for Function {
    fn evaluate(&self, job: &Job<'_>, results: &mut [f64]) -> Result<(), Failure> {
        if self.0.batch.is_some() {
            results.copy_from_slice(&self.evaluate_batch(&[*job]).swap_remove(0)?);
            return Ok(());
        }
        Python::attach(|py| {
            // A function that is written in C never looks at signals.
            py.check_signals().map_err(|it| self.give_up(py, it))?;
            (self.call(py, job, results)).map_err(|error| self.failure(py, error))
        })
    }

    fn batch_size(&self) -> Option<usize> {
        self.0.batch
    }

    fn evaluate_batch(&self, jobs: &[Job<'_>]) -> Vec<Result<Vec<f64>, Failure>> {
        Python::attach(|py| {
            let fail = |error| self.failure(py, error);
            let rows = (py.check_signals().map_err(|it| self.give_up(py, it)))
                .and_then(|()| self.call_batch(py, jobs).map_err(fail));
            match rows {
                Ok(rows) => rows.iter().map(|it| self.read(it).map_err(fail)).collect(),
                Err(failure) => vec![Err(failure); jobs.len()],
            }
        })
    }
}
