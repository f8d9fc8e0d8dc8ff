//! Moves a point onto some constraints by Newton's method: each step is the shortest that would meet
//! them if they were linear.
//!
//! `nsga2` uses this for the constraints that are checked first, so its rounding must not change.

use super::number::Number;
use crate::geometry::linear::add_scaled;
use crate::problem::excess;
use crate::random::Random;

const NEWTON_STEPS: usize = 20;
/// The most constraints that one step heeds.
const MOST_ROWS: usize = 32;
/// A step aims at least this share of the numbers' ranges inside a limit, to outlast rounding.
const LEAST_MARGIN: f64 = 1e-10;
/// A row is decided by the earlier ones if less than this share of its length is new.
const DEPENDENT: f64 = 1e-4;

/// Constraints that are cheap to compute or to estimate at any encoded point.
pub(super) trait Constraints {
    /// How far inside a limit a step aims, as a share of the violation that it undoes. It makes up for
    /// the error of the slopes.
    const MARGIN: f64;

    fn values(&mut self, genes: &[f64]) -> Vec<f64>;

    /// The numbers that the next step may move.
    fn numbers(&self, random: &mut Random) -> Vec<Number>;

    /// For each `heeded` constraint, its change over the whole range of each number. `values` are
    /// those at `genes`, which it leaves as they were.
    fn slopes(
        &mut self,
        genes: &mut [f64],
        numbers: &[Number],
        values: &[f64],
        heeded: &[usize],
    ) -> Vec<Vec<f64>>;
}

/// A linear equation for a step: its product with `slopes` is to be `change`.
struct Equation {
    slopes: Vec<f64>,
    change: f64,
}

/// Moves `genes` until each constraint lies in its range. Returns whether they all do.
pub(super) fn project<C: Constraints>(
    constraints: &mut C,
    ranges: &[(f64, f64)],
    genes: &mut [f64],
    random: &mut Random,
) -> bool {
    // A constraint that was broken once is held where it is, or two would undo each other.
    let mut heeded = Vec::new();
    for _ in 0..NEWTON_STEPS {
        let values = constraints.values(genes);
        let is_met = |index: usize| excess(values[index], ranges[index]) == 0.0;
        heeded.retain(|&index| is_met(index));
        let held = heeded.len();
        heeded.splice(..0, (0..values.len()).filter(|&index| !is_met(index)));
        if heeded.len() == held {
            return true;
        }
        heeded.truncate(MOST_ROWS);

        let numbers = constraints.numbers(random);
        let slopes = constraints.slopes(genes, &numbers, &values, &heeded);
        let rows = heeded.iter().zip(slopes).map(|(&index, slopes)| Equation {
            change: wanted_change(values[index], ranges[index], &slopes, C::MARGIN),
            slopes,
        });
        let step = step_within_bounds(rows.collect(), &numbers, genes);
        if step.iter().all(|&it| it == 0.0) || step.iter().any(|it| !it.is_finite()) {
            return false;
        }
        for (number, share) in numbers.iter().zip(step) {
            let moved = genes[number.place] + share * number.span;
            genes[number.place] = number.nearby(moved, random);
        }
    }
    (constraints.values(genes).iter().zip(ranges)).all(|(&it, &range)| excess(it, range) == 0.0)
}

/// The change that takes `value` a little inside its range, and no farther than the middle.
fn wanted_change(value: f64, (min, max): (f64, f64), slopes: &[f64], margin: f64) -> f64 {
    let excess = excess(value, (min, max));
    if excess == 0.0 {
        return 0.0;
    }
    let margin =
        (margin * excess + LEAST_MARGIN * dot(slopes, slopes).sqrt()).min((max - min) / 2.0);
    (excess + margin).copysign(if value < min { 1.0 } else { -1.0 })
}

/// The shortest step that meets `rows`, and pushes no number against a bound that it is on.
fn step_within_bounds(mut rows: Vec<Equation>, numbers: &[Number], genes: &[f64]) -> Vec<f64> {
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

/// The shortest step that meets `rows`, by Gram-Schmidt. A row that the earlier ones decide is skipped.
fn shortest_step(rows: &[Equation], length: usize) -> Vec<f64> {
    let (mut step, mut basis) = (vec![0.0; length], Vec::<Vec<f64>>::new());
    for Equation { slopes, change } in rows {
        let mut direction = slopes.clone();
        for earlier in &basis {
            let overlap = dot(&direction, earlier);
            add_scaled(&mut direction, -overlap, earlier);
        }
        let norm = dot(&direction, &direction).sqrt();
        if norm > DEPENDENT * dot(slopes, slopes).sqrt() {
            direction.iter_mut().for_each(|it| *it /= norm);
            let distance = (change - dot(slopes, &step)) / norm;
            add_scaled(&mut step, distance, &direction);
            basis.push(direction);
        }
    }
    step
}

/// Adds from first to last, unlike the one in `geometry`, which rounds otherwise.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
