//! The units and the reference point in which a front's contributions are measured.

use crate::geometry::scaling::Ranges;
use crate::geometry::survival::Fence;
use crate::geometry::survival::directions::lattice_divisions;
use crate::geometry::survival::ranked::Ranked;

/// How far past the front's worst value the reference point lies, as a share of the front's range.
///
/// It is the gap between neighbours when the population is spread evenly. Members on the edge of
/// the front then contribute about as much as those inside it.
pub(super) fn margin(objectives: usize, population: usize) -> f64 {
    1.0 / lattice_divisions(objectives, population).max(1) as f64
}

/// The distance from a pole is cut off here, so that a product of distances is finite.
const LONGEST: f64 = 1e50;

/// Far more than rounding can change a volume, as a share of the box in which it is measured.
const ROUNDING: f64 = 1e-10;

#[derive(Debug, Clone)]
pub(super) struct Units<const M: usize> {
    margin: f64,
    pub(super) axes: [Axis; M],
    /// More than rounding can change any member's volume.
    pub(super) rounding: f64,
}

impl<const M: usize> Units<M> {
    pub(super) fn new(population: usize) -> Self {
        Self {
            margin: margin(M, population),
            axes: [Axis::default(); M],
            rounding: f64::INFINITY,
        }
    }

    /// Fits the last front, which has these `vectors`.
    pub(super) fn follow(&mut self, ranked: &Ranked, vectors: &[[f64; M]], fence: &Fence) {
        let mut ranges = None;
        self.rounding = ROUNDING;
        for (objective, axis) in self.axes.iter_mut().enumerate() {
            let ends = ranked.fronts.last_front_ends(objective);
            let ends = ends.expect("there is a front, of three objectives or more");
            let (best, worst) = if fence.may_cut(objective, ends.0, ends.1) {
                let ranges = ranges.get_or_insert_with(|| Ranges::of(vectors.as_flattened(), M));
                let values = vectors.iter().map(|vector| vector[objective]);
                let admitted = values.filter(|&value| fence.admits(ranges, objective, value));
                admitted.fold((f64::MAX, f64::MIN), |(best, worst), it| {
                    (best.min(it), worst.max(it))
                })
            } else {
                ends
            };
            *axis = Axis::new(best, worst, self.margin);
            // Lengths that are cut off obey no bound.
            self.rounding *= match axis.length(ends.0, f64::INFINITY) {
                whole if 0.0 < whole && whole < LONGEST => whole,
                _ => f64::INFINITY,
            };
        }
    }
}

/// One objective's axis.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Axis {
    /// Brings the range near 1, so that volumes neither overflow nor vanish. It is a power of two,
    /// and so rounds nothing; and one of only a few, so that it seldom changes.
    pub(super) scale: f64,
    /// After scaling.
    pub(super) reference: f64,
}

impl Axis {
    pub(super) fn new(best: f64, worst: f64, margin: f64) -> Self {
        if best == worst {
            return Self {
                scale: 0.0,
                reference: 1.0,
            };
        }
        let exponent = libm::ilogb((worst - best).min(f64::MAX));
        let scale = libm::scalbn(1.0, -((exponent + 16) & !31).clamp(-992, 992));
        Self {
            scale,
            reference: worst * scale + margin * (worst * scale - best * scale),
        }
    }

    /// A value after scaling, where infinity is the reference point. Nothing past that point counts.
    #[inline]
    pub(super) fn place(self, value: f64) -> f64 {
        match value == f64::INFINITY {
            true => self.reference,
            false => (value * self.scale).min(self.reference),
        }
    }

    /// The scaled distance from `from` to the place of `to`.
    #[inline]
    pub(super) fn length(self, from: f64, to: f64) -> f64 {
        (self.place(to) - from * self.scale).clamp(0.0, LONGEST)
    }
}
