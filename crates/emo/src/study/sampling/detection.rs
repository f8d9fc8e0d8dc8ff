//! Tells noise from rounding, and chooses the one design that a run repeats to find out.

use super::constants::*;
use super::samples::{Samples, Tally};
use crate::geometry::order::{extent, quantile};
use crate::geometry::scaling::share;
use crate::problem::Problem;

/// Whether two values of one result, at one point, differ by no more than rounding. `gap` is a difference
/// that would matter, if one is known.
pub fn is_rounding(one: f64, other: f64, gap: Option<f64>) -> bool {
    let (difference, size) = ((one - other).abs(), one.abs().max(other.abs()));
    difference <= LAST_BITS * size.max(gap.unwrap_or(0.0))
        || (difference <= LAST_DIGITS * size
            && gap.is_none_or(|it| difference <= SMALL_DIFFERENCE * it))
}

impl Samples {
    /// Whether `value`, another in this `column` for the sample at `index`, shows noise.
    pub(super) fn shows_noise(
        &self,
        index: usize,
        column: usize,
        value: f64,
        problem: &Problem,
    ) -> bool {
        let known = self.all[index].tallies[column].value();
        if !(value.is_finite() && known.is_finite()) || value == known {
            return false;
        }
        let others = self.sound().rev().take(COMPARED);
        let gaps = others.map(|(_, it)| (it.tallies[column].value() - known).abs());
        let gap = quantile(&mut Vec::from_iter(gaps.filter(|&it| it > 0.0)), 0.5);
        // A residual may be nothing but rounding in every design. Only its limit shows that.
        let limit = problem
            .limits()
            .iter()
            .find(|it| it.result == column % problem.result_count());
        let room = limit.map(|it| (known - it.range.0).min(it.range.1 - known));
        !is_rounding(known, value, gap)
            && room.is_none_or(|it| (value - known).abs() > LAST_DIGITS.powi(2) * it)
    }

    /// If the values in `column` look like counts, or like shares of a count: the step between them.
    pub(super) fn step(&self, column: usize) -> Option<f64> {
        let tallies = self.all.iter().rev().map(|it| it.tallies[column]);
        let drawn = tallies
            .filter(|it| it.count > 0 && it.scatter == 0.0)
            .take(4 * COMPARED);
        let mut values = Vec::from_iter(drawn.map(|it| it.mean));
        values.sort_by(f64::total_cmp);
        values.dedup_by(|a, b| is_rounding(*a, *b, Some(0.0)));
        let gaps = Vec::from_iter(values.windows(2).map(|it| it[1] - it[0]));
        let least = gaps
            .iter()
            .copied()
            .reduce(f64::min)
            .filter(|_| gaps.len() >= 2)?;
        // The least gap among a few values may be several steps.
        let is_multiple = |step: f64, gap: f64| {
            gap / step < MOST_STEPS && (gap / step - (gap / step).round()).abs() < 1e-3
        };
        (1..=FINEST_STEP)
            .map(|it| least / it as f64)
            .find(|&step| gaps.iter().all(|&gap| is_multiple(step, gap)))
    }

    /// The design whose repeat is likeliest to show any noise. A result that is whole, or that another
    /// design has too, may be a count, a floor or a penalty, and could come again by chance. So could a count
    /// near either end of its range. Of equals it is the one that the fewest beat, since noise matters near the front.
    ///
    /// Starting points are left out: a table may have rounded their results.
    pub(super) fn best_to_probe(&self, problem: &Problem) -> Option<usize> {
        let own = self.sound().rev().filter(|it| it.1.id.is_some());
        let own =
            own.filter_map(|(index, it)| Some((index, it.tallies_in(it.scenarios_in().next()?))));
        let own = Vec::from_iter(own.take(COMPARED));
        let counts =
            Vec::from_iter((0..problem.required_count()).filter(|&it| self.step(it).is_some()));
        let unfitness = |(_, tallies): &&(usize, &[Tally])| {
            let is_coarse = |&result: &usize| {
                let value = tallies[result].mean;
                value.fract() == 0.0
                    || own.iter().filter(|it| it.1[result].mean == value).count() > 1
            };
            let beats = |other: &&(usize, &[Tally])| {
                let mut pairs = problem.objectives().iter().zip(other.1).zip(*tallies);
                pairs.all(|((goal, its), own)| goal.minimized(its.mean) <= goal.minimized(own.mean))
            };
            let coarse = (0..problem.required_count()).filter(is_coarse);
            let off_the_middle = counts.iter().map(|&result| {
                let values = own.iter().map(|it| it.1[result].mean);
                let range = extent(values);
                (10.0 * (share(tallies[result].mean, range) - 0.5).abs()) as usize
            });
            (
                off_the_middle.sum::<usize>(),
                coarse.count(),
                own.iter().filter(beats).count(),
            )
        };
        own.iter().min_by_key(unfitness).map(|it| it.0)
    }
}
