//! What InsertLinear and InsertTree do once the front is found, with DomSet and UpdateInsert.

use super::{Paper, is_dominated_by_any};
use crate::dominance::{Relation, relation};
use crate::ladder::FrontId;
use crate::points::PointId;
use crate::ranked_points::RankedPoints;

impl Paper {
    /// Puts the point last located into the front of `rank`, and pushes down what it dominates.
    pub(crate) fn settle(&mut self, ranked: &mut RankedPoints, new: PointId, rank: usize) {
        let Some(front) = ranked.ladder.get(rank) else {
            self.moving.push(new);
            return self.open(ranked, rank);
        };
        if let Some(index) = self.first_dominated {
            self.dom_set(ranked, front, new, index);
        }
        if self.lists[front as usize].is_empty() {
            // The whole front moves down, and so does every later one.
            self.lists[front as usize].append(&mut self.moving);
            self.moving.push(new);
            return self.open(ranked, rank);
        }
        for &point in &self.moving {
            ranked.release(front, point);
        }
        ranked.admit(front, new);
        self.lists[front as usize].push(new);
        self.update_insert(ranked, rank + 1);
    }

    /// DomSet: sets moving the point at `index`, and each later one that `new` dominates.
    fn dom_set(&mut self, ranked: &RankedPoints, front: FrontId, new: PointId, index: usize) {
        let (list, points) = (&mut self.lists[front as usize], &ranked.points);
        self.moving.push(list.remove(index));
        self.comparisons.add(list.len() - index);
        self.moving.extend(list.extract_if(index.., |&mut point| {
            relation(points.vector(new), points.vector(point)) == Relation::Dominates
        }));
    }

    /// UpdateInsert: the moving points enter the front of `rank`, and those that they dominate
    /// there move on.
    fn update_insert(&mut self, ranked: &mut RankedPoints, mut rank: usize) {
        while !self.moving.is_empty() {
            let Some(front) = ranked.ladder.get(rank) else {
                return self.open(ranked, rank);
            };
            let (list, points) = (&mut self.lists[front as usize], &ranked.points);
            let arrivals = self.moving.len();
            self.comparisons.add(arrivals * list.len());
            list.retain(|&point| {
                let is_dominated = is_dominated_by_any(point, &self.moving[..arrivals], points);
                if !is_dominated {
                    self.moving.push(point);
                }
                is_dominated
            });
            if self.moving.len() == arrivals {
                return self.open(ranked, rank);
            }
            // The arrivals and the points they spare are the front now; the rest move on.
            std::mem::swap(list, &mut self.moving);
            for &point in &self.moving {
                ranked.release(front, point);
            }
            for &point in &list[..arrivals] {
                ranked.admit(front, point);
            }
            rank += 1;
        }
    }
}
