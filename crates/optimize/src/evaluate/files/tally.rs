//! Combining all the matches of a pattern, without keeping them.

use super::pattern::Match;

/// Which of a pattern's matches make a result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Take {
    Last,
    First,
    Min,
    Max,
    Mean,
    Sum,
}

#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) count: u64,
    pub(super) first: Option<Match>,
    /// The first that gives no finite number.
    pub(super) unsound: Option<Match>,
    /// Of the others, as is the sum.
    pub(crate) least: Option<(f64, Match)>,
    pub(crate) greatest: Option<(f64, Match)>,
    pub(super) sum: f64,
    /// What rounding has added to the sum, for Kahan's summation.
    excess: f64,
}

impl Tally {
    pub(super) fn add(&mut self, found: Match) {
        self.count += 1;
        self.first.get_or_insert_with(|| found.clone());
        let Ok(value) = found.number() else {
            self.unsound.get_or_insert(found);
            return;
        };
        let (term, before) = (value - self.excess, self.sum);
        self.sum += term;
        self.excess = (self.sum - before) - term;
        if self.least.as_ref().is_none_or(|it| value < it.0) {
            self.least = Some((value, found.clone()));
        }
        if self.greatest.as_ref().is_none_or(|it| value > it.0) {
            self.greatest = Some((value, found));
        }
    }
}
