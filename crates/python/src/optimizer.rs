//! The optimizer's state machine, and what it has found.

use std::fmt::Display;

use emo::{Evaluation, Journal, Stop, StopReason, Variable};
use optimize::internal::{self, Wanted};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::{Deserialize, Serialize};

use crate::config::Config;
use crate::error::{Pending, by_kind, refused};
use crate::findings::result;
use crate::history::Memory;
use crate::operators::Operators;
use crate::repair::Repair;
use crate::results::Reader;
use crate::scenarios;
use crate::values::Signature;

/// What a pickle holds, so these names are a stored format, and a new field needs a default.
/// `search` carries a version of its own.
#[derive(Serialize, Deserialize)]
pub(crate) struct State {
    pub(crate) search: emo::Optimizer,
    pub(crate) stop: Stop,
    pub(crate) workers: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) batch: Option<usize>,
    /// The problem as TOML, if it has formulas. They are code, which `search` does not save.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    problem: Option<String>,
}

/// The arguments of Python's `Job`.
type Asked<'py> = (
    u64,
    Bound<'py, PyAny>,
    u32,
    Option<Bound<'py, PyDict>>,
    bool,
);

#[pyclass(module = "ndlu._native")]
pub(crate) struct Optimizer {
    pub(crate) state: State,
    signature: Signature,
    pub(crate) reader: Reader,
    /// Not in `state`, since a pickle at every step would then take ever longer.
    pub(crate) history: Memory,
    /// The rows of `initial` that came with results. A pickle has none, for the same reason.
    pub(crate) start: Journal,
    /// What the repair step or an operator has raised.
    pub(crate) pending: Pending,
}

#[pymethods]
impl Optimizer {
    #[new]
    fn new(py: Python<'_>, config: &Config, operators: Operators) -> PyResult<Self> {
        let (Config(config, wording), pending) = (config, Pending::default());
        let config = &internal::with_plugin(config, operators.attacher(&pending));
        let (search, stop) = py.detach(|| (config.optimizer(), config.stop()));
        pending.raise()?;
        let (problem, wanted) = (config.problem(), internal::wanted(config));
        let has_formulas = wanted.names().len() < problem.result_count()
            || problem.variables().iter().any(Variable::is_conditional);
        let state = State {
            search: search.map_err(|error| by_kind(&error, *wording))?,
            stop,
            workers: config.workers(),
            batch: config.batch(),
            problem: has_formulas.then(|| config.problem_toml()),
        };
        let mut this = Self::with(state, wanted);
        this.pending = pending;
        internal::add_start_rows(config, &mut this.start);
        Ok(this)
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
            wanted = internal::wanted(&config);
        }
        Ok(Self::with(state, wanted))
    }

    fn save(&self) -> PyResult<Vec<u8>> {
        let mut saved = Vec::new();
        ciborium::into_writer(&self.state, &mut saved).map_err(refused)?;
        Ok(saved)
    }

    fn set_repair(&mut self, function: Py<PyAny>) {
        let repair = Repair::new(self.signature.clone(), function, self.pending.clone());
        self.state.search.set_repair(repair);
    }

    fn set_operators(&mut self, operators: Operators) {
        operators.attacher(&self.pending)(&mut self.state.search);
    }

    fn set_workers(&mut self, count: usize) -> PyResult<()> {
        let state = &mut self.state;
        let in_flight = count * state.batch.unwrap_or(1);
        let settings = state.search.settings().clone().workers(in_flight);
        state.search.set_settings(settings).map_err(refused)?;
        state.workers = count;
        Ok(())
    }

    fn ask<'py>(this: &Bound<'py, Self>) -> PyResult<Option<Asked<'py>>> {
        let (py, this) = (this.py(), &mut *this.try_borrow_mut()?);
        let asked = this.state.search.ask();
        let job = asked.map_err(|it| explained(&this.pending, it))?;
        job.map(|job| {
            let x = this.signature.point(py, job.variables())?;
            let as_dict = |it| scenarios::as_dict(py, this.signature.problem(), it);
            Ok((
                job.id(),
                x,
                job.seed(),
                job.scenario().map(as_dict).transpose()?,
                job.is_part(),
            ))
        })
        .transpose()
    }

    /// `x` is the point as it was made, if that is not the candidate's.
    fn tell(
        this: &Bound<'_, Self>,
        id: u64,
        results: &Bound<'_, PyAny>,
        x: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<()> {
        // Reading may run Python code and so let another thread in: no borrow is held meanwhile.
        let reader = this.try_borrow()?.reader.clone();
        let given = reader.read(results)?;
        let made = x.map(|x| Self::point_as_made(this, x)).transpose()?;
        let this = &mut *this.try_borrow_mut()?;
        let search = &this.state.search;
        let results = match made.as_deref().or(search.job_point(id).ok()) {
            Some(point) => reader
                .wanted
                .complete(point, search.job_scenario(id), &given),
            // `tell` says what is wrong with the id.
            None => vec![0.0; search.problem().result_count()],
        };
        let fault = search.problem().check_results(&results).err();
        let cause = fault.map(|it| it.to_string());
        let outcome = cause.as_deref().map_or(Ok(&results[..]), Err);
        this.report(id, made.as_deref(), outcome)
    }

    fn tell_failure(
        this: &Bound<'_, Self>,
        id: u64,
        cause: &str,
        x: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<()> {
        let made = x.map(|x| Self::point_as_made(this, x)).transpose()?;
        (this.try_borrow_mut()?).report(id, made.as_deref(), Err(cause))
    }

    /// `scenario` is the name of the one that `results` are of.
    fn add(
        this: &Bound<'_, Self>,
        x: &Bound<'_, PyAny>,
        results: Option<&Bound<'_, PyAny>>,
        scenario: Option<&str>,
    ) -> PyResult<u64> {
        let reader = this.try_borrow()?.reader.clone();
        let given = results.map(|it| reader.read(it)).transpose()?;
        let point = match given {
            Some(_) => Self::point_as_made(this, x)?,
            None => Self::point(this, x)?,
        };
        let this = &mut *this.try_borrow_mut()?;
        let (search, problem) = (&mut this.state.search, this.signature.problem());
        let Some(given) = given else {
            if scenario.is_some() {
                return Err(refused(
                    "`scenario` goes with results; a design without them is asked for in each",
                ));
            }
            return (search.add(&point, None)).map_err(|error| explained(&this.pending, error));
        };
        let found = (problem.scenarios().iter()).find(|it| Some(it.name()) == scenario);
        if found.is_none() && (scenario.is_some() || !problem.scenarios().is_empty()) {
            let names = scenarios::names(problem);
            return Err(refused(format!(
                "`scenario` must be the name of one of {names:?}"
            )));
        }
        let results = reader.wanted.complete(&point, found, &given);
        let cause = problem
            .check_results(&results)
            .err()
            .map(|it| it.to_string());
        let outcome = cause.as_deref().map_or(Ok(&results[..]), Err);
        let evaluation = Evaluation::new(search.next_id(), &point, outcome);
        let evaluation = found.map_or(evaluation, |it| evaluation.in_scenario(it.index()));
        this.history.add(problem, &evaluation);
        let added = search.add_evaluation(&evaluation, &mut ());
        added.map_err(|error| explained(&this.pending, error))?;
        Ok(evaluation.id())
    }

    fn withdraw(&mut self, id: u64) -> PyResult<()> {
        (self.state.search.withdraw(id)).map_err(|error| explained(&self.pending, error))
    }

    /// `x` in the engine's own values.
    fn point(this: &Bound<'_, Self>, x: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
        let signature = this.try_borrow()?.signature.clone();
        signature.read(x, "x is not a valid point")
    }

    fn add_in_flight(&mut self, point: Vec<f64>) -> PyResult<u64> {
        self.state.search.add_in_flight(&point).map_err(refused)
    }

    /// As `tell`, in the engine's own values. Without results it is a failure.
    fn tell_values(&mut self, id: u64, point: Vec<f64>, results: Option<Vec<f64>>) -> PyResult<()> {
        let outcome = results.as_deref().ok_or("it gave no results");
        let evaluation = Evaluation::new(id, &point, outcome);
        (self.state.search.record(&evaluation, &mut ())).map_err(refused)
    }

    fn result<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyDict>> {
        let own = this.try_borrow()?;
        let fields = result(this.py(), &own.state.search)?;
        own.pending.raise()?;
        fields.set_item("history", own.history.so_far())?;
        fields.set_item("_run", this)?;
        Ok(fields)
    }

    #[getter]
    fn workers(&self) -> usize {
        self.state.workers
    }

    #[getter]
    fn batch(&self) -> Option<usize> {
        self.state.batch
    }

    #[getter]
    fn has_scenarios(&self) -> bool {
        !self.state.search.problem().scenarios().is_empty()
    }

    #[getter]
    fn lacks_repair(&self) -> bool {
        self.state.search.lacks_repair()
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
        Self {
            signature: Signature::of(state.search.problem()),
            reader: Reader::new(state.search.problem(), wanted),
            start: Journal::new(state.search.problem()),
            state,
            history: Memory::default(),
            pending: Pending::default(),
        }
    }

    /// As `point`, but it may be off its step or past a bound.
    fn point_as_made(this: &Bound<'_, Self>, x: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
        let signature = this.try_borrow()?.signature.clone();
        signature.read_by(
            emo::Problem::normalize_measured,
            x,
            "x is not a valid point",
        )
    }

    fn report(
        &mut self,
        id: u64,
        made: Option<&[f64]>,
        outcome: Result<&[f64], &str>,
    ) -> PyResult<()> {
        let search = &mut self.state.search;
        let asked = search.job_point(id).map_err(refused)?;
        let point = made.unwrap_or(asked).to_vec();
        let mut evaluation = Evaluation::new(id, &point, outcome);
        if let Some(scenario) = search.job_scenario(id) {
            if point != asked {
                return Err(refused(
                    "with scenarios, x must be the job's own point, since a design is the same in \
                     all of them; to move points, give the Optimizer a `repair`, or `withdraw` the job and \
                     `add` the point as made",
                ));
            }
            evaluation = evaluation.in_scenario(scenario.index());
        }
        if let Some(design) = search.design_of_part(id) {
            evaluation = evaluation.part_of(design);
        }
        self.history.add(search.problem(), &evaluation);
        let told = search.record(&evaluation, &mut ());
        told.map_err(|error| explained(&self.pending, error))
    }
}

/// The exception of the repair step or of an operator, if that is behind `error`.
fn explained(pending: &Pending, error: emo::Error) -> PyErr {
    pending.raise().err().unwrap_or_else(|| refused(error))
}

/// Says which constraint a run has found no point for, if it has stopped for that.
pub(crate) fn unmet_constraint(search: &emo::Optimizer) -> Option<String> {
    let is_why = search.stop_reason() == Some(StopReason::Infeasible);
    let name = search.unmet_constraint().filter(|_| is_why)?.name();
    Some(format!(
        "no point was found that meets the constraint `{name}`, which is checked before each evaluation"
    ))
}
