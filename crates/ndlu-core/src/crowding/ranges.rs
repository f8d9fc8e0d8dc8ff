//! A front's range in each objective, and the crowding distances that follow from them.

use super::Span;
use crate::points::{NO_POINT, PointId};

#[derive(Debug, Default, PartialEq)]
pub(crate) struct FrontRanges {
    spans: Vec<Span>,
    /// The number of spans that are 0 or overflow. Without those, a share is a bare division.
    awkward: usize,
}

impl Clone for FrontRanges {
    fn clone(&self) -> Self {
        Self {
            spans: self.spans.clone(),
            awkward: self.awkward,
        }
    }

    fn clone_from(&mut self, source: &Self) {
        self.spans.clone_from(&source.spans);
        self.awkward = source.awkward;
    }
}

impl FrontRanges {
    pub(crate) fn flat(objectives: usize) -> Self {
        Self {
            spans: vec![Span::ZERO; objectives],
            awkward: objectives,
        }
    }

    #[inline]
    pub(crate) fn spans(&self) -> &[Span] {
        &self.spans
    }

    #[inline]
    pub(crate) fn set(&mut self, objective: usize, span: Span) {
        let old = std::mem::replace(&mut self.spans[objective], span);
        self.awkward += usize::from(span.plain() <= 0.0);
        self.awkward -= usize::from(old.plain() <= 0.0);
    }

    /// Calls `work` with the number of objectives, as a constant, if there are few and a share is a
    /// bare division. With so few terms, a loop would cost more than its divisions.
    #[inline(always)]
    fn with_plain_count<R>(&self, work: impl FnOnce(Option<usize>) -> R) -> R {
        match (self.awkward, self.spans.len()) {
            (0, 2) => work(Some(2)),
            (0, 3) => work(Some(3)),
            (0, 4) => work(Some(4)),
            (0, 5) => work(Some(5)),
            _ => work(None),
        }
    }

    /// The distance of the point in that row of `gaps`.
    #[inline(always)]
    fn sum(&self, plain_count: Option<usize>, gaps: &[Span], row: usize) -> f64 {
        let Some(count) = plain_count else {
            return self.sum_of_shares(&gaps[row * self.spans.len()..]);
        };
        let (gaps, ranges) = (
            &gaps[row * count..row * count + count],
            &self.spans[..count],
        );
        let mut sum = gaps[0].plain() / ranges[0].plain();
        for j in 1..count {
            sum += gaps[j].plain() / ranges[j].plain();
        }
        sum
    }

    /// The crowding distance of a point with these gaps.
    #[inline(always)]
    pub(crate) fn distance(&self, gaps: &[Span]) -> f64 {
        self.distances(gaps, [0])[0]
    }

    /// `gaps` has every point's, one after another.
    #[inline(always)]
    pub(crate) fn distances<const N: usize>(&self, gaps: &[Span], of: [PointId; N]) -> [f64; N] {
        self.with_plain_count(
            #[inline(always)]
            |count| {
                let mut distances = [0.0; N];
                for (distance, point) in distances.iter_mut().zip(of) {
                    *distance = self.sum(count, gaps, point as usize);
                }
                distances
            },
        )
    }

    /// Shows `visit` the distance of each point of `groups`, until it returns false, and says whether
    /// it never did. `NO_POINT` is passed over. `gaps` has every point's, one after another.
    #[inline(always)]
    pub(crate) fn all_distances<const N: usize>(
        &self,
        gaps: &[Span],
        groups: impl IntoIterator<Item = [PointId; N]>,
        mut visit: impl FnMut(PointId, f64) -> bool,
    ) -> bool {
        self.with_plain_count(
            #[inline(always)]
            |count| {
                for group in groups {
                    for point in group {
                        if point != NO_POINT && !visit(point, self.sum(count, gaps, point as usize))
                        {
                            return false;
                        }
                    }
                }
                true
            },
        )
    }

    #[inline(never)]
    fn sum_of_shares(&self, gaps: &[Span]) -> f64 {
        let shares = gaps.iter().zip(&self.spans);
        match self.awkward {
            0 => shares.fold(0.0, |sum, (gap, range)| sum + gap.plain() / range.plain()),
            _ => shares.fold(0.0, |sum, (gap, &range)| sum + gap.share_of(range)),
        }
    }
}
