//! The page `report.html` and its scripts, which runs and sweeps both fill.

mod columns;
mod derived_scale;
mod designs;
mod failures;
mod insights;
mod onward;
mod others;
mod page;
mod work_folder;

use crate::numbers::shortest;

pub(crate) use derived_scale::DerivedScale;
pub(crate) use designs::Designs;
pub(crate) use failures::Failures;
pub(crate) use insights::Insights;
pub(crate) use onward::{Inherited, NextRun};
pub(crate) use others::{Other, Others};
pub(crate) use page::{Page, escaped};
pub(crate) use work_folder::WorkFolder;

/// How a problem with a true front is scored.
pub(crate) const TRUE_SCALE: &str = "Scaled by the true ideal and nadir; reference point 1.1.";

/// How a problem with `output.reference` is scored.
pub(crate) fn raw_scale(reference: &[f64]) -> String {
    format!("Raw values; reference point {}.", spelled(reference))
}

/// A point in brackets, with every digit.
pub(crate) fn spelled(point: &[f64]) -> String {
    let values: Vec<_> = point.iter().map(|&value| shortest(value)).collect();
    format!("({})", values.join(", "))
}
