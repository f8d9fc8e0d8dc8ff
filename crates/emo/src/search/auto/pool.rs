//! A working population that stays spread out, at the price of keeping dominated members.
//!
//! Each member belongs to the niche of the nearest of some evenly spread directions, as in NSGA-III,
//! and competes only within it. So a part of the front that lags, or where nothing is feasible yet,
//! keeps its members. The rule costs the same with any number of objectives.

use serde::{Deserialize, Serialize};

use super::constants::*;
use super::limits::Limits;
use super::saved::Sizes;
use super::scaler::Scaler;
use super::solution::Solution;
use crate::geometry::linear::dot;
use crate::geometry::survival::spread_weights;
use crate::random::Random;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Pool {
    /// Whether members are judged as if there were no constraints.
    is_relaxed: bool,
    capacity: usize,
    #[serde(rename = "records")]
    solutions: Vec<Solution>,
    #[serde(rename = "frame")]
    scaler: Scaler,
    #[serde(skip)]
    standings: Vec<Standing>,
    /// Unit vectors, one after another.
    #[serde(skip)]
    directions: Vec<f64>,
    #[serde(skip)]
    niche_sizes: Vec<u32>,
}

#[derive(Debug, Clone, Copy)]
struct Standing {
    niche: usize,
    violation: f64,
    cost: f64,
}

impl Pool {
    pub(super) fn new(objectives: usize, is_relaxed: bool) -> Self {
        Self {
            is_relaxed,
            scaler: Scaler::unit(objectives),
            ..Self::default()
        }
    }

    pub(super) fn len(&self) -> usize {
        self.solutions.len()
    }

    pub(super) fn clear(&mut self) {
        self.solutions.clear();
        self.standings.clear();
        self.niche_sizes.fill(0);
    }

    /// The members' objectives, flat.
    pub(super) fn objectives(&self) -> Vec<f64> {
        self.solutions
            .iter()
            .flat_map(|it| &it.objectives)
            .copied()
            .collect()
    }

    pub(super) fn restore(&mut self, sizes: Sizes<'_>, limits: &Limits) -> Option<()> {
        let fits = self.capacity <= LARGEST_STORED_POOL
            && self.scaler.fits(sizes.objectives)
            && self.solutions.iter().all(|it| sizes.fit(it));
        fits.then(|| self.rebuild(limits))
    }

    /// Takes a new capacity, which is no smaller, and a scaler that suits the members as they are now.
    pub(super) fn renew(&mut self, capacity: usize, limits: &Limits) {
        let objectives = self.scaler.low.len();
        let all = self.objectives();
        if !all.is_empty() {
            let ranks = ndlu_core::ranks(&all, objectives).unwrap_or_default();
            let ranked = all.chunks_exact(objectives).zip(ranks);
            let mut front: Vec<f64> = ranked
                .filter(|it| it.1 == 0)
                .flat_map(|it| it.0)
                .copied()
                .collect();
            if front.len() < FRONT_PER_OBJECTIVE * objectives {
                front.clone_from(&all);
            }
            self.scaler = Scaler::around(objectives, &front, &all);
        }
        if capacity != self.capacity {
            self.capacity = capacity;
            self.directions.clear();
        }
        self.rebuild(limits);
    }

    /// Works out all that is not saved.
    fn rebuild(&mut self, limits: &Limits) {
        let objectives = self.scaler.low.len();
        if self.directions.is_empty() {
            self.directions = match objectives {
                1 => vec![1.0],
                _ => spread_weights(objectives, self.capacity.max(objectives)),
            };
            for direction in self.directions.chunks_exact_mut(objectives) {
                let length = dot(direction, direction).sqrt();
                direction.iter_mut().for_each(|it| *it /= length);
            }
        }
        self.standings = self
            .solutions
            .iter()
            .map(|it| self.standing(it, limits))
            .collect();
        self.niche_sizes = vec![0; self.directions.len() / objectives];
        for standing in &self.standings {
            self.niche_sizes[standing.niche] += 1;
        }
    }

    fn standing(&self, solution: &Solution, limits: &Limits) -> Standing {
        // The directions start short of the front's corner, so that the outer niches are wide too.
        let values = solution.objectives.iter().enumerate();
        let scaled: Vec<f64> = values
            .map(|(j, &value)| self.scaler.scale(j, value) + MARGIN)
            .collect();
        let (mut niche, mut along) = (0, f64::MIN);
        for (index, direction) in self.directions.chunks_exact(scaled.len()).enumerate() {
            let length: f64 = direction.iter().zip(&scaled).map(|(a, b)| a * b).sum();
            if length > along {
                (niche, along) = (index, length);
            }
        }
        let off = (dot(&scaled, &scaled) - along * along).max(0.0).sqrt();
        Standing {
            niche,
            violation: if self.is_relaxed {
                0.0
            } else {
                limits.violation(&solution.constraints)
            },
            cost: along + OFF_PENALTY * off,
        }
    }

    /// How far a feasible `solution` is ahead of its niche's best feasible member, if there is one.
    pub(super) fn lead(&self, solution: &Solution, limits: &Limits) -> f64 {
        let own = self.standing(solution, limits);
        let rivals =
            (self.standings.iter()).filter(|it| it.niche == own.niche && it.violation == 0.0);
        let best = rivals.map(|it| it.cost).reduce(f64::min);
        best.map_or(0.0, |best| (best - own.cost).clamp(0.0, 1.0))
    }

    /// Inserts `solution`, and deletes the worst member of the fullest niche if there is no room.
    pub(super) fn admit(&mut self, solution: &Solution, limits: &Limits) {
        let is_twin = |it: &&mut Solution| {
            it.objectives == solution.objectives && it.constraints == solution.constraints
        };
        if let Some(twin) = self.solutions.iter_mut().find(is_twin) {
            // Replacing it lets the search cross a plateau, without filling the pool with equals.
            return twin.copy_from(solution);
        }
        let newcomer = self.standing(solution, limits);
        self.niche_sizes[newcomer.niche] += 1;
        if self.solutions.len() < self.capacity {
            self.solutions.push(solution.clone());
            self.standings.push(newcomer);
            return;
        }
        let badness = |it: &Standing| (self.niche_sizes[it.niche], it.violation, it.cost);
        let (mut seat, mut worst) = (None, badness(&newcomer));
        for (index, standing) in self.standings.iter().enumerate() {
            if badness(standing) > worst {
                (seat, worst) = (Some(index), badness(standing));
            }
        }
        let leaver = seat.map_or(newcomer, |seat| {
            self.solutions[seat].copy_from(solution);
            std::mem::replace(&mut self.standings[seat], newcomer)
        });
        self.niche_sizes[leaver.niche] -= 1;
    }

    pub(super) fn any(&self, random: &mut Random) -> &Solution {
        &self.solutions[random.below(self.solutions.len())]
    }

    /// The better of two random members.
    pub(super) fn tournament(&self, random: &mut Random) -> &Solution {
        let [one, other] = [(); 2].map(|()| random.below(self.solutions.len()));
        let (a, b) = (self.standings[one], self.standings[other]);
        let other_wins = (b.violation, b.cost) < (a.violation, a.cost);
        &self.solutions[if other_wins { other } else { one }]
    }

    /// Of `tries` random members, the one whose objectives are nearest to those of `solution`.
    pub(super) fn near(&self, solution: &Solution, tries: usize, random: &mut Random) -> &Solution {
        let distance = |other: &Solution| -> f64 {
            let pairs = other
                .objectives
                .iter()
                .zip(&solution.objectives)
                .zip(&self.scaler.span);
            let sum: f64 = pairs.map(|((a, b), span)| ((a - b) / span).abs()).sum();
            if sum > 0.0 { sum } else { f64::INFINITY }
        };
        let others = (0..tries)
            .map(|_| self.any(random))
            .map(|it| (distance(it), it));
        others
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(&self.solutions[0], |it| it.1)
    }

    /// There must be a member.
    pub(super) fn least_violating(&self) -> &Solution {
        let violation = |&seat: &usize| self.standings[seat].violation;
        let seat = (0..self.len()).min_by(|a, b| violation(a).total_cmp(&violation(b)));
        &self.solutions[seat.unwrap_or(0)]
    }
}
