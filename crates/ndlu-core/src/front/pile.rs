//! The points of a front in no order, for a middle front through which many pass.
//!
//! Early in a run, each step moves a point or two from every front to the next. Keeping their
//! orders and gaps is then most of the work, though a distance is seldom asked for. Here a point
//! comes or goes in O(M), and a distance takes a scan of the front, with the same result to the bit.
//!
//! Invariant: lane `i` of each column has the value of `points[i]`, and `lanes[points[i]]` is `i`.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};

use crate::crowding::Span;
use crate::dispatch::dispatch;
use crate::dominance::lexicographic;
use crate::points::{PointId, Points};

/// The least of some values, and how many have it.
#[derive(Clone, Copy, Debug)]
struct Least {
    value: f64,
    count: u32,
}

impl Least {
    const OF_NONE: Self = Self {
        value: f64::INFINITY,
        count: 0,
    };

    #[inline(always)]
    fn with(self, value: f64) -> Self {
        match value < self.value {
            true => Self { value, count: 1 },
            false => Self {
                count: self.count + u32::from(value == self.value),
                ..self
            },
        }
    }
}

#[derive(Clone, Debug)]
struct Column {
    values: Vec<f64>,
    /// Of the values, and of their negatives.
    ends: [Least; 2],
}

#[derive(Clone, Debug)]
pub(super) struct Pile {
    level: Level,
    points: Vec<PointId>,
    columns: Box<[Column]>,
}

impl Pile {
    pub(super) fn new(objectives: usize, level: Level) -> Self {
        let column = Column {
            values: Vec::new(),
            ends: [Least::OF_NONE; 2],
        };
        Self {
            level,
            points: Vec::new(),
            columns: vec![column; objectives].into(),
        }
    }

    #[inline]
    pub(super) fn points(&self) -> &[PointId] {
        &self.points
    }

    #[inline]
    pub(super) fn insert(&mut self, point: PointId, points: &mut Points) {
        points.set_lane(point, self.points.len());
        self.points.push(point);
        for (column, &value) in self.columns.iter_mut().zip(points.vector(point)) {
            column.values.push(value);
            column.ends = [column.ends[0].with(value), column.ends[1].with(-value)];
        }
    }

    #[inline]
    pub(super) fn remove(&mut self, point: PointId, points: &mut Points) {
        let lane = points.lane(point);
        points.set_lane(self.points[self.points.len() - 1], lane);
        self.points.swap_remove(lane);
        for Column { values, ends } in &mut self.columns {
            let value = values.swap_remove(lane);
            for (end, sign) in ends.iter_mut().zip([1.0, -1.0]) {
                end.count -= u32::from(sign * value == end.value);
                if end.count == 0 {
                    *end = (values.iter()).fold(Least::OF_NONE, |end, it| end.with(sign * it));
                }
            }
        }
    }

    /// The least and the greatest value of an objective.
    fn ends(&self, objective: usize) -> (f64, f64) {
        let [low, high] = self.columns[objective].ends;
        (low.value, -high.value)
    }

    #[inline(never)]
    pub(super) fn distance(&self, point: PointId, points: &Points) -> f64 {
        let (lane, mut distance) = (points.lane(point), 0.0);
        for (objective, Column { values, .. }) in self.columns.iter().enumerate() {
            let (mut below, mut above) = dispatch!(self.level, simd => nearest(simd, values, lane));
            if below == values[lane] {
                (below, above) = self.nearest_among_ties(values, lane, points);
            }
            let (low, high) = self.ends(objective);
            distance += Span::between(below, above).share_of(Span::between(low, high));
        }
        distance
    }

    /// As [`nearest`], where equal values are in the lexicographic order of their points.
    fn nearest_among_ties(&self, values: &[f64], lane: usize, points: &Points) -> (f64, f64) {
        let (own, vector) = (values[lane], points.vector(self.points[lane]));
        let (mut below, mut above) = (f64::NEG_INFINITY, f64::INFINITY);
        for (&value, &other) in values.iter().zip(&self.points) {
            if value != own {
                below = below.max([f64::NEG_INFINITY, value][usize::from(value < own)]);
                above = above.min([f64::INFINITY, value][usize::from(value > own)]);
                continue;
            }
            let order = lexicographic(points.vector(other), vector);
            below = if order.is_lt() { own } else { below };
            above = if order.is_gt() { own } else { above };
            if below == above {
                break;
            }
        }
        (below, above)
    }
}

/// Of the other lanes' values: the greatest up to that of `lane`, and the least above it. Infinite
/// where there is none.
#[inline(always)]
fn nearest<S: Simd>(simd: S, values: &[f64], lane: usize) -> (f64, f64) {
    let own = values[lane];
    let none_below = f64x8::splat(simd, f64::NEG_INFINITY);
    let none_above = f64x8::splat(simd, f64::INFINITY);
    let (mut belows, mut aboves) = (none_below, none_above);
    let (mut below, mut above) = (f64::NEG_INFINITY, f64::INFINITY);
    for others in [&values[..lane], &values[lane + 1..]] {
        let (vectors, rest) = others.as_chunks::<8>();
        for vector in vectors {
            let vector = f64x8::from_slice(simd, vector);
            let is_above = vector.simd_gt(own);
            belows = belows.max(is_above.select(none_below, vector));
            aboves = aboves.min(is_above.select(vector, none_above));
        }
        for &value in rest {
            below = below.max([value, f64::NEG_INFINITY][usize::from(value > own)]);
            above = above.min([f64::INFINITY, value][usize::from(value > own)]);
        }
    }
    (
        below.max(belows.reduce_max()),
        above.min(aboves.reduce_min()),
    )
}
