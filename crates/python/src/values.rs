//! Points on their way to Python, and results on their way back.

use std::sync::Arc;

use emo::{Constraint, Kind, Objective, Problem, Variable};
use numpy::{PyArray1, PyArrayMethods, PyUntypedArray};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyComplex, PyDict, PyFloat, PyList, PyMapping, PyString, PyTuple};

/// What a problem's function takes and returns.
#[derive(Clone)]
pub(crate) struct Signature {
    problem: Arc<Problem>,
    /// It follows from the problem alone, so that a resumed run calls the function as before.
    pub(crate) takes_vector: bool,
}

impl Signature {
    pub(crate) fn of(problem: &Problem) -> Self {
        let takes_vector = (1..).zip(problem.variables()).all(|(number, variable)| {
            matches!(variable.kind(), Kind::Real { .. }) && variable.name() == format!("x{number}")
        });
        Self {
            problem: Arc::new(problem.clone()),
            takes_vector,
        }
    }

    pub(crate) fn problem(&self) -> &Problem {
        &self.problem
    }

    /// A new object each time, which the function may keep or change.
    pub(crate) fn point<'py>(&self, py: Python<'py>, point: &[f64]) -> PyResult<Bound<'py, PyAny>> {
        if self.takes_vector {
            return Ok(PyArray1::from_slice(py, point).into_any());
        }
        let by_name = PyDict::new(py);
        let mut rest = point;
        for variable in self.problem.variables() {
            let own;
            (own, rest) = rest.split_at(variable.width());
            by_name.set_item(variable.name(), value(py, variable, own)?)?;
        }
        Ok(by_name.into_any())
    }

    /// Each variable's name and NumPy type, for a structured array of points.
    pub(crate) fn fields(&self) -> Vec<(&str, &'static str)> {
        let dtype = |kind: &Kind| match kind {
            Kind::Real { .. } => "float64",
            Kind::Integer { .. } => "int64",
            Kind::Boolean => "bool",
            _ => "object",
        };
        let variables = self.problem.variables().iter();
        variables.map(|it| (it.name(), dtype(it.kind()))).collect()
    }

    /// Replaces `results` by the objectives and constraints in `returned`.
    pub(crate) fn read(&self, returned: &Bound<'_, PyAny>, results: &mut Vec<f64>) -> PyResult<()> {
        results.clear();
        if is_mapping(returned)? {
            for name in self.result_names() {
                if !returned.contains(name)? {
                    let found = format!("a dict without {name:?}");
                    return Err(PyValueError::new_err(self.mismatch(&found)));
                }
                results.push(number(&returned.get_item(name)?)?);
            }
            return Ok(());
        }
        if let Err(cause) = numbers(returned, results) {
            if !cause.is_instance_of::<PyTypeError>(returned.py()) {
                return Err(cause);
            }
            return Err(PyTypeError::new_err(self.mismatch(&shown(returned)?)));
        }
        if results.len() != self.problem.result_count() {
            let found = format!("{}: {}", results.len(), shown(returned)?);
            return Err(PyValueError::new_err(self.mismatch(&found)));
        }
        Ok(())
    }

    fn result_names(&self) -> impl Iterator<Item = &str> {
        let objectives = self.problem.objectives().iter().map(Objective::name);
        objectives.chain(self.problem.constraints().iter().map(Constraint::name))
    }

    fn mismatch(&self, found: &str) -> String {
        let names: Vec<_> = self.result_names().collect();
        let plural = if names.len() == 1 { "" } else { "s" };
        format!(
            "expected {} number{plural} ({}), got {found}",
            names.len(),
            names.join(", ")
        )
    }
}

fn value<'py>(py: Python<'py>, variable: &Variable, own: &[f64]) -> PyResult<Bound<'py, PyAny>> {
    match variable.kind() {
        Kind::Integer { .. } => (own[0] as i64).into_bound_py_any(py),
        Kind::Boolean => (own[0] != 0.0).into_bound_py_any(py),
        Kind::Choice { choices, .. } => choices[own[0] as usize].as_str().into_bound_py_any(py),
        Kind::Permutation { .. } => {
            PyList::new(py, own.iter().map(|&item| item as i64)).map(Bound::into_any)
        }
        _ => own[0].into_bound_py_any(py),
    }
}

/// Appends the real numbers of a flat sequence or array, or a lone one.
pub(crate) fn numbers(source: &Bound<'_, PyAny>, values: &mut Vec<f64>) -> PyResult<()> {
    if let Ok(tuple) = source.cast::<PyTuple>() {
        return (tuple.iter()).try_for_each(|item| number(&item).map(|it| values.push(it)));
    }
    if let Ok(list) = source.cast::<PyList>() {
        return (list.iter()).try_for_each(|item| number(&item).map(|it| values.push(it)));
    }
    // A subclass, such as a masked array, may mean something other than what its buffer holds.
    if let Ok(array) = source.cast_exact::<PyArray1<f64>>()
        && let Ok(contiguous) = array.to_vec()
    {
        values.extend(contiguous);
        return Ok(());
    }
    // A set has no order, and these others would iterate as something that was not meant.
    let is_sequence = source.hasattr("__getitem__")?
        && !source.is_instance_of::<PyString>()
        && !source.is_instance_of::<PyBytes>()
        && !source.is_instance_of::<PyDict>();
    match source.try_iter() {
        Ok(mut items) if is_sequence => {
            items.try_for_each(|item| number(&item?).map(|it| values.push(it)))
        }
        Err(cause) if !cause.is_instance_of::<PyTypeError>(source.py()) => Err(cause),
        _ => number(source).map(|it| values.push(it)),
    }
}

fn is_mapping(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    if object.is_instance_of::<PyTuple>()
        || object.is_instance_of::<PyList>()
        || object.is_instance_of::<PyFloat>()
        || object.is_instance_of::<PyUntypedArray>()
    {
        return Ok(false);
    }
    // This runs Python code, in which Ctrl-C may be raised. A cast would swallow it.
    object.is_instance(&object.py().get_type::<PyMapping>())
}

#[inline]
fn number(item: &Bound<'_, PyAny>) -> PyResult<f64> {
    if let Ok(float) = item.cast::<PyFloat>() {
        return Ok(float.value());
    }
    // NumPy would drop an imaginary part, with no more than a warning.
    if item.is_instance_of::<PyComplex>() {
        return Err(PyTypeError::new_err("must be real number, not complex"));
    }
    item.extract()
}

fn shown(object: &Bound<'_, PyAny>) -> PyResult<String> {
    const LONGEST: usize = 100;
    let text = object.repr()?.to_string_lossy().into_owned();
    Ok(match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    })
}
