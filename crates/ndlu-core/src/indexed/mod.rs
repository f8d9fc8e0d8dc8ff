//! The `Indexed` ranking: the paper's search and cascades, with an index inside each front.

mod box_tree;
mod plane;
mod space;

pub(crate) use plane::Plane;
pub(crate) use space::Space;
