//! Choosing a move, and making a child with it.

use super::constants::*;
use super::model::{Aim, Knowledge};
use super::scout::Rivals;
use super::selection::Move;
use super::solution::Solution;
use super::{Auto, NearMiss, Origin, holes, moves};
use crate::random::Random;
use crate::search::Request;

impl Auto {
    pub(super) fn choose_move(&self, refusals: usize, random: &mut Random) -> Move {
        let (state, space) = (&self.state, &self.space);
        if state.near_miss.as_ref().is_some_and(|it| it.is_closing_in) {
            return Move::Mend;
        }
        if let Some(made) = self.choose_exploring(refusals, random) {
            return made;
        }
        let (observed, members) = (state.observed as f64, state.elite.len());
        let has_numbers = !space.numbers.is_empty();
        let is_constrained = state.relaxed.len() > 0;
        let can_descend = (1..=MOST_CMA_NUMBERS).contains(&space.numbers.len());
        // After a refusal the model would only pick the same point again.
        let may_model = self.uses_model && refusals == 0 && state.model.is_due(state.observed);
        let rising = |from: f64| (observed / (from * space.numbers.len() as f64)).min(1.0);
        let favour = |it| match it {
            Move::Model if may_model => MODEL_FAVOUR + MODEL_HEAD_START / observed,
            Move::Refine if can_descend => rising(REFINE_FROM),
            Move::Explore if can_descend => rising(EXPLORE_FROM).powi(2) * state.explore.promise(),
            Move::Model | Move::Refine | Move::Explore => 0.0,
            Move::Fill | Move::Hop | Move::Survey | Move::Scout => 0.0,
            Move::Step => f64::from(members > 0 && has_numbers),
            Move::Average | Move::Difference => f64::from(members > 2 && has_numbers),
            Move::Mate => f64::from(members > 1),
            Move::Jump | Move::Evolve => f64::from(has_numbers),
            Move::Relabel => f64::from(!space.labels.is_empty()),
            Move::Cross => 1.0,
            Move::CrossRelaxed => f64::from(is_constrained),
            Move::EvolveRelaxed => f64::from(is_constrained && has_numbers),
            Move::Mend => f64::from(state.near_miss.is_some()),
        };
        state.selection.choose(favour, random)
    }

    pub(super) fn breed(
        &mut self,
        made: Move,
        request: Request<'_>,
        child: &mut [f64],
        random: &mut Random,
    ) -> Origin {
        let (state, space) = (&mut self.state, &mut self.space);
        // Following an equality needs the parent as a `Solution`, which the population lacks.
        let is_population_ready = self.population.is_full() && !state.limits.has_equality();
        if made == Move::Mate && self.heeds_population && is_population_ready {
            moves::mate_members(space, &self.population, child, random);
            space.round_off(child);
            return Origin::Anywhere;
        }
        state.exploration.note_child(made, space.freedom());
        let (history, limits, elite) = (&state.history, &state.limits, &state.elite);
        let rivals = Rivals {
            space,
            history,
            limits,
            elite,
        };
        let scout = (made == Move::Scout).then_some(&mut state.exploration.scout);
        let lead = scout.and_then(|it| it.lead(rivals, random));
        let parent = match made.starts_on_the_front() {
            true => state.elite.draw(random),
            false => None,
        };
        let is_relaxed = matches!(made, Move::CrossRelaxed | Move::EvolveRelaxed)
            || (made == Move::Jump && state.relaxed.len() > 0 && random.coin());
        let pool = if is_relaxed {
            &state.relaxed
        } else {
            &state.pool
        };
        let drawn = parent.map(|slot| state.elite.parent(slot));
        let mut origin = drawn.map_or(Origin::Anywhere, |(at, it)| Origin::Member(at, it.step));
        let parent = drawn.map(|(_, member)| member);
        let near_miss = state.near_miss.take_if(|_| made == Move::Mend);
        let base: &Solution = match (parent, &near_miss, &lead) {
            (Some(parent), ..) => &parent.solution,
            (_, Some(NearMiss { solution, .. }), _) | (.., Some((solution, _))) => solution,
            _ if made.starts_on_the_front() => state.pool.least_violating(),
            _ => pool.tournament(random),
        };
        child.copy_from_slice(&base.point);
        let follows_equality = limits.has_equality() && !space.numbers.is_empty();
        if follows_equality || made == Move::Mend {
            state.boundary.fit(base, &state.history, space);
        }

        match (made, parent) {
            // A run without the model is one of cheap evaluations, where a search for holes does not pay.
            (Move::Fill, _) if !self.uses_model => space.genome.sample(child, random),
            (Move::Model | Move::Survey | Move::Scout | Move::Fill | Move::Hop, _) => {
                let in_flight: Vec<_> = state.in_flight.iter().map(|it| &it.point[..]).collect();
                let knowledge = Knowledge {
                    problem: request.problem,
                    space,
                    history: &state.history,
                    lessons: &state.lessons,
                    limits,
                    elite: &state.elite,
                    boundary: follows_equality.then_some(&state.boundary),
                    in_flight: &in_flight,
                    is_noisy: state.repeats.is_some(),
                };
                let exploration = &mut state.exploration;
                let step = match (made, &lead) {
                    (Move::Model, _) => Some((&mut state.model, Aim::Front)),
                    (Move::Survey, _) => Some((&mut exploration.model, Aim::Anywhere)),
                    (_, Some((_, reach))) => Some((&mut exploration.model, Aim::Descent(*reach))),
                    _ => None,
                };
                if step.is_some_and(|(model, aim)| {
                    model.propose(knowledge, (base, aim), child, random)
                }) {
                    return origin;
                } else if made == Move::Hop {
                    holes::hop(
                        knowledge,
                        exploration.next_hop(space.numbers.len()),
                        child,
                        random,
                    );
                } else {
                    holes::fill(knowledge, child, random);
                }
            }
            (Move::Mend, _) => {
                (state.boundary).project(child, base, (space, limits), |_| true, random);
                space.round_off(child);
                return Origin::Miss(limits.violation(&base.constraints));
            }
            (Move::Step, Some(parent)) => {
                moves::step(space, parent.step, state.refine.shape(), child, random);
            }
            (Move::Average, _) => moves::average(space, &state.elite, base, child, random),
            (Move::Difference, _) => moves::difference(space, &state.elite, base, child, random),
            (Move::Mate, _) => moves::mate(space, (&state.elite, pool), base, child, random),
            (Move::Step, None) | (Move::Jump, _) => {
                moves::jump(space, &pool.any(random).point, child, random);
            }
            (Move::Relabel, _) => space.change_labels(child, random),
            (Move::Cross | Move::CrossRelaxed, _) => moves::cross(space, pool, base, child, random),
            (Move::Evolve | Move::EvolveRelaxed, _) => {
                moves::evolve(space, pool, base, child, random)
            }
            (Move::Refine | Move::Explore, _) => {
                let descent = if made == Move::Refine {
                    &mut state.refine
                } else {
                    &mut state.explore
                };
                origin = Origin::Run(descent.propose(space, &state.elite, base, child, random));
            }
        }
        if follows_equality {
            let heeds = |index| limits.is_equality(index);
            (state.boundary).project(child, base, (space, limits), heeds, random);
        }
        space.round_off(child);
        origin
    }
}
