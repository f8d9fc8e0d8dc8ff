//! The region that a front leaves undominated, as boxes.
//!
//! A box's sides are named by *edges*: edge 0 lies at minus infinity, edge `1 + i` at the value of
//! point `i`, and the last edge at the reference point.

use crate::random::Random;

/// With four or more objectives, how many boxes stand in for the region.
const CORNERS: usize = 96;

/// For each box, for each objective, its lower and its upper edge.
///
/// Up to three objectives the boxes tile the region exactly. Beyond that there would be too many, and
/// they are a sample of the largest boxes that fit into it, which overlap.
///
/// `points` is flat, and its last vector is the reference point, which is worse than all the others in
/// every objective.
pub(super) fn undominated(
    points: &[f64],
    objectives: usize,
    random: &mut Random,
) -> Vec<[usize; 2]> {
    let last = points.len() / objectives;
    let value = |edge: usize, objective: usize| match edge {
        0 => f64::NEG_INFINITY,
        _ => points[(edge - 1) * objectives + objective],
    };
    match objectives {
        1 => {
            let best = (1..=last).min_by(|&a, &b| value(a, 0).total_cmp(&value(b, 0)));
            vec![[0, best.unwrap_or(last)]]
        }
        2 | 3 => sweep(last, objectives, &value),
        _ if last == 1 => vec![[0, last]; objectives],
        _ => (0..CORNERS)
            .flat_map(|_| corner(last, objectives, &value, random))
            .collect(),
    }
}

/// Goes through the points by their third objective, and keeps what the first two leave free as a
/// staircase of strips. What a point cuts from the strips was free up to its third objective.
fn sweep(last: usize, objectives: usize, value: &dyn Fn(usize, usize) -> f64) -> Vec<[usize; 2]> {
    let mut order: Vec<usize> = (1..last).collect();
    order.sort_by(|&a, &b| value(a, objectives - 1).total_cmp(&value(b, objectives - 1)));
    let mut boxes = Vec::new();
    // Each strip's left edge and its top. It ends where the next one begins.
    let mut strips = vec![(0, last)];
    let right = |strips: &[(usize, usize)], at: usize| strips.get(at + 1).map_or(last, |it| it.0);
    for point in order {
        let first = strips.partition_point(|it| value(it.0, 0) <= value(point, 0)) - 1;
        let cut = strips[first..].partition_point(|it| value(it.1, 1) > value(point, 1));
        if cut == 0 {
            continue;
        }
        for at in (first..first + cut).filter(|_| objectives == 3) {
            let left = if at == first { point } else { strips[at].0 };
            boxes.extend([
                [left, right(&strips, at)],
                [point, strips[at].1],
                [0, point],
            ]);
        }
        strips.splice(first + 1..first + cut, [(point, point)]);
    }
    for (at, &(left, top)) in strips.iter().enumerate() {
        boxes.extend(&[[left, right(&strips, at)], [0, top], [0, last]][..objectives]);
    }
    boxes
}

/// Starts just below a random point, and rises in one objective after another until a point is in the
/// way.
fn corner(
    last: usize,
    objectives: usize,
    value: &dyn Fn(usize, usize) -> f64,
    random: &mut Random,
) -> Vec<[usize; 2]> {
    let start = 1 + random.below(last - 1);
    let mut edges = vec![[0, start]; objectives];
    // For each point, the objectives in which it lies at or above the corner, and so is not in the box.
    let clear_in = |point, edges: &[[usize; 2]], j: usize| value(point, j) >= value(edges[j][1], j);
    let mut clear: Vec<usize> = (1..last)
        .map(|point| {
            (0..objectives)
                .filter(|&j| clear_in(point, &edges, j))
                .count()
        })
        .collect();
    let mut axes: Vec<usize> = (0..objectives).collect();
    while !axes.is_empty() {
        let j = axes.swap_remove(random.below(axes.len()));
        let blockers =
            (1..last).filter(|&point| clear[point - 1] == 1 && clear_in(point, &edges, j));
        let blocker = blockers
            .min_by(|&a, &b| value(a, j).total_cmp(&value(b, j)))
            .unwrap_or(last);
        for point in 1..last {
            clear[point - 1] -=
                usize::from(clear_in(point, &edges, j) && value(point, j) < value(blocker, j));
        }
        edges[j][1] = blocker;
    }
    edges
}
