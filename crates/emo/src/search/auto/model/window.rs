//! The evaluations around one point, which a model is fitted to.

use std::iter::once;

use super::Knowledge;
use crate::geometry::order::{farthest_first, least};
use crate::geometry::scaling::outliers_above;
use crate::random::Random;
use crate::search::auto::constants::*;
use crate::search::auto::elite::Elite;
use crate::search::auto::history::nearest;
use crate::search::auto::solution::Solution;
use crate::search::auto::space::Space;
use crate::surrogate::{Inputs, WIDTH};

pub(super) struct Window<'a> {
    /// The evaluations that have results worth modelling.
    pub(super) sound: Vec<&'a Solution>,
    /// Those that failed, or gave a penalty.
    pub(super) lost: Vec<&'a Solution>,
    /// The share of the run's latest evaluations that did.
    pub(super) lost_of_late: f64,
    /// The features of the sound, then the lost, then the nearest points in flight.
    pub(super) inputs: Inputs,
    /// The features of those after the sound.
    others: Vec<f64>,
    /// Those nearby that only teach. Each may lack any result.
    pub(super) lessons: Vec<&'a Solution>,
    /// The squared distance within which no evaluation is left out.
    pub(super) reach: f64,
}

impl<'a> Window<'a> {
    /// The `size` evaluations that are nearest to `anchor`. `None` if too few of them are sound.
    pub(super) fn around(
        anchor: &'a Solution,
        size: usize,
        knowledge: Knowledge<'a>,
    ) -> Option<Self> {
        let (space, history) = (knowledge.space, knowledge.history);
        let near = nearest(history.latest(usize::MAX), &anchor.point, size, space);
        let reach = if history.len() > size {
            near.iter().map(|it| it.0).fold(0.0, f64::max)
        } else {
            f64::INFINITY
        };
        let mut solutions: Vec<&Solution> = near.iter().map(|it| it.1).collect();
        if near.first()?.0 > 0.0 {
            solutions.insert(0, anchor);
        }
        Self::of(&solutions, reach, knowledge)
    }

    /// `anchor`, and again and again the evaluation that is farthest from those taken so far.
    pub(super) fn everywhere(
        anchor: &'a Solution,
        size: usize,
        knowledge: Knowledge<'a>,
    ) -> Option<Self> {
        let all = Vec::from_iter(once(anchor).chain(knowledge.history.latest(SURVEYED)));
        let distance =
            |a: usize, b: usize| (knowledge.space).squared_distance(&all[a].point, &all[b].point);
        let taken = Vec::from_iter(
            farthest_first(all.len(), size, distance)
                .iter()
                .map(|&it| all[it]),
        );
        Self::of(&taken, f64::INFINITY, knowledge)
    }

    /// `solutions` start with the anchor.
    fn of(solutions: &[&'a Solution], reach: f64, knowledge: Knowledge<'a>) -> Option<Self> {
        let (space, history, anchor) = (knowledge.space, knowledge.history, solutions[0]);
        let (mut sound, mut lost): (Vec<&Solution>, Vec<&Solution>) =
            solutions.iter().partition(|it| !it.has_failed());
        let mut latest: Vec<&Solution> = history.latest(LATEST).collect();
        let before = latest.len();
        latest.retain(|it| !it.has_failed());
        // A simulator's penalty tells nothing of the function around it, so it counts as a failure.
        for objective in 0..knowledge.elite.objectives() {
            let values = Vec::from_iter(sound.iter().map(|it| it.objectives[objective]));
            if let Some(worst) = outliers_above(&values) {
                lost.extend(sound.extract_if(.., |it| it.objectives[objective] > worst));
                latest.retain(|it| it.objectives[objective] <= worst);
            }
        }
        if sound.len() < 2 {
            return None;
        }
        let points = sound.iter().chain(&lost).map(|it| &it.point[..]);
        let mut inputs = Inputs::new(&space.features.of(points), space.features.count());
        let distance = |point| space.squared_distance(&anchor.point, point);
        let pending = least(
            knowledge.in_flight.iter().map(|&it| (distance(it), it)),
            WIDTH,
        );
        let pending = space.features.of(pending.iter().map(|it| it.1));
        inputs.extend(&pending);
        let others = [space.features.of(lost.iter().map(|it| &it.point)), pending].concat();
        let lessons = Self::lessons_beside(&sound, &anchor.point, reach, knowledge);
        Some(Self {
            sound,
            lost,
            lost_of_late: (before - latest.len()) as f64 / LATEST as f64,
            inputs,
            others,
            lessons,
            reach,
        })
    }

    /// They fill the window while the run has few evaluations of its own.
    fn lessons_beside(
        sound: &[&Solution],
        centre: &[f64],
        reach: f64,
        knowledge: Knowledge<'a>,
    ) -> Vec<&'a Solution> {
        let count = WINDOW_SIZE
            .1
            .saturating_sub(sound.len())
            .max(WINDOW_SIZE.0 / 2);
        let mut lessons = knowledge
            .lessons
            .near(centre, count, reach, knowledge.space);
        lessons.retain(|lesson| sound.iter().all(|it| it.point != lesson.point));
        for objective in 0..knowledge.elite.objectives() * usize::from(!lessons.is_empty()) {
            let values = sound
                .iter()
                .chain(&lessons)
                .map(|it| it.objectives[objective]);
            if let Some(worst) = outliers_above(&Vec::from_iter(values.filter(|it| !it.is_nan()))) {
                lessons.retain(|it| {
                    it.objectives[objective] <= worst || it.objectives[objective].is_nan()
                });
            }
        }
        lessons
    }

    /// Its inputs, with those of `lessons` after the sound.
    pub(super) fn inputs_with(&self, lessons: &[&Solution], space: &Space) -> Inputs {
        let points = self.sound.iter().chain(lessons).map(|it| &it.point);
        let mut inputs = Inputs::new(&space.features.of(points), space.features.count());
        inputs.extend(&self.others);
        inputs
    }

    /// The same with only the sound evaluations that it `keeps`, and no lessons.
    pub(super) fn narrowed(&self, keeps: impl Fn(&Solution) -> bool) -> Self {
        Self {
            sound: self.sound.iter().copied().filter(|it| keeps(it)).collect(),
            lost: self.lost.clone(),
            others: Vec::new(),
            lessons: Vec::new(),
            inputs: self
                .inputs
                .only(|index| self.sound.get(index).is_none_or(|it| keeps(it))),
            ..*self
        }
    }

    /// Adds the ends of the front and a sample of its members, as if they were in flight. A process then
    /// has no error at them, and near them only that of the difference.
    pub(super) fn take_members_as_known(&mut self, Knowledge { space, elite, .. }: Knowledge<'_>) {
        let ends = (0..elite.objectives().min(KNOWN_MEMBERS)).filter_map(|it| elite.best_in(it));
        let members = elite.sample(KNOWN_MEMBERS).chain(ends);
        let features = space.features.of(members.map(|it| &it.solution.point));
        self.inputs.extend(&features);
        self.others.extend(features);
    }

    /// A point that was tried and is as good as `child`, though the cache would tell them apart. The model
    /// picks such a child where nothing promises more than its own rounding errors do.
    pub(super) fn twin_of(&self, child: &[f64], knowledge: Knowledge<'a>) -> Option<&'a [f64]> {
        let done = self.sound.iter().chain(&self.lost).map(|it| &it.point[..]);
        let mut tried = done.chain(knowledge.in_flight.iter().copied());
        let radius = TWIN * self.inputs.radius();
        tried.find(|it| knowledge.space.squared_distance(it, child) < radius * radius)
    }

    /// The least that a scaled objective can be, or minus infinity.
    ///
    /// A best value that several evaluations share is most likely all that there is, as an error of 0 is.
    /// A process cannot know that, and would keep looking below it. But it may be only a step, so the floor
    /// is left out now and then, and the less often the more of them share it.
    pub(super) fn floor(&self, objective: usize, elite: &Elite, random: &mut Random) -> f64 {
        let scaled = |it: &Solution| elite.scaler().scale(objective, it.objectives[objective]);
        let ties = |value: f64| {
            self.sound
                .iter()
                .filter(|it| (scaled(it) - value).abs() < RIDGE)
                .count()
        };
        if elite.len() > 1 {
            let best = (elite.best_in(objective)).map_or(0.0, |it| scaled(&it.solution));
            if random.uniform() * ties(best).pow(2) as f64 > 1.0 {
                return best;
            }
        }
        f64::NEG_INFINITY
    }
}
