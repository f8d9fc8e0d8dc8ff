//! Moving an encoded point until it meets the constraints that are checked first.
//!
//! Such a constraint costs next to nothing, so a point is tried many times. Drawing it anew would
//! never meet an equality, and would seldom reach the boundary, where the best designs tend to lie.

use super::number::Number;
use super::projection::{Constraints, project};
use crate::problem::Problem;
use crate::problem::encoding::Encoding;
use crate::random::Random;
use crate::search::operators::{Genome, Mutator};
use crate::settings::Bounds;

/// The most numbers that one step of the projection moves, since each costs a try.
const MOST_NUMBERS: usize = 64;
/// The change in a real gene that measures a slope, as a share of its range.
const PROBE: f64 = 1e-6;

pub(crate) struct Mender<'a> {
    problem: &'a Problem,
    encoding: &'a Encoding,
    point: Vec<f64>,
    /// How many points it has computed the constraints of.
    pub(crate) tries: usize,
}

impl<'a> Mender<'a> {
    pub(crate) fn new(problem: &'a Problem, encoding: &'a Encoding) -> Self {
        Self {
            problem,
            encoding,
            point: Vec::new(),
            tries: 0,
        }
    }

    /// Changes `genes` as little as it can. If all else fails, it moves them towards `sound`, a
    /// point in the user's values that is likely to meet the constraints.
    pub(crate) fn mend(&mut self, genes: &mut [f64], sound: Option<&[f64]>, random: &mut Random) {
        if !self.project(genes, random)
            && !self.climb(genes, random)
            && let Some(sound) = sound
        {
            self.retreat(genes, sound, random);
        }
    }

    /// Moves the reals and integers along the constraints' slopes. Returns whether they are met.
    pub(crate) fn project(&mut self, genes: &mut [f64], random: &mut Random) -> bool {
        let ranges = self.problem.checked_first().map(|it| it.range());
        let ranges: Vec<(f64, f64)> = ranges.collect();
        project(self, &ranges, genes, random)
    }

    /// Mutates one gene at a time, and keeps what is no worse. It needs no slopes.
    fn climb(&mut self, genes: &mut [f64], random: &mut Random) -> bool {
        let (genome, mutator) = (Genome::new(self.encoding), Mutator::jumping(Bounds::Clip));
        let (mut least, mut trial) = (self.violation(genes), genes.to_vec());
        for _ in 0..(100 + 20 * self.encoding.genes().len()).min(2000) {
            trial.copy_from_slice(genes);
            genome.mutate_one(&mutator, &mut trial, random);
            let violation = self.violation(&trial);
            if violation <= least {
                genes.copy_from_slice(&trial);
                least = violation;
            }
            if least == 0.0 {
                return true;
            }
        }
        false
    }

    /// Halves the distance to `sound`, again and again.
    fn retreat(&mut self, genes: &mut [f64], sound: &[f64], random: &mut Random) {
        let mut goal = sound.to_vec();
        self.encoding.encode(&mut goal);
        for _ in 0..50 {
            for (gene, place) in self.encoding.genes() {
                if let Some(number) = Number::of(*gene, place.start) {
                    let middle = genes[place.start].midpoint(goal[place.start]);
                    genes[place.start] = number.nearby(middle, random);
                } else if random.coin() {
                    genes[place.clone()].copy_from_slice(&goal[place.clone()]);
                }
            }
            if self.violation(genes) == 0.0 {
                return;
            }
        }
    }

    fn violation(&mut self, genes: &[f64]) -> f64 {
        let constraints = self.problem.checked_first().zip(self.values(genes));
        constraints.map(|(it, value)| it.violation(value)).sum()
    }
}

/// The constraints that are checked first, with slopes by finite differences.
impl Constraints for Mender<'_> {
    const MARGIN: f64 = 1e-3;

    fn numbers(&self, random: &mut Random) -> Vec<Number> {
        let mut numbers = Number::all(self.encoding);
        while numbers.len() > MOST_NUMBERS {
            numbers.swap_remove(random.below(numbers.len()));
        }
        numbers
    }

    fn slopes(
        &mut self,
        genes: &mut [f64],
        numbers: &[Number],
        values: &[f64],
        heeded: &[usize],
    ) -> Vec<Vec<f64>> {
        let mut slopes = vec![Vec::new(); heeded.len()];
        for number in numbers {
            let (here, span) = (genes[number.place], number.span);
            let size = if number.is_whole { 1.0 } else { PROBE * span };
            let probe = if here + size <= number.max {
                size
            } else {
                -size
            };
            genes[number.place] = here + probe;
            let there = self.values(genes);
            genes[number.place] = here;
            for (slopes, &index) in slopes.iter_mut().zip(heeded) {
                let slope = (there[index] - values[index]) * (span / probe);
                slopes.push(if slope.is_finite() { slope } else { 0.0 });
            }
        }
        slopes
    }

    fn values(&mut self, genes: &[f64]) -> Vec<f64> {
        self.tries += 1;
        self.point.clear();
        self.point.extend_from_slice(&genes[..self.problem.width()]);
        self.encoding.decode(&mut self.point);
        self.problem.fix_inactive(&mut self.point);
        let value = |it: &crate::problem::Constraint| it.value_at(&self.point).unwrap_or(f64::NAN);
        self.problem.checked_first().map(value).collect()
    }
}
