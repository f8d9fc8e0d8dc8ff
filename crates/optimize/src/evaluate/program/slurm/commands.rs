//! Calling `sbatch`, `squeue` and `scancel`. Nothing needs Slurm's accounting, which many sites lack.
//!
//! All jobs of a run have one name, which follows from its folder's path, and a job's working directory
//! tells its evaluation. So Slurm's own list finds a job whose submission nobody has recorded.

use std::io::{self, Read, Seek};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use std::{env, thread};

use twox_hash::XxHash3_128;

use crate::evaluate::files::work;
use crate::evaluate::program::watch::pause_after;
use crate::shell::for_unix;

/// In a job's folder: what Slurm itself prints, and the id of the Slurm job that has started there.
pub(super) const LOG: &str = "ndlu-slurm.log";
pub(super) const STARTED: &str = "ndlu-slurm-id.txt";

/// The options of `sbatch` that would hide a job from the run, by their long and short names.
const RESERVED: [(&str, Option<&str>); 7] = [
    ("--job-name", Some("-J")),
    ("--chdir", Some("-D")),
    ("--output", Some("-o")),
    ("--array", Some("-a")),
    ("--wait", Some("-W")),
    ("--wrap", None),
    ("--test-only", None),
];
/// Variables that would do the same, or that describe a job which this process itself runs in.
const UNSET: [&str; 5] = [
    "SQUEUE_",
    "SCANCEL_",
    "SBATCH_ARRAY_INX",
    "SLURM_CPU_BIND",
    "SLURM_MEM_PER_",
];
/// Slurm's words for a controller that is away or busy, and for a limit on a user's queued jobs.
const PASSING: [&str; 7] = [
    "unable to contact",
    "timed out",
    "zero bytes",
    "connection",
    "temporarily",
    "standby mode",
    "submitjob",
];
/// A command that takes longer is ended.
const PATIENCE: Duration = Duration::from_secs(180);

/// The long name of the option that `word` is, if the run has to set that itself.
pub(crate) fn reserved_option(word: &str) -> Option<&'static str> {
    let is_it = |(long, short): &(&str, Option<&str>)| {
        word.split('=').next() == Some(long) || short.is_some_and(|it| word.starts_with(it))
    };
    RESERVED.into_iter().find(is_it).map(|it| it.0)
}

/// Why a command has failed.
#[derive(Debug)]
pub(super) struct Refusal(pub(super) String);

impl Refusal {
    pub(super) fn may_pass(&self) -> bool {
        let text = self.0.to_lowercase();
        PASSING.iter().any(|it| text.contains(it))
    }
}

/// A job as `squeue` lists it.
#[derive(Debug)]
pub(super) struct Listed {
    pub(super) id: u64,
    pub(super) evaluation: u64,
    pub(super) state: String,
    /// Its steps have been told to make way for another job, whatever its state.
    pub(super) is_preempted: bool,
    /// Why it waits.
    pub(super) reason: String,
}

impl Listed {
    fn parse(line: &str) -> Option<Self> {
        let mut fields = line.splitn(5, '|').map(str::trim);
        Some(Self {
            id: fields.next()?.parse().ok()?,
            state: fields.next()?.into(),
            is_preempted: fields.next()?.starts_with(|it: char| it.is_ascii_digit()),
            reason: fields.next()?.into(),
            evaluation: fields.next()?.rsplit('/').next()?.parse().ok()?,
        })
    }

    /// Whether it may still write to its folder. So may one in a state that is not known here.
    pub(super) fn is_alive(&self) -> bool {
        !matches!(
            &*self.state,
            "COMPLETED"
                | "FAILED"
                | "CANCELLED"
                | "TIMEOUT"
                | "OUT_OF_MEMORY"
                | "PREEMPTED"
                | "NODE_FAIL"
                | "BOOT_FAIL"
                | "DEADLINE"
        )
    }

    /// Whether Slurm only has yet to clean up after it.
    pub(super) fn is_completing(&self) -> bool {
        self.state == "COMPLETING"
    }
}

/// Slurm's commands, for the jobs of one run.
pub(crate) struct Commands {
    name: String,
    options: Vec<String>,
    interrupt: Arc<AtomicBool>,
}

impl Commands {
    /// `options` are for `sbatch`. `interrupt` ends a submission or a query that is under way.
    pub(crate) fn new(run: &Path, options: &[String], interrupt: Arc<AtomicBool>) -> Self {
        let run = run.canonicalize().unwrap_or_else(|_| run.into());
        let checksum = XxHash3_128::oneshot(run.as_os_str().as_encoded_bytes());
        Self {
            name: format!("ndlu-{:012x}", checksum >> 80),
            options: options.to_vec(),
            interrupt,
        }
    }

    pub(super) fn submit(&self, folder: &Path) -> Result<(), Refusal> {
        // If `sbatch` fails, the job may be queued all the same. Of two jobs, the first to start takes
        // the folder. And where a node lacks the folder, Slurm starts the job in /tmp.
        let script = format!(
            "cd {} && {{ (set -C; echo $SLURM_JOB_ID >{STARTED}) 2>/dev/null || \
             grep -qx $SLURM_JOB_ID {STARTED}; }} && exec sh {}",
            for_unix(&folder.to_string_lossy()),
            work::SCRIPT
        );
        // Slurm replaces `%j` and the like in the whole path, unless that has a backslash.
        let output = match folder.join(LOG).to_string_lossy() {
            path if path.contains('\\') => path.replace('\\', r"\\"),
            path => path.replace('%', "%%"),
        };
        let mut sbatch = Command::new("sbatch");
        // A requeued job would start among the files of its first try.
        sbatch
            .env_remove("SBATCH_WAIT")
            .arg("--no-requeue")
            .args(&self.options);
        sbatch.args([
            format!("--job-name={}", self.name),
            format!("--output={output}"),
        ]);
        sbatch.arg(format!("--chdir={}", folder.display()));
        self.call(sbatch.arg(format!("--wrap={script}")), &self.interrupt)
            .map(drop)
    }

    /// Slurm lists a job that has ended for `MinJobAge`, five minutes by default.
    pub(super) fn list(&self) -> Result<Vec<Listed>, Refusal> {
        let mut squeue = Command::new("squeue");
        squeue
            .env("SLURM_TIME_FORMAT", "standard")
            .args(self.selection());
        squeue.args(["--me", "--all", "--states=all", "--noheader"]);
        squeue.arg("--Format=JobID:|,State:|,PreemptTime:|,Reason:|,WorkDir:");
        Ok(Vec::from_iter(
            self.call(&mut squeue, &self.interrupt)?
                .lines()
                .filter_map(Listed::parse),
        ))
    }

    /// Cancels these jobs or, with none, all of the run's. If that fails, they are listed again.
    pub(crate) fn cancel(&self, ids: &[u64]) {
        let mut scancel = Command::new("scancel");
        scancel
            .args(self.selection())
            .args(ids.iter().map(u64::to_string));
        _ = self.call(&mut scancel, &AtomicBool::new(false));
    }

    /// For the user to cancel all of the run's jobs with.
    pub(super) fn shown_cancel(&self) -> String {
        let words = Vec::from_iter(self.selection().map(|it| for_unix(&it)));
        format!("scancel {}", words.join(" "))
    }

    /// The options by which `squeue` and `scancel` find the run's jobs.
    fn selection(&self) -> impl Iterator<Item = String> {
        let cluster = self.options.iter().enumerate().find_map(|(index, word)| {
            let rest = ["--clusters", "--cluster=", "-M"]
                .iter()
                .find_map(|it| word.strip_prefix(it))?;
            match rest.trim_start_matches('=') {
                "" => self.options.get(index + 1).cloned(),
                name => Some(name.into()),
            }
        });
        let cluster = cluster.or_else(|| env::var("SBATCH_CLUSTERS").ok());
        let cluster = cluster.map(|it| format!("--clusters={it}"));
        cluster.into_iter().chain([format!("--name={}", self.name)])
    }

    /// Gives what `command` prints.
    fn call(&self, command: &mut Command, interrupt: &AtomicBool) -> Result<String, Refusal> {
        let name = command.get_program().to_string_lossy().into_owned();
        for (key, _) in env::vars_os() {
            if UNSET.iter().any(|it| key.to_string_lossy().starts_with(it)) {
                command.env_remove(key);
            }
        }
        let mut run = || {
            let (mut out, mut errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
            command.stdout(out.try_clone()?).stderr(errors.try_clone()?);
            let (mut child, started) = (command.stdin(Stdio::null()).spawn()?, Instant::now());
            let status = loop {
                if let Some(status) = child.try_wait()? {
                    break status;
                } else if interrupt.load(Ordering::Relaxed) || started.elapsed() > PATIENCE {
                    child.kill()?;
                    child.wait()?;
                    return Ok(Err(Refusal(format!("{name} timed out"))));
                }
                thread::sleep(pause_after(started.elapsed()));
            };
            let (file, mut bytes) = (
                if status.success() {
                    &mut out
                } else {
                    &mut errors
                },
                Vec::new(),
            );
            file.rewind()?;
            file.read_to_end(&mut bytes)?;
            Ok(match String::from_utf8_lossy(&bytes).trim() {
                text if status.success() => Ok(text.into()),
                "" => Err(Refusal(format!("{name} failed ({status})"))),
                text => Err(Refusal(text.into())),
            })
        };
        run().unwrap_or_else(|cause: io::Error| Err(Refusal(format!("cannot run {name}: {cause}"))))
    }
}
