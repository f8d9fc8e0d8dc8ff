//! Crowding distance: its arithmetic, its plain form, and the search for its least value.

mod span;
mod ties;
mod watchlist;
mod whole_set;

pub(crate) use span::{Span, distance};
pub(crate) use watchlist::{CrowdingKey, Watchlist};
pub use whole_set::crowding_distances;
