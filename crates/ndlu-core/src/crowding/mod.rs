//! Crowding distance.

mod span;
mod whole_set;

pub(crate) use span::Span;
pub use whole_set::crowding_distances;
