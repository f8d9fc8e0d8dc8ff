//! Results that differ from call to call: finding out whether they do, and estimating their truth.
//!
//! A run has a [`Noise`] until it knows that its results are exact. docs/noise.md explains the method.

mod constants;
mod detection;
mod deviation;
mod doubts;
mod estimates;
mod findings;
mod samples;

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

pub(crate) use constants::CONFIDENCE;
use constants::*;
pub use detection::is_rounding;
use doubts::Doubts;
use estimates::Estimates;
pub(crate) use estimates::{Estimate, violation};
pub(crate) use findings::{Appraisal, Findings};
use samples::Samples;
pub(crate) use samples::{Sample, Tally};

use super::{Design, Pending};
use crate::problem::Problem;
use crate::settings::{Search, Settings};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Noise {
    is_found: bool,
    /// Whether the run may repeat a design to find out.
    may_probe: bool,
    /// The ids under which it has.
    probes: Vec<u64>,
    samples: Samples,
    /// For each result, whether a repeat has shown noise in it. `None` until one has had the chance.
    varies: Vec<Option<bool>>,
    /// How many evaluations it has seen, and how many it had at the last review.
    evaluations: u64,
    reviewed: u64,
    /// As of that review, and so are the doubts.
    estimates: Estimates,
    doubts: Doubts,
    #[serde(skip)]
    findings: OnceLock<Findings>,
}

impl Noise {
    /// `None` if the results are known to be exact.
    pub(super) fn new(problem: &Problem, settings: &Settings) -> Option<Self> {
        let is_computed = |result| {
            problem
                .formula(result)
                .is_some_and(|it| it.inputs.is_empty())
        };
        let may_vary = (settings.noise).unwrap_or(!(0..problem.required_count()).all(is_computed));
        may_vary.then(|| Self {
            is_found: settings.noise.is_some(),
            may_probe: settings.search == Search::Auto,
            varies: Vec::from_iter(
                (0..problem.result_count()).map(|it| is_computed(it).then_some(false)),
            ),
            ..Self::default()
        })
    }

    pub(crate) fn is_found(&self) -> bool {
        self.is_found
    }

    /// Whether the run has yet to repeat a design to find out.
    pub(crate) fn is_unknown(&self) -> bool {
        !self.is_found && self.may_probe
    }

    pub(crate) fn samples(&self) -> &[Sample] {
        &self.samples.all
    }

    /// The index of the sample at `point`.
    pub(crate) fn find(&self, point: &[f64]) -> Option<usize> {
        self.samples.find(point)
    }

    /// The same, if it has results.
    pub(crate) fn find_sound(&self, point: &[f64]) -> Option<usize> {
        self.find(point)
            .filter(|&it| self.samples()[it].repeats() > 0)
    }

    /// A sample's estimates at the last review. Empty if it had no results.
    pub(crate) fn estimates(&self, index: usize) -> &[Estimate] {
        self.estimates.of(index)
    }

    pub(crate) fn doubts(&self) -> &Doubts {
        &self.doubts
    }

    pub(crate) fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// Whether `design` is no news to a search, which has seen its point.
    pub(crate) fn is_repeat(&self, design: Design<'_>) -> bool {
        let is_wanted = self.is_found || design.id.is_some_and(|id| self.probes.contains(&id));
        is_wanted && self.find_sound(design.point).is_some()
    }

    /// Takes an evaluation, and gives the index of its sample; or `None` if the results now count as exact.
    pub(crate) fn add(&mut self, design: Design<'_>, problem: &Problem) -> Option<usize> {
        let repeat = self.find_sound(design.point).zip(design.results);
        if let Some((index, results)) = repeat {
            // Tables that are put together hold copies, which are no second opinion.
            if design.id.is_none() && self.samples()[index].always_gave(results) {
                return Some(index);
            }
            for (result, varies) in self.varies.iter_mut().enumerate() {
                if *varies != Some(true) {
                    *varies =
                        Some(
                            self.samples
                                .shows_noise(index, result, results[result], problem),
                        );
                }
            }
            self.is_found |= self.varies[..problem.required_count()].contains(&Some(true));
        }
        let has_given_up =
            !self.may_probe || self.probes.get(MOST_PROBES - 1) == design.id.as_ref();
        if !self.is_found && design.id.is_some() && (repeat.is_some() || has_given_up) {
            return None;
        }
        self.evaluations += 1;
        self.findings.take();
        Some(self.samples.add(design, problem.result_count()))
    }

    /// Takes back the results of one evaluation, and gives the index of its sample.
    pub(crate) fn retract(&mut self, design: Design<'_>) -> Option<usize> {
        let index = self.find_sound(design.point)?;
        self.samples.update(index, design, -1);
        // A typing slip may have been all that looked like noise.
        for (result, varies) in self.varies.iter_mut().enumerate() {
            if self
                .samples
                .all
                .iter()
                .all(|it| it.tallies[result].scatter == 0.0)
            {
                *varies = varies.map(|_| false);
            }
        }
        self.estimates.forget(index);
        self.findings.take();
        self.reviewed = 0;
        Some(index)
    }

    /// Renews the estimates if that is due, and says whether it did.
    pub(crate) fn review_if_due(&mut self, problem: &Problem, settings: &Settings) -> bool {
        let one_in = match settings.search == Search::Auto && settings.model {
            true => REVIEW_ONE_IN,
            false => RARE_REVIEW_ONE_IN,
        };
        let is_due =
            self.evaluations > self.reviewed + self.reviewed / one_in || self.doubts.is_empty();
        if !(self.is_found && is_due) {
            return false;
        }
        let noisy = self.noisy_results();
        self.estimates.review(&self.samples, &noisy, problem);
        self.doubts = Doubts::new(&self.estimates, &self.samples, problem);
        self.reviewed = self.evaluations;
        true
    }

    /// What all the evaluations so far say. Asking changes nothing that a search sees.
    pub(crate) fn findings(&self, problem: &Problem, capacity: usize) -> &Findings {
        self.findings.get_or_init(|| {
            let mut estimates = self.estimates.clone();
            if self.reviewed < self.evaluations {
                estimates.review(&self.samples, &self.noisy_results(), problem);
            }
            Findings::new(estimates, &self.samples, problem, capacity)
        })
    }

    /// What the [`findings`](Self::findings) say of the design at `point`. Empty if it has no results.
    pub(crate) fn latest_estimates(
        &self,
        point: &[f64],
        problem: &Problem,
        capacity: usize,
    ) -> &[Estimate] {
        (self.find(point)).map_or(&[], |it| self.findings(problem, capacity).estimates.of(it))
    }

    fn noisy_results(&self) -> Vec<usize> {
        (0..self.varies.len())
            .filter(|&it| self.varies[it] != Some(false))
            .collect()
    }

    /// Whether [`choose_repeat`](Self::choose_repeat) would give a design.
    pub(crate) fn can_repeat(&self, pending: &Pending) -> bool {
        match self.is_found {
            true => !self.doubts.is_empty(),
            false => self.can_probe(pending, 1),
        }
    }

    pub(crate) fn is_probe_due(&self, pending: &Pending) -> bool {
        self.can_probe(pending, PROBE_AFTER)
    }

    fn can_probe(&self, pending: &Pending, designs: usize) -> bool {
        let mut own = self.samples.sound().rev().filter(|it| it.1.id.is_some());
        self.is_unknown()
            && self.probes.len() < MOST_PROBES
            && self
                .probes
                .last()
                .is_none_or(|&id| pending.point(id).is_none())
            && own.nth(designs - 1).is_some()
    }

    /// The index of the design whose repeat tells most: about the front, or whether there is noise at all.
    /// The next candidate of `pending` has to be that repeat.
    pub(crate) fn choose_repeat(&mut self, pending: &Pending, problem: &Problem) -> Option<usize> {
        if self.is_found || !self.can_repeat(pending) {
            return self.doubts.take();
        }
        self.probes.push(pending.next_id());
        self.samples.best_to_probe(problem)
    }

    /// Hears that the candidate `id` will never be evaluated.
    pub(crate) fn withdraw(&mut self, id: u64) {
        self.probes.retain(|&it| it != id);
    }

    /// Checks a saved state, and works out what is not saved.
    pub(crate) fn restore(&mut self, problem: &Problem) -> Option<()> {
        self.samples.restore(problem)?;
        let fits = self.varies.len() == problem.result_count()
            && self.reviewed <= self.evaluations
            && self.evaluations < u64::MAX / 4
            && self.estimates.fit(&self.samples, problem)
            && self.doubts.fit(&self.samples);
        fits.then_some(())
    }
}
