//! How far a *part*, which is a design as it was made, may be from the design as drawn.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use serde::{Deserialize, Serialize};

use super::{Kind, Problem, Variable, whole_problem_error};
use crate::error::Error;
use crate::limits;
use crate::random::Random;

/// A normal tolerance is this many standard deviations.
const DEVIATIONS: f64 = 3.0;

/// How far a variable may be off in a part as it is made. Any value within that is as likely as another,
/// unless it is [normal](Self::normal).
///
/// A design is then feasible only if [most](Problem::with_reliability) of its parts meet every constraint.
/// Its objectives are those of the design as drawn.
///
/// ```
/// use emo::{Constraint, Objective, Optimizer, Problem, Search, Settings, Stop, Tolerance, Variable};
///
/// let wall = Variable::real("wall", 1.0, 5.0).with_tolerance(Tolerance::absolute(0.1));
/// let problem = Problem::new([wall], [Objective::minimize("mass")], [Constraint::at_most("stress", 50.0)])?;
/// let settings = Settings::default().search(Search::Auto).stop(Stop::default().evaluations(100));
/// let mut optimizer = Optimizer::new(problem, settings)?;
/// optimizer.run(|x, f| {
///     f.copy_from_slice(&[x[0], 100.0 / x[0]]);
///     Ok(())
/// })?;
/// // A wall of 2 would do as drawn, but half of its parts would be too thin.
/// let best = optimizer.front()[0];
/// assert!((best.variables()[0] - 2.09).abs() < 0.005 && best.reliability() >= Some(0.95));
/// # Ok::<(), emo::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Tolerance {
    size: f64,
    is_percent: bool,
    is_normal: bool,
}

impl Tolerance {
    /// Up to `size` either way, in the variable's unit.
    pub fn absolute(size: f64) -> Self {
        Self {
            size,
            is_percent: false,
            is_normal: false,
        }
    }

    /// Up to so many `percent` of the value either way.
    pub fn percent(percent: f64) -> Self {
        Self {
            is_percent: true,
            ..Self::absolute(percent)
        }
    }

    /// Makes it three standard deviations of a normal distribution, so 0.27% of the parts lie outside it.
    #[must_use]
    pub fn normal(self) -> Self {
        Self {
            is_normal: true,
            ..self
        }
    }

    /// Whether it is [normal](Self::normal).
    pub fn is_normal(&self) -> bool {
        self.is_normal
    }

    /// Whether it is in [percent](Self::percent).
    pub fn is_percent(&self) -> bool {
        self.is_percent
    }

    /// Its size in the variable's unit, for a design that has this `value`.
    pub fn around(&self, value: f64) -> f64 {
        if self.is_percent {
            value.abs() * (self.size / 100.0)
        } else {
            self.size
        }
    }

    /// The offset, in tolerances, that this `share` of the parts lie below.
    pub(crate) fn quantile(&self, share: f64) -> f64 {
        if self.is_normal {
            normal_quantile(share) / DEVIATIONS
        } else {
            2.0 * share - 1.0
        }
    }

    /// What is wrong with it on a variable of this `kind`, if anything.
    pub(super) fn fault(&self, kind: &Kind) -> Option<String> {
        let (size, sign) = (self.size, if self.is_percent { "%" } else { "" });
        let why = if !kind.may_be_off() {
            "only a real number or an ordered list of numbers can have one"
        } else if !(size > 0.0 && size.is_finite()) {
            "it must be a finite number above 0"
        } else if self.is_percent && size >= 100.0 {
            "it must be below 100%"
        } else {
            return None;
        };
        Some(format!("has the tolerance {size}{sign}; {why}"))
    }
}

/// The share of a standard normal distribution that lies below `x`.
pub(crate) fn normal_share(x: f64) -> f64 {
    libm::erfc(-x * FRAC_1_SQRT_2) / 2.0
}

/// Its inverse, by Newton's method on the logarithm of the tail, which is concave, and so converges from any start.
fn normal_quantile(share: f64) -> f64 {
    let (wanted, mut x) = (share.min(1.0 - share), 0.0);
    for _ in 0..10 {
        let tail = normal_share(-x);
        let density = libm::exp(-x * x / 2.0) / (2.0 * PI).sqrt();
        x += (libm::log(tail / wanted) * tail / density).min(2.0);
    }
    x.copysign(share - 0.5)
}

impl Kind {
    /// Whether a part may have a value between those of this kind.
    pub(crate) fn may_be_off(&self) -> bool {
        matches!(self, Self::Real { .. } | Self::Ordered { .. })
    }
}

/// A variable that has a tolerance.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Toleranced {
    /// Among the variables, and in a point.
    pub(crate) index: usize,
    pub(crate) place: usize,
    pub(crate) tolerance: Tolerance,
}

impl Problem {
    /// Says what share of a design's parts must meet every constraint, in every scenario. It counts only if a
    /// variable has a [`Tolerance`], and is [`defaults::RELIABILITY`](crate::defaults::RELIABILITY) unless it is set.
    ///
    /// # Errors
    /// [`Error::Problem`] if it is outside [`limits::RELIABILITY`].
    pub fn with_reliability(self, reliability: f64) -> Result<Self, Error> {
        let (least, most) = limits::RELIABILITY;
        if !(least..=most).contains(&reliability) {
            return Err(whole_problem_error(format!(
                "the reliability is {reliability}; it must be a share from {least} to {most}"
            )));
        }
        Ok(Self {
            reliability,
            ..self
        })
    }

    /// The share that [`with_reliability`](Self::with_reliability) sets.
    pub fn reliability(&self) -> f64 {
        self.reliability
    }

    /// Whether any variable has a [`Tolerance`].
    #[inline]
    pub fn has_tolerances(&self) -> bool {
        !self.toleranced.is_empty()
    }

    /// Whether a design takes several evaluations even if they are exact: it has scenarios or tolerances.
    #[inline]
    pub fn is_compound(&self) -> bool {
        self.has_scenarios() || self.has_tolerances()
    }

    /// By how many standard deviations a normal result has to lie inside its limit, to be reliable enough.
    pub(crate) fn usual_index(&self) -> f64 {
        normal_quantile(self.reliability)
    }

    pub(crate) fn toleranced(&self) -> &[Toleranced] {
        &self.toleranced
    }

    pub(super) fn list_toleranced(&self) -> Vec<Toleranced> {
        let toleranced = |(index, (it, place)): (usize, (&Variable, std::ops::Range<usize>))| {
            Some(Toleranced {
                index,
                place: place.start,
                tolerance: it.tolerance()?,
            })
        };
        self.places().enumerate().filter_map(toleranced).collect()
    }

    /// The part of the design at `point` that is off by `offsets`, in tolerances, one for each variable that has one.
    pub(crate) fn part(&self, point: &[f64], offsets: &[f64]) -> Vec<f64> {
        let mut part = point.to_vec();
        for (it, offset) in self.toleranced.iter().zip(offsets) {
            if self.variables[it.index].is_active(point) {
                let value = point[it.place] + offset * it.tolerance.around(point[it.place]);
                part[it.place] = value.clamp(f64::MIN, f64::MAX);
            }
        }
        part
    }

    /// Checks that `point` can be a part as it was made. That is as [`check`](Self::check), but a real or an
    /// ordered variable may have any finite value.
    ///
    /// # Errors
    /// [`Error::Length`], or [`Error::Value`] for the first variable that cannot have its value, or if the
    /// problem has no tolerances.
    pub fn check_part(&self, point: &[f64]) -> Result<(), Error> {
        if !self.has_tolerances() {
            let message = "is given, but no variable has a tolerance".into();
            return Err(Error::Value {
                name: "part".into(),
                message,
            });
        }
        let mut drawn = point.to_vec();
        for (variable, place) in self.places().filter(|it| it.0.kind().may_be_off()) {
            if drawn.get(place.start).is_some_and(|it| it.is_finite()) {
                variable.kind().write_fixed_value(&mut drawn[place]);
            }
        }
        self.check(&drawn)
    }

    /// Those of one part as it might be made.
    pub(crate) fn random_offsets(&self, random: &mut Random) -> Vec<f64> {
        Vec::from_iter(
            self.toleranced
                .iter()
                .map(|it| it.tolerance.quantile(random.uniform())),
        )
    }

    /// [`check_part`](Self::check_part) or that of any measured point, and the results if there are any.
    pub(crate) fn check_made(
        &self,
        point: &[f64],
        is_part: bool,
        results: Option<&[f64]>,
    ) -> Result<(), Error> {
        if is_part {
            self.check_part(point)
        } else {
            self.check_measured(point)
        }?;
        results.map_or(Ok(()), |it| self.check_with_gaps(it))
    }

    /// A point from elsewhere, as a run would hold it.
    pub(crate) fn held(&self, point: &[f64], is_part: bool) -> Result<Vec<f64>, Error> {
        match is_part {
            true => self.check_part(point).map(|()| point.to_vec()),
            false => {
                let mut point = point.to_vec();
                self.normalize_measured(&mut point).map(|()| point)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_normal_quantile_undoes_the_distribution_function() {
        for x in (-80..=50).map(|it| f64::from(it) / 10.0) {
            let share = normal_share(x);
            assert!((normal_quantile(share) - x).abs() < 1e-8, "{x}");
        }
    }
}
