//! The one rule by which a design is chosen: the least largest weighted shortfall, which is Chebyshev's
//! scalarization. The report's `explorer/compromise.js` follows it too.

use std::cmp::Ordering;

use super::order::by_objectives;
use super::scaling::Ranges;
use super::spread::best_spread;
use crate::error::Error;
use crate::named::unknown;
use crate::problem::Objective;

/// A choice among rows of finite, minimized objectives.
#[derive(Debug)]
pub struct Compromise<'a> {
    minimized: &'a [f64],
    /// One for each objective.
    pub weights: Vec<f64>,
    /// The range of each objective on the front.
    pub ranges: Ranges,
    /// The rows that it chooses among: the allowed ones that are non-dominated and distinct.
    pub candidates: Vec<usize>,
}

impl<'a> Compromise<'a> {
    /// One weight for each of `objectives`, which is 1 unless it is `given`.
    pub fn weights(objectives: &[Objective], given: &[(String, f64)]) -> Result<Vec<f64>, Error> {
        let names = || objectives.iter().map(Objective::name);
        let mut weights = vec![None; objectives.len()];
        for (name, weight) in given {
            let place = names().position(|it| it == name);
            let place = place.ok_or_else(|| unknown(name, "objectives", names()))?;
            if !(0.0..f64::INFINITY).contains(weight) {
                return Err(Error::Pick(format!(
                    "the weight of `{name}` is {weight}; it must be a finite number, 0 or more"
                )));
            }
            if weights[place].replace(*weight).is_some() {
                return Err(Error::Pick(format!("`{name}` has two weights")));
            }
        }
        if weights.iter().all(|&it| it == Some(0.0)) {
            return Err(Error::Pick(
                "every weight is 0; at least one must be more".into(),
            ));
        }
        Ok(weights.into_iter().map(|it| it.unwrap_or(1.0)).collect())
    }

    /// A choice among the `allowed` rows, of which there must be one, with shortfalls that are measured on
    /// the front of the `feasible` ones. So a filter changes the choice only by ruling it out.
    pub fn new(
        minimized: &'a [f64],
        weights: Vec<f64>,
        feasible: &[usize],
        allowed: &[usize],
    ) -> Result<Self, Error> {
        let mut this = Self {
            minimized,
            ranges: Ranges::of(&[], weights.len()),
            weights,
            candidates: Vec::new(),
        };
        this.candidates = this.front(allowed)?;
        let mut scaling = this.front(feasible)?;
        scaling.extend(&this.candidates);
        scaling.sort_unstable();
        scaling.dedup();
        this.ranges = Ranges::of(&this.vectors(&scaling), this.weights.len());
        Ok(this)
    }

    /// Whether any weight is not 1.
    pub fn is_weighted(&self) -> bool {
        self.weights.iter().any(|&it| it != 1.0)
    }

    /// For each objective, 0 at the best end of its range and 1 at the worst. A penalty has far more.
    pub fn shortfalls(&self, row: usize) -> impl Iterator<Item = f64> {
        let values = self.vector(row).iter().enumerate();
        values.map(|(objective, &it)| self.ranges.scaled(objective, it).clamp(0.0, f64::MAX))
    }

    /// The best row if `count` is 1. Otherwise the best-spread `count`, in the order of their objectives;
    /// with weights, the best takes the place of the one that is nearest to it.
    pub fn rows(&self, count: usize) -> Vec<usize> {
        let best = self.best();
        if count == 1 {
            return vec![best];
        }
        let places = best_spread(&self.vectors(&self.candidates), self.weights.len(), count);
        let mut chosen = Vec::from_iter(places.into_iter().map(|it| self.candidates[it]));
        if self.is_weighted() && !chosen.contains(&best) {
            let nearest = least_row(&chosen, |row| {
                let pairs = self.shortfalls(row).zip(self.shortfalls(best));
                pairs.map(|(a, b)| (a - b) * (a - b)).sum::<f64>()
            });
            chosen.retain(|&row| row != nearest);
            chosen.push(best);
        }
        chosen.sort_by(|&a, &b| self.order(a, b));
        chosen
    }

    /// Ties go to the least sum, with weights and then without, and then to the first.
    fn best(&self) -> usize {
        least_row(&self.candidates, |row| {
            let pairs = self.shortfalls(row).zip(&self.weights);
            pairs.fold([0.0_f64; 3], |[largest, weighted, plain], (it, weight)| {
                [largest.max(it * weight), weighted + it * weight, plain + it]
            })
        })
    }

    /// Those of `rows` that no other of them dominates, in rising order. Of rows with equal
    /// objectives, it has the first.
    fn front(&self, rows: &[usize]) -> Result<Vec<usize>, Error> {
        let ranks = ndlu_core::ranks(&self.vectors(rows), self.weights.len());
        let ranked = rows
            .iter()
            .zip(ranks.map_err(|it| Error::Pick(it.to_string()))?);
        let mut front: Vec<usize> = ranked.filter(|it| it.1 == 0).map(|it| *it.0).collect();
        front.sort_by(|&a, &b| self.order(a, b));
        front.dedup_by(|a, b| self.order(*a, *b).is_eq());
        front.sort_unstable();
        Ok(front)
    }

    fn vector(&self, row: usize) -> &[f64] {
        &self.minimized[row * self.weights.len()..][..self.weights.len()]
    }

    fn vectors(&self, rows: &[usize]) -> Vec<f64> {
        Vec::from_iter(rows.iter().flat_map(|&row| self.vector(row)).copied())
    }

    fn order(&self, a: usize, b: usize) -> Ordering {
        by_objectives(self.vector(a), self.vector(b))
    }
}

/// The first of `rows` with the least key, which is never NaN. `rows` must not be empty.
pub fn least_row<Key: PartialOrd>(rows: &[usize], mut key: impl FnMut(usize) -> Key) -> usize {
    let keyed = rows.iter().map(|&row| (row, key(row)));
    let least = keyed.reduce(|a, b| if b.1 < a.1 { b } else { a });
    least.expect("there is a row").0
}
