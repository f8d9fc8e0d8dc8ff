//! Moving an encoded point until it meets the constraints that are checked first.
//!
//! Such a constraint costs next to nothing, so a point is tried many times. Drawing it anew would
//! never meet an equality, and would seldom reach the boundary, where the best designs tend to lie.

use crate::problem::encoding::{Encoding, Gene};
use crate::problem::{Problem, excess};
use crate::random::Random;
use crate::search::operators::{Genome, Mutator};
use crate::settings::Bounds;

const NEWTON_STEPS: usize = 20;
/// The most numbers that one of those steps moves, and the most constraints that it heeds.
const MOST_NUMBERS: usize = 64;
const MOST_ROWS: usize = 32;
/// The change in a real gene that measures a slope, as a share of its range.
const PROBE: f64 = 1e-6;

pub(crate) struct Mender<'a> {
    problem: &'a Problem,
    encoding: &'a Encoding,
    point: Vec<f64>,
    /// How many points it has computed the constraints of.
    pub(crate) tries: usize,
}

/// A real or an integer gene that has more than one value.
#[derive(Clone, Copy)]
struct Number {
    place: usize,
    min: f64,
    max: f64,
    is_whole: bool,
}

/// A linear equation for a step: its product with `slopes` is to be `change`.
struct Row {
    slopes: Vec<f64>,
    change: f64,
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

    /// Newton's method on the reals and integers: each step is the shortest that would meet the
    /// constraints if they were linear. Returns whether they are met.
    pub(crate) fn project(&mut self, genes: &mut [f64], random: &mut Random) -> bool {
        let ranges = self.problem.checked_first().map(|it| it.range());
        let ranges: Vec<(f64, f64)> = ranges.collect();
        // A constraint that was broken once is held where it is, or two would undo each other.
        let mut heeded = Vec::new();
        for _ in 0..NEWTON_STEPS {
            let values = self.values(genes);
            let is_met = |index: usize| excess(values[index], ranges[index]) == 0.0;
            heeded.retain(|&index| is_met(index));
            let held = heeded.len();
            heeded.splice(..0, (0..values.len()).filter(|&index| !is_met(index)));
            if heeded.len() == held {
                return true;
            }
            heeded.truncate(MOST_ROWS);

            let numbers = self.some_numbers(random);
            let slopes = self.slopes(genes, &numbers, &values, &heeded);
            let rows = heeded.iter().zip(slopes).map(|(&index, slopes)| Row {
                change: wanted_change(values[index], ranges[index], &slopes),
                slopes,
            });
            let step = step_within_bounds(rows.collect(), &numbers, genes);
            if step.iter().all(|&it| it == 0.0) || step.iter().any(|it| !it.is_finite()) {
                return false;
            }
            for (number, share) in numbers.iter().zip(step) {
                let moved = genes[number.place] + share * (number.max - number.min);
                genes[number.place] = number.nearby(moved, random);
            }
        }
        self.violation(genes) == 0.0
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

    fn some_numbers(&self, random: &mut Random) -> Vec<Number> {
        let genes = self.encoding.genes().iter();
        let mut numbers: Vec<Number> =
            (genes.filter_map(|(gene, place)| Number::of(*gene, place.start))).collect();
        while numbers.len() > MOST_NUMBERS {
            numbers.swap_remove(random.below(numbers.len()));
        }
        numbers
    }

    /// For each `heeded` constraint, its change over the whole range of each number.
    fn slopes(
        &mut self,
        genes: &mut [f64],
        numbers: &[Number],
        values: &[f64],
        heeded: &[usize],
    ) -> Vec<Vec<f64>> {
        let mut slopes = vec![Vec::new(); heeded.len()];
        for number in numbers {
            let (here, span) = (genes[number.place], number.max - number.min);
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

    /// The value of each constraint that is checked first.
    fn values(&mut self, genes: &[f64]) -> Vec<f64> {
        self.tries += 1;
        self.point.clear();
        self.point.extend_from_slice(&genes[..self.problem.width()]);
        self.encoding.decode(&mut self.point);
        self.problem.fix_inactive(&mut self.point);
        let value = |it: &crate::problem::Constraint| it.value_at(&self.point).unwrap_or(f64::NAN);
        self.problem.checked_first().map(value).collect()
    }

    fn violation(&mut self, genes: &[f64]) -> f64 {
        let constraints = self.problem.checked_first().zip(self.values(genes));
        constraints.map(|(it, value)| it.violation(value)).sum()
    }
}

impl Number {
    fn of(gene: Gene, place: usize) -> Option<Self> {
        match gene {
            Gene::Real { min, max } | Gene::Integer { min, max } => (min < max).then_some(Self {
                place,
                min,
                max,
                is_whole: matches!(gene, Gene::Integer { .. }),
            }),
            Gene::Choice { .. } | Gene::Permutation => None,
        }
    }

    /// A value that the gene can take, and that is `value` on average.
    fn nearby(&self, value: f64, random: &mut Random) -> f64 {
        let value = value.clamp(self.min, self.max);
        if !self.is_whole {
            return value;
        }
        value.floor() + f64::from(random.uniform() < value - value.floor())
    }
}

/// Aims a little inside the limit, since curvature and rounding would leave the point just outside.
fn wanted_change(value: f64, (min, max): (f64, f64), slopes: &[f64]) -> f64 {
    let excess = excess(value, (min, max));
    if excess == 0.0 {
        return 0.0;
    }
    let margin = (1e-3 * excess + 1e-10 * dot(slopes, slopes).sqrt()).min((max - min) / 2.0);
    (excess + margin).copysign(if value < min { 1.0 } else { -1.0 })
}

/// The shortest step that meets `rows`, and pushes no number against a bound that it is on.
fn step_within_bounds(mut rows: Vec<Row>, numbers: &[Number], genes: &[f64]) -> Vec<f64> {
    loop {
        let step = shortest_step(&rows, numbers.len());
        let mut is_free = true;
        for (column, (number, &share)) in numbers.iter().zip(&step).enumerate() {
            let value = genes[number.place];
            if (share < 0.0 && value == number.min) || (share > 0.0 && value == number.max) {
                rows.iter_mut().for_each(|row| row.slopes[column] = 0.0);
                is_free = false;
            }
        }
        if is_free {
            return step;
        }
    }
}

/// By Gram and Schmidt. A row that those before it already decide is passed over.
fn shortest_step(rows: &[Row], length: usize) -> Vec<f64> {
    let (mut step, mut basis) = (vec![0.0; length], Vec::<Vec<f64>>::new());
    for Row { slopes, change } in rows {
        let mut direction = slopes.clone();
        for earlier in &basis {
            let overlap = dot(&direction, earlier);
            add(&mut direction, -overlap, earlier);
        }
        let norm = dot(&direction, &direction).sqrt();
        if norm > 1e-4 * dot(slopes, slopes).sqrt() {
            direction.iter_mut().for_each(|it| *it /= norm);
            let distance = (change - dot(slopes, &step)) / norm;
            add(&mut step, distance, &direction);
            basis.push(direction);
        }
    }
    step
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add(sum: &mut [f64], factor: f64, other: &[f64]) {
    (sum.iter_mut().zip(other)).for_each(|(sum, other)| *sum += factor * other);
}
