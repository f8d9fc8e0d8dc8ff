//! What the search does with a result.

use super::constants::*;
use super::elite::Handle;
use super::history::History;
use super::scout::Rivals;
use super::selection::Move;
use super::solution::Solution;
use super::space::Space;
use super::{Attempt, NearMiss, Origin, State};

impl State {
    /// `attempt` is `None` for a point that this search did not propose. Unless it `may_gain`, a
    /// feasible point is kept as any other, but earns its move nothing.
    pub(super) fn learn(
        &mut self,
        solution: &Solution,
        attempt: Option<&Attempt>,
        may_gain: bool,
        space: &Space,
    ) {
        let room = self.room(solution, space);
        if attempt.is_none_or(|it| it.made.is_none()) {
            self.history.forget_failure(&solution.point);
        }
        self.history.add(solution, HISTORY.min(room));
        self.observed += 1;
        if self.observed >= self.next_review {
            self.review(room);
        }

        let violation = self.limits.violation(&solution.constraints);
        let (mut joined, mut gain) = (None, 0.0);
        if !solution.has_failed() {
            (self.exploration).note_result(self.is_tie(solution, violation));
            if violation == 0.0 {
                (joined, gain) = self.offer_to_elite(solution, space, room);
                if self.elite.objectives() > MOST_BY_VOLUME {
                    gain = self.pool.lead(solution, &self.limits);
                }
                gain *= f64::from(may_gain);
            } else {
                gain = self.fall_in_violation(violation);
                self.note_miss(solution, violation, attempt, space);
            }
            self.admit_to_pools(solution);
        }

        let Some(attempt) = attempt else { return };
        self.credit(attempt, gain);
        let (outcome, elite) = ((solution, violation), &self.elite);
        match (attempt.made, attempt.origin) {
            (Some(made), Origin::Member(parent, step)) => {
                self.adapt_steps(made == Move::Step, parent, step, joined);
            }
            (Some(Move::Refine), Origin::Run(run)) => {
                self.refine.observe(run, outcome, space, elite)
            }
            (Some(Move::Explore), Origin::Run(run)) => {
                self.explore.observe(run, outcome, space, elite)
            }
            (Some(Move::Scout), _) => {
                let (history, limits) = (&self.history, &self.limits);
                let rivals = Rivals {
                    space,
                    history,
                    limits,
                    elite,
                };
                self.exploration.scout.observe(solution, rivals);
            }
            _ => {}
        }
    }

    /// The attempt that had this `id`, which is then no longer in flight.
    pub(super) fn take_attempt(&mut self, id: Option<u64>) -> Option<Attempt> {
        let place = self.in_flight.iter().position(|it| Some(it.id) == id)?;
        self.in_flight.remove(place)
    }

    /// Empties the collections. Their scales and sizes stay, and so does all that the moves have learned.
    pub(super) fn forget_results(&mut self) {
        self.history = History::default();
        self.elite.clear();
        self.pool.clear();
        self.relaxed.clear();
    }

    /// Puts a design back in the collections, and learns nothing from it.
    pub(super) fn keep(&mut self, solution: &Solution, space: &Space) {
        let room = self.room(solution, space);
        self.history.add(solution, HISTORY.min(room));
        if !solution.has_failed() {
            if self.limits.violation(&solution.constraints) == 0.0 {
                self.elite.offer(solution, space, room);
            }
            self.admit_to_pools(solution);
        }
    }

    pub(super) fn renew_scales(&mut self, space: &Space) {
        self.review(self.room(&Solution::default(), space));
        self.elite.measure_all();
    }

    /// How many such solutions a collection may hold.
    fn room(&self, solution: &Solution, space: &Space) -> usize {
        let values = space.stride() + self.elite.objectives() + self.limits.len();
        let more = solution.results.len()
            + solution
                .by_scenario
                .iter()
                .map(|it| it.1.len())
                .sum::<usize>();
        (MOST_VALUES / (values + more)).max(2 * POOL_SIZE.0)
    }

    fn admit_to_pools(&mut self, solution: &Solution) {
        self.pool.admit(solution, &self.limits);
        if self.limits.len() > 0 {
            self.relaxed.admit(solution, &self.limits);
        }
    }

    /// Whether the front is one point or none, and `solution` is neither better nor worse than the best.
    fn is_tie(&self, solution: &Solution, violation: f64) -> bool {
        match self.elite.len() {
            0 => self.pool.len() > 0 && violation == self.least_violation(),
            1 => (self.elite.members()).all(|it| it.solution.objectives == solution.objectives),
            _ => false,
        }
    }

    /// The pool must have a member.
    fn least_violation(&self) -> f64 {
        (self.limits).violation(&self.pool.least_violating().constraints)
    }

    /// Tells the move that made a child what it gained.
    pub(super) fn credit(&mut self, attempt: &Attempt, gain: f64) {
        if let Some(made) = attempt.made {
            self.selection.reward(made, gain, self.observed);
        }
    }

    /// Gives the new member, if there is one, and the hypervolume that it adds.
    fn offer_to_elite(
        &mut self,
        solution: &Solution,
        space: &Space,
        room: usize,
    ) -> (Option<Handle>, f64) {
        let Some((member, gain)) = self.elite.offer(solution, space, room) else {
            return (None, 0.0);
        };
        if self.elite.has_outgrown_its_scaler(solution) {
            self.elite.rescale(&self.pool.objectives());
        }
        (Some(member), gain.min(1.0))
    }

    /// The gain while nothing is feasible: the share by which the least violation falls.
    fn fall_in_violation(&self, violation: f64) -> f64 {
        if self.elite.len() > 0 || self.pool.len() == 0 {
            return 0.0;
        }
        (1.0 - violation / self.least_violation()).max(0.0)
    }

    /// Keeps an infeasible point for [`Move::Mend`], if the elite would have taken its objectives.
    fn note_miss(
        &mut self,
        solution: &Solution,
        violation: f64,
        attempt: Option<&Attempt>,
        space: &Space,
    ) {
        let is_closing_in = match attempt.map(|it| it.origin) {
            Some(Origin::Miss(before)) => (ROUNDING..CLOSING_IN * before).contains(&violation),
            _ => false,
        };
        let is_busy = self.near_miss.as_ref().is_some_and(|it| it.is_closing_in);
        if !space.numbers.is_empty() && !is_busy && self.elite.would_take(&solution.objectives) {
            let solution = solution.clone();
            self.near_miss = Some(NearMiss {
                solution,
                is_closing_in,
            });
        }
    }

    /// MO-CMA-ES's rule (Igel, Hansen and Roth, 2007): parent and child both take longer steps after
    /// a success. A child of another move gets a size between its parent's and the one that its
    /// neighbours suggest.
    fn adapt_steps(&mut self, is_step: bool, parent: Handle, step: f64, child: Option<Handle>) {
        if let Some(child) = child {
            (self.elite).resize_step(child, |own| {
                if is_step {
                    step * LONGER
                } else {
                    (own * step).sqrt()
                }
            });
        }
        if is_step {
            let factor = if child.is_some() { LONGER } else { SHORTER };
            self.elite.resize_step(parent, |own| own * factor);
        }
    }

    /// Renews the scales and lets the pools grow.
    fn review(&mut self, room: usize) {
        let wanted = (POOL_GROWTH * (self.observed as f64).sqrt()) as usize;
        let wanted = wanted
            .clamp(POOL_SIZE.0, POOL_SIZE.1)
            .max(POOL_PER_OBJECTIVE * self.elite.objectives());
        let capacity = wanted.next_multiple_of(POOL_INCREMENT).min(room);
        self.limits.rescale(&self.history);
        self.pool.renew(capacity, &self.limits);
        if self.limits.len() > 0 {
            self.relaxed.renew(capacity, &self.limits);
        }
        self.elite.rescale(&self.pool.objectives());
        self.next_review = self.observed + (self.observed / REVIEW_ONE_IN).max(1);
    }
}
