//! Functions of a whole set of points. Python hands each a contiguous copy of its own, which no
//! other thread can change while the GIL is released.

use emo::indicators;
use numpy::{PyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::error::{failed, refused};

/// Fewer rows are ranked on one thread, and would not repay starting more.
const PARALLEL_FROM: usize = 8192;

#[pyfunction]
pub(crate) fn rank<'py>(
    py: Python<'py>,
    points: PyReadonlyArray2<'py, f64>,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let ranks = ranks(py, &points)?.into_iter().map(|rank| rank as i64);
    Ok(PyArray1::from_iter(py, ranks))
}

#[pyfunction]
pub(crate) fn crowding<'py>(
    py: Python<'py>,
    points: PyReadonlyArray2<'py, f64>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (values, objectives, ranks) = (points.as_slice()?, points.shape()[1], ranks(py, &points)?);
    let distances = py.detach(|| ndlu_core::crowding_distances(values, objectives, &ranks));
    Ok(PyArray1::from_vec(py, distances.map_err(refused)?))
}

/// The volume, and its standard error if it is an estimate.
#[pyfunction]
pub(crate) fn hypervolume(
    py: Python<'_>,
    points: PyReadonlyArray2<'_, f64>,
    reference: Vec<f64>,
) -> PyResult<(f64, Option<f64>)> {
    let values = points.as_slice()?;
    let volume = py.detach(|| indicators::hypervolume(values, &reference));
    (volume.map(|it| (it.value(), it.standard_error()))).map_err(refused)
}

type Points<'py> = PyReadonlyArray2<'py, f64>;

#[pyfunction]
pub(crate) fn igd(py: Python<'_>, points: Points<'_>, true_front: Points<'_>) -> PyResult<f64> {
    distance(py, indicators::igd, &points, &true_front)
}

#[pyfunction]
pub(crate) fn igd_plus(
    py: Python<'_>,
    points: Points<'_>,
    true_front: Points<'_>,
) -> PyResult<f64> {
    distance(py, indicators::igd_plus, &points, &true_front)
}

#[pyfunction]
pub(crate) fn epsilon(py: Python<'_>, points: Points<'_>, true_front: Points<'_>) -> PyResult<f64> {
    distance(py, indicators::epsilon, &points, &true_front)
}

type Indicator = fn(&[f64], &[f64], usize) -> Result<f64, indicators::Error>;

fn distance(
    py: Python<'_>,
    indicator: Indicator,
    points: &Points<'_>,
    true_front: &Points<'_>,
) -> PyResult<f64> {
    let (values, objectives) = (points.as_slice()?, points.shape()[1]);
    let targets = true_front.as_slice()?;
    py.detach(|| indicator(values, targets, objectives))
        .map_err(refused)
}

fn ranks(py: Python<'_>, points: &PyReadonlyArray2<'_, f64>) -> PyResult<Vec<usize>> {
    let (values, objectives) = (points.as_slice()?, points.shape()[1]);
    let sort = || ndlu_core::ranks(values, objectives);
    let ranks = match points.shape()[0] {
        ..PARALLEL_FROM => py.detach(sort),
        _ => on_own_threads(py, sort)?,
    };
    ranks.map_err(refused)
}

/// Does `work` without the GIL, on threads that end with it. Python programs fork, and a child
/// would wait for ever on a global pool that its parent had started.
pub(crate) fn on_own_threads<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send,
) -> PyResult<T> {
    py.detach(|| {
        let pool = rayon::ThreadPoolBuilder::new().build();
        pool.map(|pool| pool.install(work))
    })
    .map_err(|cause| failed(format!("cannot start threads: {cause}")))
}
