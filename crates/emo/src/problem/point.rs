//! Which points a problem has.

use std::ops::Range;

use super::{Kind, Problem, Variable, check_length};
use crate::error::Error;

/// How far off a value may be through rounding, as a share of a step, of a listed number or of the
/// shares' total. It covers numbers that have passed through `f32`.
const ROUNDING: f64 = 1e-6;

impl Problem {
    /// Checks that every variable can take its value in `point`.
    ///
    /// # Errors
    /// [`Error::Length`], or [`Error::Value`] for the first variable that cannot.
    pub fn check(&self, point: &[f64]) -> Result<(), Error> {
        check_length("variable values", self.width, point)?;
        for (variable, place) in self.places() {
            if let Some(message) = objection(variable, point, place) {
                let name = variable.name().into();
                return Err(Error::Value { name, message });
            }
        }
        Ok(())
    }

    /// Makes a point from elsewhere the one that a run would hold, and [checks](Self::check) it.
    ///
    /// A value that misses a step or a listed number by a rounding error is put on it. An inactive
    /// variable gets its fixed value, whatever it held.
    ///
    /// ```
    /// use emo::{Objective, Problem, Variable};
    ///
    /// let wall = Variable::real("wall", 0.0, 1.0).with_step(0.1);
    /// let ribs = Variable::integer("ribs", 2, 8).when(|point| point[0] > 0.5);
    /// let problem = Problem::new([wall, ribs], [Objective::minimize("mass")], [])?;
    /// let mut point = [0.1 + 0.2, f64::NAN];
    /// problem.normalize(&mut point)?;
    /// assert_eq!(point, [0.3, 2.0]);
    /// # Ok::<(), emo::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`check`](Self::check).
    pub fn normalize(&self, point: &mut [f64]) -> Result<(), Error> {
        check_length("variable values", self.width, point)?;
        for (variable, place) in self.places() {
            let value = &mut point[place.start];
            *value = meant_value(variable, *value).unwrap_or(*value);
        }
        self.fix_inactive(point);
        self.check(point)
    }

    /// Gives each inactive variable its fixed value.
    #[inline(always)]
    pub(crate) fn fix_inactive(&self, point: &mut [f64]) {
        for (index, place) in &self.conditional {
            let variable = &self.variables[*index];
            if !variable.is_active(point) {
                variable.kind().write_fixed_value(&mut point[place.clone()]);
            }
        }
    }

    /// Each variable, and where its values are in a point.
    pub(crate) fn places(&self) -> impl Iterator<Item = (&Variable, Range<usize>)> {
        self.variables.iter().scan(0, |end, variable| {
            let start = std::mem::replace(end, *end + variable.width());
            Some((variable, start..*end))
        })
    }
}

/// The step or the listed number that `value` is, but for rounding.
fn meant_value(variable: &Variable, value: f64) -> Option<f64> {
    if let Kind::Ordered { values } | Kind::Unordered { values } = variable.kind() {
        let distance = |listed: &f64| (listed - value).abs();
        let nearest = (values.iter()).min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        return (distance(nearest) <= ROUNDING * nearest.abs()).then_some(*nearest);
    }
    let (step, nearest) = (variable.step?, variable.grid()?.nearest(value));
    let slack = (ROUNDING * step.max(nearest.abs())).min(0.01 * step);
    ((nearest - value).abs() <= slack).then_some(nearest)
}

/// Why `variable` cannot take its values, which are at `place` in `point`.
fn objection(variable: &Variable, point: &[f64], place: Range<usize>) -> Option<String> {
    let value = point[place.start];
    let whole = |min: i64, max: i64| is_whole_within(value, min as f64, max as f64);
    let allowed = match *variable.kind() {
        Kind::Real { min, max } if !(min..=max).contains(&value) => {
            format!("a number from {min} to {max}")
        }
        Kind::Integer { min, max } if !whole(min, max) => {
            format!("a whole number from {min} to {max}")
        }
        Kind::Real { .. } | Kind::Integer { .. } => {
            let (step, grid) = (variable.step?, variable.grid()?);
            let nearest = Some(grid.nearest(value)).filter(|&it| it != value)?;
            let min = grid.value(0.0);
            format!("{min} plus a multiple of {step}, such as {nearest}")
        }
        Kind::Boolean if !whole(0, 1) => "0 or 1".into(),
        Kind::Choice { ref choices } if !whole(0, choices.len() as i64 - 1) => {
            format!("the index of a choice, from 0 to {}", choices.len() - 1)
        }
        Kind::Permutation { length } if !is_permutation(&point[place.clone()]) => {
            let last = length - 1;
            return Some(format!("must hold each whole number from 0 to {last} once"));
        }
        Kind::Ordered { ref values } | Kind::Unordered { ref values } => {
            (!values.contains(&value)).then(|| one_of(values))?
        }
        Kind::Share { total, .. } if !(0.0..=total).contains(&value) => {
            format!("a number from 0 to {total}")
        }
        Kind::Share {
            index,
            count,
            total,
        } if index + 1 == count => {
            let sum: f64 = point[place.end - count..place.end].iter().sum();
            return ((sum - total).abs() > ROUNDING * total).then(|| {
                format!("and the shares before it add up to {sum}; they must make {total}")
            });
        }
        Kind::Boolean | Kind::Choice { .. } | Kind::Permutation { .. } | Kind::Share { .. } => {
            return None;
        }
    };
    Some(format!("is {value}; it must be {allowed}"))
}

fn one_of(values: &[f64]) -> String {
    const SHOWN: usize = 12;
    let shown: Vec<String> = values.iter().take(SHOWN).map(f64::to_string).collect();
    match values.len() - shown.len() {
        0 => format!("one of {}", shown.join(", ")),
        more => format!("one of {} and {more} more", shown.join(", ")),
    }
}

fn is_whole_within(value: f64, min: f64, max: f64) -> bool {
    (min..=max).contains(&value) && value.fract() == 0.0
}

pub(crate) fn is_permutation(values: &[f64]) -> bool {
    let mut seen = vec![false; values.len()];
    values.iter().all(|&value| {
        is_whole_within(value, 0.0, values.len() as f64 - 1.0)
            && !std::mem::replace(&mut seen[value as usize], true)
    })
}
