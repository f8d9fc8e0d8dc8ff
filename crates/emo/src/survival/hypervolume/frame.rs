//! The units and the reference point in which a front's contributions are measured.

use crate::survival::directions::lattice_divisions;

/// How far past the front's worst value the reference point lies, as a share of the front's range.
///
/// It is the gap between neighbours when the population is spread evenly. Members on the edge of
/// the front then contribute about as much as those inside it.
pub(super) fn margin(objectives: usize, population: usize) -> f64 {
    1.0 / lattice_divisions(objectives, population).max(1) as f64
}

/// The distance from a pole is cut off here, so that a product of distances is finite.
const LONGEST: f64 = 1e50;

/// One objective's axis.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Axis {
    /// Brings the range near 1, so that volumes neither overflow nor vanish. It is a power of two,
    /// and so rounds nothing; and one of only a few, so that it seldom changes.
    pub(super) scale: f64,
    /// After scaling.
    pub(super) reference: f64,
    /// Whether a member lies past the worst value, as an outlier.
    pub(super) is_exceeded: bool,
}

impl Axis {
    pub(super) fn new(best: f64, worst: f64, margin: f64, is_exceeded: bool) -> Self {
        if best == worst {
            return Self {
                scale: 0.0,
                reference: 1.0,
                is_exceeded,
            };
        }
        let exponent = libm::ilogb((worst - best).min(f64::MAX));
        let scale = libm::scalbn(1.0, -((exponent + 16) & !31).clamp(-992, 992));
        Self {
            scale,
            reference: worst * scale + margin * (worst * scale - best * scale),
            is_exceeded,
        }
    }

    /// The scaled distance from `from` to `to`, where an infinite `to` is the reference point.
    /// Nothing past that point counts.
    #[inline]
    pub(super) fn length(self, from: f64, to: f64) -> f64 {
        let end = match to == f64::INFINITY {
            true => self.reference,
            false => (to * self.scale).min(self.reference),
        };
        (end - from * self.scale).clamp(0.0, LONGEST)
    }
}
