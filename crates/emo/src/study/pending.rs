//! The evaluations that have been asked for, and whose results are not yet in use.
//!
//! A candidate is *bred*; then *released*, once the stop rules allow its evaluation; then *handed
//! out*; and perhaps *held* with its outcome until earlier ones are in. All of that but the handing
//! out is saved, so a restored run hands the same jobs out again, and takes their results.
//!
//! Ids rise in breeding order. An adopted log may skip some, and new candidates take those first,
//! lowest first. So every open id is below every unused one. A *withdrawn* id is neither: someone may
//! still have it on paper, so no new candidate takes it.

use std::collections::{BTreeMap, VecDeque};

use serde::{Deserialize, Deserializer, Serialize};

use super::evaluation::Job;
use super::unused_ids::UnusedIds;
use crate::error::Error;
use crate::problem::{Problem, Scenario, saved_results};

/// Ids stay below this, so that counting on from them cannot overflow.
const ID_LIMIT: u64 = u64::MAX / 2;

type Outcome = Result<Vec<f64>, String>;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Candidate {
    pub(crate) id: u64,
    pub(crate) point: Vec<f64>,
    /// The number that the search gave it, to hear again with its outcome.
    pub(crate) operator: Option<u8>,
    #[serde(default, deserialize_with = "saved_outcome")]
    outcome: Option<Outcome>,
    /// Whether it is one of the user's starting points, which must never be dropped.
    #[serde(default)]
    pub(crate) is_start: bool,
    /// The index of its scenario; 0 if the problem has none.
    #[serde(default)]
    pub(crate) scenario: usize,
    /// If its point is a part as made, the id of its design.
    #[serde(default)]
    pub(crate) part_of: Option<u64>,
    /// Whether the caller has stored its id, which must then never name another point.
    #[serde(default)]
    is_reserved: bool,
}

impl Candidate {
    #[inline]
    fn job<'a>(&'a self, scenarios: &'a [Scenario]) -> Job<'a> {
        let job = Job::new(self.id, 0, &self.point).in_one_of(scenarios, self.scenario);
        job.as_part_of(self.part_of)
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
pub(crate) struct Pending {
    /// By id. A candidate's *place* is its index here.
    open: VecDeque<Candidate>,
    /// One past the highest id that has been used.
    bred: u64,
    /// Every id below this has been released.
    released: u64,
    #[serde(default, rename = "vacant")]
    unused: UnusedIds,
    #[serde(default)]
    withdrawn: UnusedIds,
    /// Each candidate before this place is handed out or held.
    #[serde(skip)]
    cursor: usize,
    /// By id, what is to be evaluated again, and those of them that are handed out.
    #[serde(skip)]
    retries: BTreeMap<u64, Candidate>,
    #[serde(skip)]
    retries_out: BTreeMap<u64, Candidate>,
    /// A buffer from an earlier candidate, so that a step allocates nothing.
    #[serde(skip)]
    pub(crate) spare_point: Vec<f64>,
}

impl Pending {
    pub(crate) fn has_begun(&self) -> bool {
        self.bred > 0
    }

    /// The id that the next candidate will get.
    #[inline]
    pub(crate) fn next_id(&self) -> u64 {
        self.unused.first().unwrap_or(self.bred)
    }

    /// How many candidates are open.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.open.len()
    }

    pub(crate) fn held_count(&self) -> usize {
        self.open.iter().filter(|it| it.outcome.is_some()).count()
    }

    pub(crate) fn in_flight(&self) -> usize {
        let out = self.open.range(..self.cursor);
        out.filter(|it| it.outcome.is_none()).count() + self.retries_out.len()
    }

    #[inline]
    pub(crate) fn first(&self) -> Option<&Candidate> {
        self.open.front()
    }

    /// The place of the first candidate that is neither handed out nor held.
    #[inline]
    pub(crate) fn first_waiting(&self) -> Option<usize> {
        (self.cursor..self.len()).find(|&place| self.open[place].outcome.is_none())
    }

    /// The place of the candidate to hand out next, if `left` more results may be used.
    #[inline]
    pub(crate) fn due(&self, left: u64) -> Option<usize> {
        (self.first_waiting())
            .filter(|&place| (place as u64) < left && self.open[place].id < self.released)
    }

    /// Adds a candidate under an id that is unused, and above those of the open candidates.
    #[inline(always)]
    pub(crate) fn add(&mut self, id: u64, point: Vec<f64>) -> &mut Candidate {
        self.claim(id);
        self.open.push_back_mut(Candidate {
            id,
            point,
            ..Candidate::default()
        })
    }

    #[inline(always)]
    fn claim(&mut self, id: u64) {
        if id >= self.bred {
            self.unused.insert(self.bred..id);
            self.bred = id + 1;
        } else if self.withdrawn.contains(id) {
            self.withdrawn.remove(id);
        } else {
            self.unused.remove(id);
        }
    }

    /// Adds a candidate under any id that is neither open nor told. Unused ids below it are withdrawn.
    pub(crate) fn insert(&mut self, id: u64, point: Vec<f64>) -> &mut Candidate {
        self.claim(id);
        while let Some(ids) = self.unused.pop_below(id) {
            self.withdrawn.insert(ids);
        }
        let place = self.open.partition_point(|it| it.id < id);
        self.cursor += usize::from(place < self.cursor);
        let candidate = Candidate {
            id,
            point,
            ..Candidate::default()
        };
        self.open.insert_mut(place, candidate)
    }

    pub(crate) fn skip_to(&mut self, id: u64) {
        if id < ID_LIMIT {
            self.withdrawn.insert(self.bred..id);
            self.bred = self.bred.max(id);
        }
    }

    /// Releases the open candidate `id`, and keeps its id from any other point.
    pub(crate) fn reserve(&mut self, id: u64) {
        if let Some(place) = self.place(id) {
            self.open[place].is_reserved = true;
            self.release_below(id + 1);
        }
    }

    /// Takes out the candidate `id`, if it is open, and withdraws its id.
    pub(crate) fn retire(&mut self, id: u64) -> Option<Candidate> {
        let candidate = self.close(self.place(id)?);
        self.withdrawn.insert(id..id + 1);
        Some(candidate)
    }

    pub(crate) fn is_withdrawn(&self, id: u64) -> bool {
        self.withdrawn.contains(id)
    }

    /// Whether no candidate is open, and no id unused.
    #[inline]
    pub(crate) fn is_at_rest(&self) -> bool {
        self.open.is_empty() && self.unused.first().is_none()
    }

    /// While at rest: counts a candidate that was used without being listed.
    #[inline]
    pub(crate) fn pass(&mut self) {
        self.bred += 1;
        self.released = self.bred;
    }

    /// Takes back the newest open candidate, and frees its id unless that is reserved.
    pub(crate) fn withdraw(&mut self) -> Option<Candidate> {
        let candidate = self.open.pop_back()?;
        self.cursor = self.cursor.min(self.len());
        let ids = match candidate.is_reserved {
            true => &mut self.withdrawn,
            false => &mut self.unused,
        };
        ids.insert(candidate.id..candidate.id + 1);
        self.released = self.released.min(candidate.id);
        Some(candidate)
    }

    /// Checks that a logged evaluation can be adopted under `id`.
    pub(crate) fn check_adoptable(&self, id: u64) -> Result<(), Error> {
        if id >= ID_LIMIT {
            Err(Error::UnknownCandidate(id))
        } else if self.is_told(id) {
            Err(Error::AlreadyTold(id))
        } else {
            Ok(())
        }
    }

    /// Whether the result of `id` has been used, or is held.
    pub(crate) fn is_told(&self, id: u64) -> bool {
        match self.place(id) {
            Some(place) => self.open[place].outcome.is_some(),
            None => id < self.bred && !self.unused.contains(id) && !self.is_withdrawn(id),
        }
    }

    /// Releases the first `count` candidates.
    #[inline]
    pub(crate) fn release(&mut self, count: u64) {
        let first_kept = usize::try_from(count).ok().and_then(|it| self.open.get(it));
        self.release_below(first_kept.map_or_else(|| self.next_id(), |it| it.id));
    }

    #[inline]
    pub(crate) fn release_below(&mut self, id: u64) {
        self.released = self.released.max(id);
    }

    /// The next job, if `left` more results may be used.
    #[inline]
    pub(crate) fn hand_out<'a>(
        &'a mut self,
        left: u64,
        scenarios: &'a [Scenario],
    ) -> Option<Job<'a>> {
        let place = self.due(left)?;
        self.cursor = place + 1;
        Some(self.open[place].job(scenarios))
    }

    /// Makes every job without an outcome one to hand out again.
    pub(crate) fn recall(&mut self) {
        self.cursor = 0;
        self.retries.append(&mut self.retries_out);
    }

    /// The point of an open candidate.
    #[inline]
    pub(crate) fn point(&self, id: u64) -> Option<&[f64]> {
        Some(&self.open[self.place(id)?].point)
    }

    /// The open candidates of the design at `point`, as drawn.
    pub(crate) fn at<'a>(&'a self, point: &'a [f64]) -> impl Iterator<Item = &'a Candidate> {
        self.open
            .iter()
            .filter(move |it| it.point == point && it.part_of.is_none())
    }

    /// Whether any open candidate is at `point`.
    pub(crate) fn has_point(&self, point: &[f64]) -> bool {
        self.open.iter().any(|it| it.point == point)
    }

    /// An open candidate, or one that is out for another attempt.
    pub(crate) fn job(&self, id: u64) -> Option<&Candidate> {
        (self.retries_out.get(&id)).or_else(|| Some(&self.open[self.place(id)?]))
    }

    pub(super) fn set_point(&mut self, id: u64, point: &[f64]) {
        if let Some(place) = self.place(id) {
            point.clone_into(&mut self.open[place].point);
        }
    }

    /// The place of a candidate that may be given its outcome.
    #[inline]
    pub(crate) fn find(&self, id: u64) -> Result<usize, Error> {
        if id >= self.released && !self.is_told(id) {
            return Err(Error::UnknownCandidate(id));
        }
        match self.place(id) {
            Some(place) if self.open[place].outcome.is_none() => Ok(place),
            None if self.is_withdrawn(id) => Err(Error::Withdrawn(id)),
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

    pub(crate) fn hold(&mut self, place: usize, outcome: Result<&[f64], &str>) {
        self.open[place].outcome = Some(outcome.map(Vec::from).map_err(String::from));
    }

    /// The place and outcome of `id`, if it is held.
    pub(crate) fn held(&self, id: u64) -> Option<(usize, &Outcome)> {
        let place = self.place(id)?;
        Some((place, self.open[place].outcome.as_ref()?))
    }

    /// The outcome of the oldest candidate, if it is held. Its turn has then come.
    #[inline]
    pub(crate) fn oldest_outcome(&self) -> Option<&Outcome> {
        self.open.front()?.outcome.as_ref()
    }

    /// The place and outcome of the oldest held result, whether or not its turn has come.
    pub(crate) fn first_held(&self) -> Option<(usize, Outcome)> {
        let mut places = self.open.iter().enumerate();
        places.find_map(|(place, it)| Some((place, it.outcome.clone()?)))
    }

    /// Takes out the candidate at `place`, to use its result.
    #[inline(always)]
    pub(crate) fn close(&mut self, place: usize) -> Candidate {
        self.cursor -= usize::from(place < self.cursor);
        let closed = match place {
            0 => self.open.pop_front(),
            _ => self.open.remove(place),
        };
        closed.expect("there is a candidate at that place")
    }

    /// Puts back, as handed out, a candidate whose result could not be used.
    #[cold]
    pub(crate) fn reopen(&mut self, place: usize, candidate: Candidate) {
        self.cursor += usize::from(place <= self.cursor);
        self.open.insert(place, candidate);
    }

    pub(crate) fn add_retry(
        &mut self,
        id: u64,
        point: Vec<f64>,
        scenario: usize,
        part_of: Option<u64>,
    ) {
        if !self.retries_out.contains_key(&id) {
            self.retries.insert(
                id,
                Candidate {
                    id,
                    point,
                    scenario,
                    part_of,
                    ..Candidate::default()
                },
            );
        }
    }

    #[inline]
    pub(crate) fn has_retries(&self) -> bool {
        !(self.retries.is_empty() && self.retries_out.is_empty())
    }

    pub(crate) fn hand_out_retry<'a>(&'a mut self, scenarios: &'a [Scenario]) -> Option<Job<'a>> {
        let (id, retry) = self.retries.pop_first()?;
        Some(self.retries_out.entry(id).or_insert(retry).job(scenarios))
    }

    /// The point of `id`, if it is out for another attempt.
    pub(crate) fn retried_point(&self, id: u64) -> Option<&[f64]> {
        self.retries_out.get(&id).map(|it| &it.point[..])
    }

    /// Notes that another attempt at `id` has come in.
    pub(crate) fn close_retry(&mut self, id: u64) {
        self.retries.remove(&id);
        self.retries_out.remove(&id);
    }

    /// Checks a restored list, of a run that has used `evaluations` results.
    pub(crate) fn check(&self, problem: &Problem, evaluations: u64) -> Result<(), String> {
        let ids = self.open.iter().map(|it| it.id).chain([self.next_id()]);
        if !self.unused.is_valid(self.bred)
            || !self.withdrawn.is_valid(self.bred)
            || !ids.is_sorted_by(|a, b| a < b)
            || (self.bred - self.unused.len())
                .checked_sub(self.withdrawn.len().saturating_add(self.len() as u64))
                != Some(evaluations)
            || self.released > self.next_id()
            || self.bred > ID_LIMIT
        {
            return Err("the candidates' ids do not add up".into());
        }
        for it in &self.open {
            if it.scenario >= problem.scenario_count() {
                return Err(format!(
                    "candidate {} has no scenario of the problem",
                    it.id
                ));
            }
            let results = it.outcome.iter().flatten().next();
            (problem.check_made(&it.point, it.part_of.is_some(), results.map(Vec::as_slice)))
                .map_err(|error| format!("in candidate {}, {error}", it.id))?;
        }
        Ok(())
    }
}
