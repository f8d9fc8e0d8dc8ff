use std::ops::ControlFlow;

use crate::optimizer::Optimizer;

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

    /// About 50 ms have passed. With one worker, this is called only between evaluations.
    fn tick(&mut self, _optimizer: &Optimizer) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl Observer for () {}

/// A finished evaluation, as an [`Observer`] sees it.
#[derive(Debug, Clone, Copy)]
pub struct Evaluation<'a> {
    pub(super) id: u64,
    pub(super) variables: &'a [f64],
    pub(super) outcome: Result<&'a [f64], &'a str>,
    pub(super) seconds: f64,
}

impl<'a> Evaluation<'a> {
    /// The candidate's number within its run.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The point.
    pub fn variables(&self) -> &'a [f64] {
        self.variables
    }

    /// The results, all finite but for missing records; or the cause of the failure.
    pub fn outcome(&self) -> Result<&'a [f64], &'a str> {
        self.outcome
    }

    /// How long it took, retries included.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }
}
