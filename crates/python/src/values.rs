//! Points on their way to Python, and numbers on their way back.

use std::fmt::Display;
use std::sync::Arc;

use emo::{Kind, Problem, ValueType, Variable};
use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyException, PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyComplex, PyDict, PyFloat, PyList, PyString, PyTuple};

use crate::error::refused;

/// What a problem's function takes.
#[derive(Clone)]
pub(crate) struct Signature {
    problem: Arc<Problem>,
    /// It follows from the problem alone, so that a resumed run calls the function as before.
    takes_vector: bool,
}

impl Signature {
    pub(crate) fn of(problem: &Problem) -> Self {
        let takes_vector = (1..).zip(problem.variables()).all(|(number, variable)| {
            variable.value_type() == ValueType::Real && variable.name() == format!("x{number}")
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

    /// A matrix if the function takes a vector, and otherwise a structured array.
    pub(crate) fn points<'py, 'a>(
        &self,
        py: Python<'py>,
        points: impl ExactSizeIterator<Item = &'a [f64]>,
    ) -> PyResult<Bound<'py, PyAny>> {
        if self.takes_vector {
            return matrix(py, self.problem.width(), points).map(Bound::into_any);
        }
        let record = |point| {
            let by_name = self.point(py, point)?;
            Ok(by_name.cast_into::<PyDict>()?.values().to_tuple())
        };
        let records = points.map(record).collect::<PyResult<Vec<_>>>()?;
        (py.import("numpy")?).call_method1("array", (records, self.fields()))
    }

    /// A row of min and max for each variable; `None` unless each is a real or a whole number.
    pub(crate) fn bounds<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<Option<Bound<'py, PyArray2<f64>>>> {
        let bounds = self.problem.variables().iter().map(|it| match *it.kind() {
            Kind::Real { min, max, .. } => Some([min, max]),
            Kind::Integer { min, max, .. } => Some([min as f64, max as f64]),
            _ => None,
        });
        let bounds: Option<Vec<_>> = bounds.collect();
        (bounds.map(|rows| matrix(py, 2, rows.iter().map(|it| &it[..])))).transpose()
    }

    /// The reverse of [`point`](Self::point), checked and normalized. An error starts with `refusal`.
    pub(crate) fn read(&self, given: &Bound<'_, PyAny>, refusal: &str) -> PyResult<Vec<f64>> {
        self.read_by(Problem::normalize, given, refusal)
    }

    pub(crate) fn read_by(
        &self,
        normalize: fn(&Problem, &mut [f64]) -> Result<(), emo::Error>,
        given: &Bound<'_, PyAny>,
        refusal: &str,
    ) -> PyResult<Vec<f64>> {
        let py = given.py();
        let fault = |what: &dyn Display| refused(format!("{refusal}: {what}"));
        let mut point =
            self.values(given)
                .map_err(|error| match error.is_instance_of::<PyException>(py) {
                    true => fault(error.value(py)),
                    false => error,
                })?;
        normalize(&self.problem, &mut point).map_err(|error| fault(&error))?;
        Ok(point)
    }

    /// A dict or a pandas Series is read by name, and a vector in order.
    fn values(&self, given: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
        let (py, variables) = (given.py(), self.problem.variables());
        let mut point = Vec::with_capacity(self.problem.width());
        let has_keys = given.hasattr(intern!(py, "keys"))?;
        if self.takes_vector && !(has_keys && given.contains(variables[0].name())?) {
            return numbers(given, &mut point).map(|()| point);
        } else if !has_keys {
            return Err(refused(format!("expected a dict by name, got {given:?}")));
        }
        let given = (py.get_type::<PyDict>().call1((given,))?).cast_into::<PyDict>()?;
        for variable in variables {
            let name = variable.name();
            let fault = |what: &str| PyValueError::new_err(format!("`{name}` {what}"));
            let item = given.get_item(name)?.ok_or_else(|| fault("is missing"))?;
            let start = point.len();
            let is_read = if let ValueType::Label(labels) = variable.value_type() {
                let label = item.extract::<String>().ok();
                let place = labels.iter().position(|it| Some(it) == label.as_ref());
                point.extend(place.map(|it| it as f64));
                true
            } else {
                numbers(&item, &mut point).is_ok()
            };
            if !is_read || point.len() - start != variable.width() {
                return Err(fault(&format!("cannot be {}", item.repr()?)));
            }
        }
        if given.len() > variables.len() {
            let is_known = |key: &Bound<'_, PyAny>| {
                let mut names = variables.iter().map(Variable::name);
                names.any(|name| key.eq(name).unwrap_or(false))
            };
            if let Some(key) = given.keys().iter().find(|key| !is_known(key)) {
                return Err(refused(format!("{} is no variable", key.repr()?)));
            }
        }
        Ok(point)
    }

    /// Each variable's name and NumPy type, for a structured array of points.
    fn fields(&self) -> Vec<(&str, &'static str)> {
        let dtype = |variable: &Variable| match variable.value_type() {
            ValueType::Real => "float64",
            ValueType::Integer => "int64",
            ValueType::Boolean => "bool",
            ValueType::Label(_) | ValueType::Permutation(_) => "object",
        };
        let variables = self.problem.variables().iter();
        variables.map(|it| (it.name(), dtype(it))).collect()
    }
}

pub(crate) fn matrix<'py, 'a>(
    py: Python<'py>,
    width: usize,
    rows: impl ExactSizeIterator<Item = &'a [f64]>,
) -> PyResult<Bound<'py, PyArray2<f64>>> {
    let shape = [rows.len(), width];
    let mut values = Vec::with_capacity(rows.len() * width);
    rows.for_each(|row| values.extend_from_slice(row));
    PyArray1::from_vec(py, values).reshape(shape)
}

fn value<'py>(py: Python<'py>, variable: &Variable, own: &[f64]) -> PyResult<Bound<'py, PyAny>> {
    match variable.value_type() {
        ValueType::Real => own[0].into_bound_py_any(py),
        ValueType::Integer => (own[0] as i64).into_bound_py_any(py),
        ValueType::Boolean => (own[0] != 0.0).into_bound_py_any(py),
        ValueType::Label(labels) => labels[own[0] as usize].as_str().into_bound_py_any(py),
        ValueType::Permutation(_) => {
            PyList::new(py, own.iter().map(|&item| item as i64)).map(Bound::into_any)
        }
    }
}

/// Appends the real numbers of a flat sequence or array, or a lone one.
pub(crate) fn numbers(source: &Bound<'_, PyAny>, values: &mut Vec<f64>) -> PyResult<()> {
    numbers_then_gaps(source, usize::MAX, values)
}

/// As [`numbers`], but once `values` holds `required` of them, `None` stands for NaN.
pub(crate) fn numbers_then_gaps(
    source: &Bound<'_, PyAny>,
    required: usize,
    values: &mut Vec<f64>,
) -> PyResult<()> {
    let mut push = |item: Bound<'_, PyAny>| {
        let is_gap = values.len() >= required && item.is_none();
        values.push(if is_gap { f64::NAN } else { number(&item)? });
        Ok(())
    };
    if let Ok(tuple) = source.cast::<PyTuple>() {
        return tuple.iter().try_for_each(push);
    }
    if let Ok(list) = source.cast::<PyList>() {
        return list.iter().try_for_each(push);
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
        Ok(mut items) if is_sequence => items.try_for_each(|item| push(item?)),
        Err(cause) if !cause.is_instance_of::<PyTypeError>(source.py()) => Err(cause),
        _ => push(source.clone()),
    }
}

#[inline]
pub(crate) fn number(item: &Bound<'_, PyAny>) -> PyResult<f64> {
    if let Ok(float) = item.cast::<PyFloat>() {
        return Ok(float.value());
    }
    // NumPy would drop an imaginary part, with no more than a warning.
    if is_complex(item)? {
        return Err(PyTypeError::new_err("must be real number, not complex"));
    }
    item.extract()
}

/// Of NumPy's complex types, only `complex128` is one of Python's.
fn is_complex(item: &Bound<'_, PyAny>) -> PyResult<bool> {
    let py = item.py();
    let Some(dtype) = item.getattr_opt(intern!(py, "dtype"))? else {
        return Ok(item.is_instance_of::<PyComplex>());
    };
    (dtype.getattr_opt(intern!(py, "kind"))?).map_or(Ok(false), |kind| kind.eq("c"))
}
