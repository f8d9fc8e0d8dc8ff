use std::ops::ControlFlow;

use super::Optimizer;
use crate::study::Evaluation;

/// Watches a run, from the thread that called [`Optimizer::run_with`].
///
/// A method that returns [`ControlFlow::Break`] stops the run with
/// [`Interrupted`](crate::StopReason::Interrupted), once the evaluations in flight are in. `()`
/// watches nothing.
///
/// ```
/// use std::ops::ControlFlow;
///
/// struct Report;
///
/// impl emo::Observer for Report {
///     fn tick(&mut self, optimizer: &emo::Optimizer) -> ControlFlow<()> {
///         eprintln!("{} evaluations", optimizer.evaluations());
///         ControlFlow::Continue(())
///     }
/// }
/// ```
pub trait Observer {
    /// Whether to call [`evaluated`](Self::evaluated). It is asked once, and is off by default
    /// because timing every evaluation slows a run on a very cheap function.
    fn wants_evaluations(&self) -> bool {
        false
    }

    /// An evaluation has finished, and the optimizer has not seen it yet. After a `Break` it never
    /// does, and the point is evaluated again if the run is continued.
    fn evaluated(&mut self, _evaluation: &Evaluation<'_>) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// One more result has been used.
    fn stepped(&mut self, _optimizer: &Optimizer) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// About 50 ms have passed, or a retry has come in. With one worker,
    /// this is called only between evaluations.
    fn tick(&mut self, _optimizer: &Optimizer) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl Observer for () {}
