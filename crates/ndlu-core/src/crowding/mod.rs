//! Crowding distance: its arithmetic, its plain form, and the search for its least value.

mod ranges;
mod span;
mod ties;
mod watchlist;
mod whole_set;

pub(crate) use ranges::FrontRanges;
pub(crate) use span::Span;
pub(crate) use watchlist::{CrowdingKey, Watchlist};
pub use whole_set::crowding_distances;
