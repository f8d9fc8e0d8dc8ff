//! A sweep's folder, whose runs Python sends where it likes.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use emo::Failure;
use pyo3::prelude::*;

use crate::config::Config;
use crate::error::{Pending, by_kind};
use crate::operators::reader;
use crate::sets::on_own_threads;
use crate::watcher::{Hooks, Watcher};
use crate::wording::Wording;

#[pyclass(frozen, module = "ndlu._native")]
pub(crate) struct Sweep(pub(crate) optimize::Sweep);

#[pymethods]
impl Sweep {
    #[staticmethod]
    fn prepare(
        py: Python<'_>,
        config: PathBuf,
        overrides: Vec<String>,
        out: Option<PathBuf>,
        force: bool,
        has_function: bool,
        hooks: Hooks,
    ) -> PyResult<Self> {
        let runner = planner(optimize::Runner::new(), has_function, hooks).force(force);
        let out = out.as_deref();
        let sweep = py.detach(|| optimize::Sweep::prepare(&runner, config, &overrides, out));
        sweep.map(Self).map_err(of_sweep(has_function))
    }

    #[staticmethod]
    fn reopen(
        py: Python<'_>,
        folder: PathBuf,
        overrides: Vec<String>,
        has_function: bool,
        hooks: Hooks,
    ) -> PyResult<Self> {
        let runner = planner(optimize::Runner::new(), has_function, hooks);
        let sweep = py.detach(|| optimize::Sweep::reopen(&runner, folder, &overrides));
        sweep.map(Self).map_err(of_sweep(has_function))
    }

    /// Makes the sweep of `text` in `out`, or with `grows` fits the one that is there to it.
    #[staticmethod]
    fn of_text(
        py: Python<'_>,
        text: &str,
        out: PathBuf,
        grows: bool,
        force: bool,
        hooks: Hooks,
    ) -> PyResult<Self> {
        let runner = planner(reader(), true, hooks).force(force);
        let name = out
            .file_name()
            .unwrap_or("sweep".as_ref())
            .to_string_lossy();
        let sweep = py.detach(|| match grows {
            true => optimize::Sweep::grow(&runner, &out, text, &[]),
            false => optimize::Sweep::prepare_text(&runner, &name, text, &[], Some(&out)),
        });
        sweep
            .map(Self)
            .map_err(|it| by_kind(&it, Wording::Keywords))
    }

    #[staticmethod]
    fn open(py: Python<'_>, folder: PathBuf) -> PyResult<Self> {
        let sweep = py.detach(|| optimize::Sweep::open(folder));
        sweep.map(Self).map_err(of_sweep(false))
    }

    #[getter]
    fn folder(&self) -> &Path {
        self.0.folder()
    }

    #[getter]
    fn runs(&self) -> usize {
        self.0.runs()
    }

    fn config(&self, run: usize) -> PyResult<Config> {
        let config = self.0.config(&reader(), run);
        Config::worded(config, Wording::FILE)
    }

    /// The names of a run's problem and setting, and its seed.
    fn labels(&self, run: usize) -> PyResult<(Option<&str>, Option<&str>, u64)> {
        self.0.labels(run).map_err(of_sweep(false))
    }

    /// A run's folder, and its status as in `runs.csv`.
    fn status(&self, run: usize) -> PyResult<(PathBuf, &'static str)> {
        optimize::internal::status(&self.0, run).map_err(of_sweep(false))
    }

    fn unfinished(&self, py: Python<'_>, retry_failed: bool) -> PyResult<Vec<usize>> {
        let runs = py.detach(|| match retry_failed {
            true => self.0.unfinished_or_with_failures(),
            false => self.0.unfinished(),
        });
        runs.map_err(of_sweep(false))
    }

    fn report(&self, py: Python<'_>) -> PyResult<()> {
        on_own_threads(py, || self.0.report())?.map_err(of_sweep(false))
    }
}

fn of_sweep(has_function: bool) -> impl Fn(optimize::Error) -> PyErr {
    move |error| by_kind(&error, Wording::Sweep { has_function })
}

/// Planning evaluates nothing, but has to know that there will be an evaluator. Each run gets its
/// own, since the variables may differ from run to run.
fn planner(runner: optimize::Runner, has_function: bool, hooks: Hooks) -> optimize::Runner {
    let unused = |_: &[f64], _: &mut [f64]| Err(Failure::fatal("a plan evaluates nothing"));
    let watcher = Watcher::new(hooks, None, None, Pending::default());
    let runner = optimize::internal::with_host(runner, Arc::new(watcher));
    match has_function {
        true => runner.evaluator(unused),
        false => runner,
    }
}
