//! Unlearning a result.
//!
//! It may have beaten others that the search has dropped since, and it has shaped scales and step
//! sizes. So the search learns the other designs anew, at a cost that grows with their number.

use super::{Auto, Origin};
use crate::study::Study;

impl Auto {
    pub(super) fn relearn_without(&mut self, id: u64, study: &Study) {
        let before = std::mem::replace(&mut self.state, self.blank.clone());
        for design in study.designs_other_than(id) {
            let solution = self.solution(design, &study.problem);
            self.state.learn(&solution, None, true, &self.space);
        }
        let state = &mut self.state;
        (state.design, state.selection, state.in_flight) =
            (before.design, before.selection, before.in_flight);
        state.lessons = before.lessons;
        // They name members and descents that are gone.
        (state.in_flight.iter_mut()).for_each(|it| it.origin = Origin::Anywhere);
    }
}
