//! The evaluators that a config can describe: formulas, and a program in another process.

pub(crate) mod files;
pub(crate) mod formula;
pub(crate) mod program;
pub(crate) mod scenario_values;
pub(crate) mod wanted;
