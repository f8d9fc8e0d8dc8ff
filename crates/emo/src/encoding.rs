//! How operators see a point.
//!
//! Users, evaluators and files see each variable's own values. A search sees *genes*, of which there
//! are only four sorts, and every operator is written for those. [`describe`] is the one place that
//! says which gene stands for a kind of variable, and how values pass between the two.

use std::fmt::Debug;
use std::ops::Range;
use std::sync::Arc;

use crate::{Kind, Problem};

/// A variable as operators see it.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Gene {
    Real {
        min: f64,
        max: f64,
    },
    Integer {
        min: f64,
        max: f64,
    },
    /// A boolean is a choice between two.
    Choice {
        count: usize,
    },
    Permutation,
}

/// Converts, in place, the values of a variable whose gene has other values than the user's.
pub(crate) trait Mapping: Debug + Send + Sync {
    /// From the user's values to the gene's.
    fn encode(&self, values: &mut [f64]);

    /// From any values that the gene can take to values that the variable can take.
    fn decode(&self, values: &mut [f64]);
}

/// A variable's gene, and its mapping unless the gene's values are the user's.
pub(crate) type Description = (Gene, Option<Arc<dyn Mapping>>);

fn describe(kind: &Kind) -> Description {
    match *kind {
        Kind::Real { min, max } => (Gene::Real { min, max }, None),
        Kind::Integer { min, max } => {
            let (min, max) = (min as f64, max as f64);
            (Gene::Integer { min, max }, None)
        }
        Kind::Boolean => (Gene::Choice { count: 2 }, None),
        Kind::Choice { ref choices } => {
            let count = choices.len();
            (Gene::Choice { count }, None)
        }
        Kind::Permutation { .. } => (Gene::Permutation, None),
    }
}

/// A problem's genes. An encoded point is as wide as the user's, with each variable in its place.
#[derive(Debug, Clone)]
pub(crate) struct Encoding {
    genes: Vec<(Gene, Range<usize>)>,
    mappings: Vec<(Arc<dyn Mapping>, Range<usize>)>,
    width: usize,
}

impl Encoding {
    pub(crate) fn new(problem: &Problem) -> Self {
        Self::described_by(problem, describe)
    }

    pub(crate) fn described_by(problem: &Problem, describe: fn(&Kind) -> Description) -> Self {
        let (mut genes, mut mappings, mut width) = (Vec::new(), Vec::new(), 0);
        for variable in problem.variables() {
            let (gene, mapping) = describe(variable.kind());
            let place = width..width + variable.width();
            width = place.end;
            mappings.extend(mapping.map(|mapping| (mapping, place.clone())));
            genes.push((gene, place));
        }
        Self {
            genes,
            mappings,
            width,
        }
    }

    /// Each gene, and its place in a point.
    #[inline]
    pub(crate) fn genes(&self) -> &[(Gene, Range<usize>)] {
        &self.genes
    }

    #[inline]
    pub(crate) fn width(&self) -> usize {
        self.width
    }

    /// Whether every encoded point equals the user's.
    #[inline]
    pub(crate) fn is_identity(&self) -> bool {
        self.mappings.is_empty()
    }

    #[inline]
    pub(crate) fn encode(&self, point: &mut [f64]) {
        for (mapping, place) in &self.mappings {
            mapping.encode(&mut point[place.clone()]);
        }
    }

    #[inline]
    pub(crate) fn decode(&self, point: &mut [f64]) {
        for (mapping, place) in &self.mappings {
            mapping.decode(&mut point[place.clone()]);
        }
    }

    /// How many different points there are; infinite if too many to count.
    pub(crate) fn point_count(&self) -> f64 {
        let values = |(gene, place): &(Gene, Range<usize>)| match *gene {
            Gene::Real { min, max } if min == max => 1.0,
            Gene::Real { .. } => f64::INFINITY,
            Gene::Integer { min, max } => max - min + 1.0,
            Gene::Choice { count } => count as f64,
            Gene::Permutation => (1..=place.len()).map(|it| it as f64).product(),
        };
        self.genes.iter().map(values).product()
    }
}
