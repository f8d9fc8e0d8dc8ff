//! The problems. Each suite is a table, `ROWS`, above the formulas that its rows name.

pub(crate) mod classics;
pub(crate) mod ctp;
pub(crate) mod das_cmop;
pub(crate) mod dtlz;
pub(crate) mod engineering;
mod fixed;
pub(crate) mod mw;
mod welded_beam;
pub(crate) mod wfg;
pub(crate) mod zdt;

use crate::definition::Definition;

/// A problem's name, its summary and its definition.
pub(crate) type Row = (&'static str, &'static str, &'static dyn Definition);
