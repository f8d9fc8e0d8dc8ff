//! The optimizer's state machine, and what it has found.

use std::fmt::Display;

use emo::{Member, Stop, StopReason, Variable};
use numpy::{PyArray1, PyArray2, PyArrayMethods};
use optimize::Wanted;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::{Deserialize, Serialize};

use crate::config::Config;
use crate::error::{by_kind, refused};
use crate::results::Reader;
use crate::values::Signature;

/// What a pickle holds, so these names are a stored format, and a new field needs a default.
/// `search` carries a version of its own.
#[derive(Serialize, Deserialize)]
pub(crate) struct State {
    pub(crate) search: emo::Optimizer,
    pub(crate) stop: Stop,
    pub(crate) workers: usize,
    /// The problem as TOML, if it has formulas. They are code, which `search` does not save.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    problem: Option<String>,
}

#[pyclass(module = "ndlu._native")]
pub(crate) struct Optimizer {
    pub(crate) state: State,
    signature: Signature,
    pub(crate) reader: Reader,
}

#[pymethods]
impl Optimizer {
    #[new]
    fn new(py: Python<'_>, config: &Config) -> PyResult<Self> {
        let Config(config, wording) = config;
        let (search, stop) = py.detach(|| (config.optimizer(), config.stop()));
        let (problem, wanted) = (config.problem(), config.wanted());
        let has_formulas = wanted.names().len() < problem.result_count()
            || problem.variables().iter().any(Variable::is_conditional);
        let state = State {
            search: search.map_err(|error| by_kind(&error, *wording))?,
            stop,
            workers: config.workers(),
            problem: has_formulas.then(|| config.problem_toml()),
        };
        Ok(Self::with(state, wanted))
    }

    #[staticmethod]
    fn load(py: Python<'_>, saved: &[u8]) -> PyResult<Self> {
        let state = py.detach(|| ciborium::from_reader(saved));
        let refusal = |why: &dyn Display| refused(format!("cannot restore the optimizer: {why}"));
        let mut state: State = state.map_err(|error| match error {
            ciborium::de::Error::Semantic(_, why) => refusal(&why),
            _ => refusal(&"its pickle is damaged"),
        })?;
        let mut wanted = Wanted::all(state.search.problem());
        if let Some(text) = &state.problem {
            let config = optimize::Runner::new().parse(text, ".", &[]);
            let config = config.map_err(|error| refusal(&error))?;
            (state.search.set_problem(config.problem().clone()))
                .map_err(|error| refusal(&error))?;
            wanted = config.wanted();
        }
        Ok(Self::with(state, wanted))
    }

    fn save(&self) -> PyResult<Vec<u8>> {
        let mut saved = Vec::new();
        ciborium::into_writer(&self.state, &mut saved).map_err(refused)?;
        Ok(saved)
    }

    fn ask<'py>(this: &Bound<'py, Self>) -> PyResult<Option<(u64, Bound<'py, PyAny>)>> {
        let Self {
            state, signature, ..
        } = &mut *this.try_borrow_mut()?;
        let job = state.search.ask().map_err(refused)?;
        job.map(|job| Ok((job.id(), signature.point(this.py(), job.variables())?)))
            .transpose()
    }

    fn tell(this: &Bound<'_, Self>, id: u64, results: &Bound<'_, PyAny>) -> PyResult<()> {
        // Reading may run Python code and so let another thread in: no borrow is held meanwhile.
        let reader = this.try_borrow()?.reader.clone();
        let given = reader.read(results)?;
        let search = &mut this.try_borrow_mut()?.state.search;
        let results = match search.candidate(id) {
            Some(point) => reader.wanted.complete(point, &given),
            // `tell` says what is wrong with the id.
            None => vec![0.0; search.problem().result_count()],
        };
        search.tell(id, &results).map_err(refused)
    }

    fn tell_failure(&mut self, id: u64, cause: &str) -> PyResult<()> {
        self.state.search.tell_failure(id, cause).map_err(refused)
    }

    fn result<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        result(py, &self.state.search)
    }

    #[getter]
    fn workers(&self) -> usize {
        self.state.workers
    }

    #[getter]
    fn evaluations(&self) -> u64 {
        self.state.search.evaluations()
    }

    #[getter]
    fn stop_reason(&self) -> Option<&'static str> {
        self.state.search.stop_reason().map(StopReason::name)
    }

    #[getter]
    fn unmet_constraint(&self) -> Option<String> {
        unmet_constraint(&self.state.search)
    }
}

impl Optimizer {
    fn with(state: State, wanted: Wanted) -> Self {
        let signature = Signature::of(state.search.problem());
        let reader = Reader::new(state.search.problem(), wanted);
        Self {
            state,
            signature,
            reader,
        }
    }
}

/// Says which constraint a run has found no point for, if it has stopped for that.
pub(crate) fn unmet_constraint(search: &emo::Optimizer) -> Option<String> {
    let is_why = search.stop_reason() == Some(StopReason::Infeasible);
    let name = search.unmet_constraint().filter(|_| is_why)?.name();
    Some(format!(
        "no point was found that meets the constraint `{name}`, which is checked before each evaluation"
    ))
}

/// The fields of Python's `Result`.
pub(crate) fn result<'py>(
    py: Python<'py>,
    search: &emo::Optimizer,
) -> PyResult<Bound<'py, PyDict>> {
    let fields = PyDict::new(py);
    let signature = Signature::of(search.problem());
    fields.set_item("front", columns(py, &signature, &search.front())?)?;
    let archive = (search.keeps_archive()).then(|| archive(py, &signature, search));
    fields.set_item("archive", archive.transpose()?)?;
    fields.set_item("population", columns(py, &signature, &search.population())?)?;
    fields.set_item("evaluations", search.evaluations())?;
    fields.set_item("failed", search.failed())?;
    fields.set_item("last_failure", search.last_failure())?;
    fields.set_item("stop_reason", search.stop_reason().map(StopReason::name))?;
    fields.set_item("seconds", search.seconds())?;
    fields.set_item("busy", search.busy())?;
    fields.set_item("folder", py.None())?;
    Ok(fields)
}

/// The fields of Python's `Archive`.
fn archive<'py>(
    py: Python<'py>,
    signature: &Signature,
    search: &emo::Optimizer,
) -> PyResult<Bound<'py, PyDict>> {
    let members = search.archive();
    let fields = columns(py, signature, &members)?;
    let ids = members
        .iter()
        .map(|member| member.id().map_or(-1, |id| id as i64));
    fields.set_item("id", PyArray1::from_iter(py, ids))?;
    fields.set_item("thinned", search.archive_thinned())?;
    Ok(fields)
}

fn columns<'py>(
    py: Python<'py>,
    signature: &Signature,
    members: &[Member<'_>],
) -> PyResult<Bound<'py, PyDict>> {
    let (problem, columns) = (signature.problem(), PyDict::new(py));
    let each = || members.iter();
    if signature.takes_vector {
        let x = matrix(py, problem.width(), each().map(Member::variables))?;
        columns.set_item("x", x)?;
    } else {
        columns.set_item("x", structured(py, signature, members)?)?;
    }
    let (objectives, constraints) = (problem.objectives().len(), problem.constraints().len());
    columns.set_item("f", matrix(py, objectives, each().map(Member::objectives))?)?;
    let constraints = matrix(py, constraints, each().map(Member::constraints))?;
    columns.set_item("constraints", constraints)?;
    let kept = each().flat_map(Member::records);
    let kept = kept.map(|&it| if it.is_finite() { it } else { f64::NAN });
    let shape = [members.len(), problem.records().len()];
    columns.set_item("records", PyArray1::from_iter(py, kept).reshape(shape)?)?;
    let violation = PyArray1::from_iter(py, each().map(Member::violation));
    columns.set_item("violation", violation)?;
    let rank = PyArray1::from_iter(py, each().map(|member| member.rank() as i64));
    columns.set_item("rank", rank)?;
    let crowding = PyArray1::from_iter(py, each().map(Member::crowding));
    columns.set_item("crowding", crowding)?;
    Ok(columns)
}

fn matrix<'py, 'a>(
    py: Python<'py>,
    width: usize,
    rows: impl ExactSizeIterator<Item = &'a [f64]>,
) -> PyResult<Bound<'py, PyArray2<f64>>> {
    let shape = [rows.len(), width];
    let mut values = Vec::with_capacity(rows.len() * width);
    rows.for_each(|row| values.extend_from_slice(row));
    PyArray1::from_vec(py, values).reshape(shape)
}

/// A structured array, with a field for each variable.
fn structured<'py>(
    py: Python<'py>,
    signature: &Signature,
    members: &[Member<'_>],
) -> PyResult<Bound<'py, PyAny>> {
    let record = |member: &Member<'_>| {
        let by_name = signature.point(py, member.variables())?;
        Ok(by_name.cast_into::<PyDict>()?.values().to_tuple())
    };
    let records = members.iter().map(record).collect::<PyResult<Vec<_>>>()?;
    (py.import("numpy")?).call_method1("array", (records, signature.fields()))
}
