//! Whose fault it is that an evaluation gave no result: the point's, or the machine's.

use emo::Failure;

use super::exchange::Trouble;
use super::stderr::Tail;
use super::system;

/// The system's messages for a full disk, which programs often print.
const FULL_DISK: [&str; 3] = [
    "No space left on device",
    "Disk quota exceeded",
    "not enough space on the disk",
];
/// The system's messages for a lack of file handles.
const LACK_OF_FILES: [&str; 2] = ["Too many open files", "Stale file handle"];
/// The messages for a lack of memory in C, C++, Python and Java.
const LACK_OF_MEMORY: [&str; 4] = [
    "Cannot allocate memory",
    "bad_alloc",
    "MemoryError",
    "OutOfMemory",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Blame {
    Point,
    /// A signal from outside ended the program, or it ran out of memory. If that happens twice, the
    /// point counts as failed: it is too large for the machine, and must not hold up the run.
    Unclear,
    /// A resource ran out. If that happens twice, the run stops.
    Shortage,
    /// The fault would recur with any point, so the run stops.
    Run,
}

/// Fails if the program has reported a full disk. It may still exit with 0, after writing only part
/// of its output.
pub(super) fn require_no_full_disk(stderr: &Tail) -> Result<(), Trouble> {
    let end = stderr.end().unwrap_or_default();
    if FULL_DISK.iter().any(|it| end.contains(it)) {
        let cause = "the program reported a full disk";
        return Err(Trouble::Unreadable(cause.into()));
    }
    Ok(())
}

/// Why one attempt at an evaluation gave no result.
pub(super) struct Setback {
    pub(super) blame: Blame,
    pub(super) cause: String,
}

impl Setback {
    /// `cause` includes the end of what the program printed.
    pub(super) fn new(blame: Blame, cause: String) -> Self {
        let says =
            |words: &[&str]| blame != Blame::Run && words.iter().any(|it| cause.contains(it));
        let blame = match says(&LACK_OF_MEMORY) {
            _ if says(&FULL_DISK) || says(&LACK_OF_FILES) => Blame::Shortage,
            true if system::limits_memory() => Blame::Shortage,
            true => Blame::Unclear,
            false => blame,
        };
        Self { blame, cause }
    }

    /// Whether the point gets a second attempt, which costs no budget.
    pub(super) fn may_pass(&self) -> bool {
        matches!(self.blame, Blame::Unclear | Blame::Shortage)
    }

    /// The failure to report if this was the last attempt.
    pub(super) fn failure(self, id: u64) -> Failure {
        let cause = self.cause;
        match self.blame {
            Blame::Point => Failure::new(cause),
            Blame::Unclear => Failure::new(format!("at the second attempt too, {cause}")),
            Blame::Shortage => Failure::fatal(format!(
                "evaluation {id} ran into a limit of this machine, and does not count: {cause}\n\
                 make room, or raise the limit that `ulimit -a` shows; if the point itself is too \
                 large, have the program give NaN for it, or set evaluation.timeout"
            )),
            Blame::Run => Failure::fatal(cause),
        }
    }
}
