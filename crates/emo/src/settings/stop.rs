use serde::{Deserialize, Serialize};

use super::require;
use crate::defaults;
use crate::error::Error;
use crate::indicators::Scoring;
use crate::problem::Problem;

/// Far longer than a search rests on a local front of ZDT4 or DTLZ3 before it moves on.
const PATIENCE_PER_MEMBER: u64 = 500;

/// When a run ends: at whichever rule is met first, or with no rule after 25,000 evaluations.
///
/// Evaluations that are in flight when a rule is met are still finished and used.
///
/// ```
/// use emo::{Settings, Stop};
///
/// let an_hour_at_most = Stop::default().evaluations(100_000).seconds(3600.0);
/// let settings = Settings::default().stop(an_hour_at_most);
/// ```
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[must_use]
pub struct Stop {
    evaluations: Option<u64>,
    pub(crate) seconds: Option<f64>,
    pub(crate) hypervolume: Option<(f64, Scoring)>,
    pub(crate) stagnation: Option<u64>,
}

impl Stop {
    /// After exactly this many evaluations, the first population's and failed ones included.
    pub fn evaluations(mut self, evaluations: u64) -> Self {
        self.evaluations = Some(evaluations);
        self
    }

    /// After this much time, summed over the first run and every resume.
    pub fn seconds(mut self, seconds: f64) -> Self {
        self.seconds = Some(seconds);
        self
    }

    /// Once the feasible front's hypervolume under `scoring` reaches `target`. It is measured once
    /// in every `population` evaluations; beyond five objectives, only when a quick estimate comes
    /// near the target.
    ///
    /// The target may be out of reach. So if it is the only rule, the run also ends on
    /// [`stagnation`](Self::stagnation) over 50,000 evaluations, or 500 for each member of the
    /// population if that is more.
    pub fn hypervolume(mut self, target: f64, scoring: Scoring) -> Self {
        self.hypervolume = Some((target, scoring));
        self
    }

    /// Once this many evaluations have passed without progress.
    ///
    /// Progress is a gain of 0.01% in hypervolume over the front at the last progress, both scaled
    /// by their joint range without penalties and far outliers; or, with nothing feasible, any fall
    /// in the least violation. It is measured four times in the span, from when the first population
    /// is complete. Beyond five objectives the hypervolumes may be estimates.
    pub fn stagnation(mut self, evaluations: u64) -> Self {
        self.stagnation = Some(evaluations);
        self
    }

    pub(crate) fn budget(&self) -> u64 {
        match self.evaluations {
            Some(evaluations) => evaluations,
            None if *self == Self::default() => defaults::EVALUATIONS,
            None => u64::MAX,
        }
    }

    /// How many evaluations without progress end a run.
    pub(crate) fn patience(&self, population: usize) -> Option<u64> {
        let may_never_end =
            self.hypervolume.is_some() && self.evaluations.is_none() && self.seconds.is_none();
        let long = PATIENCE_PER_MEMBER * population.max(defaults::POPULATION) as u64;
        self.stagnation.or(may_never_end.then_some(long))
    }

    pub(crate) fn check(&self, problem: &Problem) -> Result<(), Error> {
        for (name, count) in [
            ("stop.evaluations", self.evaluations),
            ("stop.stagnation", self.stagnation),
        ] {
            require(name, 0, count != Some(0), "1 or more")?;
        }
        let target = self.hypervolume.as_ref().map(|(target, _)| *target);
        for (name, value) in [("stop.seconds", self.seconds), ("stop.hypervolume", target)] {
            if let Some(value) = value {
                let holds = value.is_finite() && value > 0.0;
                require(name, value, holds, "a finite number above 0")?;
            }
        }
        if let Some((_, scoring)) = &self.hypervolume {
            let (scored, objectives) = (scoring.objectives(), problem.objectives().len());
            require(
                "stop.hypervolume",
                format_args!("scored in {scored} objectives"),
                scored == objectives,
                format_args!("scored in the problem's {objectives}"),
            )?;
            require(
                "stop.hypervolume",
                format_args!("scored with the goals {:?}", scoring.goals()),
                scoring.goals() == problem.goals(),
                format_args!("scored with the problem's {:?}", problem.goals()),
            )?;
        }
        Ok(())
    }
}
