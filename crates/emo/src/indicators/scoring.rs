//! How one problem's fronts are scored: the signs, the scaling, the reference and the true front.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::distance::igd_plus_to;
use super::error::{
    Error, POINTS, REFERENCE, TRUE_FRONT, check_filled, check_point, check_set, finite,
};
use super::hypervolume::{Effort, Hypervolume, within};
use super::nearest::Targets;
use crate::problem::Goal;

const SCALED_REFERENCE: f64 = 1.1;

/// Scores fronts given in a problem's own signs and units. Clones are cheap.
///
/// ```
/// use emo::{Goal, indicators::Scoring};
///
/// let scoring = Scoring::raw(&[Goal::Minimize, Goal::Maximize], &[10.0, 0.0])?
///     .with_true_front(&[4.0, 3.0])?;
/// assert_eq!(scoring.hypervolume(&[4.0, 2.0])?.value(), 12.0);
/// assert_eq!(scoring.igd_plus(&[4.0, 2.0])?, Some(1.0));
/// # Ok::<(), emo::indicators::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Definition", into = "Definition")]
pub struct Scoring {
    definition: Arc<Definition>,
    /// The true front, minimized, scaled and laid out for searching.
    targets: Option<Arc<Targets>>,
}

/// What is stored; everything else follows from it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Definition {
    goals: Vec<Goal>,
    reference: Vec<f64>,
    scale: Option<Scale>,
    true_front: Option<Vec<f64>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Scale {
    ideal: Vec<f64>,
    nadir: Vec<f64>,
}

impl Scoring {
    /// Scores raw values, against a `reference` point in the same signs and units.
    ///
    /// # Errors
    ///
    /// If `reference` is not one finite value per goal.
    pub fn raw(goals: &[Goal], reference: &[f64]) -> Result<Self, Error> {
        Definition {
            goals: goals.to_vec(),
            reference: reference.to_vec(),
            scale: None,
            true_front: None,
        }
        .try_into()
    }

    /// Scores values scaled so that `ideal` is 0 and `nadir` is 1, with reference point 1.1.
    ///
    /// # Errors
    ///
    /// If either point is not one finite value per goal, or an ideal is not better than its nadir.
    pub fn scaled(goals: &[Goal], ideal: &[f64], nadir: &[f64]) -> Result<Self, Error> {
        Definition {
            goals: goals.to_vec(),
            reference: vec![SCALED_REFERENCE; goals.len()],
            scale: Some(Scale {
                ideal: ideal.to_vec(),
                nadir: nadir.to_vec(),
            }),
            true_front: None,
        }
        .try_into()
    }

    /// Adds the front that IGD+ is measured against, in the problem's own signs and units.
    ///
    /// # Errors
    ///
    /// If `points` is empty, is not whole points, or has a value that is not finite.
    pub fn with_true_front(self, points: &[f64]) -> Result<Self, Error> {
        Definition {
            true_front: Some(points.to_vec()),
            ..self.into()
        }
        .try_into()
    }

    /// The hypervolume of `points`, at a cost that suits the end of a run.
    ///
    /// It follows the rule of [`hypervolume`](super::hypervolume()) with a lower limit: the exact
    /// method gets 2 × 10⁸ steps, plus 3,000 for each point.
    ///
    /// # Errors
    ///
    /// If `points` is not whole, finite points, or the volume is too large for an `f64`.
    pub fn hypervolume(&self, points: &[f64]) -> Result<Hypervolume, Error> {
        let count = (points.len() / self.objectives()) as u64;
        let effort = Effort {
            exact_steps: 200_000_000 + 3000 * count,
            estimate_steps: 50_000_000,
        };
        self.volume(effort, points)
    }

    /// As [`hypervolume`](Self::hypervolume), but cheap enough to follow a run's progress: the
    /// exact method gets 2 × 10⁶ steps, and an estimate has fewer samples. Up to three objectives
    /// the two are the same.
    ///
    /// # Errors
    ///
    /// As for [`hypervolume`](Self::hypervolume).
    pub fn quick_hypervolume(&self, points: &[f64]) -> Result<Hypervolume, Error> {
        self.volume(QUICK, points)
    }

    /// As [`hypervolume`](Self::hypervolume), for a stop rule that measures once in `interval`
    /// evaluations.
    pub(crate) fn hypervolume_once_in(
        &self,
        interval: u64,
        points: &[f64],
    ) -> Result<Hypervolume, Error> {
        match Effort::once_in(interval, self.objectives()) {
            Some(effort) => self.volume(effort, points),
            None => self.hypervolume(points),
        }
    }

    /// The IGD+ of `points`; `None` if there is no true front, or there are no points.
    ///
    /// # Errors
    ///
    /// If `points` is not whole, finite points, or the distance is too large for an `f64`.
    pub fn igd_plus(&self, points: &[f64]) -> Result<Option<f64>, Error> {
        check_set(POINTS, points, self.objectives())?;
        let targets = self.targets.as_ref().filter(|_| !points.is_empty());
        targets
            .map(|targets| igd_plus_to(targets, &self.definition.minimized(points)?))
            .transpose()
    }

    /// Roughly how long [`quick_hypervolume`](Self::quick_hypervolume) and
    /// [`igd_plus`](Self::igd_plus) together take on a front of `points` members.
    ///
    /// It is a formula of the sizes, not a measurement, so a choice of when to score that rests on
    /// it is the same on every machine.
    pub fn quick_cost(&self, points: usize) -> Duration {
        let objectives = self.objectives();
        let searching = self.true_front().map_or(0, |front| {
            // Pruning leaves each group of targets about this many points to look at.
            let looked_at = points.min(30 << objectives.min(20)) as u64;
            (front.len() as u64 * (looked_at + 32) / 12)
                .saturating_add((points as u64).saturating_mul(120))
        });
        Duration::from_nanos(QUICK.steps(points, objectives).saturating_add(searching))
    }

    /// The number of objectives.
    pub fn objectives(&self) -> usize {
        self.definition.goals.len()
    }

    /// Each objective's goal.
    pub fn goals(&self) -> &[Goal] {
        &self.definition.goals
    }

    /// The reference point: as given for raw values, and 1.1 in each objective for scaled ones.
    pub fn reference(&self) -> &[f64] {
        &self.definition.reference
    }

    /// The point that is scaled to 0; `None` if values are raw.
    pub fn ideal(&self) -> Option<&[f64]> {
        self.definition.scale.as_ref().map(|scale| &scale.ideal[..])
    }

    /// The point that is scaled to 1; `None` if values are raw.
    pub fn nadir(&self) -> Option<&[f64]> {
        self.definition.scale.as_ref().map(|scale| &scale.nadir[..])
    }

    /// The true front, as it was given.
    pub fn true_front(&self) -> Option<&[f64]> {
        self.definition.true_front.as_deref()
    }

    fn volume(&self, effort: Effort, points: &[f64]) -> Result<Hypervolume, Error> {
        let definition = &self.definition;
        check_set(POINTS, points, definition.goals.len())?;
        let points = definition.minimized(points)?;
        let reference = match definition.scale {
            Some(_) => &definition.reference,
            None => &definition.minimized(&definition.reference)?,
        };
        within(effort, &points, reference)
    }
}

const QUICK: Effort = Effort {
    exact_steps: 2_000_000,
    estimate_steps: 1_000_000,
};

impl PartialEq for Scoring {
    fn eq(&self, other: &Self) -> bool {
        self.definition == other.definition
    }
}

impl Definition {
    /// The points with every objective minimized, and scaled if there is a scale.
    fn minimized(&self, points: &[f64]) -> Result<Vec<f64>, Error> {
        let mut points = points.to_vec();
        for (objective, &goal) in self.goals.iter().enumerate() {
            let (origin, unit) = match &self.scale {
                Some(Scale { ideal, nadir }) => {
                    (ideal[objective], nadir[objective] - ideal[objective])
                }
                None => (0.0, goal.sign()),
            };
            for value in points.iter_mut().skip(objective).step_by(self.goals.len()) {
                *value = finite("scaled value of an objective", (*value - origin) / unit)?;
            }
        }
        Ok(points)
    }

    fn check(&self) -> Result<(), Error> {
        let objectives = self.goals.len();
        check_point(REFERENCE, &self.reference, objectives)?;
        if let Some(Scale { ideal, nadir }) = &self.scale {
            check_point("ideal point", ideal, objectives)?;
            check_point("nadir point", nadir, objectives)?;
            for (objective, (&ideal, &nadir)) in ideal.iter().zip(nadir).enumerate() {
                if finite("range of an objective", nadir - ideal)? * self.goals[objective].sign()
                    <= 0.0
                {
                    return Err(Error::Range {
                        objective,
                        ideal,
                        nadir,
                    });
                }
            }
        }
        self.true_front
            .as_ref()
            .map_or(Ok(()), |front| check_filled(TRUE_FRONT, front, objectives))
    }
}

impl TryFrom<Definition> for Scoring {
    type Error = Error;

    fn try_from(definition: Definition) -> Result<Self, Error> {
        definition.check()?;
        let front = definition
            .true_front
            .as_ref()
            .map(|front| definition.minimized(front))
            .transpose()?;
        let targets = front.map(|front| Arc::new(Targets::new(&front, definition.goals.len())));
        Ok(Self {
            definition: Arc::new(definition),
            targets,
        })
    }
}

impl From<Scoring> for Definition {
    fn from(scoring: Scoring) -> Self {
        Arc::unwrap_or_clone(scoring.definition)
    }
}

#[cfg(test)]
mod tests {
    use super::super::samples::Samples;
    use super::*;

    const GOALS: [Goal; 2] = [Goal::Minimize, Goal::Maximize];

    fn scaled() -> Scoring {
        let scoring = Scoring::scaled(&GOALS, &[10.0, 8.0], &[20.0, 4.0]).unwrap();
        scoring.with_true_front(&[10.0, 4.0, 20.0, 8.0]).unwrap()
    }

    #[test]
    fn scaling_takes_the_ideal_to_zero_and_the_nadir_to_one_whatever_the_goal() {
        assert!((scaled().hypervolume(&[15.0, 7.0]).unwrap().value() - 0.6 * 0.85).abs() < 1e-15);
        assert_eq!(
            scaled().igd_plus(&[15.0, 7.0]),
            Ok(Some((0.5 + 0.25) / 2.0))
        );
    }

    #[test]
    fn there_is_no_igd_plus_without_points_or_without_a_true_front() {
        assert_eq!(scaled().igd_plus(&[]), Ok(None));
        assert_eq!(
            Scoring::raw(&GOALS, &[1.0, 1.0])
                .unwrap()
                .igd_plus(&[0.0, 0.0]),
            Ok(None)
        );
    }

    #[test]
    fn the_quick_hypervolume_turns_to_an_estimate_sooner() {
        let scoring = Scoring::raw(&[Goal::Minimize; 8], &[1.1; 8]).unwrap();
        let points = Samples::new(7).sphere(100, 8);
        let (quick, full) = (
            scoring.quick_hypervolume(&points).unwrap(),
            scoring.hypervolume(&points).unwrap(),
        );
        assert!(full.is_exact());
        assert!((quick.value() - full.value()).abs() < 4.0 * quick.standard_error().unwrap());
    }

    #[test]
    fn the_cost_rises_with_the_front_s_size() {
        let costs = [0, 100, 100_000, usize::MAX].map(|points| scaled().quick_cost(points));
        assert!(costs.is_sorted_by(|a, b| a < b), "{costs:?}");
    }

    #[test]
    fn a_stored_scoring_scores_the_same_and_is_checked_on_loading() {
        let text = serde_json::to_string(&scaled()).unwrap();
        let loaded: Scoring = serde_json::from_str(&text).unwrap();
        assert_eq!(loaded, scaled());
        assert_eq!(
            loaded.igd_plus(&[15.0, 7.0]),
            scaled().igd_plus(&[15.0, 7.0])
        );
        let error =
            serde_json::from_str::<Scoring>(&text.replace("[1.1,1.1]", "[1.1]")).unwrap_err();
        assert!(
            error
                .to_string()
                .starts_with("the reference point has 1 values, but there are 2 objectives")
        );
    }

    #[test]
    fn an_ideal_that_is_not_better_than_the_nadir_is_refused() {
        assert_eq!(
            Scoring::scaled(&GOALS, &[0.0, 0.0], &[1.0, 1.0])
                .unwrap_err()
                .to_string(),
            "objective 2 has ideal 0 and nadir 1; the ideal must be better than the nadir"
        );
    }
}
