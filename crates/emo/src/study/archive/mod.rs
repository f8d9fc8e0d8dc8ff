//! Every feasible evaluation that no other dominates.
//!
//! Invariants: `fronts` has one front, whose members are the entries; no two entries agree in both
//! design and objectives; `twins` holds only entries, and each one whose vector an older one has.
//!
//! A noisy function can give one design several results that nothing dominates. Each is an entry,
//! since each may outlast the others, and the design is listed once.

mod saved;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use ndlu_core::{Admission, Fronts, Id};

pub(crate) use saved::SavedArchive;

use crate::digest::{digest, first_of_each_design};
use crate::geometry::spread::{best_spread, surplus};
use crate::limits;
use crate::problem::{Objective, Problem};

/// Why a call on the fronts cannot fail: results were checked when they were told.
const KNOWN: &str = "the archive is given only finite vectors and present members";

#[derive(Debug, Clone)]
pub(crate) struct Archive {
    width: usize,
    stride: usize,
    pub(crate) constraints: usize,
    objectives: Vec<Objective>,
    /// Dominance is judged without logarithms, whose rounding could make two values one.
    signs: Vec<f64>,
    limit: usize,
    fronts: Fronts,
    /// By the index of an entry's id: the point, then its results in the user's signs.
    rows: Vec<f64>,
    /// By the same index: the evaluation's id, or `None` for a starting point with its results.
    evaluations: Vec<Option<u64>>,
    /// By the digest of design and objectives. It is only looked into, never walked.
    twins: HashMap<u128, Id>,
    /// By index: the entry's key in `twins`, if it is there.
    twin_keys: Vec<Option<u128>>,
    thinned: u64,
    minimized: Vec<f64>,
    beaten: Vec<Id>,
}

impl Archive {
    pub(crate) fn new(problem: &Problem) -> Self {
        let signs: Vec<f64> = problem.goals().iter().map(|goal| goal.sign()).collect();
        let stride = problem.width() + problem.result_count();
        Self {
            width: problem.width(),
            stride,
            constraints: problem.constraints().len(),
            limit: limits::ARCHIVE.min(limits::ARCHIVE_VALUES / stride),
            fronts: Fronts::new(signs.len()).expect("a problem has an objective"),
            rows: Vec::new(),
            evaluations: Vec::new(),
            twins: HashMap::new(),
            twin_keys: Vec::new(),
            thinned: 0,
            minimized: signs.clone(),
            beaten: Vec::new(),
            objectives: problem.objectives().to_vec(),
            signs,
        }
    }

    /// Takes a feasible evaluation, whose objectives are finite. Returns whether it became an entry,
    /// which it does unless an entry dominates or repeats it.
    #[inline]
    pub(crate) fn offer(
        &mut self,
        evaluation: Option<u64>,
        point: &[f64],
        results: &[f64],
    ) -> bool {
        for ((minimized, sign), result) in self.minimized.iter_mut().zip(&self.signs).zip(results) {
            *minimized = sign * result;
        }
        let admission = (self.fronts).admit_to_first_front(&self.minimized, &mut self.beaten);
        let id = match admission.expect(KNOWN) {
            Admission::Dominated => return false,
            Admission::Inserted(id) => {
                while let Some(beaten) = self.beaten.pop() {
                    self.forget_twin(beaten);
                }
                id
            }
            Admission::Equals(oldest) => {
                let key = twin_key(point, &results[..self.signs.len()]);
                let is_oldest = self.point(oldest) == point;
                let repeated = is_oldest.then_some(oldest);
                if let Some(id) = repeated.or_else(|| self.twins.get(&key).copied()) {
                    // The lowest id stands for the design, in whatever order results arrive.
                    if evaluation < self.evaluation(id) {
                        self.store(id, evaluation, point, results);
                    }
                    return false;
                }
                let id = self.fronts.insert(&self.minimized).expect(KNOWN);
                self.twins.insert(key, id);
                let len = self.twin_keys.len().max(id.index() + 1);
                self.twin_keys.resize(len, None);
                self.twin_keys[id.index()] = Some(key);
                id
            }
        };
        self.store(id, evaluation, point, results);
        if self.fronts.len() > self.limit {
            self.thin();
        }
        true
    }

    /// Takes out the entry of `evaluation`, if it has one. Of `others`, all the feasible designs that
    /// the run has, those that this entry may have kept out are then offered again.
    pub(super) fn remove<'a>(
        &mut self,
        evaluation: u64,
        others: impl Iterator<Item = (Option<u64>, &'a [f64], &'a [f64])>,
    ) {
        let Some(id) = (self.entries()).find(|&id| self.evaluation(id) == Some(evaluation)) else {
            return;
        };
        let removed = self.vector(id).to_vec();
        self.fronts.remove(id).expect(KNOWN);
        self.forget_twin(id);
        for (evaluation, point, results) in others {
            let mut objectives = removed.iter().zip(&self.signs).zip(results);
            if objectives.all(|((least, sign), result)| *least <= sign * result) {
                self.offer(evaluation, point, results);
            }
        }
    }

    /// Every entry, in lexicographic order of the minimized objectives; equals oldest first.
    pub(crate) fn entries(&self) -> impl Iterator<Item = Id> {
        self.fronts.front(0)
    }

    /// As [`entries`](Self::entries), but of a design only the entry with the lowest id.
    pub(crate) fn designs(&self) -> Vec<Id> {
        let mut entries = self.gathered_entries();
        first_of_each_design(&mut entries, |&id| (self.point(id), self.evaluation(id)));
        entries
    }

    /// The best-spread `count` of the [`designs`](Self::designs).
    pub(crate) fn best_spread(&self, count: usize) -> Vec<Id> {
        let designs = self.designs();
        let rows = best_spread(&self.as_searched(&designs), self.objectives(), count);
        rows.into_iter().map(|row| designs[row]).collect()
    }

    /// How many entries have been dropped to stay within the limit.
    pub(crate) fn thinned(&self) -> u64 {
        self.thinned
    }

    #[inline]
    pub(crate) fn point(&self, id: Id) -> &[f64] {
        &self.row(id)[..self.width]
    }

    /// The objectives, constraints and records, in the user's signs.
    #[inline]
    pub(crate) fn results(&self, id: Id) -> &[f64] {
        &self.row(id)[self.width..]
    }

    /// The objectives, all minimized.
    #[inline]
    pub(crate) fn vector(&self, id: Id) -> &[f64] {
        self.fronts.vector(id).expect(KNOWN)
    }

    #[inline]
    pub(crate) fn evaluation(&self, id: Id) -> Option<u64> {
        self.evaluations[id.index()]
    }

    pub(crate) fn crowding(&self, id: Id) -> f64 {
        self.fronts.crowding(id).expect(KNOWN)
    }

    pub(crate) fn objectives(&self) -> usize {
        self.signs.len()
    }

    /// `for_each` lets the cache misses of neighbouring entries overlap, which `collect` does not.
    fn gathered_entries(&self) -> Vec<Id> {
        let mut entries = Vec::with_capacity(self.fronts.len());
        self.entries().for_each(|id| entries.push(id));
        entries
    }

    /// The objectives of `entries`, one after another, as the search sees them.
    fn as_searched(&self, entries: &[Id]) -> Vec<f64> {
        let mut vectors = Vec::with_capacity(entries.len() * self.objectives());
        for &id in entries {
            let pairs = self.objectives.iter().zip(self.results(id));
            vectors.extend(pairs.map(|(objective, &value)| objective.minimized(value)));
        }
        vectors
    }

    #[inline]
    fn row(&self, id: Id) -> &[f64] {
        &self.rows[id.index() * self.stride..][..self.stride]
    }

    #[inline]
    fn store(&mut self, id: Id, evaluation: Option<u64>, point: &[f64], results: &[f64]) {
        if self.evaluations.len() <= id.index() {
            self.evaluations.resize(id.index() + 1, None);
            self.rows.resize(self.evaluations.len() * self.stride, 0.0);
        }
        self.evaluations[id.index()] = evaluation;
        let row = &mut self.rows[id.index() * self.stride..][..self.stride];
        row[..self.width].copy_from_slice(point);
        row[self.width..].copy_from_slice(results);
    }

    /// For an entry that has left the fronts.
    #[inline]
    fn forget_twin(&mut self, id: Id) {
        if let Some(key) = self.twin_keys.get_mut(id.index()).and_then(Option::take) {
            self.twins.remove(&key);
        }
    }

    /// Drops half at once, so that the sorting is shared among many steps.
    #[cold]
    fn thin(&mut self) {
        let entries = self.gathered_entries();
        let vectors = self.as_searched(&entries);
        // In the front's order, each removal finds its neighbours in the cache.
        let mut goes = vec![false; entries.len()];
        for row in surplus(&vectors, self.objectives(), self.limit / 2) {
            goes[row] = true;
        }
        for (&id, _) in entries.iter().zip(goes).filter(|it| it.1) {
            self.fronts.remove(id).expect(KNOWN);
            self.forget_twin(id);
            self.thinned += 1;
        }
    }
}

fn twin_key(point: &[f64], objectives: &[f64]) -> u128 {
    digest(point) ^ digest(objectives).rotate_left(1)
}
