//! A problem as another library's algorithm sees it: objectives to minimize, and constraints that
//! are met at 0 or less.

use emo::{Job, Problem};
use numpy::PyArray2;
use optimize::internal;
use pyo3::prelude::*;

use crate::config::Config;
use crate::error::{by_kind, refused};
use crate::runner::Runner;
use crate::values::{Signature, numbers};

/// The point in the engine's values; its results, and those in the standard form; or the cause of
/// its failure.
type Evaluated = (Vec<f64>, Vec<f64>, Vec<f64>, Option<String>);

#[pyclass(frozen, module = "ndlu._native")]
pub(crate) struct Rival {
    config: Py<Config>,
    runner: Py<Runner>,
    signature: Signature,
}

#[pymethods]
impl Rival {
    #[new]
    fn new(config: Py<Config>, runner: Py<Runner>) -> Self {
        Self {
            signature: Signature::of(config.get().0.problem()),
            config,
            runner,
        }
    }

    #[getter]
    fn bounds<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyArray2<f64>>>> {
        self.signature.bounds(py)
    }

    /// How many objectives and constraints the standard form has.
    #[getter]
    fn counts(&self) -> (usize, usize) {
        let problem = self.signature.problem();
        (problem.objectives().len(), limits(problem).count())
    }

    #[getter]
    fn budget(&self) -> Option<u64> {
        internal::budget(&self.config.get().0)
    }

    /// `x`, which is a dict by name or a vector, in the engine's own values.
    fn point(&self, x: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
        const REFUSAL: &str = "x is not a valid point";
        if x.hasattr("keys")? {
            return self.signature.read(x, REFUSAL);
        }
        let mut point = Vec::new();
        numbers(x, &mut point)?;
        let checked = self.signature.problem().normalize(&mut point);
        checked.map_err(|error| refused(format!("{REFUSAL}: {error}")))?;
        Ok(point)
    }

    /// `first` is the id of the first, and with `seed` gives each its own seed.
    fn evaluate(&self, points: Vec<Vec<f64>>, first: u64, seed: u64) -> PyResult<Vec<Evaluated>> {
        let (Config(config, wording), runner) = (self.config.get(), self.runner.get());
        let jobs = (first..).zip(&points);
        let jobs = Vec::from_iter(jobs.map(|(id, point)| Job::new(id, 0, point).in_run(seed)));
        let outcomes = internal::evaluate(&runner.inner, config, &jobs);
        runner.pending.raise()?;
        let outcomes = outcomes.map_err(|error| by_kind(&error, *wording))?;
        let evaluated = points.into_iter().zip(outcomes).map(|it| match it {
            (point, Ok(results)) => {
                let standard = standard_form(config.problem(), &results);
                (point, results, standard, None)
            }
            (point, Err(failure)) => (
                point,
                Vec::new(),
                Vec::new(),
                Some(failure.cause().to_owned()),
            ),
        });
        Ok(evaluated.collect())
    }
}

/// The place and the range of each result that has limits.
fn limits(problem: &Problem) -> impl Iterator<Item = (usize, (f64, f64))> {
    let of_objectives = problem.objectives().iter().map(emo::Objective::range);
    let of_constraints = problem.constraints().iter().map(|it| Some(it.range()));
    let ranges = of_objectives.chain(of_constraints).enumerate();
    ranges.filter_map(|(place, range)| Some((place, range?)))
}

fn standard_form(problem: &Problem, results: &[f64]) -> Vec<f64> {
    let objectives = problem.objectives().iter().zip(results);
    let minimized = objectives.map(|(objective, &value)| objective.minimized(value));
    let excess = |(place, (min, max)): (usize, (f64, f64))| {
        f64::max(min - results[place], results[place] - max)
    };
    minimized.chain(limits(problem).map(excess)).collect()
}
