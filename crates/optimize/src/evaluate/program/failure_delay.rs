//! Waiting a moment before a failure or a result counts.
//!
//! A scheduler signals every process of a job, in no set order. A program may thus end before our
//! own signal comes, and that is no fault of its point. Or it may catch the signal and report
//! how far it has come, and that is no result.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// After a program was ended by a signal that asks to stop.
const AFTER_SIGNAL: Duration = Duration::from_secs(2);
/// After any other failure, which a program's own handling of such a signal may look like.
const AT_MOST: Duration = Duration::from_millis(250);
/// Those take at most one part in this many of a worker's time, so quick failures stay quick.
const PARTS: u32 = 10;

/// The wait after a result is at most one part in this many of the evaluation's time.
const PARTS_AFTER_RESULT: u32 = 100;

/// How likely it is that a signal is behind a failure, least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Suspicion {
    /// No other process had a part in it, as far as is known.
    Slight,
    /// A program has failed.
    Program,
    /// A program was ended by a signal that asks to stop.
    Signal,
}

/// How long one worker waits before a failure counts.
#[derive(Clone, Debug)]
pub struct FailureDelay {
    /// The end of the last wait, or else the worker's start.
    since: Instant,
    has_failed: bool,
}

impl Default for FailureDelay {
    fn default() -> Self {
        Self {
            since: Instant::now(),
            has_failed: false,
        }
    }
}

impl FailureDelay {
    /// The wait for a failure that has just happened.
    pub fn after(&mut self, suspicion: Suspicion) -> Duration {
        let length = length(suspicion, self.has_failed, self.since.elapsed());
        (self.since, self.has_failed) = (Instant::now() + length, true);
        length
    }
}

/// Waits before the result of an evaluation that took `time` counts.
pub(super) fn wait_after_result(time: Duration, interrupt: &AtomicBool) {
    let length = AT_MOST.min(time / PARTS_AFTER_RESULT);
    // A shorter sleep would take much longer than was asked for.
    if length >= Duration::from_millis(1) {
        sleep(length, interrupt);
    }
}

/// Returns early once `interrupt` is raised.
pub(super) fn sleep(length: Duration, interrupt: &AtomicBool) {
    let deadline = Instant::now() + length;
    while !interrupt.load(Ordering::Relaxed)
        && let Some(left) = deadline.checked_duration_since(Instant::now())
    {
        std::thread::sleep(left.min(Duration::from_millis(10)));
    }
}

fn length(suspicion: Suspicion, has_failed: bool, elapsed: Duration) -> Duration {
    match suspicion {
        Suspicion::Signal => AFTER_SIGNAL,
        Suspicion::Program if !has_failed => AT_MOST,
        _ => AT_MOST.min(elapsed / PARTS),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_failures_in_quick_succession_get_a_shorter_wait() {
        let ms = Duration::from_millis;
        assert_eq!(length(Suspicion::Signal, true, ms(1)), AFTER_SIGNAL);
        assert_eq!(length(Suspicion::Program, false, ms(1)), AT_MOST);
        assert_eq!(length(Suspicion::Program, true, ms(60_000)), AT_MOST);
        assert_eq!(length(Suspicion::Program, true, ms(20)), ms(2));
        assert_eq!(length(Suspicion::Slight, false, ms(20)), ms(2));
    }
}
