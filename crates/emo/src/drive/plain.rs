//! The loop of the cheapest runs, in which the coordinator's copying and timing would cost more than
//! the step itself.

use std::time::{Duration, Instant};

use super::TICK;
use super::evaluator::{Evaluator, attempt};
use crate::error::Error;
use crate::optimizer::{Observer, Optimizer};

/// Whether each result can be used as soon as it is there, and nobody keeps the evaluations.
pub(super) fn suits(
    optimizer: &Optimizer,
    evaluator: &dyn Evaluator,
    observer: &dyn Observer,
) -> bool {
    let (settings, pending) = (&optimizer.settings, &optimizer.study.pending);
    (settings.workers, settings.retries, pending.len()) == (1, 0, 0)
        && !(settings.journal || pending.has_retries() || observer.wants_evaluations())
        && evaluator.batch_size().is_none()
}

pub(super) fn run(
    optimizer: &mut Optimizer,
    evaluator: &dyn Evaluator,
    observer: &mut dyn Observer,
) -> Result<(), Error> {
    let mut results = vec![0.0; optimizer.problem().result_count()];
    let mut ticker = Ticker::new();
    while let Some(job) = optimizer.ask()? {
        let status = attempt(evaluator, &job, &mut results);
        match status.and_then(|()| Ok(optimizer.problem().check_results(&results)?)) {
            Ok(()) => optimizer.use_result(0, Ok(&results))?,
            Err(failure) => optimizer.use_result(0, Err(failure.unless_fatal()?))?,
        }
        if observer.stepped(optimizer).is_break()
            | (ticker.is_due() && observer.tick(optimizer).is_break())
        {
            break;
        }
    }
    Ok(())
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
