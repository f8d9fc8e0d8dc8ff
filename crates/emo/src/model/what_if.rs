//! What changing one variable of a design would do.

use std::ops::Range;

use super::constants::*;
use super::{Model, Prediction};
use crate::error::Error;
use crate::problem::encoding::{Encoding, Gene};
use crate::problem::{Kind, Problem, Variable};

/// The results as one variable of a design goes through its values.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct WhatIf {
    /// Rising, with the design's own among them. Empty for a permutation, and for a variable that is fixed or not active.
    pub values: Vec<f64>,
    /// One for each value.
    pub predictions: Vec<Prediction>,
}

impl Model {
    /// For each variable, the results if it alone were changed in `point`: at up to 17 values from bound to bound, or for each
    /// of its first 32 labels. The other shares of a mixture keep their proportions.
    ///
    /// # Errors
    /// As for [`predict`](Self::predict).
    pub fn what_if(&self, point: &[f64]) -> Result<Vec<WhatIf>, Error> {
        let (problem, encoding) = (&self.problem, Encoding::new(&self.problem));
        let point = self.checked(point)?;
        let varied = |((variable, place), &(gene, _)): ((&Variable, Range<usize>), &(Gene, _))| {
            let mut points = Vec::from_iter(gene_values(gene).into_iter().map(|value| {
                let is_share = matches!(variable.kind(), Kind::Share { .. });
                let value = if is_share {
                    value
                } else {
                    own_value(&encoding, &point, place.start, value)
                };
                changed(problem, &point, (variable, place.start), &[value])
            }));
            points.insert(0, point.clone());
            points.sort_by(|a, b| a[place.start].total_cmp(&b[place.start]));
            points.dedup_by_key(|it| it[place.start]);
            (
                place.start,
                if points.len() > 1 { points } else { Vec::new() },
            )
        };
        let curves = Vec::from_iter(problem.places().zip(encoding.genes()).map(varied));
        let points = Vec::from_iter(curves.iter().flat_map(|it| &it.1).cloned());
        let mut predictions = self.predictions(&points).into_iter();
        let curve = |(place, points): &(usize, Vec<Vec<f64>>)| WhatIf {
            values: points.iter().map(|it| it[*place]).collect(),
            predictions: predictions.by_ref().take(points.len()).collect(),
        };
        Ok(curves.iter().map(curve).collect())
    }
}

/// `point` with other `values` for the variable that starts at `place`.
pub(super) fn changed(
    problem: &Problem,
    point: &[f64],
    (variable, place): (&Variable, usize),
    values: &[f64],
) -> Vec<f64> {
    let mut point = point.to_vec();
    point[place..][..values.len()].copy_from_slice(values);
    if let Kind::Share {
        index,
        count,
        total,
    } = *variable.kind()
    {
        fill_up(
            &mut point[place - index..][..count],
            index,
            values[0],
            total,
        );
    }
    problem.fix_inactive(&mut point);
    point
}

fn gene_values(gene: Gene) -> Vec<f64> {
    let spread = |min: f64, max: f64| {
        let share = |at: usize| at as f64 / (CURVE - 1) as f64;
        (0..CURVE).map(move |at| (min * (1.0 - share(at)) + max * share(at)).clamp(min, max))
    };
    match gene {
        Gene::Real { min, max } => spread(min, max).collect(),
        Gene::Integer { min, max } => spread(min, max).map(f64::round).collect(),
        Gene::Choice { count } => (0..count.min(MOST_LABELS)).map(|it| it as f64).collect(),
        Gene::Permutation => Vec::new(),
    }
}

/// The user's value at `place`, if the gene there has `value`.
fn own_value(encoding: &Encoding, point: &[f64], place: usize, value: f64) -> f64 {
    let mut encoded = point.to_vec();
    encoding.encode(&mut encoded);
    encoded[place] = value;
    encoding.decode(&mut encoded);
    encoded[place]
}

/// Gives the share at `own` this `value`, and scales the others to the rest of the `total`.
fn fill_up(shares: &mut [f64], own: usize, value: f64, total: f64) {
    shares[own] = 0.0;
    if shares.iter().all(|&it| it == 0.0) {
        (shares.iter_mut().enumerate()).for_each(|(at, it)| *it = f64::from(at != own));
    }
    let others: f64 = shares.iter().sum();
    shares
        .iter_mut()
        .for_each(|it| *it *= (total - value) / others);
    shares[own] = value;
}
