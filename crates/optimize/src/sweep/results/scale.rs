//! The one scale on which all the runs of a problem are scored.

use emo::indicators::Scoring;
use emo::{Goal, Objective};
use problems::Benchmark;
use rayon::prelude::*;

use super::gather;
use crate::error::Error;
use crate::report::{TRUE_SCALE, raw_scale, spelled};
use crate::sweep::manifest::{self, Subject, Yardstick};
use crate::sweep::runs::Sweep;

pub(super) struct Scale {
    pub(super) benchmark: Option<Benchmark>,
    /// How to score the fronts, unless the runs' own figures are on this scale.
    pub(super) rescoring: Option<Scoring>,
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
        sweep: &Sweep,
        subject: &Subject,
        feasible: &[usize],
        all_scored: bool,
    ) -> Result<Self, Error> {
        let goals: Vec<Goal> = subject.objectives.iter().map(Objective::goal).collect();
        let damaged = |cause: &dyn std::fmt::Display| {
            Error::reading(&sweep.folder.join(manifest::FILE), cause)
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
                    brief,
                    name: "ideal_nadir",
                })
            }
            Yardstick::Reference(reference) => {
                let scoring = Scoring::raw(&goals, reference).map_err(|it| damaged(&it))?;
                Ok(Self {
                    benchmark: None,
                    rescoring: (!all_scored).then_some(scoring),
                    description: raw_scale(reference),
                    brief: "Raw values, against output.reference.",
                    name: "raw",
                })
            }
            Yardstick::Shared => {
                let ends = shared_ends(sweep, &goals, feasible)?;
                let description = match &ends {
                    None => "No run has a feasible point to take a scale from.".to_owned(),
                    Some((ideal, nadir)) => format!(
                        "Scaled by the best and worst values on all runs' fronts: ideal {}, nadir {}; \
                         reference point 1.1.",
                        spelled(ideal),
                        spelled(nadir)
                    ),
                };
                let scoring = ends.map(|(ideal, nadir)| Scoring::scaled(&goals, &ideal, &nadir));
                let unscalable =
                    |cause| Error::failed(format!("cannot score {}: {cause}", subject.label));
                Ok(Self {
                    benchmark: None,
                    rescoring: scoring.transpose().map_err(unscalable)?,
                    description,
                    brief: "Scaled by the range of all runs' fronts; reference point 1.1.",
                    name: "shared",
                })
            }
        }
    }
}

type Ends = (Vec<f64>, Vec<f64>);

/// The best and the worst value of each objective on the fronts of `runs`.
fn shared_ends(sweep: &Sweep, goals: &[Goal], runs: &[usize]) -> Result<Option<Ends>, Error> {
    type Ranges = Vec<(f64, f64)>;
    let nothing = || vec![(f64::INFINITY, f64::NEG_INFINITY); goals.len()];
    let union = |a: (f64, f64), b: (f64, f64)| (a.0.min(b.0), a.1.max(b.1));
    let of_run = |&run: &usize| {
        let mut ranges = nothing();
        for (index, value) in gather::front(sweep, run)?.into_iter().enumerate() {
            let range = &mut ranges[index % goals.len()];
            *range = union(*range, (value, value));
        }
        Ok::<Ranges, Error>(ranges)
    };
    let merge = |a: Ranges, b: Ranges| Ok(a.into_iter().zip(b).map(|(a, b)| union(a, b)).collect());
    let ranges = runs.par_iter().map(of_run).try_reduce(nothing, merge)?;
    let ends = |(&(least, most), goal): (&(f64, f64), &Goal)| {
        // An objective that is the same everywhere still needs a length.
        let room = if least == most {
            least.abs().max(1.0)
        } else {
            0.0
        };
        match goal {
            Goal::Minimize => (least, most + room),
            Goal::Maximize => (most, least - room),
        }
    };
    let has_points = ranges[0].0 <= ranges[0].1;
    Ok(has_points.then(|| ranges.iter().zip(goals).map(ends).unzip()))
}
