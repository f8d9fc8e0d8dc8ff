//! Ctrl-C, SIGTERM and their like: the first asks runs to save and stop, and a second ends the process.
//!
//! However the process ends, its programs end too: by their watchdog, or with their job objects.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::error::Error;
use crate::runner::Runner;

/// The signal that was caught, or 0.
#[derive(Default)]
pub(super) struct Signals(Arc<AtomicUsize>);

impl Signals {
    /// From now on, the first signal only interrupts `runner`.
    pub(super) fn interrupt(&self, runner: &Runner) -> Result<(), Error> {
        (self.raise_on_first(&runner.interrupt))
            .map_err(|cause| Error::failed(format!("cannot handle signals: {cause}")))
    }

    #[cfg(unix)]
    fn raise_on_first(&self, interrupt: &Arc<AtomicBool>) -> io::Result<()> {
        let is_impatient = Arc::new(AtomicBool::new(false));
        for &signal in crate::evaluate::program::ENDING_SIGNALS {
            // Only these two end the process when they come a second time. A closed terminal sends
            // SIGHUP twice, systemd sends it after SIGTERM, and SIGXCPU comes every second.
            let can_force = [SIGINT, SIGTERM].contains(&signal);
            if can_force {
                let flag = Arc::clone(&is_impatient);
                signal_hook::flag::register_conditional_shutdown(signal, 128 + signal, flag)?;
            }
            if can_force || !is_ignored(signal) {
                signal_hook::flag::register_usize(signal, Arc::clone(&self.0), signal as usize)?;
                signal_hook::flag::register(signal, Arc::clone(interrupt))?;
            }
        }
        arm_second_signal(is_impatient)
    }

    /// A console's handler also hears Ctrl-Break, which the C library's SIGINT does not.
    #[cfg(windows)]
    fn raise_on_first(&self, interrupt: &Arc<AtomicBool>) -> io::Result<()> {
        use std::sync::{Mutex, PoisonError};

        // A process has one handler, but may run several commands in turn.
        static UNRAISED: Mutex<Option<Arc<AtomicBool>>> = Mutex::new(None);
        let unraised = || UNRAISED.lock().unwrap_or_else(PoisonError::into_inner);
        *unraised() = Some(Arc::clone(interrupt));
        let handler = move || {
            let Some(interrupt) = unraised().take() else {
                std::process::exit(128 + SIGINT);
            };
            interrupt.store(true, Ordering::SeqCst);
            crate::console::print_line("\nsaving the state; a second Ctrl-C stops at once");
        };
        match ctrlc::set_handler(handler) {
            Ok(()) | Err(ctrlc::Error::MultipleHandlers) => Ok(()),
            Err(cause) => Err(io::Error::other(cause)),
        }
    }

    /// 128 plus the signal, as shells report it. With no signal, it is as for Ctrl-C if the
    /// program itself raised `interrupt`, and as for SIGTERM after `optimize stop`.
    pub(super) fn exit_status(&self, interrupt: &AtomicBool) -> u8 {
        128 + match self.0.load(Ordering::SeqCst) {
            0 if interrupt.load(Ordering::SeqCst) => SIGINT as u8,
            0 => SIGTERM as u8,
            signal => signal as u8,
        }
    }
}

/// Whether `signal` is ignored, as SIGHUP is under `nohup`. Asking the system itself would take unsafe code.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    let by_linux = || {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.lines().find_map(|it| it.strip_prefix("SigIgn:"))?;
        Some(u128::from_str_radix(mask.trim(), 16).ok()? >> (signal - 1) & 1 == 1)
    };
    // A child inherits what is ignored, and then survives the signal.
    let by_trial = || {
        let mut shell = std::process::Command::new("/bin/sh");
        let script = format!("ulimit -c 0; kill -{signal} $$");
        (shell.args(["-c", &script]).status()).is_ok_and(|it| it.success())
    };
    by_linux().unwrap_or_else(by_trial)
}

#[cfg(unix)]
fn arm_second_signal(is_impatient: Arc<AtomicBool>) -> io::Result<()> {
    /// `timeout` and job schedulers signal a process and then its group, which is one request.
    const ECHO: std::time::Duration = std::time::Duration::from_millis(50);

    // Caught, a file-size limit makes a write fail instead of killing the run.
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
    let arm = move || {
        signals.forever().next();
        std::thread::sleep(ECHO);
        is_impatient.store(true, Ordering::SeqCst);
        crate::console::print_line("\nsaving the state; a second signal stops at once");
    };
    std::thread::Builder::new().spawn(arm).map(drop)
}
