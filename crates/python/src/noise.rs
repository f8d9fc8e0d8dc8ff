//! The engine's rules for noise, where Python applies them itself.

use emo::Job;
use pyo3::prelude::*;

/// The seed of each of those evaluations, in a run with `run_seed`.
#[pyfunction]
pub(crate) fn seeds(run_seed: u64, ids: Vec<u64>) -> Vec<u32> {
    let seed = |id| Job::new(id, 0, &[]).in_run(run_seed).seed();
    ids.into_iter().map(seed).collect()
}

/// Whether two values of one result differ only by rounding. `gap` is a difference that would matter.
#[pyfunction]
pub(crate) fn is_rounding(one: f64, other: f64, gap: Option<f64>) -> bool {
    emo::internal::is_rounding(one, other, gap)
}
