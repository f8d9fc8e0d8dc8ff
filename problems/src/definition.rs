//! What a row of the catalog has to say about its problem.

use std::fmt::Debug;
use std::ops::RangeInclusive;

use emo::{Variable, limits};

use crate::fronts::spread::ranges;

/// The [`Parameters`](crate::Parameters) of one problem, checked and filled in. One that the problem
/// does not have is 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Instance {
    pub(crate) variables: usize,
    pub(crate) objectives: usize,
    pub(crate) position: usize,
    pub(crate) difficulty: [f64; 3],
}

/// The numbers of variables that a problem can have.
pub(crate) struct Widths {
    pub(crate) standard: usize,
    pub(crate) range: RangeInclusive<usize>,
    /// Counted from the start of the range.
    pub(crate) step: usize,
}

impl Widths {
    pub(crate) fn exactly(standard: usize) -> Self {
        Self {
            range: standard..=standard,
            ..Self::from(standard, standard)
        }
    }

    pub(crate) fn from(least: usize, standard: usize) -> Self {
        Self {
            standard,
            range: least..=limits::VARIABLES,
            step: 1,
        }
    }
}

/// A suite implements this once, for a type whose fields are what its problems differ in.
pub(crate) trait Definition: Debug + Sync {
    /// The standard number.
    fn objectives(&self) -> usize {
        2
    }

    fn takes_any_objectives(&self) -> bool {
        false
    }

    fn constraints(&self) -> usize {
        0
    }

    /// The standard number of position variables, if that can be chosen.
    fn position(&self, _objectives: usize) -> Option<usize> {
        None
    }

    /// The standard difficulty, if that can be chosen.
    fn difficulty(&self) -> Option<[f64; 3]> {
        None
    }

    fn widths(&self, objectives: usize, position: usize) -> Widths;

    fn variable(&self, _index: usize, name: String) -> Variable {
        Variable::real(name, 0.0, 1.0)
    }

    /// Writes the objectives, and then the constraints.
    fn evaluate(&self, instance: &Instance, x: &[f64], results: &mut [f64]);

    /// About `points` points, row by row. However few, they include each objective's extremes.
    fn front(&self, instance: &Instance, points: usize) -> Vec<f64>;

    fn ideal_and_nadir(&self, instance: &Instance) -> [Vec<f64>; 2] {
        ranges(&self.front(instance, 2), instance.objectives)
    }

    /// How the front falls short of the true one, if it does.
    fn caveat(&self, _objectives: usize) -> Option<&'static str> {
        None
    }
}

/// The caveat of a problem that was designed to have a curve for its front.
pub(crate) fn beyond_the_curve(objectives: usize) -> Option<&'static str> {
    (objectives > 3).then_some(
        "with four or more objectives this problem has optimal points off its curve; \
         the true front and the scaling cover the curve only",
    )
}
