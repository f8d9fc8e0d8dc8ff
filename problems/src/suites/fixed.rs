//! A problem of one size, with bounds of its own for each variable.

use emo::Variable;

use crate::definition::{Definition, Instance, Widths};
use crate::fronts::paths::{Paths, Piece};
use crate::fronts::spread::{optimal, ranges, thinned};

#[derive(Debug)]
pub(super) struct Fixed {
    pub(super) bounds: &'static [(f64, f64)],
    /// The indices of the variables that are whole numbers.
    pub(super) integers: &'static [usize],
    pub(super) objectives: usize,
    pub(super) constraints: usize,
    pub(super) evaluate: fn(&[f64], &mut [f64]),
    pub(super) front: Front,
}

#[derive(Debug)]
pub(super) enum Front {
    /// For two objectives: paths through the variables that hold every optimal design, in order of
    /// `f1`.
    Along(&'static [Piece]),
    /// Makes a dense set of optimal designs, row by row.
    Of(fn() -> Vec<f64>),
    /// The CSV that the example `best_known` prints.
    BestKnown(&'static str),
}

impl Fixed {
    fn objectives_of(&self, design: &[f64]) -> Vec<f64> {
        let mut results = vec![0.0; self.objectives + self.constraints];
        (self.evaluate)(design, &mut results);
        results.truncate(self.objectives);
        results
    }

    fn paths(&self, pieces: &'static [Piece]) -> Paths<impl Fn(&[f64]) -> Vec<f64>> {
        let objectives = |design: &[f64]| self.objectives_of(design);
        Paths { pieces, objectives }
    }
}

impl Definition for Fixed {
    fn objectives(&self) -> usize {
        self.objectives
    }

    fn constraints(&self) -> usize {
        self.constraints
    }

    fn widths(&self, _: usize, _: usize) -> Widths {
        Widths::exactly(self.bounds.len())
    }

    fn variable(&self, index: usize, name: String) -> Variable {
        let (min, max) = self.bounds[index];
        match self.integers.contains(&index) {
            true => Variable::integer(name, min as i64, max as i64),
            false => Variable::real(name, min, max),
        }
    }

    fn evaluate(&self, _: &Instance, x: &[f64], results: &mut [f64]) {
        (self.evaluate)(x, results);
    }

    fn front(&self, _: &Instance, points: usize) -> Vec<f64> {
        let dense: Vec<f64> = match self.front {
            Front::Along(pieces) => return self.paths(pieces).front(points),
            Front::Of(designs) => (designs().chunks(self.bounds.len()))
                .flat_map(|design| self.objectives_of(design))
                .collect(),
            Front::BestKnown(table) => (table.lines().flat_map(|line| line.split(',')))
                .map(|cell| cell.parse().expect("a stored front holds only numbers"))
                .collect(),
        };
        thinned(&optimal(&dense, self.objectives), self.objectives, points)
    }

    fn ideal_and_nadir(&self, instance: &Instance) -> [Vec<f64>; 2] {
        match self.front {
            Front::Along(pieces) => ranges(self.paths(pieces).ends().as_flattened(), 2),
            _ => ranges(&self.front(instance, 2), self.objectives),
        }
    }

    fn caveat(&self, _: usize) -> Option<&'static str> {
        matches!(self.front, Front::BestKnown(_)).then_some(
            "this problem's true front is not known; the best that long runs have found stands \
             in for it",
        )
    }
}

#[cfg(test)]
mod tests {
    use super::super::classics::{BNH, OSY, SRN, TNK};
    use super::super::engineering::{FOUR_BAR_TRUSS, TWO_BAR_TRUSS, WATER};
    use super::super::welded_beam::WELDED_BEAM;
    use super::*;

    #[test]
    fn every_design_on_a_true_front_is_feasible_and_within_bounds() {
        #[rustfmt::skip]
        let all = [BNH, SRN, TNK, OSY, WELDED_BEAM, TWO_BAR_TRUSS, FOUR_BAR_TRUSS, WATER];
        for problem in all {
            let designs = match problem.front {
                Front::Along(pieces) => problem.paths(pieces).optimal_designs(),
                Front::Of(designs) => designs(),
                Front::BestKnown(_) => unreachable!("only its objectives are stored"),
            };
            for design in designs.chunks(problem.bounds.len()) {
                let mut results = vec![0.0; problem.objectives + problem.constraints];
                (problem.evaluate)(design, &mut results);
                assert!(
                    results[problem.objectives..].iter().all(|&it| it < 1e-12),
                    "{design:?} gives {results:?}"
                );
                let mut bounded = design.iter().zip(problem.bounds);
                assert!(
                    bounded.all(|(x, (min, max))| (min..=max).contains(&x)),
                    "{design:?}"
                );
            }
        }
    }
}
