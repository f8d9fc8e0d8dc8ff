//! When to spend an evaluation on the unknown, and how.
//!
//! These moves gain rarely and then much, so their share cannot follow their own gains as that of the
//! others does. It follows how little the others still gain.

use serde::{Deserialize, Serialize};

use super::Auto;
use super::constants::*;
use super::model::Model;
use super::saved::Sizes;
use super::scout::Scout;
use super::selection::Move;
use crate::random::Random;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Exploration {
    /// A running mean of how often a result only ties with the best so far.
    ties: f64,
    hops: u64,
    /// How many points have been tried in holes, less those that descents have used up.
    holes: f64,
    pub(super) scout: Scout,
    /// Its windows are wider than those around the front, so it has hyperparameters of its own.
    pub(super) model: Model,
}

impl Exploration {
    pub(super) fn note_result(&mut self, is_tie: bool) {
        self.ties += (f64::from(is_tie) - self.ties) * TIE_RATE;
    }

    /// Counts a child of `made`, so that holes and descents take turns.
    pub(super) fn note_child(&mut self, made: Move, variables: usize) {
        if matches!(made, Move::Fill | Move::Survey) {
            self.holes = (self.holes + 1.0).min(HOLES_BEFORE_DESCENT);
        } else if made == Move::Scout {
            self.holes -= HOLES_PER_STEP / variables as f64;
        }
    }

    /// The place, among so many `numbers`, of the one whose turn it is to hop.
    pub(super) fn next_hop(&mut self, numbers: usize) -> usize {
        self.hops += 1;
        (self.hops % numbers as u64) as usize
    }

    pub(super) fn fits(&self, sizes: Sizes<'_>) -> bool {
        self.hops < IMPOSSIBLE_COUNT && self.scout.fits(sizes) && self.model.fits(sizes)
    }
}

impl Auto {
    /// The move that explores now, if one does.
    pub(super) fn choose_exploring(&self, refusals: usize, random: &mut Random) -> Option<Move> {
        let (exploration, draw) = (&self.state.exploration, random.uniform());
        // While all results tie, they point nowhere.
        if draw < exploration.ties * exploration.ties {
            return Some(Move::Fill);
        }
        let may_model = self.uses_model && refusals == 0;
        if may_model && self.is_hop_due() && random.uniform() < HOP_SHARE {
            return Some(Move::Hop);
        }
        if draw >= self.exploring_share() {
            return None;
        }
        let may_descend =
            exploration.scout.is_descending() || exploration.holes >= HOLES_BEFORE_DESCENT;
        // Among many variables, so few points tell a model nothing of the whole space.
        Some(match may_model && self.space.freedom() as f64 <= WIDE {
            true if may_descend => Move::Scout,
            true if random.uniform() < SURVEY_SHARE => Move::Survey,
            _ => Move::Fill,
        })
    }

    fn exploring_share(&self) -> f64 {
        let observed = self.state.observed as f64;
        // About the hypervolume that as many evaluations again would gain.
        let outlook = self.state.selection.usual_gain() * observed;
        let need = LEAST_NEED + (1.0 - LEAST_NEED) / (1.0 + outlook / SMALL_OUTLOOK);
        let start = EXPLORING_FROM.0 + EXPLORING_FROM.1 * self.space.freedom() as f64;
        let rise = (observed / start).min(1.0);
        EXPLORING_SHARE * need * rise * rise * (EXPLORING_UNTIL / observed).min(1.0)
    }

    /// Each number hops once whenever the run has grown by the factor e.
    fn is_hop_due(&self) -> bool {
        let rounds = libm::log(self.state.observed as f64 / HOPS_FROM);
        let numbers = (self.space.numbers.len() as f64).min(WIDE);
        ((self.state.exploration.hops + 1) as f64) < numbers * rounds
    }
}
