//! What can be said of a set of vectors without knowing the designs behind them.

pub(crate) mod compromise;
pub(crate) mod linear;
pub(crate) mod order;
pub(crate) mod places;
pub(crate) mod scaling;
pub(crate) mod spread;
pub(crate) mod survival;
pub(crate) mod undominated;
