//! Ends the programs if this process dies without a chance to, as under `kill -9`.
//!
//! A small shell script is told each worker's process group. It sees nothing but those numbers.
//! When its input closes, for whatever reason, it ends the groups that are still listed: by SIGTERM,
//! and two seconds later by SIGKILL.

use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

const SCRIPT: &str = r#"
trap '' HUP INT TERM USR1 USR2 XCPU
while read -r worker group; do eval "ndlu_group_$worker=$group"; done
worker=0
groups=
while [ "$worker" -lt "$1" ]; do
    eval "group=\$ndlu_group_$worker"
    [ -n "$group" ] && kill -s TERM -- "-$group" && groups="$groups $group"
    worker=$((worker + 1))
done
[ -z "$groups" ] || sleep 2
for group in $groups; do kill -s KILL -- "-$group"; done
"#;

pub(super) struct Watchdog(Child);

impl Watchdog {
    pub(super) fn start(workers: usize) -> io::Result<Self> {
        let mut command = Command::new("/bin/sh");
        command.args(["-c", SCRIPT, "ndlu-watchdog", &workers.to_string()]);
        command.env_clear().stdin(Stdio::piped());
        command.envs(std::env::var_os("PATH").map(|path| ("PATH", path)));
        command.stdout(Stdio::null()).stderr(Stdio::null());
        // Its own process group, so that it survives a signal to ours.
        command.process_group(0).spawn().map(Self)
    }

    /// Notes the group that `worker` now has, if any.
    pub(super) fn guard(&self, worker: usize, group: Option<u32>) {
        let group = group.map(|it| it.to_string()).unwrap_or_default();
        if let Some(mut input) = self.0.stdin.as_ref() {
            // One short write is atomic. If the watchdog is gone, the run does without.
            let _ = input.write_all(format!("{worker} {group}\n").as_bytes());
        }
    }
}

impl Drop for Watchdog {
    /// Every process has been killed by now. A fork of this one could hold the input open, so
    /// closing that is not enough.
    fn drop(&mut self) {
        if self.0.kill().is_ok() {
            let _ = self.0.wait();
        }
    }
}
