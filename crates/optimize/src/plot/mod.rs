//! Figures. Each kind lays itself out as a [`Figure`], which plotters writes as SVG or PNG.

mod axes;
mod axis;
mod boxes;
mod curves;
mod figure;
mod font;
mod front;
mod parallel;
mod raster;
mod scatter_3d;
mod svg;
#[cfg(test)]
mod tests;
mod thinning;

pub(crate) use axis::Scale;
pub(crate) use boxes::{BoxRow, box_plot};
pub(crate) use curves::{Curve, Level, MOST_CURVES, Panel, curves};
pub(crate) use figure::Figure;
pub(crate) use front::FrontPlot;
pub(crate) use thinning::spread_rows;
