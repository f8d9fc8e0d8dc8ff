//! How operators see a point.
//!
//! Users, evaluators and files see each variable's own values. A search sees *genes*, of which there
//! are only four sorts, and every operator is written for those. [`describe`] is the one place that
//! says which gene stands for a kind of variable, and how values pass between the two.

mod coordinates;
mod features;
mod mappings;

use std::fmt::Debug;
use std::ops::Range;
use std::sync::Arc;

pub(crate) use coordinates::Coordinates;
pub(crate) use features::Features;
use mappings::{Listed, LogSteps, Logarithm, Steps, Weights};

use crate::problem::{Grid, Kind, Problem, Variable};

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

impl Gene {
    fn value_count(self, width: usize) -> f64 {
        match self {
            Self::Real { min, max } if min == max => 1.0,
            Self::Real { .. } => f64::INFINITY,
            Self::Integer { min, max } => max - min + 1.0,
            Self::Choice { count } => count as f64,
            Self::Permutation => (1..=width).map(|it| it as f64).product(),
        }
    }
}

/// Converts, in place, the values of a variable whose gene has other values than the user's.
pub(crate) trait Mapping: Debug + Send + Sync {
    /// From the user's values to the gene's.
    fn encode(&self, values: &mut [f64]);

    /// The same for any measured values, which it may put between the gene's own or past them.
    fn extrapolate(&self, values: &mut [f64]) {
        self.encode(values);
    }

    /// From any values that the gene can take to values that the variable can take.
    fn decode(&self, values: &mut [f64]);
}

/// How a variable is searched.
pub(crate) struct Description {
    gene: Gene,
    /// `None` if the gene's values are the user's.
    mapping: Option<Arc<dyn Mapping>>,
    /// How many values before the variable's own the mapping also converts.
    reach: usize,
    /// How many values the variable can take, where the gene has more.
    count: Option<f64>,
}

impl Description {
    fn plain(gene: Gene) -> Self {
        Self {
            gene,
            mapping: None,
            reach: 0,
            count: None,
        }
    }

    pub(crate) fn mapped((gene, mapping): (Gene, impl Mapping + 'static)) -> Self {
        Self {
            mapping: Some(Arc::new(mapping)),
            ..Self::plain(gene)
        }
    }
}

fn describe(variable: &Variable) -> Description {
    let index_up_to = |max: f64| Gene::Integer { min: 0.0, max };
    let log_steps = |grid: Grid| Description {
        count: Some(grid.last() + 1.0),
        ..Description::mapped(LogSteps::new(grid))
    };
    match (variable.grid(), variable.is_log) {
        (Some(grid), true) => return log_steps(grid),
        (Some(grid), false) => return Description::mapped((index_up_to(grid.last()), Steps(grid))),
        (None, _) => {}
    }
    match *variable.kind() {
        Kind::Real { min, max } if variable.is_log => Description::mapped(Logarithm::new(min, max)),
        Kind::Real { min, max } => Description::plain(Gene::Real { min, max }),
        Kind::Integer { min, max } => {
            let (min, max) = (min as f64, max as f64);
            match variable.is_log {
                true => log_steps(Grid::new(min, max, 1.0)),
                false => Description::plain(Gene::Integer { min, max }),
            }
        }
        Kind::Boolean => Description::plain(Gene::Choice { count: 2 }),
        Kind::Choice { ref choices } => {
            let count = choices.len();
            Description::plain(Gene::Choice { count })
        }
        Kind::Permutation { .. } => Description::plain(Gene::Permutation),
        Kind::Ordered { ref values } => {
            let gene = index_up_to(values.len() as f64 - 1.0);
            Description::mapped((gene, Listed(values.clone())))
        }
        Kind::Unordered { ref values } => {
            let count = values.len();
            Description::mapped((Gene::Choice { count }, Listed(values.clone())))
        }
        Kind::Share {
            index,
            count,
            total,
        } => {
            let (min, max) = (0.0, total);
            let gene = Gene::Real { min, max };
            // The last share converts them all.
            match index + 1 == count {
                false => Description::plain(gene),
                true => Description {
                    reach: index,
                    ..Description::mapped((gene, Weights { total }))
                },
            }
        }
    }
}

/// A problem's genes. An encoded point is as wide as the user's, with each variable in its place.
#[derive(Debug, Clone)]
pub(crate) struct Encoding {
    genes: Vec<(Gene, Range<usize>)>,
    mappings: Vec<(Arc<dyn Mapping>, Range<usize>)>,
    width: usize,
    point_count: f64,
}

impl Encoding {
    pub(crate) fn new(problem: &Problem) -> Self {
        Self::described_by(problem, describe)
    }

    pub(crate) fn described_by(problem: &Problem, describe: fn(&Variable) -> Description) -> Self {
        let (mut genes, mut mappings, mut point_count) = (Vec::new(), Vec::new(), 1.0);
        for (variable, place) in problem.places() {
            let Description {
                gene,
                mapping,
                reach,
                count,
            } = describe(variable);
            point_count *= count.unwrap_or_else(|| gene.value_count(place.len()));
            mappings.extend(mapping.map(|mapping| (mapping, place.start - reach..place.end)));
            genes.push((gene, place));
        }
        Self {
            genes,
            mappings,
            width: problem.width(),
            point_count,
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

    pub(crate) fn extrapolate(&self, point: &mut [f64]) {
        for (mapping, place) in &self.mappings {
            mapping.extrapolate(&mut point[place.clone()]);
        }
    }

    #[inline]
    pub(crate) fn decode(&self, point: &mut [f64]) {
        for (mapping, place) in &self.mappings {
            mapping.decode(&mut point[place.clone()]);
        }
    }

    /// How many different points there are at most; infinite if too many to count.
    pub(crate) fn point_count(&self) -> f64 {
        self.point_count
    }
}
