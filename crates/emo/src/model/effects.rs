//! Which variables matter: Sobol's total effects, by the estimator of Jansen (1999).
//!
//! A variable's total effect is the share of a result's variance that would be left if all other variables were fixed. It
//! is half the mean square of what the result changes by when that variable alone is drawn again, over the variance.

use std::fmt;

use super::Model;
use super::constants::*;
use crate::error::Error;
use crate::problem::Kind;
use crate::problem::encoding::{Encoding, Gene};
use crate::random::Random;
use crate::search::Genome;
use crate::study::sampling::Tally;

/// How one result depends on the variables, in the whole space or around a design.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// The share of the result's variance there that the model predicts, from 0 to 1. It follows from the model's errors
    /// there. For the whole space it is also no more than [`Model::accuracy`].
    pub accuracy: f64,
    /// One for each variable. `None` if the accuracy is below [`Model::LEAST_ACCURACY`], or too few points there have the result.
    pub effects: Option<Vec<Effect>>,
}

/// What one variable does to one result.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Effect {
    /// Its total effect: the share of the result's variance that it has a part in, from 0 to 1. Where variables act
    /// together, their shares add up to more than 1. An objective on a log scale counts by its logarithm.
    pub share: f64,
    /// Which way the result goes as the variable grows.
    pub direction: Direction,
}

/// Which way a result goes as a variable grows, or a boolean is set.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    /// Up, but for at most a twentieth of the effect.
    Rises,
    /// Down, likewise.
    Falls,
    /// Up in some places, and down in others.
    Both,
    /// The variable has no effect, or its values have no order.
    Neither,
}

/// `rises`, `falls`, `both` or `neither`.
impl fmt::Display for Direction {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Rises => "rises",
            Self::Falls => "falls",
            Self::Both => "both",
            Self::Neither => "neither",
        })
    }
}

impl Model {
    /// One explanation for each result: over all values of the variables, or else `around` a point.
    ///
    /// Around a point each number takes a fifth of its range, and the other variables stay as they are. Points that break a
    /// constraint that is [checked first](crate::Constraint::checked_first) are left out.
    ///
    /// # Errors
    /// As for [`predict`](Self::predict).
    pub fn explain(&self, around: Option<&[f64]>) -> Result<Vec<Explanation>, Error> {
        let (problem, encoding) = (&self.problem, Encoding::new(&self.problem));
        let centre = around.map(|it| self.checked(it)).transpose()?;
        let region = Region::new(&encoding, centre);
        let pairs = (PREDICTIONS / problem.variables().len()).clamp(PAIRS.0, PAIRS.1);
        let pairs = if around.is_some() { pairs / 4 } else { pairs };
        let decoded = |mut point: Vec<f64>| {
            encoding.decode(&mut point);
            problem.fix_inactive(&mut point);
            point
        };
        let random = &mut Random::new(0);
        let mut allowed = || {
            (0..DRAWS)
                .map(|_| region.draw(random))
                .find(|it| problem.allows(&decoded(it.clone())))
        };
        let drawn = Vec::from_iter((0..2 * pairs).filter_map(|_| allowed()));
        let (firsts, seconds) = drawn.split_at(drawn.len() / 2);
        let points = Vec::from_iter(firsts.iter().cloned().map(decoded));
        let base = self.scaled_values(&points);

        let mut changes = vec![Vec::new(); problem.result_count()];
        for (variable, place) in problem.places() {
            let redrawn = Vec::from_iter(firsts.iter().zip(seconds).map(|(first, second)| {
                let mut point = first.clone();
                point[place.clone()].copy_from_slice(&second[place.clone()]);
                decoded(point)
            }));
            let has_order = !matches!(
                variable.kind(),
                Kind::Choice { .. } | Kind::Unordered { .. } | Kind::Permutation { .. }
            );
            let values = self.scaled_values(&redrawn);
            for (result, changes) in changes.iter_mut().enumerate() {
                let mut change = Change {
                    has_order,
                    ..Change::default()
                };
                for (pair, (before, after)) in base.iter().zip(&values).enumerate() {
                    change.add(
                        after[result] - before[result],
                        redrawn[pair][place.start] > points[pair][place.start],
                    );
                }
                changes.push(change);
            }
        }

        let checked = Vec::from_iter(points.iter().take(PAIRS.0 / 2).cloned());
        let predictions = self.predictions(&checked);
        let explanation = |(result, changes): (usize, Vec<Change>)| {
            let (count, variance) = variance(base.iter().map(|it| it[result]));
            let squared_error = |it: &super::Prediction| {
                let (value, error) = (it.values[result], it.errors[result]);
                (self.scaled(result, value + error) - self.scaled(result, value)).powi(2)
            };
            let doubt = predictions
                .iter()
                .map(squared_error)
                .filter(|it| !it.is_nan())
                .sum::<f64>()
                / checked.len() as f64;
            let expected = if doubt == 0.0 {
                1.0
            } else {
                variance / (variance + doubt)
            };
            let accuracy = match self.accuracy(result).filter(|_| around.is_none()) {
                _ if count < FEWEST_PAIRS || expected.is_nan() => 0.0,
                shown => expected.min(shown.unwrap_or(1.0)),
            };
            let effects = changes.iter().map(|it| it.effect(variance));
            Explanation {
                accuracy,
                effects: (accuracy >= Self::LEAST_ACCURACY).then(|| effects.collect()),
            }
        };
        Ok(changes.into_iter().enumerate().map(explanation).collect())
    }

    /// The results at each point, on their own scales. NaN for a point that may not be evaluated.
    fn scaled_values(&self, points: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let of_point = |(point, by_scenario): (&Vec<f64>, _)| {
            let unless_refused = if self.problem.allows(point) {
                0.0
            } else {
                f64::NAN
            };
            let values = self.combined(&by_scenario).values.into_iter().enumerate();
            values
                .map(|(result, it)| self.scaled(result, it) + unless_refused)
                .collect()
        };
        points
            .iter()
            .zip(self.estimates(points, false))
            .map(of_point)
            .collect()
    }

    fn scaled(&self, result: usize, value: f64) -> f64 {
        match self.problem.objectives().get(result) {
            Some(objective) if objective.has_log_scale() => libm::log(value),
            _ => value,
        }
    }
}

/// Where encoded points are drawn from.
struct Region<'a> {
    encoding: &'a Encoding,
    genome: Genome,
    centre: Option<Vec<f64>>,
}

impl<'a> Region<'a> {
    fn new(encoding: &'a Encoding, mut centre: Option<Vec<f64>>) -> Self {
        centre.iter_mut().for_each(|it| encoding.extrapolate(it));
        let genome = Genome::new(encoding);
        Self {
            encoding,
            genome,
            centre,
        }
    }

    fn draw(&self, random: &mut Random) -> Vec<f64> {
        let Some(mut point) = self.centre.clone() else {
            let mut point = vec![0.0; self.encoding.width()];
            self.genome.sample(&mut point, random);
            return point;
        };
        for (gene, place) in self.encoding.genes() {
            let value = &mut point[place.start];
            // At a bound the window is moved inwards and not cut, or a variable that sits there would seem to matter less.
            let mut draw = |min: f64, max: f64, width: f64| {
                (*value - width / 2.0).min(max - width).max(min) + width * random.uniform()
            };
            *value = match *gene {
                Gene::Real { min, max } => draw(min, max, NEIGHBOURHOOD * (max - min)),
                Gene::Integer { min, max } => {
                    let width = (NEIGHBOURHOOD * (max - min)).max(2.0).min(max - min + 1.0);
                    draw(min - 0.5, max + 0.5, width).round().clamp(min, max)
                }
                Gene::Choice { .. } | Gene::Permutation => continue,
            };
        }
        point
    }
}

/// What a result changed by, over the pairs of points that differ in one variable.
#[derive(Clone, Default)]
struct Change {
    has_order: bool,
    pairs: usize,
    squares: f64,
    /// The part of `squares` in which the result and the variable went the same way.
    together: f64,
}

impl Change {
    fn add(&mut self, change: f64, has_grown: bool) {
        if change.is_finite() {
            self.pairs += 1;
            self.squares += change * change;
            self.together += change * change * f64::from((change > 0.0) == has_grown);
        }
    }

    fn effect(&self, variance: f64) -> Effect {
        let share = if self.squares > 0.0 {
            self.squares / self.pairs as f64 / 2.0 / variance
        } else {
            0.0
        };
        let direction = match self.together / self.squares {
            _ if share == 0.0 || !self.has_order => Direction::Neither,
            it if it >= ONE_WAY => Direction::Rises,
            it if it <= 1.0 - ONE_WAY => Direction::Falls,
            _ => Direction::Both,
        };
        Effect {
            share: share.min(1.0),
            direction,
        }
    }
}

/// How many of `values` are finite, and the variance of those.
fn variance(values: impl Iterator<Item = f64>) -> (usize, f64) {
    let mut tally = Tally::default();
    values.for_each(|it| tally.update(it, 1));
    (
        tally.count as usize,
        tally.scatter.powi(2) / tally.count as f64,
    )
}
