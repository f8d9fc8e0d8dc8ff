//! The one scale on which all the runs of a problem are scored.

use emo::indicators::Scoring;
use emo::{Goal, Objective};
use problems::Benchmark;
use rayon::prelude::*;

use super::entrants::Entrants;
use crate::error::Error;
use crate::report::{DerivedScale, TRUE_SCALE, raw_scale};
use crate::sweep::manifest::{self, Subject, Yardstick};

pub(super) struct Scale {
    pub(super) benchmark: Option<Benchmark>,
    /// How to score the fronts, unless the runs' own figures are on this scale.
    pub(super) rescoring: Option<Scoring>,
    derived: Option<DerivedScale>,
    /// In full, for a reader.
    pub(super) description: String,
    /// In a few words, for under a plot.
    pub(super) brief: &'static str,
    /// In one word, for a table.
    pub(super) name: &'static str,
}

impl Scale {
    /// `feasible` are the problem's runs that have a feasible front.
    pub(super) fn new(
        entrants: &Entrants<'_>,
        subject: &Subject,
        feasible: &[usize],
        all_scored: bool,
    ) -> Result<Self, Error> {
        let goals: Vec<Goal> = subject.objectives.iter().map(Objective::goal).collect();
        let damaged = |cause: &dyn std::fmt::Display| {
            Error::reading(&entrants.sweep.folder.join(manifest::FILE), cause)
        };
        match &subject.yardstick {
            Yardstick::TrueFront { name, variables } => {
                let benchmark = Benchmark::new(name, Some(*variables), Some(goals.len()));
                let benchmark = benchmark.map_err(|it| damaged(&it))?;
                let brief = TRUE_SCALE;
                Ok(Self {
                    rescoring: (!all_scored).then(|| benchmark.scoring()),
                    description: match benchmark.caveat() {
                        Some(caveat) => format!("{brief} Note: {caveat}."),
                        None => brief.to_owned(),
                    },
                    benchmark: Some(benchmark),
                    derived: None,
                    brief,
                    name: "ideal_nadir",
                })
            }
            Yardstick::Reference(reference) => {
                let scoring = Scoring::raw(&goals, reference).map_err(|it| damaged(&it))?;
                Ok(Self {
                    benchmark: None,
                    rescoring: (!all_scored).then_some(scoring),
                    derived: None,
                    description: raw_scale(reference),
                    brief: "Raw values, against output.reference.",
                    name: "raw",
                })
            }
            Yardstick::Shared => {
                let fronts = feasible.par_iter().map(|&run| entrants.front(run));
                let fronts: Vec<Vec<f64>> = fronts.collect::<Result<_, _>>()?;
                let derived = DerivedScale::new(&fronts.concat(), &goals);
                let description = match &derived {
                    None => "No run has a feasible point to take a scale from.".to_owned(),
                    Some(derived) => derived.description("all runs' fronts"),
                };
                let scoring = derived.as_ref().map(|derived| derived.scoring(&goals));
                let unscalable =
                    |cause| Error::failed(format!("cannot score {}: {cause}", subject.label));
                Ok(Self {
                    benchmark: None,
                    rescoring: scoring.transpose().map_err(unscalable)?,
                    derived,
                    description,
                    brief: "Scaled by the range of all runs' fronts; reference point 1.1.",
                    name: "shared",
                })
            }
        }
    }

    /// What a derived scale leaves out, if anything.
    pub(super) fn omission(&self) -> Option<String> {
        self.derived.as_ref()?.omission()
    }

    /// `points` as [`rescoring`](Self::rescoring) takes them.
    pub(super) fn confined(&self, points: &[f64]) -> Vec<f64> {
        match &self.derived {
            Some(derived) => derived.confined(points),
            None => points.to_vec(),
        }
    }
}
