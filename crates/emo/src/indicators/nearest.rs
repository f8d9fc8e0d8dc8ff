//! For each of many targets, the least value of a measure over a set of points.
//!
//! Neighbouring targets share the lanes of a vector and walk a k-d tree of the points together. A
//! measure taken to a box is at most that to any point inside it, rounding included, so skipping
//! a box that improves no lane gives the same bits as trying every pair.

use fearless_simd::{Level, f64x8, prelude::*};
use ndlu_core::internal::dispatch;

use super::tree::Tree;

const LANES: usize = 8;
/// Vectors in a group: independent sums, which hide each other's latency.
const VECTORS: usize = 4;
const GROUP: usize = LANES * VECTORS;
const POINTS_IN_LEAF: usize = 8;

/// A measure from a target to a box, built up one objective at a time. A point is a box whose
/// sides have no length.
pub(super) trait Measure {
    const START: f64;
    fn add<S: Simd>(sum: f64x8<S>, target: f64x8<S>, low: f64x8<S>, high: f64x8<S>) -> f64x8<S>;
}

/// Targets, laid out once for any number of searches.
#[derive(Debug)]
pub(super) struct Targets {
    objectives: usize,
    /// The row that each lane came from.
    rows: Vec<usize>,
    /// For each group, one column per objective. Spare lanes repeat the last target.
    columns: Vec<Column>,
}

#[derive(Debug)]
#[repr(align(64))]
struct Column([f64; GROUP]);

type Group<S> = [f64x8<S>; VECTORS];

impl Targets {
    /// `targets` is not empty.
    pub(super) fn new(targets: &[f64], objectives: usize) -> Self {
        let rows = Tree::new(targets, objectives, GROUP).order;
        let column = |group: &[usize], objective: usize| {
            Column(std::array::from_fn(|lane| {
                targets[group[lane.min(group.len() - 1)] * objectives + objective]
            }))
        };
        let columns = rows
            .chunks(GROUP)
            .flat_map(|group| (0..objectives).map(move |objective| column(group, objective)))
            .collect();
        Self {
            objectives,
            rows,
            columns,
        }
    }

    /// Each target's least measure to `points`, which is not empty, in the targets' own order.
    pub(super) fn least<M: Measure>(&self, level: Level, points: &[f64]) -> Vec<f64> {
        let objectives = self.objectives;
        let tree = Tree::new(points, objectives, POINTS_IN_LEAF);
        let mut ordered = Vec::with_capacity(points.len());
        for row in &tree.order {
            ordered.extend_from_slice(&points[row * objectives..][..objectives]);
        }
        dispatch!(level, simd => self.search::<M, _>(simd, &tree, &ordered))
    }

    #[inline(always)]
    fn search<M: Measure, S: Simd>(&self, simd: S, tree: &Tree, ordered: &[f64]) -> Vec<f64> {
        let mut least = vec![0.0; self.rows.len()];
        let mut pending = Vec::new();
        for (rows, columns) in self
            .rows
            .chunks(GROUP)
            .zip(self.columns.chunks(self.objectives))
        {
            let best = walk::<M, S>(simd, columns, tree, ordered, &mut pending);
            let mut lanes = [0.0; GROUP];
            for (vector, lanes) in best.iter().zip(lanes.chunks_exact_mut(LANES)) {
                vector.store_slice(lanes);
            }
            for (&row, value) in rows.iter().zip(lanes) {
                least[row] = value;
            }
        }
        least
    }
}

/// One group's least measures: a depth-first walk that takes the nearer child first.
#[inline(always)]
fn walk<M: Measure, S: Simd>(
    simd: S,
    columns: &[Column],
    tree: &Tree,
    ordered: &[f64],
    pending: &mut Vec<(usize, Group<S>)>,
) -> Group<S> {
    let objectives = columns.len();
    let mut best = [f64x8::splat(simd, f64::INFINITY); VECTORS];
    pending.push((0, [f64x8::splat(simd, f64::NEG_INFINITY); VECTORS]));
    while let Some((node, bound)) = pending.pop() {
        let mut improves = bound[0].simd_lt(best[0]);
        for vector in 1..VECTORS {
            improves |= bound[vector].simd_lt(best[vector]);
        }
        if !improves.any_true() {
            continue;
        }
        if let Some(second) = tree.nodes[node].second {
            let to_first = measure::<M, S>(simd, columns, tree.corners(node + 1));
            let to_second = measure::<M, S>(simd, columns, tree.corners(second));
            if (to_first[0] - to_second[0]).reduce_sum() <= 0.0 {
                pending.extend([(second, to_second), (node + 1, to_first)]);
            } else {
                pending.extend([(node + 1, to_first), (second, to_second)]);
            }
        } else {
            for place in tree.nodes[node].places.clone() {
                let point = &ordered[place * objectives..][..objectives];
                let to_point = measure::<M, S>(simd, columns, (point, point));
                for vector in 0..VECTORS {
                    best[vector] = best[vector].min(to_point[vector]);
                }
            }
        }
    }
    best
}

#[inline(always)]
fn measure<M: Measure, S: Simd>(
    simd: S,
    columns: &[Column],
    (lower, upper): (&[f64], &[f64]),
) -> Group<S> {
    let mut sums = [f64x8::splat(simd, M::START); VECTORS];
    for ((column, &low), &high) in columns.iter().zip(lower).zip(upper) {
        let (low, high) = (f64x8::splat(simd, low), f64x8::splat(simd, high));
        for (sum, targets) in sums.iter_mut().zip(column.0.chunks_exact(LANES)) {
            *sum = M::add(*sum, f64x8::from_slice(simd, targets), low, high);
        }
    }
    sums
}
