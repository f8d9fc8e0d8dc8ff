//! The columns that a noisy run adds to its files.

use std::collections::BTreeMap;

use super::Table;
use super::names::folded;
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

    /// `design`, `seed` and `scenario`, if it is the log of a run with noise, scenarios or tolerances;
    /// and then `part`, if it has that.
    pub(crate) fn draw_columns(&self) -> Option<Vec<usize>> {
        let is_added = |column: &usize| self.role(*column) == Role::Bookkeeping;
        (self.named_as_draws()).filter(|it| it.iter().all(is_added))
    }

    /// They count only as whole groups, since a user's table may have any one of the names.
    pub(super) fn named_for_noise(&self) -> Vec<usize> {
        let of_estimates = self.named_as_estimates().into_iter();
        let of_estimates = of_estimates.flat_map(|it| it.errors.into_values().chain([it.repeats]));
        (of_estimates.chain(self.named_as_draws().into_iter().flatten())).collect()
    }

    fn named_as_estimates(&self) -> Option<EstimateColumns> {
        let added = self.added_columns();
        let repeats = added("repeats")?;
        let error_of = |it| Some((it, added(&format!("{}_error", self.name(it)))?));
        let errors = BTreeMap::from_iter((0..self.columns.len()).filter_map(error_of));
        let is_count = !self.columns[repeats].has_fractions;
        (is_count && !errors.is_empty()).then_some(EstimateColumns { errors, repeats })
    }

    fn named_as_draws(&self) -> Option<Vec<usize>> {
        let added = self.added_columns();
        let (status, cause) = added("status").zip(added("cause"))?;
        let columns = ["design", "seed", "scenario"].map(&added);
        let mut columns = columns.into_iter().collect::<Option<Vec<_>>>()?;
        // The problem may have a `part` of its own, and its columns lie between those two.
        let own = status.min(cause)..status.max(cause);
        columns.extend(added("part").filter(|it| !own.contains(it)));
        Some(columns)
    }

    /// Finds an added column by its name, as it was written or else however it is spelled. It has
    /// underscores at its end if the problem has that name.
    fn added_columns(&self) -> impl Fn(&str) -> Option<usize> {
        let loosely = |name: &str| folded(name).replace(' ', "_");
        let mut columns = Vec::from_iter(0..self.columns.len());
        columns.sort_by_key(|&it| self.name(it).len());
        let named = (columns.iter()).map(|&it| (self.name(it).trim_end_matches('_'), it));
        let exact = BTreeMap::from_iter(named.clone());
        let loose = BTreeMap::from_iter(named.map(|(name, it)| (loosely(name), it)));
        move |name| (exact.get(name).or_else(|| loose.get(&loosely(name)))).copied()
    }
}
