//! Tables of points. `cells` is the CSV that we write and read back; `reader` takes the tables
//! that people and other tools save.

pub(crate) mod cells;
pub(crate) mod reader;
pub(crate) mod scenario_results;
