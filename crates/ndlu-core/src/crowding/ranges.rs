//! A front's range in each objective, and the crowding distances that follow from them.

use super::Span;
use crate::points::{NO_POINT, PointId};

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Ranges {
    spans: Vec<Span>,
    /// The number of spans that are 0 or overflow. Without those, a share is a bare division.
    awkward: usize,
}

impl Clone for Ranges {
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

#[inline(always)]
fn plain_sum<const M: usize>(gaps: &[Span; M], ranges: &[Span; M]) -> f64 {
    let share = |j: usize| gaps[j].plain() / ranges[j].plain();
    (1..M).fold(share(0), |sum, j| sum + share(j))
}

impl Ranges {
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

    /// Shows `visit` the distance of each point of `pairs`, until it returns false, and says whether
    /// it never did. `NO_POINT` is passed over. `gaps` has every point's, one after another.
    #[inline(always)]
    pub(crate) fn all_distances(
        &self,
        gaps: &[Span],
        pairs: impl IntoIterator<Item = [PointId; 2]>,
        mut visit: impl FnMut(PointId, f64) -> bool,
    ) -> bool {
        let count = self.spans.len();
        match (self.awkward, count) {
            (0, 2) => self.all_plain_sums::<2>(gaps, pairs, visit),
            (0, 3) => self.all_plain_sums::<3>(gaps, pairs, visit),
            (0, 4) => self.all_plain_sums::<4>(gaps, pairs, visit),
            (0, 5) => self.all_plain_sums::<5>(gaps, pairs, visit),
            _ => {
                let mut points = pairs.into_iter().flatten().filter(|&it| it != NO_POINT);
                points.all(|it| visit(it, self.sum_of_shares(&gaps[it as usize * count..])))
            }
        }
    }

    #[inline(always)]
    fn all_plain_sums<const M: usize>(
        &self,
        gaps: &[Span],
        pairs: impl IntoIterator<Item = [PointId; 2]>,
        mut visit: impl FnMut(PointId, f64) -> bool,
    ) -> bool {
        let (gaps, ranges) = (gaps.as_chunks::<M>().0, self.spans.as_chunks::<M>().0[0]);
        for pair in pairs {
            for point in pair {
                if let Some(gaps) = gaps.get(point as usize)
                    && !visit(point, plain_sum(gaps, &ranges))
                {
                    return false;
                }
            }
        }
        true
    }

    /// The crowding distance of a point with these gaps.
    #[inline(always)]
    pub(crate) fn distance(&self, gaps: &[Span]) -> f64 {
        // With so few terms, a loop would cost more than its divisions.
        let sum = match (self.awkward, self.spans.len()) {
            (0, 2) => self.plain_sum::<2>(gaps),
            (0, 3) => self.plain_sum::<3>(gaps),
            (0, 4) => self.plain_sum::<4>(gaps),
            (0, 5) => self.plain_sum::<5>(gaps),
            _ => None,
        };
        sum.unwrap_or_else(|| self.sum_of_shares(gaps))
    }

    #[inline(always)]
    fn plain_sum<const M: usize>(&self, gaps: &[Span]) -> Option<f64> {
        Some(plain_sum::<M>(
            gaps.first_chunk()?,
            self.spans.first_chunk()?,
        ))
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
