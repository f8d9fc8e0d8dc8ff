//! The range in which a result has to lie, whether it is a constraint or an objective.

/// The limits of one result.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Limit {
    /// The result's place among the results.
    pub(crate) result: usize,
    /// The least and the greatest feasible value. Either may be infinite.
    pub(crate) range: (f64, f64),
}

/// How far `value` lies outside a range: 0 if it is inside, and infinite if it is NaN.
#[inline]
pub(crate) fn excess(value: f64, (min, max): (f64, f64)) -> f64 {
    if value < min {
        min - value
    } else if value > max {
        value - max
    } else if value.is_nan() {
        f64::INFINITY
    } else {
        0.0
    }
}
