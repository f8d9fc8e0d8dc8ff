//! The part of the front that one step of the model tries to improve.

use crate::geometry::order::least;
use crate::random::Random;
use crate::search::auto::constants::*;
use crate::search::auto::elite::Elite;
use crate::search::auto::solution::Solution;

pub(super) struct Segment<'a> {
    /// The points of its members.
    pub(super) members: Vec<&'a [f64]>,
    /// The scaled objectives, flat, of the members that dominate `reference`.
    pub(super) bounds: Vec<f64>,
    /// Gains count up to this point.
    pub(super) reference: Vec<f64>,
}

impl<'a> Segment<'a> {
    pub(super) fn around(anchor: &Solution, elite: &'a Elite, random: &mut Random) -> Self {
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
        let farthest = FARTHEST_REFERENCE + UNSEEN / elite.len().max(1) as f64;
        let beyond = 1.0 + random.log_uniform((MARGIN, farthest));
        let limit = |j: usize| {
            let worst = near
                .iter()
                .map(|it| scaled(it.1, j))
                .fold(f64::MIN, f64::max);
            // At an end of the front the segment is left open, so that the front can grow.
            if is_whole || worst > 1.0 - MARGIN || objectives.len() >= MANY_OBJECTIVES {
                beyond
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
}
