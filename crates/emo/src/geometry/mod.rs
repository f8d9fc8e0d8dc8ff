//! What can be said of a set of objective vectors without knowing their designs.

pub mod scaling;
pub(crate) mod spread;
pub(crate) mod survival;
