//! The `Indexed` ranking: the paper's search and cascades, with an index inside each front.

mod box_tree;
mod forest;
mod keys;
mod plane;
mod row_index;
mod sieve;
mod space;

pub(crate) use plane::Plane;
pub use row_index::RowIndex;
pub(crate) use space::Space;
