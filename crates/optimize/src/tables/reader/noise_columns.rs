//! The columns that a noisy run adds to its files.

use std::collections::BTreeMap;

use super::Table;
use super::roles::Role;

/// Where a table of estimates, such as a noisy run's archive, says how good they are.
pub(crate) struct EstimateColumns {
    /// By the column of each noisy result, that of its standard errors.
    pub(crate) errors: BTreeMap<usize, usize>,
    pub(crate) repeats: usize,
}

impl Table {
    /// `None` unless its rows are estimates.
    pub(crate) fn estimate_columns(&self) -> Option<EstimateColumns> {
        let mut found = self.named_as_estimates()?;
        let is_added = |column: usize| self.role(column) == Role::Bookkeeping;
        found.errors.retain(|_, error| is_added(*error));
        (is_added(found.repeats) && !found.errors.is_empty()).then_some(found)
    }

    /// Whether it is a noisy run's log, whose rows are what each evaluation happened to give.
    pub(crate) fn has_single_draws(&self) -> bool {
        let is_added = |column: &usize| self.role(*column) == Role::Bookkeeping;
        (self.named_as_draws()).is_some_and(|it| it.iter().all(is_added))
    }

    /// They count only as whole groups, since a user's table may have any one of the names.
    pub(super) fn named_for_noise(&self) -> Vec<usize> {
        let of_estimates = self.named_as_estimates().into_iter();
        let of_estimates = of_estimates.flat_map(|it| it.errors.into_values().chain([it.repeats]));
        (of_estimates.chain(self.named_as_draws().into_iter().flatten())).collect()
    }

    fn named_as_estimates(&self) -> Option<EstimateColumns> {
        let added = self.by_added_name();
        let repeats = *added.get("repeats")?;
        let error_of = |it| Some((it, *added.get(&*format!("{}_error", self.name(it)))?));
        let errors = BTreeMap::from_iter((0..self.columns.len()).filter_map(error_of));
        let is_count = !self.columns[repeats].has_fractions;
        (is_count && !errors.is_empty()).then_some(EstimateColumns { errors, repeats })
    }

    fn named_as_draws(&self) -> Option<Vec<usize>> {
        let added = self.by_added_name();
        added.get("status").and(added.get("cause"))?;
        let columns = ["design", "seed", "scenario"].iter();
        columns.map(|name| added.get(name).copied()).collect()
    }

    /// An added column has underscores at its end if the problem has its name.
    fn by_added_name(&self) -> BTreeMap<&str, usize> {
        let mut columns = Vec::from_iter(0..self.columns.len());
        columns.sort_by_key(|&it| self.name(it).len());
        let named = |column| (self.name(column).trim_end_matches('_'), column);
        columns.into_iter().map(named).collect()
    }
}
