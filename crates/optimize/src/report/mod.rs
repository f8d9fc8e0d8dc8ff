//! A run's figures and `report.html`, and the page that a sweep's report is made from too.

mod designs;
mod page;
mod run;

use problems::Benchmark;

pub(crate) use page::{Page, escaped};
pub(crate) use run::{RUN_FILES, write_run};

/// Enough points for a smooth curve, or for a surface that the found points still stand out from.
pub(crate) fn true_front_to_draw(benchmark: &Benchmark) -> Vec<f64> {
    let is_curve = benchmark.problem().objectives().len() == 2;
    benchmark.true_front(if is_curve { 2000 } else { 800 })
}
