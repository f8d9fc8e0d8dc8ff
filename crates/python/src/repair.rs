//! A Python function as the engine's repair step.

use pyo3::prelude::*;

use crate::error::Pending;
use crate::values::Signature;

pub(crate) struct Repair {
    signature: Signature,
    function: Py<PyAny>,
    pending: Pending,
}

impl Repair {
    pub(crate) fn new(signature: Signature, function: Py<PyAny>, pending: Pending) -> Self {
        Self {
            signature,
            function,
            pending,
        }
    }

    fn repaired(&self, py: Python<'_>, point: &[f64]) -> PyResult<Vec<f64>> {
        let given = self.signature.point(py, point)?;
        let returned = self.function.bind(py).call1((&given,))?;
        let changed = if returned.is_none() { given } else { returned };
        (self.signature).read(&changed, "repair left a point that is not valid")
    }
}

impl emo::Repair for Repair {
    fn repair(&self, point: &mut [f64]) {
        match Python::attach(|py| self.repaired(py, point)) {
            Ok(repaired) => point.copy_from_slice(&repaired),
            Err(error) => {
                self.pending.keep(error);
                // The engine refuses this point, and ends the run with its state saved.
                point.fill(f64::NAN);
            }
        }
    }
}
