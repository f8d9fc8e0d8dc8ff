//! Runs of every kind, with the flag that stops them.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use emo::{Problem, StopReason};
use optimize::Finished;
use pyo3::prelude::*;

use crate::config::Config;
use crate::error::{by_kind, failed};
use crate::function::Function;
use crate::optimizer::{Optimizer, result, unmet_constraint};
use crate::results::Reader;
use crate::sweep::Sweep;
use crate::values::Signature;
use crate::wording::Wording;

type Callable = Py<PyAny>;

/// Whatever knows the problem that a function is for.
#[derive(FromPyObject)]
enum Subject<'py> {
    Config(PyRef<'py, Config>),
    Optimizer(PyRef<'py, Optimizer>),
}

impl Subject<'_> {
    fn problem(&self) -> &Problem {
        match self {
            Self::Config(config) => config.0.problem(),
            Self::Optimizer(optimizer) => optimizer.state.search.problem(),
        }
    }

    fn reader(&self) -> Reader {
        match self {
            Self::Config(config) => Reader::new(config.0.problem(), config.0.wanted()),
            Self::Optimizer(optimizer) => optimizer.reader.clone(),
        }
    }
}

#[pyclass(frozen, module = "ndlu._native")]
pub(crate) struct Runner {
    inner: optimize::Runner,
    function: Option<Function>,
    interrupt: Arc<AtomicBool>,
}

#[pymethods]
impl Runner {
    #[new]
    #[pyo3(signature = (function=None, force=false, jobs=None, retry_failed=false))]
    fn new(
        function: Option<(Subject<'_>, Callable, Callable, Callable)>,
        force: bool,
        jobs: Option<usize>,
        retry_failed: bool,
    ) -> Self {
        let interrupt = Arc::<AtomicBool>::default();
        let function = function.map(|(subject, call, explain, hesitate)| {
            let signature = Signature::of(subject.problem());
            Function::new(
                signature,
                subject.reader(),
                call,
                explain,
                hesitate,
                Arc::clone(&interrupt),
            )
        });
        let mut inner = (optimize::Runner::new()
            .force(force)
            .retry_failed(retry_failed))
        .interrupt(Arc::clone(&interrupt));
        if let Some(function) = &function {
            inner = inner.evaluator(function.clone());
        }
        if let Some(jobs) = jobs {
            inner = inner.jobs(jobs);
        }
        Self {
            inner,
            function,
            interrupt,
        }
    }

    fn interrupt(&self) {
        self.interrupt.store(true, Ordering::Relaxed);
    }

    /// Runs without files.
    fn drive(&self, py: Python<'_>, mut optimizer: PyRefMut<'_, Optimizer>) -> PyResult<()> {
        let function = (self.function.as_ref()).ok_or_else(|| failed("there is no function"))?;
        let Optimizer { state, reader, .. } = &mut *optimizer;
        let function = &reader.wanted.completing(function);
        // A function that failed too often may have been mended since.
        (state.search.set_stop(state.stop.clone())).map_err(failed)?;
        let search = &mut state.search;
        let stopped = match state.workers {
            // Beside a busy thread, taking the GIL back would cost milliseconds for each evaluation.
            1 => search.run_with(function, &mut ()),
            _ => py.detach(|| search.run_with(function, &mut ())),
        };
        self.raise_fatal()?;
        let what = match stopped.map_err(failed)? {
            StopReason::MaxFailures => "max_failures evaluations failed in a row".to_owned(),
            StopReason::Infeasible => {
                return Err(failed(unmet_constraint(search).unwrap_or_default()));
            }
            _ if search.front().is_empty() => {
                format!("all {} evaluations failed", search.evaluations())
            }
            _ => return Ok(()),
        };
        search.last_failure().map_or(Ok(()), |cause| {
            Err(failed(format!("{what}; the last one: {cause}")))
        })
    }

    fn run(&self, py: Python<'_>, config: &Config, out: PathBuf) -> PyResult<Py<PyAny>> {
        self.finished(py, |runner| runner.run(&config.0, out))
    }

    fn run_file(
        &self,
        py: Python<'_>,
        path: PathBuf,
        overrides: Vec<String>,
        out: Option<PathBuf>,
    ) -> PyResult<Py<PyAny>> {
        self.finished(py, |it| it.run_file(path, &overrides, out.as_deref()))
    }

    fn resume(
        &self,
        py: Python<'_>,
        folder: PathBuf,
        overrides: Vec<String>,
    ) -> PyResult<Py<PyAny>> {
        self.finished(py, |runner| runner.resume(folder, &overrides))
    }

    fn relaunch(&self, py: Python<'_>, folder: PathBuf) -> PyResult<()> {
        let wording = Wording::Sweep {
            has_function: self.function.is_some(),
        };
        self.detached(py, wording, |runner| runner.relaunch(folder, &[]))
    }

    fn run_of_sweep(&self, py: Python<'_>, sweep: &Sweep, run: usize) -> PyResult<()> {
        self.detached(py, self.run_wording(), |runner| sweep.0.run(runner, run))
    }
}

impl Runner {
    fn run_wording(&self) -> Wording {
        let has_function = self.function.is_some();
        Wording::Run { has_function }
    }

    fn detached<T: Send>(
        &self,
        py: Python<'_>,
        wording: Wording,
        work: impl FnOnce(&optimize::Runner) -> Result<T, optimize::Error> + Send,
    ) -> PyResult<T> {
        let done = py.detach(|| work(&self.inner));
        self.raise_fatal()?;
        done.map_err(|error| by_kind(&error, wording))
    }

    fn finished(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&optimize::Runner) -> Result<Finished, optimize::Error> + Send,
    ) -> PyResult<Py<PyAny>> {
        let finished = self.detached(py, self.run_wording(), work)?;
        let fields = result(py, &finished.optimizer)?;
        fields.set_item("stop_reason", finished.summary.stop_reason)?;
        fields.set_item("folder", finished.folder)?;
        Ok(fields.into_any().unbind())
    }

    fn raise_fatal(&self) -> PyResult<()> {
        let fatal = self.function.as_ref().and_then(Function::take_fatal);
        fatal.map_or(Ok(()), Err)
    }
}
