//! Taking up a saved state. Whatever is used as an index or a length is checked first, so that a
//! damaged state is an error and never a panic.

use std::collections::BTreeMap;

use serde::de::IgnoredAny;
use serde::{Deserialize, Deserializer};

use super::constants::*;
use super::solution::Solution;
use super::space::Space;
use super::{Auto, State};
use crate::geometry::linear::is_finite;

/// The sizes that a problem gives to everything in the state.
#[derive(Clone, Copy)]
pub(super) struct Sizes<'a> {
    pub(super) space: &'a Space,
    pub(super) objectives: usize,
    pub(super) constraints: usize,
}

impl Sizes<'_> {
    /// Whether `solution` is a finished evaluation of the problem.
    pub(super) fn fit(&self, solution: &Solution) -> bool {
        self.space.holds(&solution.point)
            && is_finite(&solution.objectives, self.objectives)
            && is_finite(&solution.constraints, self.constraints)
            && [0, self.objectives + self.constraints].contains(&solution.measurements.len())
    }
}

/// Reads an enum. A variant that only another release has, such as a move, gives the default.
pub(super) fn known_or_default<'de, D: Deserializer<'de>, T: Deserialize<'de> + Default>(
    deserializer: D,
) -> Result<T, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged)]
    #[expect(dead_code, reason = "only the shape of an unknown variant is checked")]
    enum Variant<T> {
        Known(T),
        Name(String),
        NameAndData(BTreeMap<String, IgnoredAny>),
    }
    Ok(match Variant::deserialize(deserializer)? {
        Variant::Known(known) => known,
        Variant::Name(_) | Variant::NameAndData(_) => T::default(),
    })
}

impl Auto {
    /// `None` if the state is not one that this problem can lead to.
    pub(super) fn take_up(&mut self, mut state: State) -> Option<()> {
        let space = &self.space;
        let sizes = Sizes {
            space,
            objectives: self.state.elite.objectives(),
            constraints: self.state.limits.len(),
        };
        state.limits.restore(&self.state.limits)?;
        state.elite.restore(sizes)?;
        state.pool.restore(sizes, &state.limits)?;
        state.relaxed.restore(sizes, &state.limits)?;
        let is_sound = |it: &Solution| sizes.fit(it) || (it.has_failed() && space.holds(&it.point));
        let fits = state.observed < IMPOSSIBLE_COUNT
            && state.history.latest(usize::MAX).all(is_sound)
            && state.refine.fits(sizes)
            && state.explore.fits(sizes)
            && state.boundary.fits(sizes)
            && state.model.fits(sizes)
            && state.exploration.fits(sizes)
            && state.lessons.fit(sizes, &self.blank_sample)
            && state.selection.is_valid()
            && (state.near_miss.as_ref()).is_none_or(|it| sizes.fit(&it.solution))
            && state.in_flight.iter().all(|it| space.holds(&it.point));
        fits.then(|| self.state = state)
    }
}
