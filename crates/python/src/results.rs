//! What a problem's function returns.

use std::ffi::CString;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use emo::{Constraint, Objective, Problem, Record};
use numpy::PyUntypedArray;
use optimize::internal::Wanted;
use pyo3::exceptions::{PyException, PyTypeError, PyUserWarning, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyList, PyMapping, PyTuple};

use crate::values::{number, numbers_then_gaps};

/// Reads the results that have no formula.
#[derive(Clone)]
pub(crate) struct Reader {
    pub(crate) wanted: Wanted,
    /// The names of all results, also of those that have a formula.
    declared: Arc<[String]>,
    has_noted_a_stray_key: Arc<AtomicBool>,
}

impl Reader {
    pub(crate) fn new(problem: &Problem, wanted: Wanted) -> Self {
        Self {
            wanted,
            declared: result_names(problem).map(String::from).collect(),
            has_noted_a_stray_key: Arc::default(),
        }
    }

    /// The wanted results in `returned`. A record that is left out, or is `None`, is NaN.
    pub(crate) fn read(&self, returned: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
        if is_mapping(returned)? {
            return self.read_by_name(returned);
        }
        if let Some(plain) = self.without_pandas(returned)? {
            return self.read(&plain);
        }
        let (required, all) = (self.wanted.required(), self.wanted.names().len());
        let mut results = Vec::with_capacity(all);
        if let Err(cause) = numbers_then_gaps(returned, required, &mut results) {
            if !cause.is_instance_of::<PyTypeError>(returned.py()) {
                return Err(cause);
            }
            return Err(PyTypeError::new_err(self.mismatch(&shown(returned)?)));
        }
        if !(required..=all).contains(&results.len()) {
            let found = format!("{}: {}", results.len(), shown(returned)?);
            return Err(PyValueError::new_err(self.mismatch(&found)));
        }
        results.resize(all, f64::NAN);
        Ok(results)
    }

    /// A pandas Series, or a DataFrame of one row, as a dict if any label names a result and
    /// otherwise as a list. Iterating would drop the first's labels, and give only the second's.
    fn without_pandas<'py>(
        &self,
        returned: &Bound<'py, PyAny>,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let py = returned.py();
        if is_plain(returned) || !returned.hasattr(intern!(py, "iloc"))? {
            return Ok(None);
        }
        let row = match returned.getattr("shape")?.extract::<Vec<usize>>()?[..] {
            [_] => returned.clone(),
            [1, _] => returned.getattr("iloc")?.get_item(0)?,
            _ => {
                let found = format!("a table of {} rows", returned.len()?);
                return Err(PyValueError::new_err(self.mismatch(&found)));
            }
        };
        let by_label = row.call_method0("to_dict")?;
        for name in self.declared.iter() {
            if !by_label.contains(name)? {
                continue;
            } else if by_label.len()? < row.len()? {
                return Err(PyValueError::new_err(self.mismatch("a label twice")));
            }
            return Ok(Some(by_label));
        }
        row.call_method0("tolist").map(Some)
    }

    fn read_by_name(&self, returned: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
        let (mut results, mut found) = (Vec::new(), 0);
        for name in self.wanted.names() {
            let is_record = results.len() >= self.wanted.required();
            let item = returned.contains(name)?.then(|| returned.get_item(name));
            found += usize::from(item.is_some());
            results.push(match item.transpose()? {
                Some(item) if is_record => record(name, &item)?,
                Some(item) => number(&item)?,
                None if is_record => f64::NAN,
                None => {
                    let found = format!("a dict without {name:?}");
                    return Err(PyValueError::new_err(self.mismatch(&found)));
                }
            });
        }
        if !self.has_noted_a_stray_key.load(Ordering::Relaxed) && returned.len()? > found {
            self.note_stray_keys(returned)?;
        }
        Ok(results)
    }

    /// Warns at once, since by the end of a long run the values would be lost.
    #[cold]
    fn note_stray_keys(&self, returned: &Bound<'_, PyAny>) -> PyResult<()> {
        let (py, stray) = (returned.py(), PyList::empty(returned.py()));
        for key in returned.try_iter()? {
            let key = key?;
            if !(key.extract::<String>()).is_ok_and(|name| self.declared.contains(&name)) {
                stray.append(key)?;
            }
        }
        if stray.is_empty() || self.has_noted_a_stray_key.swap(true, Ordering::Relaxed) {
            return Ok(());
        }
        let keys = shown(&stray)?;
        let note = CString::new(format!(
            "the results have the keys {keys}, which nothing declares, so they are dropped; to keep \
             a number with each evaluation, name it in `records`, or in a [[record]] of the config"
        ))?;
        match PyErr::warn(py, &py.get_type::<PyUserWarning>(), &note, 1) {
            // Where warnings are errors, this one must not cost an evaluation that has been paid for.
            Err(error) if error.is_instance_of::<PyException>(py) => error.display(py),
            warned => warned?,
        }
        Ok(())
    }

    fn mismatch(&self, found: &str) -> String {
        let names = self.wanted.names();
        let (count, names) = (names.len(), names.join(", "));
        let plural = if count == 1 { "" } else { "s" };
        format!("expected {count} number{plural} ({names}), got {found}")
    }
}

pub(crate) fn result_names(problem: &Problem) -> impl Iterator<Item = &str> {
    (problem.objectives().iter().map(Objective::name))
        .chain(problem.constraints().iter().map(Constraint::name))
        .chain(problem.records().iter().map(Record::name))
}

fn record(name: &str, item: &Bound<'_, PyAny>) -> PyResult<f64> {
    if item.is_none() {
        return Ok(f64::NAN);
    }
    match number(item) {
        Err(cause) if cause.is_instance_of::<PyTypeError>(item.py()) => {
            let found = shown(item)?;
            let cause = format!("the record {name:?} must be a number or None, not {found}");
            Err(PyTypeError::new_err(cause))
        }
        read => read,
    }
}

/// Whether it is of a usual type that has no labels.
fn is_plain(object: &Bound<'_, PyAny>) -> bool {
    object.is_instance_of::<PyTuple>()
        || object.is_instance_of::<PyList>()
        || object.is_instance_of::<PyFloat>()
        || object.is_instance_of::<PyUntypedArray>()
}

fn is_mapping(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    if is_plain(object) {
        return Ok(false);
    }
    // This runs Python code, in which Ctrl-C may be raised. A cast would swallow it.
    object.is_instance(&object.py().get_type::<PyMapping>())
}

fn shown(object: &Bound<'_, PyAny>) -> PyResult<String> {
    const LONGEST: usize = 100;
    let text = object.repr()?.to_string_lossy().into_owned();
    Ok(match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    })
}
