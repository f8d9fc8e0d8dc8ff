//! The candidates between breeding and the use of their results.
//!
//! A candidate is *bred*; then *released*, once the stop rules allow its evaluation; then *handed
//! out*; and perhaps *held* with its outcome until earlier ones are in. Ids rise in breeding order,
//! and both queues are sorted by id.
//!
//! An adopted log may skip ids. They are *vacant*, and new candidates take them first, lowest first.
//! So a run's ids still count its evaluations, and every open id is below every vacant one.

use std::collections::VecDeque;

use serde::{Deserialize, Deserializer, Serialize};

use super::vacancies::Vacancies;
use crate::error::Error;
use crate::problem::{Problem, saved_results};
use crate::study::Job;

/// Ids stay below this, so that counting on from them cannot overflow.
const ID_LIMIT: u64 = u64::MAX / 2;

type Outcome = Result<Vec<f64>, String>;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Candidate {
    pub(super) id: u64,
    pub(super) point: Vec<f64>,
    /// The number that the search gave it, to hear again with its outcome.
    pub(super) operator: Option<u8>,
    #[serde(default, deserialize_with = "saved_outcome")]
    outcome: Option<Outcome>,
    /// Whether it is one of the user's starting points, which must never be dropped.
    #[serde(default)]
    pub(super) is_start: bool,
}

impl Candidate {
    #[inline]
    pub(super) fn new(id: u64, point: Vec<f64>, operator: Option<u8>) -> Self {
        Self {
            id,
            point,
            operator,
            outcome: None,
            is_start: false,
        }
    }
}

fn saved_outcome<'a, D: Deserializer<'a>>(from: D) -> Result<Option<Outcome>, D::Error> {
    #[derive(Deserialize)]
    #[serde(transparent)]
    struct Results(#[serde(deserialize_with = "saved_results")] Vec<f64>);

    let outcome = Option::<Result<Results, String>>::deserialize(from)?;
    Ok(outcome.map(|outcome| outcome.map(|results| results.0)))
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Ledger {
    open: VecDeque<Candidate>,
    /// One past the highest id that has been used.
    bred: u64,
    /// Every id below this has been released.
    released: u64,
    #[serde(default)]
    vacant: Vacancies,
    /// The open candidates that are neither handed out nor held.
    #[serde(skip)]
    waiting: VecDeque<u64>,
    #[serde(skip)]
    spare_points: Vec<Vec<f64>>,
}

impl Ledger {
    #[inline]
    pub(super) fn bred(&self) -> u64 {
        self.bred
    }

    /// The id that the next candidate will get.
    #[inline]
    pub(super) fn next_id(&self) -> u64 {
        self.vacant.first().unwrap_or(self.bred)
    }

    #[inline]
    pub(super) fn open(&self) -> usize {
        self.open.len()
    }

    pub(super) fn held(&self) -> usize {
        self.open.iter().filter(|it| it.outcome.is_some()).count()
    }

    pub(super) fn handed_out(&self) -> usize {
        self.open() - self.waiting.len() - self.held()
    }

    #[inline]
    pub(super) fn has_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// Whether [`hand_out`](Self::hand_out) has a candidate to give.
    #[inline]
    pub(super) fn has_due(&self, budget: u64) -> bool {
        // Later ids may have spent a budget that has been lowered since. A held result still needs
        // the candidates before it.
        let spent = self.bred - self.vacant.len() - self.waiting.len() as u64;
        let is_held_after = |id| (self.open.iter()).any(|it| it.id > id && it.outcome.is_some());
        (self.waiting.front()).is_some_and(|&id| {
            id < self.released.min(budget) && (spent < budget || is_held_after(id))
        })
    }

    /// A buffer from an earlier candidate, so that a step allocates nothing.
    #[inline]
    pub(super) fn spare_point(&mut self) -> Vec<f64> {
        self.spare_points.pop().unwrap_or_default()
    }

    #[inline(always)]
    pub(super) fn add(&mut self, point: Vec<f64>, operator: Option<u8>) {
        let id = self.next_id();
        self.add_as(id, point, operator);
    }

    /// Whether no candidate is open, and no id vacant.
    #[inline]
    pub(super) fn is_at_rest(&self) -> bool {
        self.open.is_empty() && self.vacant.first().is_none()
    }

    /// While at rest: counts a candidate that was used without an entry, and keeps its buffer.
    #[inline]
    pub(super) fn pass(&mut self, point: Vec<f64>) {
        self.bred += 1;
        self.released = self.bred;
        self.spare_points.push(point);
    }

    pub(super) fn add_start(&mut self, point: Vec<f64>) {
        self.add(point, None);
        let last = self.open.len() - 1;
        self.open[last].is_start = true;
    }

    /// Adds a candidate under an id that is unused, and above those of the open candidates.
    #[inline(always)]
    pub(super) fn add_as(&mut self, id: u64, point: Vec<f64>, operator: Option<u8>) {
        if id < self.bred {
            self.vacant.remove(id);
        } else {
            self.vacant.insert(self.bred..id);
            self.bred = id + 1;
        }
        self.open.push_back(Candidate::new(id, point, operator));
        self.waiting.push_back(id);
    }

    /// Takes back the newest open candidate, and makes its id vacant.
    pub(super) fn withdraw(&mut self) -> Option<Candidate> {
        let candidate = self.open.pop_back()?;
        self.stop_waiting(candidate.id);
        self.vacant.insert(candidate.id..candidate.id + 1);
        self.released = self.released.min(candidate.id);
        Some(candidate)
    }

    /// Checks that a logged evaluation can be adopted under `id`.
    pub(super) fn check_adoptable(&self, id: u64) -> Result<(), Error> {
        if id >= ID_LIMIT {
            Err(Error::UnknownCandidate(id))
        } else if self.is_told(id) {
            Err(Error::AlreadyTold(id))
        } else {
            Ok(())
        }
    }

    /// Whether the result of `id` has been used, or is held.
    pub(super) fn is_told(&self, id: u64) -> bool {
        match self.place(id) {
            Some(place) => self.open[place].outcome.is_some(),
            None => id < self.bred && !self.vacant.contains(id),
        }
    }

    /// Releases the candidates whose ids are below `end`.
    #[inline]
    pub(super) fn release(&mut self, end: u64) {
        self.released = self.released.max(self.next_id().min(end));
    }

    #[inline]
    pub(super) fn hand_out(&mut self, budget: u64) -> Option<Job<'_>> {
        if !self.has_due(budget) {
            return None;
        }
        let id = self.waiting.pop_front()?;
        Some(Job::new(id, 0, self.point(id)?))
    }

    /// Makes every candidate without an outcome one to hand out again.
    pub(super) fn recall(&mut self) {
        let unanswered = self.open.iter().filter(|it| it.outcome.is_none());
        self.waiting = unanswered.map(|it| it.id).collect();
    }

    #[inline]
    pub(super) fn point(&self, id: u64) -> Option<&[f64]> {
        Some(&self.open[self.place(id)?].point)
    }

    /// The place of a candidate that may be given its outcome.
    #[inline]
    pub(super) fn find(&self, id: u64) -> Result<usize, Error> {
        if id >= self.released && !self.is_told(id) {
            return Err(Error::UnknownCandidate(id));
        }
        match self.place(id) {
            Some(place) if self.open[place].outcome.is_none() => Ok(place),
            _ => Err(Error::AlreadyTold(id)),
        }
    }

    #[inline]
    fn place(&self, id: u64) -> Option<usize> {
        if self.open.front()?.id == id {
            return Some(0);
        }
        self.open.binary_search_by_key(&id, |it| it.id).ok()
    }

    #[inline]
    pub(super) fn get(&self, place: usize) -> &Candidate {
        &self.open[place]
    }

    pub(super) fn set_point(&mut self, place: usize, point: Vec<f64>) {
        self.open[place].point = point;
    }

    pub(super) fn hold(&mut self, place: usize, outcome: Result<&[f64], &str>) {
        self.open[place].outcome = Some(outcome.map(Vec::from).map_err(String::from));
        self.stop_waiting(self.open[place].id);
    }

    /// The place of `id`, if it is held with a failure.
    pub(super) fn held_failure(&self, id: u64) -> Option<usize> {
        (self.place(id)).filter(|&place| matches!(self.open[place].outcome, Some(Err(_))))
    }

    #[inline]
    pub(super) fn oldest_outcome(&self) -> Option<&Outcome> {
        self.open.front()?.outcome.as_ref()
    }

    /// The place and outcome of the oldest held result, whether or not its turn has come.
    pub(super) fn first_held(&self) -> Option<(usize, Outcome)> {
        let mut places = self.open.iter().enumerate();
        places.find_map(|(place, it)| Some((place, it.outcome.clone()?)))
    }

    #[inline]
    pub(super) fn close(&mut self, place: usize) {
        let closed = match place {
            0 => self.open.pop_front(),
            _ => self.open.remove(place),
        };
        if let Some(Candidate { id, point, .. }) = closed {
            self.spare_points.push(point);
            if self.has_waiting() {
                self.stop_waiting(id);
            }
        }
    }

    fn stop_waiting(&mut self, id: u64) {
        if let Ok(place) = self.waiting.binary_search(&id) {
            self.waiting.remove(place);
        }
    }

    /// Checks a restored ledger, of a run that has used `evaluations` results.
    pub(super) fn check(&self, problem: &Problem, evaluations: u64) -> Result<(), String> {
        let ids = self.open.iter().map(|it| it.id).chain([self.next_id()]);
        if !self.vacant.is_valid(self.bred)
            || !ids.is_sorted_by(|a, b| a < b)
            || (self.bred - self.vacant.len()).checked_sub(self.open() as u64) != Some(evaluations)
            || self.released > self.next_id()
            || self.bred > ID_LIMIT
        {
            return Err("the candidates' ids do not add up".into());
        }
        for candidate in &self.open {
            let results = candidate.outcome.iter().flatten().next();
            (problem.check(&candidate.point))
                .and_then(|()| results.map_or(Ok(()), |it| problem.check_results(it)))
                .map_err(|error| format!("in candidate {}, {error}", candidate.id))?;
        }
        Ok(())
    }
}
