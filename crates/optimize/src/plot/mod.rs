//! Figures. Each kind lays itself out as a [`Figure`], which plotters writes as SVG or PNG.

mod axis;
mod boxes;
mod curves;
mod figure;
mod font;
mod frame;
mod front;
mod parallel;
mod raster;
mod space;
mod svg;
#[cfg(test)]
mod tests;
mod thin;

pub(crate) use axis::Scale;
pub(crate) use boxes::{BoxRow, box_plot};
pub(crate) use curves::{Curve, Level, MOST_CURVES, Panel, curves};
pub(crate) use figure::Figure;
pub(crate) use front::FrontPlot;
pub(crate) use thin::spread_rows;
