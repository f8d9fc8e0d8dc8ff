//! Counts the evaluations that a run has used against those that it may use.

use std::collections::BTreeSet;

#[derive(Debug, Clone, Default)]
pub(crate) struct Budget {
    /// `u64::MAX` if no stop rule sets one.
    pub(crate) limit: u64,
    pub(crate) used: u64,
    /// How many of those used stand as failures.
    pub(crate) failed: u64,
    pub(crate) last_failure: Option<String>,
    /// The ids that failed and got results at a later attempt, so that none gets them twice.
    pub(crate) made_good: BTreeSet<u64>,
}

impl Budget {
    pub(super) fn of(limit: u64) -> Self {
        Self {
            limit,
            ..Self::default()
        }
    }

    #[inline]
    pub(crate) fn left(&self) -> u64 {
        self.limit.saturating_sub(self.used)
    }

    #[inline]
    pub(crate) fn spend(&mut self, failure: Option<&str>) {
        self.used += 1;
        self.revise(false, failure);
    }

    /// Counts a new outcome in the place of one that `had_failed` or not.
    #[inline]
    pub(crate) fn revise(&mut self, had_failed: bool, failure: Option<&str>) {
        self.failed = self.failed.saturating_sub(had_failed.into()) + u64::from(failure.is_some());
        if let Some(cause) = failure {
            self.last_failure = Some(cause.into());
        } else if had_failed && self.failed == 0 {
            self.last_failure = None;
        }
    }
}
