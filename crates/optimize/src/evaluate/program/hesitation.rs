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

/// How long one worker waits before a failure counts.
#[derive(Default)]
pub(super) struct Hesitation {
    last_failure: Option<Instant>,
}

impl Hesitation {
    /// Returns early once `interrupt` is raised.
    pub(super) fn wait(&mut self, was_signalled: bool, interrupt: &AtomicBool) {
        let since_last = self.last_failure.map(|it| it.elapsed());
        sleep(length(was_signalled, since_last), interrupt);
        self.last_failure = Some(Instant::now());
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

fn sleep(length: Duration, interrupt: &AtomicBool) {
    let deadline = Instant::now() + length;
    while !interrupt.load(Ordering::Relaxed)
        && let Some(left) = deadline.checked_duration_since(Instant::now())
    {
        std::thread::sleep(left.min(Duration::from_millis(10)));
    }
}

fn length(was_signalled: bool, since_last_failure: Option<Duration>) -> Duration {
    match since_last_failure {
        _ if was_signalled => AFTER_SIGNAL,
        Some(time) => AT_MOST.min(time / PARTS),
        None => AT_MOST,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_failures_in_quick_succession_get_a_shorter_wait() {
        let after = |ms: u64| Some(Duration::from_millis(ms));
        assert_eq!(length(true, after(1)), AFTER_SIGNAL);
        assert_eq!(length(false, None), AT_MOST);
        assert_eq!(length(false, after(60_000)), AT_MOST);
        assert_eq!(length(false, after(20)), Duration::from_millis(2));
    }
}
