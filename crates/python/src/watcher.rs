//! What Python hears of a run while it goes on: its results, its progress and its warnings.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use emo::{Evaluation, Executor, Observer, Optimizer, Problem};
use optimize::internal::Host;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::{Pending, failed};
use crate::executor::Futures;
use crate::findings;
use crate::function::Function;
use crate::history::Memory;
use crate::repair::Repair;
use crate::values::Signature;

// The run whose callback this thread is in.
scoped_tls::scoped_thread_local!(static WATCHED: Optimizer);

/// The attributes of `Hooks` in `_hooks.py`.
#[derive(FromPyObject)]
pub(crate) struct Hooks {
    stepped: Option<Py<PyAny>>,
    tick: Option<Py<PyAny>>,
    repair: Option<Py<PyAny>>,
    warn: Py<PyAny>,
    note: Py<PyAny>,
}

pub(crate) struct Watcher {
    hooks: Hooks,
    repair: Option<Arc<dyn emo::Repair>>,
    function: Option<Function>,
    pending: Pending,
    /// Once the callback has stopped the run, it hears nothing of the results that still come in.
    has_stopped: AtomicBool,
}

impl Watcher {
    pub(crate) fn new(
        mut hooks: Hooks,
        signature: Option<Signature>,
        function: Option<Function>,
        pending: Pending,
    ) -> Self {
        let repair = (signature.zip(hooks.repair.take())).map(|(signature, function)| {
            Arc::new(Repair::new(signature, function, pending.clone())) as _
        });
        Self {
            hooks,
            repair,
            function,
            pending,
            has_stopped: AtomicBool::new(false),
        }
    }

    /// `add` says where the run's evaluations are.
    #[inline]
    fn call_back(
        &self,
        optimizer: &Optimizer,
        add: impl FnOnce(&Bound<'_, PyDict>) -> PyResult<()>,
    ) -> ControlFlow<()> {
        let Some(stepped) = &self.hooks.stepped else {
            return ControlFlow::Continue(());
        };
        if self.has_stopped.load(Ordering::Relaxed) {
            return ControlFlow::Break(());
        }
        self.heed(|py| {
            let figures = findings::figures(py, optimizer)?;
            add(&figures)?;
            WATCHED.set(optimizer, || stepped.call1(py, (figures,))?.extract(py))
        })
    }

    /// Stops the run if `call` gives true, or raises.
    fn heed(&self, call: impl FnOnce(Python<'_>) -> PyResult<bool>) -> ControlFlow<()> {
        match Python::attach(|py| call(py).map_err(|error| self.pending.keep(error))) {
            Ok(false) => ControlFlow::Continue(()),
            Ok(true) | Err(()) => {
                self.has_stopped.store(true, Ordering::Relaxed);
                ControlFlow::Break(())
            }
        }
    }
}

impl Host for Watcher {
    fn repair(&self) -> Option<Arc<dyn emo::Repair>> {
        self.repair.clone()
    }

    fn executor(&self) -> Option<Box<dyn Executor + '_>> {
        Some(Box::new(Futures::of(self.function.as_ref()?)?))
    }

    fn stepped(&self, optimizer: &Optimizer, folder: &Path) -> ControlFlow<()> {
        self.call_back(optimizer, |figures| figures.set_item("folder", folder))
    }

    fn tick(&self, optimizer: &Optimizer) -> ControlFlow<()> {
        if let Some(tick) = &self.hooks.tick {
            let figures = (optimizer.reported(), optimizer.budget(), optimizer.failed());
            _ = self.heed(|py| tick.call1(py, figures).map(|_| false));
        }
        match self.has_stopped.load(Ordering::Relaxed) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }

    fn warn(&self, text: &str) {
        _ = self.heed(|py| self.hooks.warn.call1(py, (text,)).map(|_| false));
    }

    fn note(&self, text: &str) {
        _ = self.heed(|py| self.hooks.note.call1(py, (text,)).map(|_| false));
    }
}

/// The observer of a run that has no log, and keeps its evaluations in `history`.
pub(crate) struct WithoutFolder<'a> {
    pub(crate) watcher: &'a Watcher,
    pub(crate) problem: Problem,
    pub(crate) history: &'a Memory,
}

impl Observer for WithoutFolder<'_> {
    fn wants_evaluations(&self) -> bool {
        true
    }

    fn evaluated(&mut self, it: &Evaluation<'_>) -> ControlFlow<()> {
        self.history.add(&self.problem, it);
        ControlFlow::Continue(())
    }

    fn stepped(&mut self, optimizer: &Optimizer) -> ControlFlow<()> {
        let history = self.history;
        (self.watcher).call_back(optimizer, |it| it.set_item("history", history.so_far()))
    }

    fn tick(&mut self, optimizer: &Optimizer) -> ControlFlow<()> {
        self.watcher.tick(optimizer)
    }
}

/// The front, archive or population of the run whose callback this thread is in.
#[pyfunction]
pub(crate) fn part_so_far<'py>(
    py: Python<'py>,
    name: &str,
) -> PyResult<Option<Bound<'py, PyDict>>> {
    if !WATCHED.is_set() {
        return Err(failed("this thread is in no callback"));
    }
    WATCHED.with(|optimizer| findings::part(py, optimizer, name))
}
