//! Picks, of many children, the one that a model of the evaluations expects to gain the most.
//!
//! Each step looks at one part of the front, around an *anchor*. It fits a Gaussian process for each
//! objective and constraint to the evaluations nearest to that, so its cost does not grow with the
//! run. A child's merit is its expected gain in hypervolume times its chance to be feasible and not
//! to fail. Points in flight count as if they had given the expected results.

mod climb;
mod features;
mod segment;
mod window;

use serde::{Deserialize, Serialize};

use climb::Climb;
use segment::Segment;
use window::Window;

use super::boundary::Boundary;
use super::constants::*;
use super::elite::Elite;
use super::history::History;
use super::limits::Limits;
use super::saved::Sizes;
use super::solution::Solution;
use super::space::Space;
use crate::geometry::order::least;
use crate::geometry::undominated::Boxes;
use crate::problem::Problem;
use crate::random::Random;
use crate::surrogate::{Acquisition, Condition, GaussianProcess, Hyperparameters, WIDTH};

/// What the search knows when it asks the model.
#[derive(Clone, Copy)]
pub(super) struct Knowledge<'a> {
    pub(super) problem: &'a Problem,
    pub(super) space: &'a Space,
    pub(super) history: &'a History,
    pub(super) limits: &'a Limits,
    pub(super) elite: &'a Elite,
    /// The slopes around the anchor, if children are to be moved onto equalities and not judged by them.
    pub(super) boundary: Option<&'a Boundary>,
    /// Oldest first.
    pub(super) in_flight: &'a [&'a [f64]],
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Model {
    free_steps: f64,
    steps: u64,
    /// By result: the objectives, the constraints, and last whether an evaluation is lost, by
    /// failing or by a penalty.
    #[serde(rename = "tunings")]
    hyperparameters: Vec<Option<Hyperparameters>>,
}

impl Model {
    pub(super) fn new(space: &Space) -> Self {
        Self {
            free_steps: FREE_STEPS * (WIDE / features::count(space) as f64).min(1.0),
            steps: 0,
            hyperparameters: Vec::new(),
        }
    }

    pub(super) fn suits(space: &Space) -> bool {
        (1..=MOST_FEATURES).contains(&features::count(space))
    }

    /// Whether it has steps left, when the search has seen `observed` results.
    pub(super) fn is_due(&self, observed: u64) -> bool {
        let growth = libm::log((observed as f64 / self.free_steps).max(1.0));
        (self.steps as f64) < self.free_steps * (1.0 + FADE * growth)
    }

    pub(super) fn fits(&self, sizes: Sizes<'_>) -> bool {
        let width = features::count(sizes.space);
        self.hyperparameters
            .iter()
            .flatten()
            .all(|it| it.fits(width))
    }

    pub(super) fn propose(
        &mut self,
        knowledge: Knowledge<'_>,
        anchor: &Solution,
        child: &mut [f64],
        random: &mut Random,
    ) {
        let space = knowledge.space;
        self.steps += 1;
        let size = if self.steps < SMALL_WINDOW_FROM {
            WINDOW_SIZE.1
        } else {
            WINDOW_SIZE.0
        };
        let Some(window) = Window::around(anchor, size, knowledge) else {
            return space.genome.sample(child, random);
        };
        (self.hyperparameters).resize(anchor.objectives.len() + anchor.constraints.len() + 1, None);
        let objectives = self.fit_objectives(&window, knowledge.elite);
        let conditions = self.fit_conditions(&window, anchor, knowledge);
        let segment = Segment::around(anchor, knowledge.elite, random);

        let is_near = |it: &&[f64]| space.squared_distance(it, &anchor.point) <= window.reach;
        let mut parents: Vec<&[f64]> = segment.members.iter().copied().filter(is_near).collect();
        parents.push(&anchor.point);
        for _ in 0..=parents.len() / STRANGER_ONE_IN {
            parents.push(&window.sound[random.below(window.sound.len())].point);
        }
        let care = (CAREFUL_STEPS as f64 / self.steps as f64).min(1.0);
        let climb = Climb {
            space,
            parents,
            spread: window.inputs.radius() / (space.freedom() as f64).sqrt(),
            rounds: (ROUNDS.1 * care).max(ROUNDS.0) as usize,
        };
        let undominated = (!objectives.is_empty()).then(|| {
            let mut front = segment.bounds;
            let expected = expected_in_flight(&objectives, knowledge, anchor, window.reach);
            let is_inside = |it: &&Vec<f64>| it.iter().zip(&segment.reference).all(|(a, b)| a < b);
            front.extend(expected.iter().filter(is_inside).flatten());
            Boxes::around(&front, &segment.reference, random)
        });
        let mut acquisition = Acquisition::new(objectives, undominated, conditions);
        let merits = |brood: &mut [Vec<f64>], random: &mut Random| {
            let mut merits = [0.0; WIDTH];
            for (point, merit) in brood.iter_mut().zip(&mut merits) {
                *merit -= settle(point, knowledge, anchor, window.reach, random);
            }
            let features = features::of(space, brood.iter().map(|it| &it[..]));
            acquisition.add_log(&features, &mut merits);
            merits
        };
        child.copy_from_slice(&climb::best_child(&climb, merits, random));
    }

    /// A process for each scaled objective. There are none while nothing is feasible, since only the
    /// constraints count then.
    fn fit_objectives(&mut self, window: &Window<'_>, elite: &Elite) -> Vec<GaussianProcess> {
        let count = if elite.len() > 0 {
            elite.objectives()
        } else {
            0
        };
        let fit = |j: usize| {
            let scaled = |it: &&Solution| elite.scaler().scale(j, it.objectives[j]);
            let results: Vec<f64> = window.sound.iter().map(scaled).collect();
            let best = results.iter().copied().reduce(f64::min);
            self.fit(j, window, &results, best)
        };
        (0..count).map(fit).collect()
    }

    /// A condition for each constraint that is broken in the window, and one for not being lost.
    fn fit_conditions(
        &mut self,
        window: &Window<'_>,
        anchor: &Solution,
        knowledge: Knowledge<'_>,
    ) -> Vec<Condition> {
        let aims_nearer = knowledge.elite.len() == 0 && self.steps.is_multiple_of(2);
        let (limits, sound) = (knowledge.limits, &window.sound);
        let is_judged = |&index: &usize| knowledge.boundary.is_none() || !limits.is_equality(index);
        let times_met = (0..limits.len()).filter(is_judged).map(|index| {
            let met = sound
                .iter()
                .filter(|it| limits.excess(index, it.constraints[index]) == 0.0);
            (met.count() as f64, index)
        });
        let broken = times_met.filter(|it| it.0 < sound.len() as f64);
        let mut conditions = Vec::new();
        for (_, index) in least(broken, MOST_CONSTRAINTS) {
            let results: Vec<f64> = sound.iter().map(|it| it.constraints[index]).collect();
            let (min, max) = limits.ranges[index];
            let origin = if max.is_finite() { max } else { min };
            let result = knowledge.elite.objectives() + index;
            let process = self.fit(result, window, &results, Some(origin));
            // While nothing is feasible, some steps only try to come nearer than the anchor is.
            let excess = limits.excess(index, anchor.constraints[index]);
            let slack = if aims_nearer { HEADWAY * excess } else { 0.0 };
            let range = (min - slack, max + slack);
            conditions.push(Condition {
                process,
                range,
                caution: 1.0,
            });
        }
        if window.lost > 0 {
            let mut results = vec![-1.0; sound.len()];
            results.resize(sound.len() + window.lost, 1.0);
            let process = self.fit(self.hyperparameters.len() - 1, window, &results, None);
            let range = (f64::NEG_INFINITY, SOUND_BELOW);
            let caution = libm::exp(CAUTION * window.lost_of_late.min(MOST_LOST));
            conditions.push(Condition {
                process,
                range,
                caution,
            });
        }
        conditions
    }

    /// Fits the process of one result, and tunes its hyperparameters by a step or a few.
    fn fit(
        &mut self,
        result: usize,
        window: &Window<'_>,
        results: &[f64],
        origin: Option<f64>,
    ) -> GaussianProcess {
        let stored = &mut self.hyperparameters[result];
        let steps = match stored {
            None => FIRST_TUNING,
            Some(_) => usize::from(self.steps < CAREFUL_STEPS),
        };
        let tuned = stored.get_or_insert_with(|| Hyperparameters::new(window.inputs.width()));
        let process = GaussianProcess::fit(&window.inputs, results, origin, tuned, steps);
        if self.steps < RARE_TUNING_FROM || self.steps.is_multiple_of(2) {
            process.tune(tuned);
        }
        process
    }
}

/// The objectives that are expected of each point in flight near the anchor.
fn expected_in_flight(
    objectives: &[GaussianProcess],
    Knowledge {
        space, in_flight, ..
    }: Knowledge<'_>,
    anchor: &Solution,
    reach: f64,
) -> Vec<Vec<f64>> {
    let measured = (in_flight.iter()).map(|&it| (space.squared_distance(it, &anchor.point), it));
    let near = least(
        measured.filter(|it| it.0 <= IN_FLIGHT_REACH * reach),
        MOST_IN_FLIGHT,
    );
    let features = features::of(space, near.iter().map(|it| it.1));
    let estimates: Vec<_> = objectives.iter().map(|it| it.predict(&features)).collect();
    let vector = |point: usize| estimates.iter().map(|it| it[point].0).collect();
    (0..near.len()).map(vector).collect()
}

/// Makes `child` the point that would be evaluated in its place. Gives what its merit loses if that
/// would be refused, or lies out of the window's `reach`.
fn settle(
    child: &mut [f64],
    knowledge: Knowledge<'_>,
    anchor: &Solution,
    reach: f64,
    random: &mut Random,
) -> f64 {
    let (space, limits) = (knowledge.space, knowledge.limits);
    if let Some(boundary) = knowledge.boundary {
        let heeds = |index| limits.is_equality(index);
        boundary.project(child, anchor, (space, limits), heeds, random);
    }
    let mut loss = REFUSED * f64::from(!space.settle(knowledge.problem, child, random));
    if reach.is_finite() {
        let beyond = space.squared_distance(child, &anchor.point) / (reach + TINY) - 1.0;
        loss += (WALL * beyond).clamp(0.0, REFUSED / 100.0);
    }
    loss
}
