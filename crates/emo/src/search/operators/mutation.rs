//! Which variables of a child mutate, and the polynomial step of those that are numbers.

use crate::random::Random;
use crate::settings::{Bounds, Mutation};

/// Into how many equal parts the table of gaps cuts the draws from 0 to 1.
const CELLS: usize = 1024;
/// Marks a cell whose draws may give different gaps.
const MIXED: u8 = u8::MAX;

#[derive(Debug, Clone)]
pub(crate) struct Mutator {
    eta: f64,
    bounds: Bounds,
    /// The longest step, as a multiple of the range.
    reach: f64,
    /// At `k`, the chance that `k` variables in a row are left alone.
    untouched: Vec<f64>,
    /// 1 / ln of the chance that one variable is left alone.
    gap_scale: f64,
    /// By cell: the gap that its draws give, which saves most logarithms.
    gaps: Box<[u8; CELLS]>,
}

impl Mutator {
    pub(crate) fn new(mutation: Mutation, bounds: Bounds, variables: usize) -> Self {
        let probability = mutation.probability.unwrap_or(1.0 / variables as f64);
        let chances = std::iter::successors(Some(1.0), |it| Some(it * (1.0 - probability)));
        let untouched: Vec<f64> = chances.take(variables + 1).collect();
        Self {
            eta: mutation.eta,
            bounds,
            reach: 1.0,
            gap_scale: 1.0 / libm::log1p(-probability),
            gaps: table_of_gaps(&untouched),
            untouched,
        }
    }

    /// Takes steps of uniform length. Where they are clipped they may overshoot the range, so that a
    /// value on one bound can land on the other.
    pub(crate) fn jumping(bounds: Bounds) -> Self {
        Self {
            reach: if bounds == Bounds::Clip { 1.25 } else { 1.0 },
            ..Self::new(Mutation::default().eta(0.0), bounds, 1)
        }
    }

    /// The first variable from `start` on that mutates. Drawing the geometric gap to it costs one
    /// random number, where asking each variable would cost one apiece.
    #[inline]
    pub(crate) fn next_site(&self, start: usize, random: &mut Random) -> Option<usize> {
        let left = self.untouched.len() - 1 - start;
        let drawn = random.uniform();
        (drawn > self.untouched[left]).then(|| start + self.gap(drawn).min(left - 1))
    }

    #[inline]
    fn gap(&self, drawn: f64) -> usize {
        match self.gaps[(drawn * CELLS as f64) as u32 as usize % CELLS] {
            MIXED => self.plain_gap(drawn),
            gap => gap.into(),
        }
    }

    fn plain_gap(&self, drawn: f64) -> usize {
        (libm::log(drawn) * self.gap_scale) as usize
    }

    #[inline]
    pub(crate) fn real(&self, value: f64, min: f64, max: f64, random: &mut Random) -> f64 {
        if min == max {
            return value;
        }
        let (direction, room) = match random.coin() {
            true => (1.0, max - value),
            false => (-1.0, value - min),
        };
        let step = self.step(room / (max - min), random) * (max - min);
        (value + direction * step).clamp(min, max)
    }

    /// Always another value, if there is one: a small range would round most steps away.
    pub(crate) fn integer(&self, value: f64, min: f64, max: f64, random: &mut Random) -> f64 {
        if min == max {
            return value;
        }
        let (direction, room) = match value == min || (value < max && random.coin()) {
            true => (1.0, max - value),
            false => (-1.0, value - min),
        };
        let step = self.step(room / (max - min), random) * (max - min);
        value + direction * step.round().clamp(1.0, room)
    }

    /// The length of a step as a share of the range, of which the share `room` lies ahead.
    #[inline]
    fn step(&self, room: f64, random: &mut Random) -> f64 {
        let mut drawn = random.uniform();
        if self.bounds == Bounds::Scale {
            drawn += (1.0 - drawn) * power(1.0 - room, self.eta + 1.0);
        }
        self.reach * (1.0 - power(drawn, 1.0 / (self.eta + 1.0)))
    }
}

/// A draw between `untouched[k + 1]` and `untouched[k]` gives the gap `k`.
fn table_of_gaps(untouched: &[f64]) -> Box<[u8; CELLS]> {
    /// Far more than rounding can move the edge between two gaps, in cells.
    const MARGIN: f64 = 1e-6;
    let mut gaps = Box::new([MIXED; CELLS]);
    for (gap, edges) in (0..MIXED).zip(untouched.windows(2)) {
        let first = (edges[1] * CELLS as f64 + MARGIN).ceil() as usize;
        let end = (edges[0] * CELLS as f64 - MARGIN) as usize;
        gaps[first.min(end)..end].fill(gap);
    }
    gaps
}

/// Several times as fast as `libm::pow`, whose last bits a random step does not need.
#[inline]
fn power(base: f64, exponent: f64) -> f64 {
    libm::exp(libm::log(base) * exponent)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TRIALS: usize = 100_000;

    #[test]
    fn each_variable_mutates_with_the_given_probability() {
        for probability in [0.0, 0.05, 0.5, 1.0] {
            let mutation = Mutation::default().probability(probability);
            let mutator = Mutator::new(mutation, Bounds::Clip, 7);
            let (mut random, mut counts) = (Random::new(1), [0.0; 7]);
            for _ in 0..TRIALS {
                let mut start = 0;
                while let Some(site) = mutator.next_site(start, &mut random) {
                    counts[site] += 1.0;
                    start = site + 1;
                }
            }
            let deviation = (probability * (1.0 - probability) / TRIALS as f64).sqrt();
            for count in counts {
                assert!((count / TRIALS as f64 - probability).abs() <= 4.0 * deviation);
            }
        }
    }

    #[test]
    fn the_table_gives_the_gaps_that_the_logarithm_does() {
        let mut random = Random::new(3);
        let round = [1e-18, 1e-3, 1.0 / 30.0, 0.25, 0.5, 0.75, 1.0];
        for probability in round.into_iter().chain([(); 50].map(|()| random.uniform())) {
            let mutation = Mutation::default().probability(probability);
            let mutator = Mutator::new(mutation, Bounds::Clip, 400);
            for edge in (1..CELLS).map(|cell| cell as f64 / CELLS as f64) {
                for drawn in [
                    edge.next_down(),
                    edge,
                    edge + random.uniform() / CELLS as f64,
                ] {
                    assert_eq!(mutator.gap(drawn), mutator.plain_gap(drawn));
                }
            }
        }
    }

    #[test]
    fn steps_follow_the_polynomial_distribution() {
        let share_below = |bounds, limit: f64| {
            let mutator = Mutator::new(Mutation::default().eta(5.0), bounds, 1);
            let mut random = Random::new(2);
            let values = (0..TRIALS).map(|_| mutator.real(1.0, 0.0, 10.0, &mut random));
            values.filter(|&value| value <= limit).count() as f64 / TRIALS as f64
        };
        let tail = |step: f64| (1.0 - step).powi(6);
        assert!((share_below(Bounds::Clip, 0.5) - tail(0.05) / 2.0).abs() < 0.006);
        assert!((share_below(Bounds::Clip, 0.0) - tail(0.1) / 2.0).abs() < 0.006);
        let truncated = (tail(0.05) - tail(0.1)) / (1.0 - tail(0.1));
        assert!((share_below(Bounds::Scale, 0.5) - truncated / 2.0).abs() < 0.006);
        assert_eq!(share_below(Bounds::Scale, 0.0), 0.0);
    }
}
