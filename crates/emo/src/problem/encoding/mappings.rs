//! The ways in which a gene's values differ from the user's.
//!
//! Decoding an encoded value gives that value back. So a variable that no operator has touched is
//! its parent's to the last bit, and the cache knows a design again.

use std::f64::consts::LN_10;

use super::{Gene, Mapping};
use crate::problem::Grid;

/// A real, searched by its logarithm.
#[derive(Debug)]
pub(super) struct Logarithm {
    bounds: (f64, f64),
    ends: (f64, f64),
}

impl Logarithm {
    /// The logarithm and the exponential each lose the last bit or so, and rounding to this many
    /// digits puts it back.
    const DIGITS: f64 = 13.0;

    pub(super) fn new(min: f64, max: f64) -> (Gene, Self) {
        let (bounds, ends) = ((min, max), (libm::log(min), libm::log(max)));
        let (min, max) = ends;
        (Gene::Real { min, max }, Self { bounds, ends })
    }
}

impl Mapping for Logarithm {
    fn encode(&self, values: &mut [f64]) {
        values[0] = libm::log(values[0]).clamp(self.ends.0, self.ends.1);
    }

    fn extrapolate(&self, values: &mut [f64]) {
        values[0] = libm::log(values[0]);
    }

    fn decode(&self, values: &mut [f64]) {
        let (gene, (min, max)) = (values[0], self.bounds);
        if gene <= self.ends.0 || gene >= self.ends.1 {
            values[0] = if gene <= self.ends.0 { min } else { max };
            return;
        }
        let value = libm::exp(gene);
        let places = Self::DIGITS - 1.0 - (gene / LN_10).floor();
        let power = libm::pow(10.0, places.abs());
        let rounded = match places < 0.0 {
            true => (value / power).round() * power,
            false => (value * power).round() / power,
        };
        values[0] = if rounded.is_finite() { rounded } else { value }.clamp(min, max);
    }
}

/// A value with a step, searched by the number of steps.
#[derive(Debug)]
pub(super) struct Steps(pub(super) Grid);

impl Mapping for Steps {
    fn encode(&self, values: &mut [f64]) {
        values[0] = self.0.index(values[0]);
    }

    fn extrapolate(&self, values: &mut [f64]) {
        values[0] = self.0.steps_to(values[0]);
    }

    fn decode(&self, values: &mut [f64]) {
        values[0] = self.0.value(values[0]);
    }
}

/// An integer or a value with a step, searched by its logarithm.
#[derive(Debug)]
pub(super) struct LogSteps(Grid);

impl LogSteps {
    /// The gene reaches half a step past each end, so that the ends are drawn as often as their
    /// neighbours would suggest.
    pub(super) fn new(grid: Grid) -> (Gene, Self) {
        let (last, log) = (grid.last(), |index| libm::log(grid.value(index)));
        let past = |end: f64, next: f64| log(end) + (log(end) - log(next.clamp(0.0, last))) / 2.0;
        let (min, max) = (past(0.0, 1.0), past(last, last - 1.0));
        (Gene::Real { min, max }, Self(grid))
    }
}

impl Mapping for LogSteps {
    fn encode(&self, values: &mut [f64]) {
        values[0] = libm::log(values[0]);
    }

    fn decode(&self, values: &mut [f64]) {
        values[0] = self.0.nearest(libm::exp(values[0]));
    }
}

/// A number from a list, searched by its place there.
#[derive(Debug)]
pub(super) struct Listed(pub(super) Vec<f64>);

impl Mapping for Listed {
    fn encode(&self, values: &mut [f64]) {
        values[0] = self.0.iter().position(|&it| it == values[0]).unwrap_or(0) as f64;
    }

    /// Only an ordered list can lack the value.
    fn extrapolate(&self, values: &mut [f64]) {
        if self.0.contains(&values[0]) {
            return self.encode(values);
        }
        let above = self.0.partition_point(|&it| it < values[0]);
        let below = above.saturating_sub(1).min(self.0.len().saturating_sub(2));
        let gap = self
            .0
            .get(below + 1)
            .map_or(0.0, |next| next - self.0[below]);
        values[0] = below as f64 + (values[0] - self.0[below]) / gap;
    }

    fn decode(&self, values: &mut [f64]) {
        values[0] = self.0[values[0] as usize];
    }
}

/// Shares, searched as weights that are scaled to the total. A weight of 0 stays 0.
#[derive(Debug)]
pub(super) struct Weights {
    pub(super) total: f64,
}

impl Mapping for Weights {
    fn encode(&self, _: &mut [f64]) {}

    fn decode(&self, values: &mut [f64]) {
        let mut sum: f64 = values.iter().sum();
        if sum == self.total {
            return;
        } else if sum == 0.0 {
            values.fill(1.0);
            sum = values.len() as f64;
        }
        // Multiples of the total's last bit add up without rounding, in any order.
        let bit = self.total.next_up() - self.total;
        let mut largest = 0;
        for index in 0..values.len() {
            values[index] = (values[index] / sum * self.total / bit).floor() * bit;
            if values[index] > values[largest] {
                largest = index;
            }
        }
        values[largest] = 0.0;
        values[largest] = self.total - values.iter().sum::<f64>();
    }
}
