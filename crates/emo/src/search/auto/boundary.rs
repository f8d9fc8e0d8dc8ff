//! Moves a point onto the constraints' boundary, by their slopes as nearby evaluations show them.
//!
//! The slopes are a multi-secant form of Broyden's update: the least change to the last slopes that
//! explains the nearest evaluations. They become exact for a linear constraint. Moving along them is
//! the gradient-based repair of Chootinan and Chen (2006), without its extra evaluations.

use serde::{Deserialize, Serialize};

use super::history::{History, nearest};
use super::limits::Limits;
use super::saved::Sizes;
use super::solution::Solution;
use super::space::Space;
use crate::geometry::linear::{SmallCholesky, add_scaled, dot, is_finite};
use crate::random::Random;

/// The latest evaluations, among which the nearest are looked for.
const SEARCHED: usize = 256;
const MOST_SECANTS: usize = 40;
/// The most constraints that one move is held to, and the most times that it is corrected.
const MOST_ACTIVE: usize = 16;
const ROUNDS: usize = 12;
/// How little a secant of typical length is trusted, beside the last slopes.
const DOUBT: f64 = 1e-3;
/// How far inside a limit a move aims, as a share of the violation that it undoes.
const MARGIN: f64 = 0.02;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Boundary {
    /// For each constraint, its slope along each number's range. Empty until it is first needed.
    slopes: Vec<Vec<f64>>,
}

impl Boundary {
    pub(super) fn fits(&self, sizes: Sizes<'_>) -> bool {
        self.slopes
            .iter()
            .all(|it| is_finite(it, sizes.space.numbers.len()))
    }

    /// Fits the slopes to the evaluations around `base`.
    pub(super) fn fit(&mut self, base: &Solution, history: &History, space: &Space) {
        let size = space.numbers.len();
        self.slopes.resize(base.constraints.len(), vec![0.0; size]);
        let usable = (history.latest(SEARCHED)).filter(|it| !it.has_failed());
        let count = (2 * size + 2).min(MOST_SECANTS);
        let mut near = nearest(usable, &base.point, count, space);
        near.retain(|(distance, _)| *distance > 1e-200);
        let Some(&(typical, _)) = near.get(near.len() / 2) else {
            return;
        };
        let directions: Vec<Vec<f64>> = (near.iter())
            .map(|(distance, other)| {
                let offsets = space
                    .numbers
                    .iter()
                    .map(|it| it.offset(&base.point, &other.point));
                offsets.map(|offset| offset / distance.sqrt()).collect()
            })
            .collect();
        // Curvature misleads a secant in proportion to its length.
        let gram = gram(&directions, |index| DOUBT * near[index].0 / typical + 1e-9);
        for (index, slopes) in self.slopes.iter_mut().enumerate() {
            let mut misses: Vec<f64> = (near.iter().zip(&directions))
                .map(|((distance, other), direction)| {
                    let rise = other.constraints[index] - base.constraints[index];
                    rise / distance.sqrt() - dot(direction, slopes)
                })
                .collect();
            gram.solve(&mut misses);
            for (miss, direction) in misses.iter().zip(&directions) {
                add_scaled(slopes, *miss, direction);
            }
            if !dot(slopes, slopes).is_finite() {
                slopes.fill(0.0);
            }
        }
    }

    /// Moves `child` by about the least distance that meets the constraints for which `heeds` holds,
    /// if they are as linear around `base` as the last [`fit`](Self::fit) found.
    pub(super) fn project(
        &self,
        child: &mut [f64],
        base: &Solution,
        (space, limits): (&Space, &Limits),
        heeds: impl Fn(usize) -> bool,
        random: &mut Random,
    ) {
        let mut targets: Vec<(usize, f64)> = Vec::new();
        // How much of its steps a bound has cut off each number. Until later steps have undone that, it
        // stays on the bound and the other numbers make up for it.
        let mut cut_off = vec![0.0; space.numbers.len()];
        for round in 0..ROUNDS {
            let numbers = space.numbers.iter();
            let offsets: Vec<f64> = numbers.map(|it| it.offset(&base.point, child)).collect();
            let expected =
                |index: usize| base.constraints[index] + dot(&self.slopes[index], &offsets);
            let mut is_met = true;
            for index in (0..self.slopes.len()).filter(|&index| heeds(index)) {
                if limits.excess(index, expected(index)) > 0.0 {
                    is_met = false;
                    if targets.len() < MOST_ACTIVE && targets.iter().all(|it| it.0 != index) {
                        targets.push((index, target(limits.ranges[index], expected(index))));
                    }
                }
            }
            if is_met {
                return;
            }
            let (mut rows, mut free_rows, mut misses) = (Vec::new(), Vec::new(), Vec::new());
            for &(index, target) in &targets {
                // Integers move once, and the reals then make up for their rounding.
                let slopes = self.slopes[index].iter().zip(&space.numbers);
                let mut row: Vec<f64> = slopes
                    .map(|(slope, number)| slope * f64::from(round == 0 || !number.is_whole))
                    .collect();
                let length = dot(&row, &row).sqrt();
                if length > 0.0 {
                    row.iter_mut().for_each(|slope| *slope /= length);
                    let free = row.iter().zip(&cut_off);
                    free_rows.push(free.map(|(it, &cut)| it * f64::from(cut == 0.0)).collect());
                    rows.push(row);
                    misses.push((target - expected(index)) / length);
                }
            }
            gram(&free_rows, |_| 1e-10).solve(&mut misses);
            for (at, number) in space.numbers.iter().enumerate() {
                let terms = rows.iter().zip(&misses).map(|(row, miss)| row[at] * miss);
                let step = cut_off[at] + terms.sum::<f64>();
                let wanted = number.share(child) + step;
                cut_off[at] = wanted - wanted.clamp(0.0, 1.0);
                number.shift(child, step, random);
            }
        }
    }
}

/// A value just inside the limit that `value` breaks, and no farther in than the middle.
fn target((min, max): (f64, f64), value: f64) -> f64 {
    let inward = |excess: f64| (MARGIN * excess).min((max - min) / 2.0);
    match value > max {
        true => max - inward(value - max),
        false => min + inward(min - value),
    }
}

/// The factor of the rows' products with each other, with `ridge` added to the diagonal.
fn gram(rows: &[Vec<f64>], ridge: impl Fn(usize) -> f64) -> SmallCholesky {
    let size = rows.len();
    let mut matrix = vec![0.0; size * size];
    for (i, row) in rows.iter().enumerate() {
        for (j, other) in rows[..=i].iter().enumerate() {
            matrix[i * size + j] = dot(row, other);
        }
        matrix[i * size + i] += ridge(i);
    }
    SmallCholesky::new(size, matrix)
}
