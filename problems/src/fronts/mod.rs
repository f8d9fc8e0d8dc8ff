//! Ways to make a true front.

pub(crate) mod paths;
pub(crate) mod spread;
pub(crate) mod trace;
