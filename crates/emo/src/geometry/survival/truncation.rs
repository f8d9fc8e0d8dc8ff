//! Deleting many members at once, at the end of a generation.

use std::cmp::Reverse;

use ndlu_core::Id;

use super::{ById, Feasible, Rule, ask_rule};
use crate::error::Error;
use crate::plugin::SurvivalRule;

impl Feasible {
    /// Deletes members until `size` are left, and returns them.
    ///
    /// Crowding cuts the last front by distances that it takes once, as NSGA-II's paper does, and returns
    /// those too. Other rules choose one member at a time.
    pub(crate) fn truncate(
        &mut self,
        size: usize,
        custom: Option<&dyn SurvivalRule>,
    ) -> Result<(Vec<Id>, Option<ById<f64>>), Error> {
        let is_by_crowding = custom.is_none() && matches!(self.rule, Rule::Crowding);
        let (mut deleted, distances) = (Vec::new(), is_by_crowding.then(|| self.distances()));
        while let excess @ 1.. = self.fronts().len().saturating_sub(size) {
            let mut worst = Vec::new();
            if self.fronts().front_len(self.ranked.last_rank()) <= excess {
                worst.extend(self.ranked.last_front());
            } else if let Some(distances) = &distances {
                worst.extend(self.ranked.last_front());
                // Distances are not negative, so they order as their bits do.
                let key = |&id: &Id| (distances.get(id).to_bits(), Reverse(self.ranked.birth(id)));
                worst.sort_by_cached_key(key);
                worst.truncate(excess);
            } else if let Some(rule) = custom {
                worst.push(ask_rule(rule, &self.ranked)?);
            } else {
                worst.push(self.worst());
            }
            worst.iter().for_each(|&id| self.remove(id));
            deleted.append(&mut worst);
        }
        self.relist_copies();
        Ok((deleted, distances))
    }

    /// Each member's crowding distance by the paper's procedure, in which copies are each other's
    /// neighbours. The fronts' own distances give a copy 0, and that finds slightly better fronts.
    fn distances(&self) -> ById<f64> {
        let (mut distances, ranked) = (ById::<f64>::default(), &self.ranked);
        let mut order = Vec::new();
        for rank in 0..self.front_count() {
            for objective in 0..self.fronts().objectives() {
                // Halves cannot overflow when they are subtracted.
                let entry = |id| (ranked.vector(id)[objective] / 2.0, ranked.birth(id), id);
                order.clear();
                order.extend(self.front(rank).map(entry));
                order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
                let ends = [order[0], order[order.len() - 1]];
                let range = (ends[1].0 - ends[0].0).max(f64::MIN_POSITIVE);
                for &[before, (.., id), after] in order.array_windows() {
                    distances.set(id, distances.get(id) + (after.0 - before.0) / range);
                }
                ends.iter()
                    .for_each(|it| distances.set(it.2, f64::INFINITY));
            }
        }
        distances
    }
}
