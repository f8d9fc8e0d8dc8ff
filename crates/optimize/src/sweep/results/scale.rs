//! The one scale on which all the runs of a problem are scored.

use emo::indicators::Scoring;
use emo::{Goal, Objective};
use problems::{Benchmark, Parameters};
use rayon::prelude::*;

use super::entrants::Entrants;
use crate::config::TrueFront;
use crate::error::Error;
use crate::report::{DerivedScale, TRUE_SCALE, raw_scale};
use crate::sweep::manifest::{self, Subject, Yardstick};

pub(super) struct Scale {
    pub(super) true_front: Option<TrueFront>,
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
            Yardstick::TrueFront {
                name,
                variables,
                position,
                difficulty,
            } => {
                let mut parameters = Parameters::default();
                (parameters.variables, parameters.objectives) =
                    (Some(*variables), Some(goals.len()));
                (parameters.position, parameters.difficulty) = (*position, *difficulty);
                let benchmark = Benchmark::with(name, parameters).map_err(|it| damaged(&it))?;
                Ok(Self::of(TrueFront::BuiltIn(benchmark.into()), all_scored))
            }
            Yardstick::Given(fingerprint) => {
                let front = (entrants.sweep.manifest.true_fronts.values())
                    .filter_map(|points| TrueFront::given(&subject.objectives, points).ok())
                    .find(|front| front.fingerprint().as_ref() == Some(fingerprint));
                let front = front.ok_or_else(|| damaged(&"it has lost its true front"))?;
                Ok(Self::of(front, all_scored))
            }
            Yardstick::Reference(reference) => {
                let scoring = Scoring::raw(&goals, reference).map_err(|it| damaged(&it))?;
                Ok(Self {
                    true_front: None,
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
                    true_front: None,
                    rescoring: scoring.transpose().map_err(unscalable)?,
                    derived,
                    description,
                    brief: "Scaled by the range of all runs' fronts; reference point 1.1.",
                    name: "shared",
                })
            }
        }
    }

    fn of(true_front: TrueFront, all_scored: bool) -> Self {
        Self {
            rescoring: (!all_scored).then(|| Scoring::clone(&true_front.scoring())),
            description: match true_front.caveat() {
                Some(caveat) => format!("{TRUE_SCALE} Note: {caveat}."),
                None => TRUE_SCALE.to_owned(),
            },
            true_front: Some(true_front),
            derived: None,
            brief: TRUE_SCALE,
            name: "ideal_nadir",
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
