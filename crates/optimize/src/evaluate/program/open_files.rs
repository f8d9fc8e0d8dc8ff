//! Making sure, before a run starts, that the system lets it open its workers' pipes.

use std::sync::atomic::{AtomicU64, Ordering};

use super::{Protocol, system};

/// The workers of all this process's programs. A sweep has several at once.
static WORKERS: AtomicU64 = AtomicU64::new(0);
/// What one worker has open at the moment when its process starts.
const AT_MOST: u64 = 11;

/// Counts among [`WORKERS`] until it is dropped.
pub(super) struct Allowance(u64);

impl Allowance {
    pub(super) fn for_workers(workers: usize, protocol: Protocol) -> Result<Self, String> {
        let allowance = Self(workers as u64);
        let all = WORKERS.fetch_add(allowance.0, Ordering::Relaxed) + allowance.0;
        let each = match protocol {
            Protocol::Lines | Protocol::Json => 6,
            Protocol::Once | Protocol::Files => 3,
        };
        match system::allow_open_files(all * each + AT_MOST, all * AT_MOST) {
            Ok(()) => Ok(allowance),
            Err([needed, limit]) => Err(format!(
                "{all} workers need about {needed} open files, and this system allows {limit}\n\
                 lower evaluation.workers, or have the hard limit raised that `ulimit -Hn` shows"
            )),
        }
    }
}

impl Drop for Allowance {
    fn drop(&mut self) {
        WORKERS.fetch_sub(self.0, Ordering::Relaxed);
    }
}
