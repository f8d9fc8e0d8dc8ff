//! What the Python package adds to a run in a folder.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use emo::{Executor, Optimizer, Repair};

/// The caller of a run, which watches it and may repair its points.
pub trait Host: Send + Sync {
    /// The repair step. A run that starts with one is resumed only with one.
    fn repair(&self) -> Option<Arc<dyn Repair>>;

    /// Where the caller's evaluator runs, if not on the run's own threads. It gives every result,
    /// those of formulas too.
    fn executor(&self) -> Option<Box<dyn Executor + '_>>;

    /// As [`emo::Observer::stepped`], for the run in `folder`.
    fn stepped(&self, optimizer: &Optimizer, folder: &Path) -> ControlFlow<()>;

    /// As [`emo::Observer::tick`].
    fn tick(&self, optimizer: &Optimizer) -> ControlFlow<()>;

    /// Something about the folder that the user should know, and that no result shows.
    fn warn(&self, text: &str);

    /// A change of the config that cannot alter the result.
    fn note(&self, text: &str);
}
