//! The evaluations that a report can draw behind its designs.

use emo::Problem;

const MOST_ROWS: usize = 5_000;
const MOST_VALUES: usize = 100_000;

/// An evaluation that is not among the designs.
pub(crate) struct Other {
    /// `None` if it is not from the log.
    pub(crate) id: Option<u64>,
    pub(crate) point: Vec<f64>,
    /// `None` if it failed.
    pub(crate) results: Option<Vec<f64>>,
}

pub(crate) struct Others {
    pub(crate) sample: Vec<Other>,
    /// Says what the sample leaves out, if anything.
    pub(crate) caveat: Option<String>,
}

impl Others {
    /// How many of them a page can hold and stay light.
    pub(crate) fn most(problem: &Problem) -> usize {
        (MOST_VALUES / (problem.width() + problem.result_count())).clamp(4, MOST_ROWS)
    }
}
