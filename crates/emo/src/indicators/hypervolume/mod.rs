//! Hypervolume: exact where that is affordable, estimated where it is not.

mod bound_tree;
mod bounds;
mod boxes;
mod estimate;
mod exact;
mod order;
mod small;
mod staircase;
mod subsets;
#[cfg(test)]
mod tests;

use fearless_simd::Level;

use super::error::{Error, POINTS, REFERENCE, check_point, check_set, finite};
pub(crate) use exact::ExactVolume;

/// A hypervolume, and whether it is exact or an estimate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hypervolume {
    value: f64,
    standard_error: Option<f64>,
}

impl Hypervolume {
    /// The volume. It is not divided by that of the reference point's box.
    pub fn value(self) -> f64 {
        self.value
    }

    /// Whether the value is exact, up to rounding, rather than an estimate.
    pub fn is_exact(self) -> bool {
        self.standard_error.is_none()
    }

    /// The standard error of an estimate; `None` if the value is exact.
    pub fn standard_error(self) -> Option<f64> {
        self.standard_error
    }
}

/// The volume that `points` dominate, up to the `reference` point.
///
/// A point that is not better than the reference in every objective adds nothing, and neither do
/// copies or dominated points. An empty set has volume 0.
///
/// Up to three objectives the result is always exact, in O(n log n) time. Beyond that it is exact
/// unless the exact method is on course to take more than 2 × 10¹⁰ steps with four or five
/// objectives, or 2 × 10⁹ with more, or to hold more than 256 MB. Then it is an unbiased Monte
/// Carlo estimate from a fixed seed, and says so. Steps are counted, not timed, so the same set
/// gives the same result on every machine.
///
/// # Errors
///
/// If `reference` is empty, `points` is not whole points, a value is not finite, or the volume is
/// too large for an `f64`.
///
/// ```
/// let volume = emo::indicators::hypervolume(&[1.0, 2.0, 2.0, 1.0], &[3.0, 3.0])?;
/// assert_eq!((volume.value(), volume.is_exact()), (3.0, true));
/// # Ok::<(), emo::indicators::Error>(())
/// ```
pub fn hypervolume(points: &[f64], reference: &[f64]) -> Result<Hypervolume, Error> {
    check_point(REFERENCE, reference, reference.len())?;
    check_set(POINTS, points, reference.len())?;
    let steps = if reference.len() <= 5 {
        20_000_000_000
    } else {
        2_000_000_000
    };
    let effort = Effort {
        exact_steps: steps,
        estimate_steps: 500_000_000,
    };
    within(effort, points, reference)
}

/// As [`hypervolume`], for a stop rule that measures once in `interval` evaluations.
pub(crate) fn hypervolume_once_in(
    interval: u64,
    points: &[f64],
    reference: &[f64],
) -> Result<Hypervolume, Error> {
    match Effort::once_in(interval, reference.len()) {
        Some(effort) => within(effort, points, reference),
        None => hypervolume(points, reference),
    }
}

/// How much work a hypervolume may take. A step is roughly a nanosecond.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub(super) exact_steps: u64,
    pub(super) estimate_steps: u64,
}

impl Effort {
    /// What a stop rule may spend on a measurement in each `interval` evaluations: less than those
    /// steps of the search cost. `None` up to five objectives, where the exact method is cheap.
    pub(super) fn once_in(interval: u64, objectives: usize) -> Option<Self> {
        let steps = interval.saturating_mul(1500).min(500_000_000);
        (objectives > 5).then_some(Self {
            exact_steps: steps,
            estimate_steps: steps,
        })
    }

    /// About the most steps that a set of this size takes.
    pub(super) fn steps(self, points: usize, objectives: usize) -> u64 {
        let sorting = exact::sorting_steps(points, objectives);
        if objectives <= 3 {
            return sorting;
        }
        self.exact_steps
            .saturating_add(estimate::steps(self.estimate_steps, points, objectives))
    }
}

/// The hypervolume of checked input.
pub(super) fn within(
    effort: Effort,
    points: &[f64],
    reference: &[f64],
) -> Result<Hypervolume, Error> {
    let (level, steps) = (Level::new(), Some(effort.exact_steps));
    let volume = match ExactVolume::default().at_level(level, steps, points, reference) {
        Some(value) => Hypervolume {
            value,
            standard_error: None,
        },
        None => estimate::estimate(level, effort.estimate_steps, points, reference),
    };
    finite("hypervolume", volume.value).map(|_| volume)
}

/// The points that are better than the reference in every objective, with their row numbers.
fn inside<'a>(points: &'a [f64], reference: &'a [f64]) -> impl Iterator<Item = (usize, &'a [f64])> {
    let rows = points.chunks_exact(reference.len()).enumerate();
    rows.filter(move |(_, point)| {
        point
            .iter()
            .zip(reference)
            .all(|(value, limit)| value < limit)
    })
}
