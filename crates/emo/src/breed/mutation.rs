//! Which variables of a child mutate, and the polynomial step of those that are numbers.

use crate::{Bounds, Mutation, Random};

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
}

impl Mutator {
    pub(crate) fn new(mutation: Mutation, bounds: Bounds, variables: usize) -> Self {
        let probability = mutation.probability.unwrap_or(1.0 / variables as f64);
        Self {
            eta: mutation.eta,
            bounds,
            reach: 1.0,
            untouched: std::iter::successors(Some(1.0), |it| Some(it * (1.0 - probability)))
                .take(variables + 1)
                .collect(),
            gap_scale: 1.0 / libm::log1p(-probability),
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
    pub(super) fn next_site(&self, start: usize, random: &mut Random) -> Option<usize> {
        let left = self.untouched.len() - 1 - start;
        let drawn = random.uniform();
        (drawn > self.untouched[left])
            .then(|| start + ((libm::log(drawn) * self.gap_scale) as usize).min(left - 1))
    }

    #[inline]
    pub(super) fn real(&self, value: f64, min: f64, max: f64, random: &mut Random) -> f64 {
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
    pub(super) fn integer(&self, value: f64, min: f64, max: f64, random: &mut Random) -> f64 {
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
