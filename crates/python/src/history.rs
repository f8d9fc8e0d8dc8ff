//! A run's evaluations: kept in memory, or read from its log.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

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
    count: usize,
    /// For each: its id and seconds, the point and the results. NaN stands for what it lacks.
    values: Vec<f64>,
    /// The row and cause of each failure.
    causes: Vec<(usize, String)>,
    cause_bytes: usize,
}

impl Rows {
    #[inline]
    fn add(
        &mut self,
        problem: &emo::Problem,
        id: u64,
        point: &[f64],
        outcome: Result<&[f64], &str>,
        seconds: f64,
    ) {
        self.values.extend([id as f64, seconds]);
        let mut start = self.values.len();
        self.values.extend_from_slice(point);
        if problem.has_conditions() {
            for variable in problem.variables() {
                if !variable.is_active(point) {
                    self.values[start..][..variable.width()].fill(f64::NAN);
                }
                start += variable.width();
            }
        }
        match outcome {
            Ok(results) => self.values.extend_from_slice(results),
            Err(cause) => {
                (self.values).resize(self.values.len() + problem.result_count(), f64::NAN);
                self.causes.push((self.count, cause.into()));
                self.cause_bytes += cause.len();
            }
        }
        self.count += 1;
    }
}

/// The evaluations of a run that has no log. It only grows.
#[derive(Clone, Default)]
pub(crate) struct Memory(Arc<Mutex<Rows>>);

impl Memory {
    #[inline]
    pub(crate) fn add(
        &self,
        problem: &emo::Problem,
        id: u64,
        point: &[f64],
        outcome: Result<&[f64], &str>,
        seconds: f64,
    ) {
        let mut rows = self.rows();
        if size_of_val(&rows.values[..]) + rows.cause_bytes < MOST_BYTES {
            rows.add(problem, id, point, outcome, seconds);
        }
    }

    pub(crate) fn so_far(&self) -> History {
        let count = self.rows().count;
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
        let add = |id, point: &[f64], outcome: Result<&[f64], &str>, seconds| {
            rows.add(problem, id, point, outcome, seconds);
        };
        (py.detach(|| optimize::internal::read_log(&folder, problem, length, add)))
            .map_err(|error| by_kind(&error, Wording::FILE))?;
        Ok(Memory(Arc::new(Mutex::new(rows))).so_far())
    }

    /// `values`, a matrix of each one's id, seconds, point and results; and `causes`, by row.
    fn table<'py>(&self, py: Python<'py>, problem: &Problem) -> PyResult<Bound<'py, PyDict>> {
        let width = 2 + problem.0.width() + problem.0.result_count();
        let rows = self.memory.rows();
        let values = rows
            .values
            .iter()
            .take(self.count * width)
            .copied()
            .collect();
        let causes = rows.causes.iter().take_while(|it| it.0 < self.count);
        let causes: BTreeMap<_, _> = causes.cloned().collect();
        drop(rows);
        let table = PyDict::new(py);
        table.set_item(
            "values",
            PyArray1::<f64>::from_vec(py, values).reshape([self.count, width])?,
        )?;
        table.set_item("causes", causes)?;
        Ok(table)
    }
}
