//! Crossover and mutation of encoded points, for every search.

mod de;
mod genome;
mod mutation;
mod permutation;
mod ranges;
pub(super) mod sbx;

pub(super) use de::De;
pub(super) use genome::Genome;
pub(super) use mutation::Mutator;
pub(super) use ranges::GeneRanges;
pub(super) use sbx::Sbx;
