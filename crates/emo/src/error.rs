/// Why a call was refused, or a run could not go on.
///
/// A call that is refused for its arguments changes nothing.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem's description is not valid.
    #[error("{message}")]
    #[non_exhaustive]
    Problem {
        /// Where the fault is.
        part: Part,
        /// The fault, with the name of what has it.
        message: String,
    },
    /// A setting is outside its range, or does not go with the others.
    #[error("{name} {message}")]
    #[non_exhaustive]
    Setting {
        /// The setting, such as `population` or `crossover.eta`.
        name: &'static str,
        /// The bad value and what is allowed.
        message: String,
    },
    /// A name is unknown, or a value is not one that its variable, objective or constraint can take.
    #[error("`{name}` {message}")]
    #[non_exhaustive]
    Value {
        /// The variable, objective or constraint.
        name: String,
        /// The bad value and what is allowed.
        message: String,
    },
    /// A point or a result has the wrong number of values.
    #[error("expected {expected} {what}, got {found}")]
    #[non_exhaustive]
    Length {
        /// What was counted.
        what: &'static str,
        /// How many the problem has.
        expected: usize,
        /// How many were given.
        found: usize,
    },
    /// A result was told for an id that was never handed out.
    #[error("no candidate with id {0} has been asked for")]
    UnknownCandidate(u64),
    /// A result was told twice.
    #[error("candidate {0} already has its result")]
    AlreadyTold(u64),
    /// A result was told for a candidate that had been [withdrawn](crate::Optimizer::withdraw).
    #[error(
        "candidate {0} has been withdrawn; its results can still be added, as a design of your own"
    )]
    Withdrawn(u64),
    /// A replayed evaluation is not the one that this run proposed.
    /// [`adopt`](crate::Optimizer::adopt) takes it all the same.
    #[error("logged evaluation {0} is not a point that this run proposed")]
    ReplayMismatch(u64),
    /// A starting point came after the first candidate.
    #[error("starting points must be given before the first candidate is asked for")]
    AlreadyStarted,
    /// A part of the search that the caller supplied broke its contract.
    #[error("the {part} {message}")]
    #[non_exhaustive]
    Plugin {
        /// The variation operator, the repair step, the survival rule or the problem's code.
        part: &'static str,
        /// What it did.
        message: String,
    },
    /// The evaluator gave up with [`Failure::fatal`](crate::Failure::fatal).
    #[error("{cause}")]
    #[non_exhaustive]
    Fatal {
        /// The evaluator's words.
        cause: String,
    },
    /// The run has stopped, and every one of its evaluations failed.
    #[error("all {evaluations} evaluations failed; the last one: {cause}")]
    #[non_exhaustive]
    AllFailed {
        /// How many there were.
        evaluations: u64,
        /// Why the last one failed.
        cause: String,
        /// Why the run stopped.
        stop_reason: crate::stop_reason::StopReason,
    },
    /// There can be no [model](crate::Model) of these evaluations, or of this problem.
    #[error("there is no model: {0}")]
    NoModel(String),
    /// No design can be [picked](crate::Pick).
    #[error("{0}")]
    Pick(String),
    /// A saved run cannot be [loaded](crate::Optimizer::load).
    #[error("cannot load the run: {0}")]
    Load(String),
    /// The worker threads could not be started.
    #[error("cannot start the worker threads: {0}")]
    Threads(String),
}

/// A place in a problem's description. Indices count from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// One variable.
    Variable(usize),
    /// One objective.
    Objective(usize),
    /// One constraint.
    Constraint(usize),
    /// The problem as a whole.
    Whole,
    /// One record.
    Record(usize),
    /// One scenario.
    Scenario(usize),
}
