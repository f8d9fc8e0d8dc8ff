//! The values that [`Settings`](crate::Settings) has unless it is told otherwise.

/// The seed.
pub const SEED: u64 = 1;

/// Members of the population.
pub const POPULATION: usize = 100;

/// The budget of a run with no stop rule.
pub const EVALUATIONS: u64 = 25_000;

/// Failed evaluations in a row that end a run.
pub const MAX_FAILURES: u64 = 100;

/// The share of children that are crossed.
pub const CROSSOVER_PROBABILITY: f64 = 0.9;

/// The distribution index of SBX, and of polynomial mutation.
pub const ETA: f64 = 20.0;

/// Differential evolution's F.
pub const DE_WEIGHT: f64 = 0.5;

/// Differential evolution's CR.
pub const DE_RATE: f64 = 1.0;

/// The fresh evaluations that [confirm](crate::Optimizer::confirm) a design of a noisy run.
pub const CONFIRMATIONS: usize = 20;

/// The share of a design's parts that must meet every constraint, if the problem has [tolerances](crate::Tolerance).
pub const RELIABILITY: f64 = 0.95;

/// The fresh parts that [confirm](crate::Optimizer::confirm) a design's reliability.
pub const PARTS: usize = 200;
