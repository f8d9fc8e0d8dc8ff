//! A program and all that it starts, as a process group.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process_group, test_kill_process_group};

use super::watchdog::Watchdog;
use super::{Input, group, stall};

/// Starts the workers' programs, so that they end if this process dies.
pub(crate) struct Spawner {
    workers: usize,
    /// `None` on a system without `/bin/sh`, where programs run without a watchdog.
    watchdog: OnceLock<Option<Arc<Watchdog>>>,
}

impl Spawner {
    pub(crate) fn new(workers: usize) -> Self {
        let watchdog = OnceLock::new();
        Self { workers, watchdog }
    }

    pub(crate) fn spawn(&self, mut command: Command, worker: usize) -> io::Result<Tree> {
        let start = || Watchdog::start(self.workers).ok().map(Arc::new);
        let watchdog = self.watchdog.get_or_init(start).clone();
        let leader = spawn_once_closed(command.process_group(0))?;
        if let Some(watchdog) = &watchdog {
            watchdog.guard(worker, Some(leader.id()));
        }
        Ok(Tree {
            leader,
            worker,
            watchdog,
        })
    }
}

/// A script that has just been written cannot start while it is open for writing. It still is, for a
/// moment, in a process that another worker has been starting meanwhile.
fn spawn_once_closed(command: &mut Command) -> io::Result<Child> {
    for _ in 0..200 {
        match command.spawn() {
            Err(error) if error.kind() == io::ErrorKind::ExecutableFileBusy => {
                std::thread::sleep(Duration::from_millis(10));
            }
            spawned => return spawned,
        }
    }
    command.spawn()
}

pub(crate) struct Tree {
    leader: Child,
    worker: usize,
    watchdog: Option<Arc<Watchdog>>,
}

impl Tree {
    /// The exit status of the program itself. Its children may still be running.
    pub(crate) fn exit_status(&mut self) -> io::Result<Option<ExitStatus>> {
        self.leader.try_wait()
    }

    /// Whether it can do nothing until it gets more of `input`.
    pub(crate) fn waits_only_for(&self, input: &Input) -> bool {
        stall::waits_only_for(&input.reader, self.leader.id())
    }

    /// Sends SIGTERM, and says whether the group had a member to get it.
    pub(crate) fn ask_to_end(&self) -> bool {
        kill_process_group(self.group(), Signal::TERM).is_ok()
    }

    pub(crate) fn has_a_live_member(&mut self) -> bool {
        matches!(self.exit_status(), Ok(None))
            || test_kill_process_group(self.group()).is_ok()
                && !group::has_only_zombies(self.leader.id())
    }

    pub(crate) fn kill(&mut self) {
        // This fails only if no process is left to kill.
        let _ = kill_process_group(self.group(), Signal::KILL);
        if let Some(watchdog) = &self.watchdog {
            watchdog.guard(self.worker, None);
        }
        // The process itself may have moved to another group.
        if self.leader.kill().is_ok() {
            let _ = self.leader.wait();
        }
    }

    fn group(&self) -> Pid {
        Pid::from_child(&self.leader)
    }
}
