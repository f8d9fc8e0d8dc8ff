//! The verdict on the budget: what a run's last evaluations have gained, and what more of them would.

mod advance;
mod trail;
mod wording;

use advance::Ruler;
use trail::Stage;
pub(super) use trail::Trail;

use super::Optimizer;
use crate::problem::Objective;
use crate::settings::Search;
use crate::stop_reason::StopReason;

/// A verdict takes so many designs, and so many more for each variable, up to the last number.
const LEAST_DESIGNS: (usize, usize, usize) = (16, 2, 100);
/// A run's *pace* is the gain of its last quarter, and this share of that of its last half. That is the median
/// of what as many evaluations again gain. These numbers are fitted to the runs of the example `forecasts`.
const EARLIER_SHARE: f64 = 0.2;
/// The ends of a forecast, in paces.
const FORECAST: (f64, f64) = (0.2, 4.0);
/// The paces that count as clear, and as slight.
const CLEAR: f64 = 0.01;
const SLIGHT: f64 = 0.002;
/// A smaller front gains in rare steps. It is level only once three quarters of a run, of so many designs or
/// more, have brought no clear gain.
const STEADY_FRONT: usize = 20;
const LEAST_LEVEL_RUN: u64 = 100;

/// Whether a run is worth going on with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outlook {
    /// It is too short to tell, or gains too rarely.
    Unknown,
    /// No design is feasible yet.
    Infeasible,
    /// It still gains clearly.
    Improving,
    /// It still gains a little.
    Slowing,
    /// It gains next to nothing. That does not prove that no better design exists.
    Level,
    /// What it has gained lately is less than the error of its estimates.
    WithinNoise,
    /// It has found no point left to try.
    Exhausted,
}

/// What the last quarter of a run has gained, and about what as many evaluations again would. It
/// displays as a few plain sentences.
///
/// A gain is a share. With several objectives, it is how far the front has moved on average, as a share of
/// its range in each. With one, it is the change in the best value as a share of that value, or of the whole
/// run's gain where that is less.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The verdict in a word.
    pub outlook: Outlook,
    /// How many evaluations the run has used.
    pub evaluations: u64,
    /// How many of the last ones the `gain` is from: about a quarter.
    pub recent: u64,
    /// What those have gained; `None` if the run is too short, had no front before them, or noise hides it.
    pub gain: Option<f64>,
    /// The least and the most that as many `evaluations` again would probably gain.
    pub forecast: Option<(f64, f64)>,
    /// For each objective, the length that these are shares of; on a log scale, a natural logarithm.
    /// Empty without a `gain`.
    pub scale: Vec<f64>,
    detail: Detail,
    is_random: bool,
}

/// What the sentences need beside the figures.
#[derive(Debug, Clone, PartialEq)]
enum Detail {
    None,
    /// How many evaluations a verdict takes.
    TooShort(u64),
    /// The run was stored by a release that did not keep its stages.
    NoRecord,
    /// The least violation before the recent evaluations, and now.
    Violation(f64, f64),
    /// The one objective, and its best value before them and now.
    Best(Objective, [f64; 2]),
}

impl Optimizer {
    /// Whether the run is worth going on with.
    ///
    /// Under noise, the designs of the past are judged by today's estimates, so a lucky draw is no gain.
    ///
    /// ```
    /// use emo::{Optimizer, Outlook, Problem, Settings};
    ///
    /// let mut optimizer = Optimizer::new(Problem::real(&[(-5.0, 5.0)], 2)?, Settings::default())?;
    /// optimizer.run(|x, f| {
    ///     f.copy_from_slice(&[x[0] * x[0], (x[0] - 2.0) * (x[0] - 2.0)]);
    ///     Ok(())
    /// })?;
    /// let verdict = optimizer.verdict();
    /// assert_eq!(verdict.outlook, Outlook::Level);
    /// println!("{}. {verdict}", verdict.outlook.headline());
    /// # Ok::<(), emo::Error>(())
    /// ```
    pub fn verdict(&self) -> Verdict {
        let evaluations = self.evaluations();
        let mut verdict = Verdict {
            outlook: Outlook::Unknown,
            evaluations,
            recent: evaluations / 4,
            gain: None,
            forecast: None,
            scale: Vec::new(),
            detail: Detail::None,
            is_random: self.settings.search == Search::Random,
        };
        if self.stop_reason() == Some(StopReason::Exhausted) {
            verdict.outlook = Outlook::Exhausted;
        } else if evaluations < self.least_length() {
            verdict.detail = Detail::TooShort(self.least_length());
        } else {
            self.judge(&mut verdict);
        }
        verdict
    }

    fn least_length(&self) -> u64 {
        let (problem, (least, for_each, most)) = (&self.study.problem, LEAST_DESIGNS);
        let mut needed = (least + for_each * problem.variables().len()).min(most);
        if self.settings.search == Search::Nsga2 {
            // Its first population is random, and says nothing of how fast it gains.
            needed = needed.max(2 * self.settings.population);
        }
        (needed * problem.scenario_count()) as u64
    }

    fn judge(&self, verdict: &mut Verdict) {
        let (objectives, length) = (self.study.problem.objectives(), verdict.evaluations);
        let (now, before) = (self.stage_now(), self.stage_near(length - length / 4));
        let Some(before) = before else {
            return verdict.detail = Detail::NoRecord;
        };
        verdict.recent = length - before.evaluations;
        if now.front.is_empty() {
            verdict.detail = Detail::Violation(before.violation, now.violation);
            return verdict.outlook = Outlook::Infeasible;
        } else if before.front.is_empty() {
            return verdict.outlook = Outlook::Improving;
        }
        let first = self.first_stage().unwrap_or_else(|| before.clone());
        let ruler = Ruler::new(objectives, &first.front, &now.front);
        let since = |evaluations| {
            let front = self.stage_near(evaluations)?.front;
            Some(if front.is_empty() {
                1.0
            } else {
                ruler.since(&front)
            })
        };
        let gain = ruler.since(&before.front);
        let pace = gain + EARLIER_SHARE * since(length / 2).unwrap_or(2.0 * gain);
        if gain < self.typical_error(&ruler.lengths) / 2.0 {
            return verdict.outlook = Outlook::WithinNoise;
        }
        let is_steady = now.front.len() >= STEADY_FRONT * objectives.len();
        let has_long_rested = || {
            let designs = length / self.study.problem.scenario_count() as u64;
            !verdict.is_random
                && designs >= LEAST_LEVEL_RUN
                && since(length / 4).is_some_and(|it| it < CLEAR)
        };
        verdict.outlook = match pace {
            CLEAR.. => Outlook::Improving,
            SLIGHT.. => Outlook::Slowing,
            _ if is_steady || has_long_rested() => Outlook::Level,
            _ => Outlook::Unknown,
        };
        let least = if is_steady && pace >= SLIGHT {
            FORECAST.0 * pace
        } else {
            0.0
        };
        verdict.forecast =
            (verdict.outlook != Outlook::Unknown).then_some((least, SLIGHT.max(FORECAST.1 * pace)));
        if let [objective] = objectives {
            verdict.detail = Detail::Best(objective.clone(), [before.front[0], now.front[0]]);
        }
        (verdict.gain, verdict.scale) = (Some(gain), ruler.lengths);
    }

    /// The mean standard error of the front's objectives, as a share of their `lengths`. 0 in an exact run.
    fn typical_error(&self, lengths: &[f64]) -> f64 {
        let front = self.estimated().map_or(&[][..], |it| it.feasible_front());
        let mut sum = 0.0;
        for design in front {
            let errors = design.errors.iter().flatten().zip(&design.results);
            for ((error, &value), (objective, length)) in
                errors.zip(self.study.problem.objectives().iter().zip(lengths))
            {
                sum += (objective.minimized(value + error) - objective.minimized(value)).abs()
                    / length;
            }
        }
        sum / (front.len() * lengths.len()).max(1) as f64
    }

    /// Follows each evaluation that is counted.
    #[inline]
    pub(super) fn leave_trail(&mut self) {
        if trail::is_milestone(self.evaluations()) && self.study.deriving().is_none() {
            self.add_stage();
        }
    }

    #[cold]
    fn add_stage(&mut self) {
        self.trail.add(self.stage_now());
    }

    fn stage_now(&self) -> Stage {
        self.estimated_stage(self.evaluations(), u64::MAX)
            .unwrap_or_else(|| {
                let (population, objectives) =
                    (self.survivors(), self.study.problem.objectives().len());
                let violation = population.least_violation().unwrap_or(f64::MAX);
                Stage::new(
                    self.evaluations(),
                    violation,
                    &population.front_objectives(),
                    objectives,
                )
            })
    }

    fn stage_near(&self, evaluations: u64) -> Option<Stage> {
        (self.estimated_stage(evaluations, evaluations))
            .or_else(|| self.trail.near(evaluations).cloned())
    }

    fn first_stage(&self) -> Option<Stage> {
        let mut estimated =
            (0..self.evaluations().ilog2()).map_while(|it| self.estimated_stage(1 << it, 1 << it));
        (estimated.find(|it| !it.front.is_empty())).or_else(|| self.trail.first().cloned())
    }

    /// That of the designs before the id `next`, if the run's results are estimates.
    fn estimated_stage(&self, evaluations: u64, next: u64) -> Option<Stage> {
        let (problem, sampling) = (&self.study.problem, self.study.deriving()?);
        let (violation, front) = self
            .estimated()?
            .front_before(next, sampling.samples(), problem);
        Some(Stage::new(
            evaluations,
            violation,
            &front,
            problem.objectives().len(),
        ))
    }
}

/// Tells a run that was stored without its stages what its feasible `fronts` were, by their evaluations in
/// rising order. Any other run ignores them.
pub fn recall_fronts<'a>(
    optimizer: &mut Optimizer,
    fronts: impl Iterator<Item = (u64, &'a [f64])>,
) {
    let objectives = optimizer.study.problem.objectives().len();
    if optimizer.trail.0.is_empty() && optimizer.study.deriving().is_none() {
        for (evaluations, front) in fronts.filter(|it| !it.1.is_empty()) {
            optimizer
                .trail
                .add(Stage::new(evaluations, 0.0, front, objectives));
        }
    }
}
