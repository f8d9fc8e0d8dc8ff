//! The candidates between breeding and the use of their results.
//!
//! A candidate is *bred*; then *released*, once the stop rules allow its evaluation; then *handed
//! out*; and perhaps *held* with its outcome until earlier ones are in. Ids rise in breeding order,
//! and both queues are sorted by id.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use crate::{Error, Job, Problem};

type Outcome = Result<Vec<f64>, String>;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Candidate {
    id: u64,
    pub(super) point: Vec<f64>,
    /// The number that the search gave it, to hear again with its outcome.
    pub(super) operator: Option<u8>,
    outcome: Option<Outcome>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Ledger {
    open: VecDeque<Candidate>,
    bred: u64,
    /// Every id below this has been released.
    released: u64,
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
        let spent = self.bred - self.waiting.len() as u64;
        (self.waiting.front()).is_some_and(|&id| id < self.released.min(budget))
            && (spent < budget || self.held() > 0)
    }

    /// A buffer from an earlier candidate, so that a step allocates nothing.
    #[inline]
    pub(super) fn spare_point(&mut self) -> Vec<f64> {
        self.spare_points.pop().unwrap_or_default()
    }

    #[inline]
    pub(super) fn add(&mut self, point: Vec<f64>, operator: Option<u8>) {
        self.open.push_back(Candidate {
            id: self.bred,
            point,
            operator,
            outcome: None,
        });
        self.waiting.push_back(self.bred);
        self.bred += 1;
    }

    /// Releases the candidates whose ids are below `end`.
    #[inline]
    pub(super) fn release(&mut self, end: u64) {
        self.released = self.released.max(self.bred.min(end));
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
        if id >= self.released {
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

    pub(super) fn hold(&mut self, place: usize, outcome: Result<&[f64], &str>) {
        self.open[place].outcome = Some(outcome.map(Vec::from).map_err(String::from));
        self.stop_waiting(self.open[place].id);
    }

    #[inline]
    pub(super) fn oldest_outcome(&self) -> Option<&Outcome> {
        self.open.front()?.outcome.as_ref()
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
        let ids = self.open.iter().map(|it| it.id).chain([self.bred]);
        if !ids.is_sorted_by(|a, b| a < b)
            || self.bred.checked_sub(self.open() as u64) != Some(evaluations)
            || !(evaluations..=self.bred).contains(&self.released)
            || self.bred > u64::MAX / 2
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
