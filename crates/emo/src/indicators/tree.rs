//! A k-d tree with a bounding box at each node.

use std::ops::Range;

/// Points, split in halves along their widest objective until a leaf's worth is left.
///
/// Node 0 is the root and a node's first child follows it. Every leaf but the last is full, so
/// each aligned run of `leaf` places in `order` is one leaf.
#[derive(Debug, Clone)]
pub(crate) struct Tree {
    objectives: usize,
    leaf: usize,
    /// The points' row numbers, leaf by leaf.
    pub(crate) order: Vec<usize>,
    pub(crate) nodes: Vec<Node>,
    /// Each node's lower corner, then its upper corner.
    corners: Vec<f64>,
}

#[derive(Debug, Clone)]
pub(crate) struct Node {
    /// The node's part of `order`.
    pub(crate) places: Range<usize>,
    /// The second child; none in a leaf.
    pub(crate) second: Option<usize>,
}

/// How many points are looked at to choose a node's widest objective.
const WIDTH_SAMPLE: usize = 16;

impl Tree {
    /// `points` is not empty.
    pub(crate) fn new(points: &[f64], objectives: usize, leaf: usize) -> Self {
        let mut keyed: Vec<_> = (0..points.len() / objectives)
            .map(|row| (0.0, row))
            .collect();
        let mut tree = Self {
            objectives,
            leaf,
            order: Vec::new(),
            nodes: Vec::new(),
            corners: Vec::new(),
        };
        tree.grow(points, &mut keyed, 0);
        tree.order = keyed.iter().map(|&(_, row)| row).collect();
        tree
    }

    #[inline(always)]
    pub(crate) fn corners(&self, node: usize) -> (&[f64], &[f64]) {
        self.corners[2 * self.objectives * node..][..2 * self.objectives].split_at(self.objectives)
    }

    fn grow(&mut self, points: &[f64], rows: &mut [(f64, usize)], start: usize) -> usize {
        let (node, objectives) = (self.nodes.len(), self.objectives);
        self.nodes.push(Node {
            places: start..start + rows.len(),
            second: None,
        });
        let at = self.corners.len();
        self.corners.resize(at + 2 * objectives, 0.0);
        let stride = if rows.len() <= self.leaf {
            1
        } else {
            rows.len().div_ceil(WIDTH_SAMPLE)
        };
        let sample = rows
            .iter()
            .step_by(stride)
            .map(|&(_, row)| &points[row * objectives..][..objectives]);
        enclose(&mut self.corners[at..], sample);
        if rows.len() <= self.leaf {
            return node;
        }

        let (lower, upper) = self.corners(node);
        let width = |objective: usize| upper[objective] - lower[objective];
        let wider = |a, b| if width(b) > width(a) { b } else { a };
        let widest = (0..objectives).fold(0, wider);
        for (key, row) in rows.iter_mut() {
            *key = points[*row * objectives + widest];
        }
        let half = rows.len().div_ceil(self.leaf) / 2 * self.leaf;
        rows.select_nth_unstable_by(half, |a, b| a.0.total_cmp(&b.0));
        let (low, high) = rows.split_at_mut(half);
        self.grow(points, low, start);
        let second = self.grow(points, high, start + half);
        self.nodes[node].second = Some(second);

        let (own, below) = self.corners[at..].split_at_mut(2 * objectives);
        let child = |child: usize| {
            below[(child - node - 1) * 2 * objectives..]
                .chunks(objectives)
                .take(2)
        };
        enclose(own, child(node + 1).chain(child(second)));
        node
    }
}

/// Sets `corners`, the lower then the upper, to the smallest box around `points`.
fn enclose<'a>(corners: &mut [f64], points: impl Iterator<Item = &'a [f64]>) {
    let (lower, upper) = corners.split_at_mut(corners.len() / 2);
    lower.fill(f64::INFINITY);
    upper.fill(f64::NEG_INFINITY);
    for point in points {
        for ((lower, upper), &value) in lower.iter_mut().zip(&mut *upper).zip(point) {
            *lower = lower.min(value);
            *upper = upper.max(value);
        }
    }
}
