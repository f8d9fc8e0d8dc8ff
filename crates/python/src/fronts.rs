//! The incremental fronts, whose members Python knows by number.

use std::collections::BTreeMap;

use ndlu_core::Id;
use numpy::PyArray1;
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyList};

use crate::error::refused;
use crate::values::numbers;

/// The members by id, and the next id.
type Saved = (Vec<(u64, Vec<f64>)>, u64);

/// Non-dominated fronts of a changing set of objective vectors, all minimized.
///
/// Ranks and crowding distances are exact after every change, and only the members whose rank
/// changes are moved. Members have ids, which count the insertions from 0 and are never reused.
/// An id that is not a member's raises KeyError. It can be pickled and copied.
///
/// >>> fronts = Fronts(2)
/// >>> first, second = fronts.insert([2, 2]), fronts.insert([1, 1])
/// >>> fronts.rank(first)
/// 1
/// >>> fronts.remove(second)
/// >>> fronts.rank(first)
/// 0
#[pyclass(module = "ndlu")]
pub(crate) struct Fronts {
    inner: ndlu_core::Fronts,
    members: BTreeMap<u64, Id>,
    /// By [`Id::index`].
    ids: Vec<u64>,
    next_id: u64,
}

#[pymethods]
impl Fronts {
    #[new]
    fn new(objectives: i64) -> PyResult<Self> {
        let most = emo::limits::OBJECTIVES;
        if !(1..=most as i64).contains(&objectives) {
            let allowed = format!("a whole number from 1 to {most}");
            return Err(refused(format!(
                "objectives must be {allowed}, not {objectives}"
            )));
        }
        Ok(Self {
            inner: ndlu_core::Fronts::new(objectives as usize).map_err(refused)?,
            members: BTreeMap::new(),
            ids: Vec::new(),
            next_id: 0,
        })
    }

    /// Adds a member and returns its id. A wrong length, NaN or infinity raises ValueError.
    fn insert(this: &Bound<'_, Self>, vector: &Bound<'_, PyAny>) -> PyResult<u64> {
        let vector = read(vector)?;
        this.try_borrow_mut()?.add(&vector)
    }

    /// Removes any member.
    fn remove(&mut self, id: i64) -> PyResult<()> {
        self.inner.remove(self.member(id)?).map_err(refused)?;
        self.members.remove(&id.unsigned_abs());
        Ok(())
    }

    /// The oldest member with this vector, or None.
    fn find(this: &Bound<'_, Self>, vector: &Bound<'_, PyAny>) -> PyResult<Option<u64>> {
        let (vector, this) = (read(vector)?, this.try_borrow()?);
        let found = this.inner.find(&vector).map_err(refused)?;
        Ok(found.map(|member| this.ids[member.index()]))
    }

    /// A copy of the member's vector.
    fn vector<'py>(&self, py: Python<'py>, id: i64) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let vector = self.inner.vector(self.member(id)?).map_err(refused)?;
        Ok(PyArray1::from_slice(py, vector))
    }

    /// The number of the member's front: 0 if nothing dominates it.
    fn rank(&self, id: i64) -> PyResult<usize> {
        self.inner.rank(self.member(id)?).map_err(refused)
    }

    /// The member's crowding distance within its front. Later copies of a vector have 0.
    fn crowding(&self, id: i64) -> PyResult<f64> {
        self.inner.crowding(self.member(id)?).map_err(refused)
    }

    /// The member that NSGA-II would remove: the most crowded of the last front. None if empty.
    fn most_crowded(&mut self) -> Option<u64> {
        (self.inner.most_crowded()).map(|member| self.ids[member.index()])
    }

    /// The ids of one front, in lexicographic order of their vectors. Empty past the last front.
    fn front(&self, rank: i64) -> PyResult<Vec<u64>> {
        let rank = usize::try_from(rank)
            .map_err(|_| refused(format!("rank must be at least 0, not {rank}")))?;
        let members = self.inner.front(rank);
        Ok(members.map(|member| self.ids[member.index()]).collect())
    }

    /// The number of fronts.
    #[getter]
    fn front_count(&self) -> usize {
        self.inner.front_count()
    }

    /// The length of each vector.
    #[getter]
    fn objectives(&self) -> usize {
        self.inner.objectives()
    }

    fn __len__(&self) -> usize {
        self.inner.len()
    }

    fn __contains__(&self, id: &Bound<'_, PyAny>) -> bool {
        id.extract().is_ok_and(|id| self.members.contains_key(&id))
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        PyList::new(py, self.members.keys())?.try_iter()
    }

    fn __repr__(&self) -> String {
        let (members, fronts) = (self.inner.len(), self.inner.front_count());
        format!("<ndlu.Fronts members={members} fronts={fronts}>")
    }

    fn __getnewargs__(&self) -> (usize,) {
        (self.inner.objectives(),)
    }

    fn __getstate__(&self) -> PyResult<Saved> {
        let saved = |(&id, &member)| Ok((id, self.inner.vector(member).map_err(refused)?.into()));
        let members = self.members.iter().map(saved).collect::<PyResult<_>>()?;
        Ok((members, self.next_id))
    }

    /// Inserting oldest first restores every tie as well.
    fn __setstate__(&mut self, state: Saved) -> PyResult<()> {
        for (id, vector) in state.0 {
            self.next_id = id;
            self.add(&vector)?;
        }
        self.next_id = state.1;
        Ok(())
    }
}

impl Fronts {
    fn add(&mut self, vector: &[f64]) -> PyResult<u64> {
        let (member, id) = (self.inner.insert(vector).map_err(refused)?, self.next_id);
        self.ids.resize(self.ids.len().max(member.index() + 1), 0);
        self.ids[member.index()] = id;
        self.members.insert(id, member);
        self.next_id += 1;
        Ok(id)
    }

    fn member(&self, id: i64) -> PyResult<Id> {
        let member = u64::try_from(id).ok().and_then(|id| self.members.get(&id));
        (member.copied()).ok_or_else(|| PyKeyError::new_err(format!("no member has the id {id}")))
    }
}

fn read(vector: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
    let mut values = Vec::new();
    numbers(vector, &mut values).map(|()| values)
}
