//! Crossover and mutation of encoded points, for every search.

mod de;
mod genome;
mod mutation;
mod permutation;
mod ranges;
mod sbx;

pub(super) use de::De;
pub(crate) use genome::Genome;
pub(super) use mutation::Mutator;
pub(super) use ranges::GeneRanges;
pub(super) use sbx::Sbx;
