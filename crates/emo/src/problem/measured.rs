//! Points as they were made elsewhere, which need not be any that a run would propose.

use super::kind::LARGEST_INTEGER;
use super::{Kind, Problem, ValueType, Variable};
use crate::error::Error;

/// By how much of their total the shares of a mixture may be off as it was weighed out.
const WEIGHING: f64 = 0.02;

impl Problem {
    /// As [`normalize`](Self::normalize), for a point that has been evaluated as it is. A number may be off its
    /// steps, past a bound, or missing from an ordered list. Shares may miss their total by 2%.
    ///
    /// ```
    /// use emo::{Objective, Problem, Variable};
    ///
    /// let oven = Variable::real("oven", 120.0, 200.0).with_step(5.0);
    /// let problem = Problem::new([oven], [Objective::minimize("warp")], [])?;
    /// problem.normalize_measured(&mut [163.0])?;
    /// assert!(problem.outside_bounds(&[163.0]).is_none());
    /// assert_eq!(problem.outside_bounds(&[210.0]).unwrap().name(), "oven");
    /// # Ok::<(), emo::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`check`](Self::check): a number must be finite, whole for an integer, and above 0 on a log scale.
    pub fn normalize_measured(&self, point: &mut [f64]) -> Result<(), Error> {
        match self.normalize(point) {
            Err(Error::Value { .. }) => self.check_measured(point),
            other => other,
        }
    }

    /// Checks a point in which each value that may be off is put right.
    pub(crate) fn check_measured(&self, point: &[f64]) -> Result<(), Error> {
        if self.check(point).is_ok() || point.len() != self.width {
            return self.check(point);
        }
        let mut drawn = point.to_vec();
        for (variable, place) in self.places() {
            let value = point[place.start];
            let is_whole = value.fract() == 0.0 && value.abs() <= LARGEST_INTEGER as f64;
            let may_be_made = match *variable.kind() {
                Kind::Real { .. } | Kind::Integer { .. } | Kind::Ordered { .. } => {
                    value.is_finite()
                        && (is_whole || variable.value_type() == ValueType::Real)
                        && (value > 0.0 || !variable.is_log)
                }
                Kind::Share {
                    index,
                    count,
                    total,
                } => {
                    let sum: f64 = point[place.start - index..][..count].iter().sum();
                    value >= 0.0 && (sum - total).abs() <= WEIGHING * total
                }
                Kind::Boolean
                | Kind::Choice { .. }
                | Kind::Permutation { .. }
                | Kind::Unordered { .. } => false,
            };
            if may_be_made {
                variable.kind().write_fixed_value(&mut drawn[place]);
            }
        }
        self.check(&drawn)
    }

    /// The first variable whose value in a [measured](Self::normalize_measured) `point` is past a bound, or is not
    /// on its list. A value between two steps is not outside.
    pub fn outside_bounds(&self, point: &[f64]) -> Option<&Variable> {
        let is_outside = |variable: &Variable, value: f64| {
            let is_unlisted =
                matches!(variable.kind(), Kind::Ordered { values } if !values.contains(&value));
            is_unlisted
                || (variable.kind().bounds())
                    .is_some_and(|(min, max)| !(min..=max).contains(&value))
        };
        let mut places = self.places();
        let found = places.find(|(it, place)| {
            point
                .get(place.start)
                .is_some_and(|&value| is_outside(it, value))
        });
        found.map(|it| it.0)
    }

    /// Whether an evaluation joins no front, and only teaches the model of [`Search::Auto`](crate::Search::Auto):
    /// it is [outside the bounds](Self::outside_bounds), or its results have [gaps](crate::Evaluation::with_gaps).
    pub fn only_teaches(&self, point: &[f64], results: Option<&[f64]>) -> bool {
        results.is_some_and(|it| self.has_gaps(it)) || self.outside_bounds(point).is_some()
    }

    pub(crate) fn has_gaps(&self, results: &[f64]) -> bool {
        results
            .iter()
            .take(self.required_count())
            .any(|it| it.is_nan())
    }

    /// Checks a point that can be on a front.
    pub(crate) fn check_design(&self, point: &[f64]) -> Result<(), Error> {
        match self.outside_bounds(point) {
            Some(_) => self.check(point),
            None => self.check_measured(point),
        }
    }

    /// As [`check_results`](Self::check_results), but any may be NaN.
    pub(crate) fn check_with_gaps(&self, results: &[f64]) -> Result<(), Error> {
        let filled = results.iter().map(|&it| if it.is_nan() { 0.0 } else { it });
        self.check_results(&Vec::from_iter(filled))
    }
}
