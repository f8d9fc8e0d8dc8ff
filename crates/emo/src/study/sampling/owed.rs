//! The evaluations that designs still lack, if they are wanted in every scenario.

use serde::{Deserialize, Serialize};

use super::Sampling;
use crate::problem::Problem;
use crate::study::Pending;

/// A design that is to have so many `rounds` of evaluations, each with one in every scenario.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Owed {
    pub(crate) point: Vec<f64>,
    pub(crate) rounds: u64,
    /// As for a candidate.
    pub(crate) operator: Option<u8>,
    pub(crate) is_start: bool,
}

impl Sampling {
    pub(crate) fn owe(&mut self, owed: Owed) {
        self.owed = Some(owed);
    }

    /// The design that is owed, and the next scenario that it lacks.
    pub(crate) fn next_owed(
        &mut self,
        pending: &Pending,
        problem: &Problem,
    ) -> Option<(&Owed, usize)> {
        let scenario = self.missing(self.owed.as_ref()?, pending, problem);
        self.owed.take_if(|_| scenario.is_none());
        self.owed.as_ref().zip(scenario)
    }

    pub(crate) fn missing(
        &self,
        owed: &Owed,
        pending: &Pending,
        problem: &Problem,
    ) -> Option<usize> {
        self.first_missing(
            &owed.point,
            owed.rounds,
            0..problem.scenario_count(),
            pending,
        )
    }

    /// The first of `scenarios` in which the design at `point` has been asked for fewer times than `rounds`.
    /// A design that has failed lacks nothing.
    pub(crate) fn first_missing(
        &self,
        point: &[f64],
        rounds: u64,
        mut scenarios: impl Iterator<Item = usize>,
        pending: &Pending,
    ) -> Option<usize> {
        let sample = self.find(point).map(|it| &self.samples()[it]);
        if sample.is_some_and(|it| it.has_failed()) {
            return None;
        }
        let out = Vec::from_iter(pending.at(point).map(|it| it.scenario));
        scenarios.find(|&scenario| {
            let told = sample.map_or(0, |it| it.tallies_in(scenario)[0].count);
            told < rounds
                && told + (out.iter().filter(|&&it| it == scenario).count() as u64) < rounds
        })
    }

    /// The oldest design that has been begun and lacks a scenario, and that scenario.
    pub(crate) fn next_unfinished(
        &mut self,
        pending: &Pending,
        problem: &Problem,
    ) -> Option<(usize, usize)> {
        let found = self.unfinished(pending, problem);
        self.finished_before = found.map_or(self.samples().len(), |it| it.0);
        found
    }

    fn unfinished(&self, pending: &Pending, problem: &Problem) -> Option<(usize, usize)> {
        let samples = self.samples().iter().enumerate().skip(self.finished_before);
        let mut begun = samples.filter(|it| it.1.repeats() == 0 && problem.allows(&it.1.point));
        begun.find_map(|(index, it)| {
            Some((
                index,
                self.first_missing(&it.point, 1, 0..problem.scenario_count(), pending)?,
            ))
        })
    }

    /// Whether any design lacks a scenario, or a part that would settle its reliability.
    pub(crate) fn has_work(&self, pending: &Pending, problem: &Problem) -> bool {
        self.parts.has_work()
            || problem.has_scenarios()
                && (self
                    .owed
                    .iter()
                    .any(|it| self.missing(it, pending, problem).is_some())
                    || self.unfinished(pending, problem).is_some())
    }
}
