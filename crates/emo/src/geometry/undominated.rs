//! The region that some points leave undominated, as boxes.

use crate::random::Random;

/// The most axes in which [`Boxes::around`] tiles exactly. With more, n points need over O(n) boxes.
const MOST_TILED: usize = 3;
/// How many boxes stand in for the region beyond that. Tuned.
const SAMPLED: usize = 96;

/// Boxes whose sides name their edges, so that what depends on an edge is worked out only once.
pub(crate) struct Boxes {
    /// Whole vectors, flat: the edge at place `i` is on the axis `i % axes`.
    pub(crate) edges: Vec<f64>,
    /// For each box and axis, the places of its lower and its upper edge.
    pub(crate) sides: Vec<[usize; 2]>,
}

impl Boxes {
    /// The region from minus infinity to `reference` that `points` leave. They are flat, and better
    /// than the reference on every axis.
    ///
    /// Up to three axes the boxes tile it. Beyond that they are a sample of the largest boxes that fit
    /// into it, which overlap.
    pub(crate) fn around(points: &[f64], reference: &[f64], random: &mut Random) -> Self {
        let (axes, mut sides) = (reference.len(), Vec::new());
        if axes <= MOST_TILED || points.is_empty() {
            let mut tiling = Tiling::new(f64::NEG_INFINITY, reference);
            points.chunks_exact(axes).for_each(|it| tiling.cover(it));
            tiling.each_box(|it| sides.extend_from_slice(it));
            let edges = tiling.points;
            return Self { edges, sides };
        }
        let edges = [&vec![f64::NEG_INFINITY; axes], points, reference].concat();
        for _ in 0..SAMPLED {
            let rows = random_corner(&edges, axes, random).into_iter().enumerate();
            sides.extend(rows.map(|(axis, row)| [axis, row * axes + axis]));
        }
        Self { edges, sides }
    }

    /// The volume of the boxes that `point` dominates.
    pub(crate) fn volume_above(&self, point: &[f64]) -> f64 {
        let side = |(&[low, high], &value): (&[usize; 2], &f64)| {
            (self.edges[high] - self.edges[low].max(value)).max(0.0)
        };
        let boxes = self.sides.chunks_exact(point.len());
        boxes
            .map(|sides| sides.iter().zip(point).map(side).product::<f64>())
            .sum()
    }
}

/// The box decomposition of Lacour, Klamroth and Fonseca (2017), which grows by a point at a time.
///
/// Each box hangs from a corner that cannot rise on any axis, because a point is in the way: that
/// axis's *support*. On each axis it reaches down to the highest support of the earlier axes. Of two
/// equal values, the later point's counts as the higher.
#[derive(Clone)]
pub(super) struct Tiling {
    axes: usize,
    /// First the floor. Then a wall for each axis, which lies at the reference on that axis and at the
    /// floor on the others. Then the covered points.
    points: Vec<f64>,
    /// For each corner and axis, where the support starts in `points`.
    supports: Vec<usize>,
}

impl Tiling {
    /// One box, from `floor` on every axis to `reference`.
    pub(super) fn new(floor: f64, reference: &[f64]) -> Self {
        let axes = reference.len();
        let mut points = vec![floor; (1 + axes) * axes];
        let supports: Vec<usize> = (1..=axes).map(|wall| wall * axes).collect();
        (0..axes).for_each(|axis| points[supports[axis] + axis] = reference[axis]);
        Self {
            axes,
            points,
            supports,
        }
    }

    /// Takes away what `point` dominates: replaces each corner above it by those lowered copies that
    /// keep their other supports. It costs one pass over the corners.
    pub(super) fn cover(&mut self, point: &[f64]) {
        let (mut kept, mut copied) = (Vec::with_capacity(2 * self.supports.len()), 0);
        for (index, corner) in self.supports.chunks_exact(self.axes).enumerate() {
            if (0..self.axes).any(|axis| self.points[corner[axis] + axis] <= point[axis]) {
                continue;
            }
            kept.extend_from_slice(&self.supports[copied..index * self.axes]);
            copied = (index + 1) * self.axes;
            for (axis, &value) in point.iter().enumerate() {
                let (before, after) = (&corner[..axis], &corner[axis + 1..]);
                if value >= self.points[self.highest(before.iter().chain(after), axis)] {
                    kept.extend(before.iter().chain([&self.points.len()]).chain(after));
                }
            }
        }
        kept.extend_from_slice(&self.supports[copied..]);
        self.supports = kept;
        self.points.extend_from_slice(point);
    }

    /// Visits each box that has a volume: for each axis, the places of its lower and its upper edge.
    pub(super) fn each_box(&self, mut visit: impl FnMut(&[[usize; 2]])) {
        let mut sides = vec![[0; 2]; self.axes];
        for corner in self.supports.chunks_exact(self.axes) {
            for (axis, side) in sides.iter_mut().enumerate() {
                *side = [
                    self.highest(corner[..axis].iter(), axis),
                    corner[axis] + axis,
                ];
            }
            if (sides.iter()).all(|&[low, high]| self.edge(low) < self.edge(high)) {
                visit(&sides);
            }
        }
    }

    #[inline]
    pub(super) fn edge(&self, place: usize) -> f64 {
        self.points[place]
    }

    /// The place of the highest value on `axis` among `supports` and the floor.
    fn highest<'a>(&self, supports: impl Iterator<Item = &'a usize>, axis: usize) -> usize {
        let higher = |a, b| std::hint::select_unpredictable(self.edge(b) > self.edge(a), b, a);
        supports.map(|start| start + axis).fold(axis, higher)
    }
}

/// Starts just below a random point, and rises on one axis after another until a point is in the way.
/// Gives, for each axis, the row of `edges` at which it stopped. The rows are the floor, the points,
/// and the reference.
fn random_corner(edges: &[f64], axes: usize, random: &mut Random) -> Vec<usize> {
    let last = edges.len() / axes - 1;
    let value = |row: usize, axis: usize| edges[row * axes + axis];
    // The box below a dominated point is not free, so such a point gives way to one that is below it.
    let lower = |start, row| match (0..axes).all(|axis| value(row, axis) < value(start, axis)) {
        true => row,
        false => start,
    };
    let mut corner = vec![(1..last).fold(1 + random.below(last - 1), lower); axes];
    // A point stays out of the box as long as it is *clear*, at or above the corner, on some axis.
    let is_clear = |row, corner: &[usize], axis| value(row, axis) >= value(corner[axis], axis);
    let count_clear = |row| (0..axes).filter(|&it| is_clear(row, &corner, it)).count();
    let mut clear: Vec<usize> = (0..last).map(count_clear).collect();
    let mut left: Vec<usize> = (0..axes).collect();
    while !left.is_empty() {
        let axis = left.swap_remove(random.below(left.len()));
        let blockers = (1..last).filter(|&row| clear[row] == 1 && is_clear(row, &corner, axis));
        let blocker = blockers.min_by(|&a, &b| value(a, axis).total_cmp(&value(b, axis)));
        let blocker = blocker.unwrap_or(last);
        for (row, clear) in clear.iter_mut().enumerate().skip(1) {
            let is_passed = value(row, axis) < value(blocker, axis);
            *clear -= usize::from(is_clear(row, &corner, axis) && is_passed);
        }
        corner[axis] = blocker;
    }
    corner
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spot_lies_in_one_box_if_it_is_undominated_and_in_none_if_it_is_not() {
        let mut random = Random::new(1);
        for (axes, count) in (1..=5).flat_map(|axes| [0, 1, 30].map(|count| (axes, count))) {
            // Whole numbers, so that values tie.
            let points = Vec::from_iter((0..count * axes).map(|_| random.below(8) as f64));
            let Boxes { edges, sides } = Boxes::around(&points, &vec![8.0; axes], &mut random);
            for _ in 0..500 {
                let spot = Vec::from_iter((0..axes).map(|_| 9.0 * random.uniform() - 1.0));
                let spans =
                    |(side, &at): (&[usize; 2], _)| (edges[side[0]]..edges[side[1]]).contains(&at);
                let around = sides
                    .chunks(axes)
                    .filter(|it| it.iter().zip(&spot).all(spans));
                let dominates = |point: &[f64]| point.iter().zip(&spot).all(|(a, b)| a <= b);
                let is_free = !points.chunks(axes).any(dominates);
                // A sample of boxes may miss a free spot, or hold it twice.
                let is_sampled = axes > MOST_TILED && count > 0;
                assert!(around.count() == usize::from(is_free) || (is_sampled && is_free));
            }
        }
    }
}
