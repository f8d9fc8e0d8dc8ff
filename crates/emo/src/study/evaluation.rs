//! One call of the user's function: before it is made, and after.

use serde::{Deserialize, Serialize};

use crate::defaults;
use crate::problem::Scenario;
use crate::random::Random;

/// A candidate point that waits for its results.
#[derive(Debug, Clone, Copy)]
pub struct Job<'a> {
    id: u64,
    worker: usize,
    run_seed: u64,
    variables: &'a [f64],
    scenario: Option<&'a Scenario>,
    part_of: Option<u64>,
}

impl<'a> Job<'a> {
    /// A job for calling an [`Evaluator`](crate::Evaluator) outside a run.
    #[inline]
    pub fn new(id: u64, worker: usize, variables: &'a [f64]) -> Self {
        Self {
            id,
            worker,
            run_seed: defaults::SEED,
            scenario: None,
            part_of: None,
            variables,
        }
    }

    /// The same job as a run with this [seed](crate::Settings::seed) has it.
    #[inline]
    #[must_use]
    pub fn in_run(self, run_seed: u64) -> Self {
        Self { run_seed, ..self }
    }

    /// The same job in one of its problem's scenarios.
    #[must_use]
    pub fn in_scenario(self, scenario: &'a Scenario) -> Self {
        let scenario = Some(scenario);
        Self { scenario, ..self }
    }

    /// The scenario to evaluate it in, if the problem has [any](crate::Problem::with_scenarios).
    #[inline]
    pub fn scenario(&self) -> Option<&'a Scenario> {
        self.scenario
    }

    /// The same job in the scenario at `index`, if there are any `scenarios`.
    #[inline]
    pub(crate) fn in_one_of(self, scenarios: &'a [Scenario], index: usize) -> Self {
        let scenario = scenarios.get(index);
        Self { scenario, ..self }
    }

    /// Whether its point is a *part*: a design as it might be made, within its [tolerances](crate::Tolerance). A part
    /// is evaluated like any point. It joins no front, and tells how reliable the designs near it are.
    #[inline]
    pub fn is_part(&self) -> bool {
        self.part_of.is_some()
    }

    /// If it is a part, the id of its design.
    #[inline]
    pub fn design_of_part(&self) -> Option<u64> {
        self.part_of
    }

    #[inline]
    pub(crate) fn as_part_of(self, part_of: Option<u64>) -> Self {
        Self { part_of, ..self }
    }

    /// A seed for the simulator's own random numbers, from 1 to 2³¹ − 1. Each job of a run has another,
    /// which follows from its id and the run's seed. So a noisy run that uses it is repeatable.
    pub fn seed(&self) -> u32 {
        const BITS: u32 = u32::MAX >> 1;
        let keys = Random::new(self.run_seed).bits();
        let mut seed = (self.id % u64::from(BITS)) as u32 + 1;
        // Each step is one to one on 31 bits. Going on from 0 keeps the whole so.
        loop {
            for key in [keys as u32, (keys >> 32) as u32, 0] {
                seed = (seed ^ key).wrapping_mul(0x2c1b_3c6d) & BITS;
                seed ^= seed >> 15;
            }
            if seed != 0 {
                return seed;
            }
        }
    }

    /// The candidate's number within its run, from 0.
    #[inline]
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The worker that evaluates it, from 0. In a run, a worker has one job at a time.
    #[inline]
    pub fn worker(&self) -> usize {
        self.worker
    }

    /// The point.
    #[inline]
    pub fn variables(&self) -> &'a [f64] {
        self.variables
    }
}

/// Why an evaluation was made.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Origin {
    /// The run asked for it. It counts against the budget.
    Asked,
    /// It is a later attempt at a design, and takes the place of the earlier one. It costs no budget.
    Again,
    /// It was made before the run, as for [`start_from`](crate::Optimizer::start_from).
    Start,
}

/// A finished evaluation, in your own values and signs.
#[derive(Debug, Clone, Copy)]
pub struct Evaluation<'a> {
    pub(crate) id: u64,
    pub(crate) design: u64,
    pub(crate) scenario: Option<usize>,
    pub(crate) is_part: bool,
    pub(crate) may_have_gaps: bool,
    pub(crate) origin: Origin,
    pub(crate) variables: &'a [f64],
    pub(crate) outcome: Result<&'a [f64], &'a str>,
    pub(crate) seconds: f64,
}

impl<'a> Evaluation<'a> {
    /// The evaluation of the candidate `id`, at the point at which it was in fact made.
    pub fn new(id: u64, variables: &'a [f64], outcome: Result<&'a [f64], &'a str>) -> Self {
        Self {
            id,
            design: id,
            scenario: None,
            is_part: false,
            may_have_gaps: false,
            origin: Origin::Asked,
            variables,
            outcome,
            seconds: f64::NAN,
        }
    }

    /// Makes it a [later attempt](Origin::Again) at the design that has its id.
    #[must_use]
    pub fn again(self) -> Self {
        let origin = Origin::Again;
        Self { origin, ..self }
    }

    /// Lets any of its results be NaN, for one that was not measured. If it lacks an objective or a
    /// constraint, it [only teaches](crate::Problem::only_teaches).
    #[must_use]
    pub fn with_gaps(self) -> Self {
        Self {
            may_have_gaps: true,
            ..self
        }
    }

    /// Says in which of the problem's scenarios it was made, by its [index](Scenario::index).
    #[must_use]
    pub fn in_scenario(self, index: usize) -> Self {
        let scenario = Some(index);
        Self { scenario, ..self }
    }

    /// The index of its scenario, if the problem has any.
    pub fn scenario(&self) -> Option<usize> {
        self.scenario
    }

    /// Says that its point is a [part](Job::is_part) of the design that has the id `design`.
    #[must_use]
    pub fn part_of(self, design: u64) -> Self {
        Self {
            design,
            is_part: true,
            ..self
        }
    }

    /// Whether its point is a [part](Job::is_part).
    pub fn is_part(&self) -> bool {
        self.is_part
    }

    pub(crate) fn design_of_part(&self) -> Option<u64> {
        self.is_part.then_some(self.design)
    }

    /// Says which [design](Self::design) it is of, for a log of your own. An optimizer works that out itself.
    #[must_use]
    pub fn of_design(self, design: u64) -> Self {
        Self { design, ..self }
    }

    /// Says how long it took.
    #[must_use]
    pub fn with_seconds(self, seconds: f64) -> Self {
        Self { seconds, ..self }
    }

    /// The candidate's number within its run. Starting points are numbered apart from those.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// For what an [observer](crate::Observer::evaluated) is given or a journal holds, the lowest id among the run's
    /// evaluations of this point. In an exact run without scenarios it is its own id. For a part it is that of the
    /// design as drawn, unless that was a starting point which came with its results.
    pub fn design(&self) -> u64 {
        self.design
    }

    /// Why it was made.
    pub fn origin(&self) -> Origin {
        self.origin
    }

    /// The point.
    pub fn variables(&self) -> &'a [f64] {
        self.variables
    }

    /// The results, all finite but for missing records and [gaps](Self::with_gaps); or the cause of the failure.
    pub fn outcome(&self) -> Result<&'a [f64], &'a str> {
        self.outcome
    }

    /// How long it took, retries included. NaN if it was not timed.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }
}
