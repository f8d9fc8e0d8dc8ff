//! Stores the population, ranks it, and holds tournaments.
//!
//! A member has a *seat*: a number below the population's size, which a newcomer takes over from the
//! member that it displaces. Parents are drawn by seat, and ties are broken by birth, so nothing
//! depends on how the fronts are stored.

mod backlog;
mod generation;
mod listing;
mod memory;
mod removal;
mod saved;

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::hint::select_unpredictable;

use ndlu_core::Id;

use backlog::Backlog;
pub(crate) use generation::Child;
pub(crate) use saved::SavedPopulation;

use super::Observation;
use crate::error::Error;
use crate::geometry::survival::{ById, Feasible};
use crate::lanes::LANES;
use crate::plugin::SurvivalRule;
use crate::problem::{Objective, Problem};
use crate::random::Random;
use crate::settings::Settings;

#[derive(Debug, Clone, Copy)]
enum Standing {
    Feasible(Id),
    Violating(f64),
}

/// Ordered so that the greatest is the next to go: the largest violation, and among equals the
/// oldest, which lets a population drift across a plateau.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Infeasible {
    /// Positive floats order as their bits do.
    violation_bits: u64,
    birth: Reverse<u64>,
    seat: usize,
}

/// Where each member stands.
#[derive(Debug, Clone)]
struct Ranks {
    /// By seat.
    standings: Vec<Standing>,
    feasible: Feasible,
    seats: ById<u32>,
}

impl Ranks {
    #[inline]
    fn seat_feasible(&mut self, seat: usize, id: Id) {
        self.seats.set(id, seat as u32);
        self.standings[seat] = Standing::Feasible(id);
    }

    fn front_seats(&self, rank: usize) -> impl Iterator<Item = usize> {
        (self.feasible.front(rank)).map(|id| self.seats.get(id) as usize)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Population {
    capacity: usize,
    width: usize,
    stride: usize,
    constraints: usize,
    objectives: Vec<Objective>,
    /// By seat: the point, then its results in the user's units. One spare vector at the end lets
    /// every point be read in whole vectors.
    rows: Vec<f64>,
    births: Vec<u64>,
    next_birth: u64,
    /// While there is a backlog, these are right only for the first front and the infeasible.
    ranks: Ranks,
    backlog: Option<Box<Backlog>>,
    infeasible: BinaryHeap<Infeasible>,
    minimized: Vec<f64>,
}

impl Population {
    pub(crate) fn new(problem: &Problem, settings: &Settings) -> Self {
        let objectives = problem.objectives().to_vec();
        Self {
            capacity: settings.population,
            width: problem.width(),
            stride: problem.width() + problem.result_count(),
            constraints: problem.constraints().len(),
            rows: vec![0.0; LANES],
            births: Vec::new(),
            next_birth: 0,
            ranks: Ranks {
                standings: Vec::new(),
                feasible: Feasible::new(objectives.len(), settings),
                seats: ById::default(),
            },
            backlog: Some(Box::default()),
            infeasible: BinaryHeap::new(),
            minimized: vec![0.0; objectives.len()],
            objectives,
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.births.len()
    }

    #[inline]
    pub(crate) fn capacity(&self) -> usize {
        self.capacity
    }

    #[inline]
    pub(crate) fn is_full(&self) -> bool {
        self.len() == self.capacity
    }

    #[inline]
    pub(crate) fn point(&self, seat: usize) -> &[f64] {
        &self.rows[seat * self.stride..][..self.width]
    }

    /// The number of values in a point.
    #[inline]
    pub(crate) fn width(&self) -> usize {
        self.width
    }

    /// Every seat's point and results, and the distance from one seat's to the next's.
    #[inline]
    pub(crate) fn rows(&self) -> (&[f64], usize) {
        (&self.rows, self.stride)
    }

    /// Two different seats.
    #[inline]
    pub(crate) fn random_pair(&self, random: &mut Random) -> [usize; 2] {
        let one = random.below(self.len());
        [one, random.other_than(one, self.len())]
    }

    /// The seat of the better of two random members, by Deb's rule for constraints.
    #[inline(always)]
    pub(crate) fn tournament(&self, random: &mut Random) -> usize {
        let [one, other] = self.random_pair(random);
        let ranks = self.all_ranks();
        let other_wins = match (ranks.standings[one], ranks.standings[other]) {
            (Standing::Feasible(a), Standing::Feasible(b)) => {
                ranks.feasible.compare(a, b) == Ordering::Greater
            }
            (Standing::Feasible(_), Standing::Violating(_)) => false,
            (Standing::Violating(_), Standing::Feasible(_)) => true,
            (Standing::Violating(a), Standing::Violating(b)) => b < a,
        };
        select_unpredictable(other_wins, other, one)
    }

    /// [Admits](Self::admit) the point, unless it failed.
    #[inline(always)]
    pub(crate) fn offer(&mut self, it: Observation<'_>) -> Result<Option<usize>, Error> {
        match it.design.results {
            Some(results) => self.admit(it.design.point, results, it.violation, it.survival_rule),
            None => Ok(None),
        }
    }

    /// Inserts a newcomer and, if there is no seat for it, deletes the worst member. Returns
    /// the newcomer's seat, unless it was the worst. The objectives are finite.
    #[inline]
    pub(crate) fn admit(
        &mut self,
        point: &[f64],
        results: &[f64],
        violation: f64,
        rule: Option<&dyn SurvivalRule>,
    ) -> Result<Option<usize>, Error> {
        let birth = self.next_birth;
        let seat = if !self.is_full() {
            return Ok(Some(self.add(point, results, violation)));
        } else if let Some(&worst) = self.infeasible.peek() {
            if violation.to_bits() > worst.violation_bits {
                return Ok(None);
            }
            self.infeasible.pop();
            worst.seat
        } else if violation > 0.0 {
            return Ok(None);
        } else {
            self.minimize(results);
            let ranks = &mut self.ranks;
            let Some((id, deleted)) = ranks.feasible.offer(&self.minimized, birth, rule)? else {
                return Ok(None);
            };
            let seat = ranks.seats.get(deleted) as usize;
            ranks.seat_feasible(seat, id);
            self.store(seat, point, results);
            return Ok(Some(seat));
        };
        self.rank(seat, results, violation, birth);
        self.store(seat, point, results);
        Ok(Some(seat))
    }

    /// Whether the member in `seat` alone shows that [`admit`](Self::admit), without a custom rule,
    /// would refuse these results. Many a child is plainly worse than its parent, and needs no search.
    #[inline]
    pub(crate) fn rules_out(&self, seat: usize, results: &[f64]) -> bool {
        let is_settled = self.is_full() && self.infeasible.is_empty();
        if !(is_settled && self.ranks.feasible.ignores_the_dominated()) {
            return false;
        }
        let (mut no_better, mut is_worse) = (true, false);
        for ((&its, &own), objective) in
            self.results(seat).iter().zip(results).zip(&self.objectives)
        {
            let (its, own) = (objective.minimized(its), objective.minimized(own));
            no_better &= its <= own;
            is_worse |= its != own;
        }
        no_better & is_worse
    }

    /// Gives a newcomer a new seat.
    #[inline(never)]
    fn add(&mut self, point: &[f64], results: &[f64], violation: f64) -> usize {
        if self.backlog.as_ref().is_some_and(|it| it.was_needed()) {
            self.clear_backlog();
        }
        let seat = self.len();
        self.rows.resize(self.rows.len() + self.stride, 0.0);
        self.births.push(0);
        self.ranks.standings.push(Standing::Violating(f64::MAX));
        self.rank(seat, results, violation, self.next_birth);
        self.store(seat, point, results);
        if self.is_full() {
            self.clear_backlog();
        }
        seat
    }

    /// Puts the member in `seat` among the feasible or the infeasible, and deletes nobody.
    fn rank(&mut self, seat: usize, results: &[f64], violation: f64, birth: u64) {
        if violation > 0.0 {
            self.ranks.standings[seat] = Standing::Violating(violation);
            self.infeasible.push(Infeasible {
                violation_bits: violation.to_bits(),
                birth: Reverse(birth),
                seat,
            });
        } else {
            self.minimize(results);
            if let Some(backlog) = &mut self.backlog {
                return backlog.offer(&mut self.ranks, seat, &self.minimized, birth);
            }
            let id = self.ranks.feasible.insert(&self.minimized, birth);
            self.ranks.seat_feasible(seat, id);
            self.ranks.feasible.relist_copies();
        }
    }

    #[inline]
    fn minimize(&mut self, results: &[f64]) {
        let pairs = self.objectives.iter().zip(results);
        for (minimized, (objective, &result)) in self.minimized.iter_mut().zip(pairs) {
            *minimized = objective.minimized(result);
        }
    }

    #[inline]
    fn store(&mut self, seat: usize, point: &[f64], results: &[f64]) {
        let row = &mut self.rows[seat * self.stride..][..self.stride];
        row[..self.width].copy_from_slice(point);
        row[self.width..].copy_from_slice(results);
        self.births[seat] = self.next_birth;
        self.next_birth += 1;
    }

    pub(crate) fn results(&self, seat: usize) -> &[f64] {
        &self.rows[seat * self.stride..][self.width..self.stride]
    }

    fn objectives(&self, seat: usize) -> &[f64] {
        &self.results(seat)[..self.objectives.len()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Variable;
    use crate::settings::Survival::{self, Crowding, Directions, Hypervolume};

    pub(super) const RULES: [Survival; 3] = [Crowding, Hypervolume, Directions];

    #[test]
    fn leaving_out_the_results_that_a_member_rules_out_changes_nothing() {
        let mut ruled_out = [0; 3];
        for seed in 0..96 {
            let (mut random, count) = (Random::new(seed as u64), 1 + seed % 4);
            let objectives = (0..count).map(|j| match j {
                0 => Objective::maximize("f0"),
                2 => Objective::minimize("f2").log_scale(),
                _ => Objective::minimize(format!("f{j}")),
            });
            let problem = Problem::new([Variable::real("x", 0.0, 1e3)], objectives, []).unwrap();
            let settings = Settings::default().population(8).survival(RULES[seed % 3]);
            let mut quick = Population::new(&problem, &settings);
            let mut plain = quick.clone();
            for step in 0..400 {
                // The first objective is the sum of the others on the front, and less behind it.
                let values = [3, 1000][seed / 12 % 2];
                let mut results = Vec::from_iter((0..count).map(|_| random.below(values) as f64));
                let behind = random.below(2) * random.below(values);
                results[0] = results[1..].iter().sum::<f64>() - behind as f64;
                let violation = random.below(8).saturating_sub(6) as f64;
                let admit =
                    |it: &mut Population| it.admit(&[step as f64], &results, violation, None);
                let seat = admit(&mut plain).unwrap();
                if (0..quick.len()).any(|seat| quick.rules_out(seat, &results)) {
                    ruled_out[seed % 3] += usize::from(count > 1);
                    assert_eq!(seat, None, "{seed}, {step}");
                } else {
                    assert_eq!(admit(&mut quick).unwrap(), seat, "{seed}, {step}");
                }
            }
        }
        assert!(ruled_out[0] > 500 && ruled_out[1] > 500, "{ruled_out:?}");
    }
}
