//! Figures. Each kind lays itself out as a [`Figure`], which plotters writes as SVG or PNG, and `pdf` as PDF.

mod axes;
mod axis;
mod boxes;
mod curves;
mod figure;
mod font;
mod front;
mod fronts;
mod mean_ranks;
mod parallel;
mod pdf;
mod raster;
mod scatter_3d;
mod series;
mod svg;
#[cfg(test)]
mod tests;
mod thinning;

pub(crate) use axis::Scale;
pub(crate) use boxes::{BoxRow, box_plot};
pub(crate) use curves::{Curve, Level, MOST_CURVES, Panel, column_of_curves, curves};
pub(crate) use figure::Figure;
pub(crate) use front::FrontPlot;
pub(crate) use fronts::{Fronts, NamedFront};
pub(crate) use mean_ranks::critical_difference;
pub(crate) use thinning::spread_rows;
