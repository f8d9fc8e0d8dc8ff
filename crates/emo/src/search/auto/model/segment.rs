//! The part of the front that one step of the model tries to improve.

use crate::geometry::order::least;
use crate::geometry::undominated::Boxes;
use crate::random::Random;
use crate::search::auto::constants::*;
use crate::search::auto::elite::Elite;
use crate::search::auto::solution::Solution;
use crate::search::auto::space::Space;

pub(super) struct Segment<'a> {
    /// The points of its members.
    pub(super) members: Vec<&'a [f64]>,
    /// The scaled objectives, flat, of the members that dominate `reference`.
    bounds: Vec<f64>,
    /// Gains count up to this point.
    reference: Vec<f64>,
}

impl<'a> Segment<'a> {
    /// A far reference point lies behind all that is `seen`, since the front so far may be a sliver of the whole.
    pub(super) fn around(
        anchor: &Solution,
        elite: &'a Elite,
        seen: &[&Solution],
        random: &mut Random,
    ) -> Self {
        let objectives = 0..elite.objectives();
        let scaled =
            |solution: &Solution, j: usize| elite.scaler().scale(j, solution.objectives[j]);
        let measured = |solution: &'a Solution| {
            let offsets = objectives
                .clone()
                .map(|j| (scaled(solution, j) - scaled(anchor, j)).abs());
            (offsets.fold(0.0, f64::max), solution)
        };
        let solutions = || elite.members().map(|it| &it.solution);
        let is_whole = elite.len() <= WHOLE_FRONT;
        let near = least(
            solutions().map(measured),
            if is_whole { WHOLE_FRONT } else { SEGMENT_SIZE },
        );
        // How much the ends of the front are worth depends on the user's reference point, so it varies.
        let is_far = random.uniform() < FAR_REFERENCES;
        let unseen = if is_far { 1 } else { elite.len().max(1) };
        let farthest = FARTHEST_REFERENCE + UNSEEN / unseen as f64;
        let beyond = 1.0 + random.log_uniform((MARGIN, farthest));
        let limit = |j: usize| {
            let worst = near
                .iter()
                .map(|it| scaled(it.1, j))
                .fold(f64::MIN, f64::max);
            // At an end of the front the segment is left open, so that the front can grow.
            if is_whole || worst > 1.0 - MARGIN || objectives.len() >= MANY_OBJECTIVES {
                seen.iter()
                    .filter(|_| is_far)
                    .map(|it| scaled(it, j))
                    .fold(beyond, f64::max)
            } else {
                worst.next_up()
            }
        };
        let reference: Vec<f64> = objectives.clone().map(limit).collect();
        let inside =
            solutions().filter(|it| objectives.clone().all(|j| scaled(it, j) < reference[j]));
        let mut bounds = Vec::new();
        for (_, solution) in least(inside.map(measured), MOST_BOUNDS) {
            bounds.extend(objectives.clone().map(|j| scaled(solution, j)));
        }
        Self {
            members: near.iter().map(|it| &it.1.point[..]).collect(),
            bounds,
            reference,
        }
    }

    /// For an anchor that is no member. If a member dominates it, all that dominates it is a gain.
    pub(super) fn towards_the_front(
        anchor: &Solution,
        elite: &'a Elite,
        random: &mut Random,
    ) -> Self {
        if elite.lag(anchor) <= 0.0 {
            let members = Vec::new();
            return Self {
                members,
                ..Self::around(anchor, elite, &[], random)
            };
        }
        let values = anchor.objectives.iter().enumerate();
        Self {
            members: Vec::new(),
            bounds: Vec::new(),
            reference: values.map(|(j, &it)| elite.scaler().scale(j, it)).collect(),
        }
    }

    /// What a child's merit loses for each unit of its squared distance from `anchor`.
    ///
    /// A process knows least at the corners of the space, and so sends every number that seems not to matter
    /// to a bound. There it cannot learn that the best value lies between them. A slight pull prevents that.
    /// But many fronts do lie on bounds, so it is used as often as the members keep clear of them.
    pub(super) fn pull(&self, anchor: &Solution, space: &Space, random: &mut Random) -> f64 {
        let points = self.members.iter().copied().chain([&anchor.point[..]]);
        let count_clear = |point| {
            space
                .numbers
                .iter()
                .filter(|it| !it.is_on_a_bound(point))
                .count()
        };
        let values = (self.members.len() + 1) * space.numbers.len().max(1);
        let clear = points.map(count_clear).sum::<usize>() as f64 / values as f64;
        match random.uniform() < clear * clear {
            true => random.log_uniform(PULL) / (space.freedom() as f64).max(PULLED_VARIABLES),
            false => 0.0,
        }
    }

    /// Counts scaled `vectors` as if members had them.
    pub(super) fn expect(&mut self, vectors: Vec<Vec<f64>>) {
        let is_inside = |it: &Vec<f64>| it.iter().zip(&self.reference).all(|(a, b)| a < b);
        self.bounds
            .extend(vectors.into_iter().filter(is_inside).flatten());
    }

    /// The region in which a child gains, which reaches down to the `floor` of each objective.
    pub(super) fn undominated(&self, floor: &[f64], random: &mut Random) -> Boxes {
        let mut boxes = Boxes::around(&self.bounds, &self.reference, random);
        for (edge, floor) in boxes.edges.iter_mut().zip(floor.iter().cycle()) {
            *edge = edge.max(*floor);
        }
        boxes
    }
}
