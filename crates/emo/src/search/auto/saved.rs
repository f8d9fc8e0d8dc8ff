//! Taking up a saved state. Whatever is used as an index or a length is checked first, so that a
//! damaged state is an error and never a panic.

use super::record::Record;
use super::space::Space;
use super::{Auto, State};

/// The sizes that a problem gives to everything in the state.
#[derive(Clone, Copy)]
pub(super) struct Sizes<'a> {
    pub(super) space: &'a Space,
    pub(super) objectives: usize,
    pub(super) constraints: usize,
}

impl Sizes<'_> {
    /// Whether `record` is a finished evaluation of the problem.
    pub(super) fn fit(&self, record: &Record) -> bool {
        self.space.holds(&record.point)
            && is_finite(&record.objectives, self.objectives)
            && is_finite(&record.constraints, self.constraints)
    }
}

/// Whether there are `count` values, all finite.
pub(super) fn is_finite(values: &[f64], count: usize) -> bool {
    values.len() == count && values.iter().all(|it| it.is_finite())
}

impl Auto {
    /// `None` if the state is not one that this problem can lead to.
    pub(super) fn take_up(&mut self, mut state: State) -> Option<()> {
        let space = &self.space;
        let sizes = Sizes {
            space,
            objectives: self.signs.len(),
            constraints: self.state.limits.len(),
        };
        state.limits.restore(&self.state.limits)?;
        state.elite.restore(sizes)?;
        state.pool.restore(sizes, &state.limits)?;
        state.relaxed.restore(sizes, &state.limits)?;
        let is_sound = |it: &Record| sizes.fit(it) || (it.has_failed() && space.holds(&it.point));
        let fits = state.observed < u64::MAX / 2
            && state.history.latest(usize::MAX).all(is_sound)
            && state.refine.fits(sizes)
            && state.explore.fits(sizes)
            && state.boundary.fits(sizes)
            && state.model.fits(sizes)
            && state.effort.is_valid()
            && (state.near_miss.as_ref()).is_none_or(|it| sizes.fit(&it.record))
            && state.in_flight.iter().all(|it| space.holds(&it.point));
        fits.then(|| self.state = state)
    }
}
