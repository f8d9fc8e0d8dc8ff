//! The part of the front that one step of the model tries to improve.

use crate::geometry::order::least;
use crate::random::Random;
use crate::search::auto::elite::Elite;
use crate::search::auto::solution::Solution;

/// A front of up to this many members is taken whole; of a larger one, `NEAREST` around the anchor.
const WHOLE: usize = 100;
const NEAREST: usize = 32;
/// The most members that bound a segment.
const MOST_BOUNDS: usize = 256;
/// A segment that comes this far in an objective is left open there, so that the front can grow.
const OUTER: f64 = 0.9;
/// Divided by its members, how many times its own length a front may yet reach past its ends. A front of
/// few points is seldom all there is, and one of whole numbers cannot grow in small steps.
const UNSEEN: f64 = 50.0;

pub(super) struct Segment<'a> {
    /// The points of its members.
    pub(super) members: Vec<&'a [f64]>,
    /// In the scaler, one after another, the objectives of the members that dominate `reference`.
    pub(super) bounds: Vec<f64>,
    /// Gains count up to this point.
    pub(super) reference: Vec<f64>,
}

impl<'a> Segment<'a> {
    pub(super) fn around(anchor: &Solution, elite: &'a Elite, random: &mut Random) -> Self {
        let objectives = 0..elite.objectives();
        let place = |solution: &Solution, j: usize| elite.scaler().scale(j, solution.objectives[j]);
        let measured = |solution: &'a Solution| {
            let offsets = objectives
                .clone()
                .map(|j| (place(solution, j) - place(anchor, j)).abs());
            (offsets.fold(0.0, f64::max), solution)
        };
        let solutions = || elite.members().map(|it| &it.solution);
        let is_whole = elite.len() <= WHOLE;
        let near = least(
            solutions().map(measured),
            if is_whole { WHOLE } else { NEAREST },
        );
        // How much the ends of the front are worth depends on the user's reference point, so it varies.
        let farthest = 0.5 + UNSEEN / elite.len().max(1) as f64;
        let beyond = 1.0 + random.log_uniform(0.1, farthest);
        let limit = |j: usize| {
            let worst = near
                .iter()
                .map(|it| place(it.1, j))
                .fold(f64::MIN, f64::max);
            if is_whole || worst > OUTER || objectives.len() > 3 {
                beyond
            } else {
                worst + 1e-12
            }
        };
        let reference: Vec<f64> = objectives.clone().map(limit).collect();
        let inside =
            solutions().filter(|it| objectives.clone().all(|j| place(it, j) < reference[j]));
        let mut bounds = Vec::new();
        for (_, solution) in least(inside.map(measured), MOST_BOUNDS) {
            bounds.extend(objectives.clone().map(|j| place(solution, j)));
        }
        Self {
            members: near.iter().map(|it| &it.1.point[..]).collect(),
            bounds,
            reference,
        }
    }
}
