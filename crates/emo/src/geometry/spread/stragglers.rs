//! Finds the rows that nothing dominates only because they are a hair better in some objective.
//!
//! Such dominance-resistant rows lie far behind the front, and stretch its ranges. They are
//! dominated once every scaled objective has a small share of the others added to it: the
//! α-dominance of Ikeda, Kita and Kobayashi. The ends of a sound front can be α-dominated too, so a
//! row goes only if it also lies outside the ranges of the rows that are not.

use super::Rows;
use crate::geometry::scaling::share;

/// How many rows stand for the front.
const SAMPLE: usize = 300;
/// How far outside the ranges a straggler lies, as a share of them.
const MARGIN: f64 = 0.02;
/// Loners are at most one row in this many.
const LONERS_IN: usize = 100;
/// Each round narrows the ranges, which may show more stragglers.
const ROUNDS: usize = 5;

/// Stragglers are rare with two objectives, where steep ends of sound fronts are common.
fn alpha(objectives: usize) -> f64 {
    if objectives == 2 { 1e-4 } else { 1e-2 }
}

/// `rows` without the stragglers.
pub(super) fn without(set: Rows<'_>, mut rows: Vec<usize>) -> Vec<usize> {
    for _ in 0..ROUNDS {
        let ends = set.ends(&rows);
        let mix = |row: usize| mixed(set.vector(row), &ends);
        let sample = rows.iter().step_by(rows.len().div_ceil(SAMPLE).max(1));
        let sample: Vec<(usize, Vec<f64>)> = sample.map(|&row| (row, mix(row))).collect();
        let is_beaten = |vector: &[f64]| sample.iter().any(|(_, it)| dominates(it, vector));
        let unbeaten = sample.iter().filter(|(_, vector)| !is_beaten(vector));
        let front = set.ends(&Vec::from_iter(unbeaten.map(|it| it.0)));
        let is_outside = |row: usize| {
            let mut values = set.vector(row).iter().zip(&front);
            values.any(|(&value, &(low, high))| value > high + (MARGIN * high - MARGIN * low))
        };
        let before = rows.len();
        rows.retain(|&row| !(is_outside(row) && is_beaten(&mix(row))));
        if rows.len() == before {
            break;
        }
    }
    if set.objectives > 2 {
        (0..set.objectives).for_each(|objective| drop_loners(set, objective, &mut rows));
    }
    rows
}

/// Drops the few rows, if any, that an empty stretch parts from the rest in this objective. With
/// many objectives, no row may be near enough in the others to α-dominate them.
/// They need lie only half a range out, far too near for the outlier rule of `scaling`.
fn drop_loners(set: Rows<'_>, objective: usize, rows: &mut Vec<usize>) {
    if rows.len() < LONERS_IN {
        return;
    }
    let half = |row: usize| set.vector(row)[objective] / 2.0;
    let mut values: Vec<f64> = rows.iter().map(|&row| half(row)).collect();
    let low = values.iter().copied().fold(f64::MAX, f64::min);
    let start = rows.len() - 1 - rows.len() / LONERS_IN;
    values.select_nth_unstable_by(start, f64::total_cmp);
    values[start..].sort_unstable_by(f64::total_cmp);
    let is_stretch = |pair: &&[f64]| pair[0] > low && pair[1] - pair[0] > (pair[0] - low) / 2.0;
    if let Some(pair) = values[start..].windows(2).find(is_stretch) {
        rows.retain(|&row| half(row) <= pair[0]);
    }
}

fn mixed(vector: &[f64], ends: &[(f64, f64)]) -> Vec<f64> {
    let scale = |(&value, &ends): (&f64, &(f64, f64))| share(value, ends);
    let mut scaled: Vec<f64> = vector.iter().zip(ends).map(scale).collect();
    let added = alpha(vector.len()) * scaled.iter().sum::<f64>();
    scaled.iter_mut().for_each(|value| *value += added);
    scaled
}

fn dominates(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).all(|(a, b)| a <= b) && a != b
}
