//! Non-dominated fronts and crowding distances, kept incrementally.

mod crowding;
mod dominance;
mod error;
mod fronts;
mod sort;

pub use crowding::crowding_distances;
pub use error::Error;
pub use fronts::{Fronts, Id, Ranking, Swap};
pub use sort::ranks;
