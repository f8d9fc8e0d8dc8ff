//! One worker: the calling thread.

use std::time::{Duration, Instant};

use super::{Evaluation, Observer, TICK, Trial, outcome};
use crate::error::Error;
use crate::optimizer::Optimizer;

pub(super) fn run(
    optimizer: &mut Optimizer,
    trial: Trial<'_>,
    observer: &mut dyn Observer,
) -> Result<(), Error> {
    let mut results = vec![0.0; trial.problem.result_count()];
    let wants_evaluations = observer.wants_evaluations();
    let mut ticker = Ticker::new();
    let mut interrupted = false;
    while !interrupted && let Some(job) = optimizer.ask()? {
        let (id, variables) = (job.id(), job.variables());
        let start = wants_evaluations.then(Instant::now);
        let status = trial.evaluate(&job, &mut results);
        let outcome = outcome(&status, &results)?;
        if let Some(start) = start {
            let evaluation = Evaluation {
                id,
                variables,
                outcome,
                seconds: start.elapsed().as_secs_f64(),
            };
            if observer.evaluated(&evaluation).is_break() {
                break;
            }
        }
        optimizer.report(id, outcome, &mut |optimizer| {
            interrupted |= observer.stepped(optimizer).is_break();
        })?;
        interrupted |= ticker.is_due() && observer.tick(optimizer).is_break();

        while !interrupted && !wants_evaluations && optimizer.can_step_directly() {
            if !step_directly(optimizer, trial, &mut results)? {
                return Ok(());
            }
            interrupted |= observer.stepped(optimizer).is_break();
            interrupted |= ticker.is_due() && observer.tick(optimizer).is_break();
        }
    }
    Ok(())
}

/// False if there is no candidate left to find.
#[inline(always)]
fn step_directly(
    optimizer: &mut Optimizer,
    trial: Trial<'_>,
    results: &mut [f64],
) -> Result<bool, Error> {
    // The outcome borrows the cause of a failure, which must outlive the closure.
    let status = &mut Ok(());
    optimizer.step_directly(move |job| {
        *status = trial.evaluate(job, results);
        outcome(status, results)
    })
}

/// Says when a tick is due. Reading the clock costs a tenth of the cheapest step, so it is read
/// less often for as long as steps are that cheap.
struct Ticker {
    last_tick: Instant,
    last_reading: Instant,
    stride: u32,
    steps_left: u32,
}

impl Ticker {
    const LONGEST_STRIDE: u32 = 32;
    const QUICK_STRIDE: Duration = Duration::from_micros(100);

    fn new() -> Self {
        let now = Instant::now();
        Self {
            last_tick: now,
            last_reading: now,
            stride: 1,
            steps_left: 1,
        }
    }

    #[inline]
    fn is_due(&mut self) -> bool {
        self.steps_left -= 1;
        if self.steps_left > 0 {
            return false;
        }
        let now = Instant::now();
        self.stride = match now - self.last_reading < Self::QUICK_STRIDE {
            true => (self.stride + 1).min(Self::LONGEST_STRIDE),
            false => 1,
        };
        (self.last_reading, self.steps_left) = (now, self.stride);
        let due = now - self.last_tick >= TICK;
        if due {
            self.last_tick = now;
        }
        due
    }
}
