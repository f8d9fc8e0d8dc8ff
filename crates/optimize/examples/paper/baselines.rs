//! The methods that the paper compares itself with. All but ENLU sort the changed set afresh.

use std::cell::Cell;
use std::cmp::Ordering::{self, Greater, Less};

use crate::Vector;

/// Indices of points, front by front.
pub(crate) type Levels = Vec<Vec<usize>>;

/// Compares points, and counts how often.
pub(crate) struct Judge<'a> {
    points: &'a [Vector],
    comparisons: Cell<u64>,
}

impl<'a> Judge<'a> {
    pub(crate) fn new(points: &'a [Vector]) -> Self {
        let comparisons = Cell::new(0);
        Self {
            points,
            comparisons,
        }
    }

    pub(crate) fn comparisons(&self) -> u64 {
        self.comparisons.get()
    }

    /// `Less` if `a` dominates `b`, and `None` if neither is as good as the other.
    fn compare(&self, a: usize, b: usize) -> Option<Ordering> {
        self.comparisons.update(|count| count + 1);
        let ([ax, ay], [bx, by]) = (self.points[a], self.points[b]);
        match (ax <= bx && ay <= by, ax >= bx && ay >= by) {
            (false, false) => None,
            (no_worse, no_better) => Some(no_better.cmp(&no_worse)),
        }
    }

    fn is_dominated(&self, point: usize, by: &[usize]) -> bool {
        by.iter()
            .any(|&other| self.compare(other, point) == Some(Less))
    }

    /// Compares every pair that is left, for every front.
    pub(crate) fn naive_sort(&self) -> Levels {
        self.peel(false)
    }

    /// The same, but a point known to be dominated is compared no more for this front.
    pub(crate) fn deductive_sort(&self) -> Levels {
        self.peel(true)
    }

    fn peel(&self, deduces: bool) -> Levels {
        let mut left: Vec<usize> = (0..self.points.len()).collect();
        let mut levels = Vec::new();
        while !left.is_empty() {
            let mut dominated = vec![false; self.points.len()];
            for (place, &a) in left.iter().enumerate() {
                for &b in &left[place + 1..] {
                    if deduces && (dominated[a] || dominated[b]) {
                        continue;
                    }
                    let order = self.compare(a, b);
                    dominated[a] |= order == Some(Greater);
                    dominated[b] |= order == Some(Less);
                }
            }
            levels.push(left.extract_if(.., |point| !dominated[*point]).collect());
        }
        levels
    }

    /// NSGA-II's fast non-dominated sort: compares each point with every other, once.
    pub(crate) fn fast_sort(&self) -> Levels {
        let all = 0..self.points.len();
        let mut beaten = vec![Vec::new(); all.len()];
        let mut dominators = vec![0; all.len()];
        for a in all.clone() {
            for b in all.clone().filter(|&b| b != a) {
                match self.compare(a, b) {
                    Some(Less) => beaten[a].push(b),
                    Some(Greater) => dominators[a] += 1,
                    _ => {}
                }
            }
        }
        let mut levels = Vec::new();
        let mut level: Vec<usize> = all.filter(|&point| dominators[point] == 0).collect();
        while !level.is_empty() {
            let losers = level.iter().flat_map(|&point| &beaten[point]).copied();
            let is_freed = |&point: &usize| {
                dominators[point] -= 1;
                dominators[point] == 0
            };
            let next = losers.filter(is_freed).collect();
            levels.push(std::mem::replace(&mut level, next));
        }
        levels
    }

    /// ENS: takes the points in lexicographic order, and scans a front from its newest point.
    /// `pick` chooses the front to try among the ranks `low..high`.
    pub(crate) fn efficient_sort(&self, pick: fn(usize, usize) -> usize) -> Levels {
        let mut order: Vec<usize> = (0..self.points.len()).collect();
        order.sort_by(|&a, &b| {
            let ([ax, ay], [bx, by]) = (self.points[a], self.points[b]);
            ax.total_cmp(&bx).then(ay.total_cmp(&by))
        });
        let mut levels: Levels = Vec::new();
        for point in order {
            let (mut low, mut high) = (0, levels.len());
            while low < high {
                let rank = pick(low, high);
                if self.is_dominated(point, &levels[rank]) {
                    low = rank + 1;
                } else {
                    high = rank;
                }
            }
            levels.resize(levels.len().max(low + 1), Vec::new());
            levels[low].insert(0, point);
        }
        levels
    }

    /// ENLU's insertion: the newcomer sinks to its level, then what it dominates sinks in turn.
    pub(crate) fn enlu_insert(&self, levels: &mut Levels, new: usize) {
        let mut moving = vec![new];
        'levels: for rank in 0..levels.len() {
            let (mut spared, mut dominated) = (Vec::new(), Vec::new());
            for &point in &levels[rank] {
                let mut orders = moving
                    .iter()
                    .filter_map(|&mover| self.compare(mover, point));
                match orders.find(|order| order.is_ne()) {
                    Some(Greater) => continue 'levels,
                    Some(_) => dominated.push(point),
                    None => spared.push(point),
                }
            }
            if spared.is_empty() {
                return levels.insert(rank, moving);
            }
            levels[rank] = [spared, moving].concat();
            if dominated.is_empty() {
                return;
            }
            moving = dominated;
        }
        levels.push(moving);
    }

    /// ENLU's deletion: finds the point level by level, then lifts, of the points that the leavers
    /// dominate, those that the rest of their level does not.
    pub(crate) fn enlu_delete(&self, levels: &mut Levels, gone: usize) {
        let holds_it = |level: &Vec<usize>| {
            let mut verdicts = level.iter().filter_map(|&point| self.compare(point, gone));
            verdicts.next().is_some_and(Ordering::is_eq)
        };
        let mut rank = levels.iter().take_while(|level| !holds_it(level)).count();
        levels[rank].retain(|&point| point != gone);
        let mut leavers = vec![gone];
        while !leavers.is_empty() && !levels[rank].is_empty() {
            let [level, next, ..] = &mut levels[rank..] else {
                break;
            };
            let rises = |point: &mut usize| {
                self.is_dominated(*point, &leavers) && !self.is_dominated(*point, level)
            };
            leavers = next.extract_if(.., rises).collect();
            level.extend(&leavers);
            rank += 1;
        }
        levels.retain(|level| !level.is_empty());
    }
}
