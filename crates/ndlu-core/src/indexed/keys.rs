//! What the two indexes of a front share: both hold short keys in place of values.

use crate::points::{PointId, Rows};

/// Objectives beyond this many are left to the caller's exact comparison.
pub(super) const MOST_AXES: usize = 32;

/// Which points a search wants, seen from a vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    /// Those no larger in any objective.
    Below,
    /// Those no smaller in any objective.
    Above,
    Both,
}

/// Maps one objective's values to about 0 to 1, for the points that it was fitted to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    origin: f64,
    factor: f64,
}

impl Scale {
    #[inline(always)]
    pub(super) fn apply(self, value: f64) -> f64 {
        (value - self.origin) * self.factor
    }
}

/// Sets one scale for each axis, from the points that are `held`.
pub(super) fn fit_scales(
    scales: &mut Vec<Scale>,
    held: impl Iterator<Item = PointId>,
    points: Rows<'_>,
) {
    let axes = points.objectives.min(MOST_AXES);
    let mut extents = [(f64::INFINITY, f64::NEG_INFINITY); MOST_AXES];
    for point in held {
        for ((low, high), &value) in extents.iter_mut().zip(points.vector(point)) {
            (*low, *high) = (low.min(value), high.max(value));
        }
    }
    scales.clear();
    scales.extend(extents[..axes].iter().map(|&(low, high)| Scale {
        origin: low,
        // A finite, positive factor never makes a NaN.
        factor: if high > low {
            (high - low).recip().clamp(f64::MIN_POSITIVE, f64::MAX)
        } else {
            1.0
        },
    }));
}

/// Calls `work` with the number of axes. The usual numbers are constants there, which unrolls the
/// loops over them and keeps a vector's keys in registers.
#[inline(always)]
pub(super) fn with_constant<R>(axes: usize, work: impl FnOnce(usize) -> R) -> R {
    match axes {
        3 => work(3),
        4 => work(4),
        5 => work(5),
        _ => work(axes),
    }
}
