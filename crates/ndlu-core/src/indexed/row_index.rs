//! The box tree on its own, for a survival rule that needs a member's neighbours.
//!
//! Invariant: the tree holds exactly the rows, or is not built.

use std::ops::ControlFlow;

use fearless_simd::Level;

use super::box_tree::{BoxTree, Workshop};
use crate::points::{PointId, Rows};

/// A list of finite vectors, none of which dominates another, with a tree to search them by.
///
/// `M` is at most 32. Like a slice, it panics at a row that it does not have.
#[derive(Clone, Debug)]
pub struct RowIndex<const M: usize> {
    level: Level,
    vectors: Vec<[f64; M]>,
    tree: BoxTree,
    workshop: Workshop,
}

impl<const M: usize> Default for RowIndex<M> {
    fn default() -> Self {
        Self {
            level: Level::new(),
            vectors: Vec::new(),
            tree: BoxTree::default(),
            workshop: Workshop::default(),
        }
    }
}

fn rows<const M: usize>(vectors: &[[f64; M]]) -> Rows<'_> {
    Rows {
        values: vectors.as_flattened(),
        objectives: M,
    }
}

impl<const M: usize> RowIndex<M> {
    /// The vectors, by row.
    #[inline]
    pub fn vectors(&self) -> &[[f64; M]] {
        &self.vectors
    }

    /// Removes every row.
    pub fn clear(&mut self) {
        self.vectors.clear();
        self.tree.clear();
    }

    /// Adds a last row.
    pub fn push(&mut self, vector: [f64; M]) {
        let row = self.vectors.len() as PointId;
        self.vectors.push(vector);
        if self.tree.is_built() {
            (self.tree).insert(self.level, row, rows(&self.vectors), &mut self.workshop);
        }
    }

    /// Removes a row, and moves the last one into its place.
    pub fn swap_remove(&mut self, row: usize) {
        self.vectors.swap_remove(row);
        if self.tree.is_built() {
            self.tree.remove(row as PointId, &self.workshop);
            let last = self.vectors.len();
            if row < last {
                (self.tree).rename(last as PointId, row as PointId, &mut self.workshop);
            }
        }
    }

    /// Gives the row's *ceiling*: in each objective, the least value among the rows that are larger
    /// in that objective alone, or infinity. Sets `near` to the other rows that are nowhere past it.
    /// It may leave out a row that one of them *hides*, by being smaller than that row in every
    /// objective in which it is larger than this one.
    ///
    /// A row that has copies is its own ceiling, and `near` is just one of them.
    pub fn surroundings(&mut self, row: usize, near: &mut Vec<u32>) -> [f64; M] {
        let (vector, point) = (self.vectors[row], row as PointId);
        if self.tree.is_worn(self.vectors.len()) {
            let all = 0..self.vectors.len() as PointId;
            (self.tree).rebuild(all, rows(&self.vectors), &mut self.workshop);
        }
        near.clear();
        let ceiling = match (self.tree).ceiling(self.level, point, &self.vectors, &self.workshop) {
            ControlFlow::Continue(ceiling) => ceiling,
            ControlFlow::Break(copy) => {
                near.push(copy);
                return vector;
            }
        };
        let held = (&self.vectors[..], &self.workshop);
        (self.tree).list_unhidden(self.level, (point, &ceiling), held, near);
        ceiling
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::conformance::levels;
    use crate::conformance::shapes::Shape;
    use crate::dominance::{Relation, relation};

    fn check_against_scans<const M: usize>(index: &mut RowIndex<M>, row: usize) {
        let mut near = Vec::new();
        let ceiling = index.surroundings(row, &mut near);
        near.sort_unstable();

        let (vectors, own) = (index.vectors(), index.vectors()[row]);
        let others = || (0..vectors.len()).filter(|&other| other != row);
        let plain: [f64; M] = std::array::from_fn(|j| {
            let covers = |it: &&[f64; M]| (0..M).all(|k| k == j || it[k] <= own[k]);
            let covering = others().map(|other| &vectors[other]).filter(covers);
            covering.fold(f64::INFINITY, |least, it| least.min(it[j]))
        });
        assert_eq!(ceiling, plain);
        let within = others().filter(|&other| (0..M).all(|j| vectors[other][j] <= plain[j]));
        let within: Vec<u32> = within.map(|other| other as u32).collect();
        if plain == own {
            assert!(near.len() == 1 && within.contains(&near[0]));
        } else {
            assert!(near.is_sorted_by(|a, b| a < b) && near.iter().all(|it| within.contains(it)));
            for &missing in within.iter().filter(|it| !near.contains(it)) {
                let far = vectors[missing as usize];
                let hides = |it: [f64; M]| (0..M).all(|j| it[j] <= own[j] || it[j] < far[j]);
                assert!(near.iter().any(|&it| hides(vectors[it as usize])));
            }
        }
    }

    fn churn<const M: usize>(shape: Shape, level: Level, most: usize) {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(most as u64);
        let mut index = RowIndex::<M> {
            level,
            ..RowIndex::default()
        };
        for time in 0..300 + 2 * most {
            let vector: [f64; M] = shape.vector(M, time, &mut rng).try_into().unwrap();
            let vector = vector.map(|value| value + 0.0);
            for row in (0..index.vectors().len()).rev() {
                let standing = relation(&index.vectors()[row], &vector);
                if matches!(standing, Relation::Dominated | Relation::Dominates) {
                    index.swap_remove(row);
                }
            }
            if index.vectors().len() == most {
                index.swap_remove(rng.random_range(0..most));
            }
            index.push(vector);
            let row = rng.random_range(0..index.vectors().len());
            check_against_scans(&mut index, row);
        }
    }

    #[test]
    fn surroundings_are_those_that_plain_scans_find() {
        for (shape, level) in Shape::ALL.into_iter().zip(levels().into_iter().cycle()) {
            for most in [3, 60, 900] {
                churn::<3>(shape, level, most);
                churn::<5>(shape, level, most);
            }
        }
    }
}
