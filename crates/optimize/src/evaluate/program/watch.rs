//! The clock of one evaluation: its time-out, the interrupt flag, and the hint about a late reply.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::Program;
use super::exchange::Trouble;

/// The longest wait between two looks at the interrupt flag.
const TICK: Duration = Duration::from_millis(20);
/// A longer gap between two looks at the clock means that the job was suspended, or the machine
/// asleep. Only this much of it counts.
const LONGEST_GAP: Duration = Duration::from_millis(100);
/// How late the first reply of all may be before the user gets a hint.
const PATIENCE: Duration = Duration::from_secs(3);
/// The time between two looks for a program that has stalled.
const STALL_PERIOD: Duration = Duration::from_secs(4);

pub(super) struct Watch<'a> {
    program: &'a Program,
    /// When the clock was last read, and the time that had counted by then.
    last: Cell<(Instant, Duration)>,
    next_stall_look: Duration,
    /// The likely reason if no reply comes.
    pub(super) hint: Option<&'static str>,
}

impl<'a> Watch<'a> {
    pub(super) fn start(program: &'a Program) -> Self {
        Self {
            program,
            last: Cell::new((Instant::now(), Duration::ZERO)),
            next_stall_look: STALL_PERIOD,
            hint: None,
        }
    }

    pub(super) fn elapsed(&self) -> Duration {
        let (now, (then, before)) = (Instant::now(), self.last.get());
        let elapsed = before + (now - then).min(LONGEST_GAP);
        self.last.set((now, elapsed));
        elapsed
    }

    pub(super) fn interrupt(&self) -> &'a AtomicBool {
        &self.program.interrupt
    }

    /// Whether it is time to look for a stall. A time-out, where there is one, ends a stall too.
    pub(super) fn suspects_stall(&mut self) -> bool {
        let is_due =
            self.program.command.timeout.is_none() && self.elapsed() >= self.next_stall_look;
        if is_due {
            self.next_stall_look = self.elapsed() + STALL_PERIOD;
        }
        is_due
    }

    /// How long to wait for an event, unless it is time to give up.
    pub(super) fn tick(&self) -> Result<Duration, Trouble> {
        if self.interrupt().load(Ordering::Relaxed) {
            return Err(Trouble::Interrupted);
        }
        let elapsed = self.elapsed();
        self.program.look_around(elapsed)?;
        let timeout = self.program.command.timeout.unwrap_or(Duration::MAX);
        if elapsed >= PATIENCE.min(timeout)
            && let Some(hint) = self.hint
        {
            let hint = format!("no reply from the program yet; {hint}");
            self.program.hint(&hint);
        }
        match timeout.checked_sub(elapsed) {
            Some(left) => Ok(left.min(TICK)),
            None => Err(Trouble::TimedOut(self.hint)),
        }
    }

    /// How long to sleep between two checks of something that can only be polled.
    pub(super) fn short_tick(&self) -> Result<Duration, Trouble> {
        Ok(self.tick()?.min(pause_after(self.elapsed())))
    }
}

/// A pause between two looks that adds only a few percent to the time already waited.
pub(super) fn pause_after(waited: Duration) -> Duration {
    (waited / 32).clamp(Duration::from_micros(20), TICK)
}
