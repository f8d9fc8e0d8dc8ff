//! Runs of every kind, with the flag that stops them.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use emo::{Confirmation, Failure, Problem, StopReason};
use optimize::internal::{self, DELIVERED, Delivery, Host};
use optimize::{Design, Finished};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::config::Config;
use crate::error::{Pending, by_kind, failed, refused};
use crate::executor::Futures;
use crate::findings::{confirmation, result};
use crate::function::{Calls, Function};
use crate::operators::Operators;
use crate::optimizer::{Optimizer, unmet_constraint};
use crate::results::Reader;
use crate::sweep::Sweep;
use crate::values::Signature;
use crate::watcher::{Hooks, Watcher, WithoutFolder};
use crate::wording::Wording;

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

    fn batch(&self) -> Option<usize> {
        match self {
            Self::Config(config) => config.0.batch(),
            Self::Optimizer(optimizer) => optimizer.state.batch,
        }
    }

    fn reader(&self) -> Reader {
        match self {
            Self::Config(config) => Reader::new(config.0.problem(), internal::wanted(&config.0)),
            Self::Optimizer(optimizer) => optimizer.reader.clone(),
        }
    }
}

#[pyclass(frozen, module = "ndlu._native")]
pub(crate) struct Runner {
    pub(crate) inner: optimize::Runner,
    function: Option<Function>,
    watcher: Arc<Watcher>,
    interrupt: Arc<AtomicBool>,
    pub(crate) pending: Pending,
    /// Sets the operators on an optimizer.
    attach: Arc<dyn Fn(&mut emo::Optimizer) + Send + Sync>,
}

#[pymethods]
impl Runner {
    #[new]
    #[pyo3(signature = (hooks, subject=None, function=None, force=false, jobs=None, retry_failed=false))]
    fn new(
        hooks: &Bound<'_, PyAny>,
        subject: Option<Subject<'_>>,
        function: Option<Calls>,
        force: bool,
        jobs: Option<usize>,
        retry_failed: bool,
    ) -> PyResult<Self> {
        let operators: Operators = hooks.getattr("operators")?.extract()?;
        let hooks: Hooks = hooks.extract()?;
        let (interrupt, pending) = (Arc::<AtomicBool>::default(), Pending::default());
        let signature = subject.as_ref().map(|it| Signature::of(it.problem()));
        let function = (subject.zip(function)).map(|(subject, calls)| Function {
            signature: Signature::of(subject.problem()),
            reader: subject.reader(),
            batch: subject.batch(),
            calls: Arc::new(calls),
            interrupt: Arc::clone(&interrupt),
            pending: pending.clone(),
            delay: Arc::default(),
        });
        let watcher = Watcher::new(hooks, signature, function.clone(), pending.clone());
        let watcher = Arc::new(watcher);
        let mut inner = internal::with_host(optimize::Runner::new(), watcher.clone())
            .force(force)
            .retry_failed(retry_failed)
            .interrupt(Arc::clone(&interrupt));
        let (plugin, attach) = (operators.plugin.clone(), operators.attacher(&pending));
        if let Some(name) = plugin {
            inner = inner.plugin(&name, attach.clone());
        }
        if let Some(function) = &function {
            inner = inner.evaluator(function.clone());
        }
        if let Some(jobs) = jobs {
            inner = inner.jobs(jobs);
        }
        Ok(Self {
            attach: Arc::new(attach),
            inner,
            function,
            watcher,
            interrupt,
            pending,
        })
    }

    fn interrupt(&self) {
        self.interrupt.store(true, Ordering::Relaxed);
    }

    /// Runs without files, and gives the reason for its stop.
    fn drive(
        &self,
        py: Python<'_>,
        mut optimizer: PyRefMut<'_, Optimizer>,
    ) -> PyResult<&'static str> {
        let state = &mut optimizer.state;
        // A function that failed too often may have been mended since.
        (state.search.set_stop(state.stop.clone())).map_err(failed)?;
        let reason = self.evaluate(py, &mut optimizer)?;
        let search = &optimizer.state.search;
        let what = match reason {
            StopReason::Interrupted => return Ok(reason.name()),
            StopReason::MaxFailures => "max_failures evaluations failed in a row".to_owned(),
            StopReason::Infeasible => {
                return Err(failed(unmet_constraint(search).unwrap_or_default()));
            }
            _ if search.front().is_empty() && search.failed() < search.evaluations() => {
                "no design has results in every scenario".to_owned()
            }
            _ if search.front().is_empty() => {
                format!("all {} evaluations failed", search.evaluations())
            }
            _ => return Ok(reason.name()),
        };
        search.last_failure().map_or(Ok(reason.name()), |cause| {
            Err(failed(format!("{what}; the last one: {cause}")))
        })
    }

    /// Evaluates `point` afresh, for a run without files.
    fn confirm<'py>(
        &self,
        py: Python<'py>,
        mut optimizer: PyRefMut<'_, Optimizer>,
        point: Vec<f64>,
        count: Option<usize>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let search = &mut optimizer.state.search;
        let count = search.confirmation_count(count).map_err(refused)?;
        search.begin_confirmation(&point, count).map_err(refused)?;
        let ended = self.evaluate(py, &mut optimizer);
        let search = &mut optimizer.state.search;
        let found = search.end_confirmation();
        ended?;
        confirmed(py, search, &point, found.as_ref())
    }

    fn confirm_in<'py>(
        &self,
        py: Python<'py>,
        folder: PathBuf,
        overrides: Vec<String>,
        point: Vec<f64>,
        count: Option<usize>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let design = [Design::Point(point.clone())];
        let work = |it: &optimize::Runner| it.confirm(folder, &overrides, &design, count);
        let (found, finished) = self.detached(py, self.run_wording(), work)?;
        let found = found.first().map(|it| &it.confirmation);
        let fields = confirmed(py, &finished.optimizer, &point, found)?;
        fields.set_item("folder", finished.folder)?;
        Ok(fields)
    }

    fn run(&self, py: Python<'_>, config: &Config, out: PathBuf) -> PyResult<Py<PyAny>> {
        let attach = Arc::clone(&self.attach);
        let config = internal::with_plugin(&config.0, move |it| attach(it));
        self.finished(py, |runner| runner.run(&config, out))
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

    fn read(&self, py: Python<'_>, folder: PathBuf) -> PyResult<Py<PyAny>> {
        let (search, summary) = self.detached(py, self.run_wording(), |it| it.read(&folder))?;
        let fields = result(py, &search)?;
        fields.set_item("stop_reason", summary.map(|it| it.stop_reason))?;
        fields.set_item("folder", folder)?;
        Ok(fields.into_any().unbind())
    }

    fn compare<'py>(
        &self,
        py: Python<'py>,
        folders: Vec<PathBuf>,
        out: Option<PathBuf>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let (found, report) = self.detached(py, self.run_wording(), |runner| {
            let found = runner.compare(&folders)?;
            let report = out.map(|it| found.write_report(it)).transpose()?;
            Ok((found, report))
        })?;
        crate::comparison::fields(py, &found, report)
    }

    fn relaunch(&self, py: Python<'_>, folder: PathBuf) -> PyResult<()> {
        let has_function = self.function.is_some();
        let wording = Wording::Sweep { has_function };
        self.detached(py, wording, |runner| runner.relaunch(folder, &[]))
    }

    fn run_of_sweep(&self, py: Python<'_>, sweep: &Sweep, run: usize) -> PyResult<()> {
        self.detached(py, self.run_wording(), |runner| sweep.0.run(runner, run))
    }

    /// Does a run by `search`, which gives the fields of a `Delivery`.
    fn deliver(&self, sweep: &Sweep, run: usize, search: &Bound<'_, PyAny>) -> PyResult<()> {
        let (py, runner) = (search.py(), self.inner.clone().plugin(DELIVERED, |_| {}));
        let done = internal::deliver(&sweep.0, &runner, run, || {
            let fields = search.call0().and_then(|it| it.extract());
            let (stages, failed, seconds) = fields.map_err(|error: PyErr| {
                let failure = match error.is_instance_of::<PyException>(py) {
                    true => Failure::new(&error),
                    false => Failure::fatal(&error),
                };
                self.pending.keep(error);
                failure
            })?;
            Ok(Delivery {
                stages,
                failed,
                seconds,
            })
        });
        self.pending.raise()?;
        done.map_err(|error| by_kind(&error, self.run_wording()))
    }
}

/// The fields of Python's `Confirmation`, unless every evaluation has failed.
fn confirmed<'py>(
    py: Python<'py>,
    search: &emo::Optimizer,
    point: &[f64],
    found: Option<&Confirmation>,
) -> PyResult<Bound<'py, PyDict>> {
    match (found, search.last_failure()) {
        (Some(found), _) if found.has_findings() => confirmation(py, search, point, found),
        (Some(found), Some(cause)) if found.failed > 0 => {
            let place = match search.problem().scenarios() {
                [] => "",
                _ => " in at least one scenario",
            };
            Err(failed(format!(
                "every fresh evaluation failed{place}; the last one: {cause}"
            )))
        }
        _ => Err(failed(
            "it was stopped before any fresh evaluation had ended",
        )),
    }
}

impl Runner {
    /// Evaluates whatever `optimizer` hands out, and gives the reason for its stop.
    fn evaluate(&self, py: Python<'_>, optimizer: &mut Optimizer) -> PyResult<StopReason> {
        let function = (self.function.as_ref()).ok_or_else(|| failed("there is no function"))?;
        let (search, history) = (&mut optimizer.state.search, &optimizer.history);
        let (futures, batch) = (Futures::of(function), function.batch);
        let function = &optimizer.reader.wanted.completing(function);
        let observer = &mut WithoutFolder {
            watcher: &self.watcher,
            problem: search.problem().clone(),
            history,
        };
        let stopped = match (futures, batch) {
            (Some(mut futures), _) => py.detach(|| search.run_on(&mut futures, observer)),
            (None, Some(_)) => py.detach(|| search.run_watched(function, observer)),
            // Beside a busy thread, taking the GIL back would cost milliseconds for each evaluation.
            (None, None) => search.run_with(function, observer),
        };
        _ = self.watcher.tick(search);
        self.pending.raise().and(optimizer.pending.raise())?;
        match stopped {
            Err(emo::Error::AllFailed { stop_reason, .. }) => Ok(stop_reason),
            stopped => stopped.map_err(failed),
        }
    }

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
        self.pending.raise()?;
        done.map_err(|error| by_kind(&error, wording))
    }

    fn finished(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&optimize::Runner) -> Result<Finished, optimize::Error> + Send,
    ) -> PyResult<Py<PyAny>> {
        let finished = self.detached(py, self.run_wording(), work)?;
        _ = self.watcher.tick(&finished.optimizer);
        self.pending.raise()?;
        let fields = result(py, &finished.optimizer)?;
        fields.set_item("stop_reason", finished.summary.stop_reason)?;
        fields.set_item("folder", finished.folder)?;
        Ok(fields.into_any().unbind())
    }
}
