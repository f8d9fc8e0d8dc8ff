//! A run's evaluations: kept in memory, or read from its log.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use emo::{Evaluation, Journal};
use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::by_kind;
use crate::problem::Problem;
use crate::wording::Wording;

/// A run without a folder stops keeping evaluations at this size, so that a long one needs no more.
const MOST_BYTES: usize = 64 << 20;

#[derive(Default)]
struct Rows {
    journal: Option<Journal>,
    bytes: usize,
}

impl Rows {
    #[inline]
    fn add(&mut self, problem: &emo::Problem, evaluation: &Evaluation<'_>) {
        let journal = self.journal.get_or_insert_with(|| Journal::new(problem));
        if problem.has_conditions() && !evaluation.is_part() {
            // A table is made later, from a problem that may no longer have its conditions.
            let (mut point, mut start) = (evaluation.variables().to_vec(), 0);
            for variable in problem.variables() {
                if !variable.is_active(evaluation.variables()) {
                    point[start..][..variable.width()].fill(f64::NAN);
                }
                start += variable.width();
            }
            let masked = Evaluation::new(evaluation.id(), &point, evaluation.outcome());
            let masked = masked.with_seconds(evaluation.seconds());
            journal.push(
                &evaluation
                    .scenario()
                    .into_iter()
                    .fold(masked, Evaluation::in_scenario),
            );
        } else {
            journal.push(evaluation);
        }
        self.bytes += size_of::<f64>() * row_width(problem)
            + evaluation.outcome().map_or_else(str::len, |_| 0);
    }
}

/// An evaluation's id and seconds, its point and its results.
fn row_width(problem: &emo::Problem) -> usize {
    2 + problem.width() + problem.result_count()
}

/// The evaluations of a run that has no log. It only grows.
#[derive(Clone, Default)]
pub(crate) struct Memory(Arc<Mutex<Rows>>);

impl Memory {
    #[inline]
    pub(crate) fn add(&self, problem: &emo::Problem, evaluation: &Evaluation<'_>) {
        let mut rows = self.rows();
        if rows.bytes < MOST_BYTES {
            rows.add(problem, evaluation);
        }
    }

    pub(crate) fn so_far(&self) -> History {
        let count = self.rows().journal.as_ref().map_or(0, |it| it.iter().len());
        History {
            memory: self.clone(),
            count,
        }
    }

    fn rows(&self) -> MutexGuard<'_, Rows> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The first `count` evaluations. Nothing is copied until they are asked for.
#[pyclass(frozen, module = "ndlu._native")]
pub(crate) struct History {
    memory: Memory,
    count: usize,
}

#[pymethods]
impl History {
    /// From the first `length` bytes of the log in `folder`.
    #[staticmethod]
    fn read(py: Python<'_>, folder: PathBuf, problem: &Problem, length: u64) -> PyResult<Self> {
        let (mut rows, problem) = (Rows::default(), &problem.0);
        let add = |it: &Evaluation<'_>| rows.add(problem, it);
        (py.detach(|| optimize::internal::read_log(&folder, problem, length, add)))
            .map_err(|error| by_kind(&error, Wording::FILE))?;
        Ok(Memory(Arc::new(Mutex::new(rows))).so_far())
    }

    /// `values`, a matrix of each one's id, seconds, point and results; `causes`, by row; `scenarios`, if
    /// the problem has any; and with tolerances `part_of`, the design of each part and NaN for any other row.
    fn table<'py>(&self, py: Python<'py>, problem: &Problem) -> PyResult<Bound<'py, PyDict>> {
        let (problem, rows) = (&problem.0, self.memory.rows());
        let width = row_width(problem);
        // NaN stands for the results of a failure, and for a variable that is not active.
        let (mut values, mut causes) = (vec![f64::NAN; self.count * width], BTreeMap::new());
        let evaluations = rows.journal.iter().flat_map(Journal::iter).enumerate();
        for (row, (number, it)) in values.chunks_exact_mut(width).zip(evaluations) {
            (row[0], row[1]) = (it.id() as f64, it.seconds());
            let (point, results) = row[2..].split_at_mut(problem.width());
            point.copy_from_slice(it.variables());
            match it.outcome() {
                Ok(given) => results.copy_from_slice(given),
                Err(cause) => _ = causes.insert(number, cause.to_owned()),
            }
        }
        let column = |of: fn(Evaluation<'_>) -> Option<f64>| {
            let evaluations = rows.journal.iter().flat_map(Journal::iter).take(self.count);
            Vec::from_iter(evaluations.map(|it| of(it).unwrap_or(f64::NAN)))
        };
        let scenarios = column(|it| it.scenario().map(|it| it as f64));
        let part_of = column(|it| it.is_part().then(|| it.design() as f64));
        drop(rows);
        let table = PyDict::new(py);
        if !problem.scenarios().is_empty() {
            table.set_item("scenarios", PyArray1::from_vec(py, scenarios))?;
        }
        if problem.has_tolerances() {
            table.set_item("part_of", PyArray1::from_vec(py, part_of))?;
        }
        let values = PyArray1::<f64>::from_vec(py, values);
        table.set_item("values", values.reshape([self.count, width])?)?;
        table.set_item("causes", causes)?;
        Ok(table)
    }
}
