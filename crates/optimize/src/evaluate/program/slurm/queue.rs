//! What a run knows of Slurm's queue: one list of all its jobs, which is asked for seldom.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use emo::Failure;

use super::commands::{Commands, Listed};
use crate::evaluate::files::work;
use crate::evaluate::program::Program;

/// The time between two lists is one part in this many of the longest that a job has been out.
const PARTS: u32 = 5;
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
const SHORTEST_PAUSE: Duration = Duration::from_secs(5);
/// The shortest pause grows from this, so that a faulty config shows at once.
const FIRST_PAUSE: Duration = Duration::from_secs(1);

/// Parts of the reasons for which a job waits until someone acts.
const STUCK: [&str; 7] = [
    "PartitionTimeLimit",
    "PartitionNodeLimit",
    "PartitionConfig",
    "BadConstraints",
    "Invalid",
    "PerJob",
    "JobHeldAdmin",
];

pub(super) struct List {
    /// It has every job that was submitted before this.
    pub(super) asked: Instant,
    pub(super) jobs: Vec<Listed>,
}

pub(super) struct Queue {
    began: Instant,
    /// When `squeue` last ended, with an answer or without.
    last_call: Option<Instant>,
    longest_out: Duration,
    list: Option<Arc<List>>,
    /// `sbatch` has failed since the last list. No other job tries until the next.
    pub(super) is_refusing: bool,
    /// The evaluations that have had an outcome. If one is asked for again, that is a retry.
    pub(super) collected: BTreeSet<u64>,
    warned: BTreeSet<String>,
}

impl Queue {
    pub(super) fn new() -> Self {
        Self {
            began: Instant::now(),
            last_call: None,
            longest_out: Duration::ZERO,
            list: None,
            is_refusing: false,
            collected: BTreeSet::new(),
            warned: BTreeSet::new(),
        }
    }

    /// The newest list, for a job that has been out for `time`.
    pub(super) fn list(
        &mut self,
        program: &Program,
        commands: &Commands,
        time: Duration,
    ) -> Result<Option<Arc<List>>, Failure> {
        self.longest_out = self.longest_out.max(time);
        let pause = pause(self.began.elapsed(), self.longest_out);
        if self.last_call.is_none_or(|it| it.elapsed() >= pause) {
            let (asked, jobs) = (Instant::now(), commands.list());
            (self.last_call, self.longest_out) = (Some(Instant::now()), Duration::ZERO);
            match jobs {
                Ok(jobs) => {
                    self.look_over(&jobs, program, commands);
                    (self.list, self.is_refusing) = (Some(Arc::new(List { asked, jobs })), false);
                }
                Err(refusal) if self.list.is_none() && !refusal.may_pass() => {
                    return Err(Failure::fatal(format!(
                        "cannot ask Slurm for its jobs: {}\nto evaluate on this machine, set \
                         evaluation.scheduler = \"none\"",
                        refusal.0
                    )));
                }
                Err(refusal) => {
                    self.is_refusing = true;
                    self.warn(
                        program,
                        "squeue",
                        format!("waiting for Slurm to answer: {}", refusal.0),
                    );
                }
            }
        }
        Ok(self.list.clone())
    }

    /// Cancels the jobs whose folders have been removed, and warns of those that cannot start.
    fn look_over(&mut self, jobs: &[Listed], program: &Program, commands: &Commands) {
        self.warned.remove("squeue");
        let mut unwanted = Vec::new();
        for job in jobs
            .iter()
            .filter(|it| it.is_alive() && !it.is_completing())
        {
            let script =
                work::folder(program.supervision.held.path(), job.evaluation).join(work::SCRIPT);
            // A file server that does not answer for a moment must not cost a job.
            if script.try_exists().is_ok_and(|exists| !exists) {
                unwanted.push(job.id);
            } else if STUCK.iter().any(|it| job.reason.contains(it)) {
                let (id, reason) = (job.id, &job.reason);
                let text = format!(
                    "Slurm job {id} may never start, for the reason {reason}; look at evaluation.options"
                );
                self.warn(program, reason, text);
            }
        }
        if !unwanted.is_empty() {
            commands.cancel(&unwanted);
        }
    }

    /// Warns once of each `subject`.
    pub(super) fn warn(&mut self, program: &Program, subject: &str, text: String) {
        if self.warned.insert(subject.into()) {
            program.warn(&text);
        }
    }
}

fn pause(since_start: Duration, longest_out: Duration) -> Duration {
    let shortest = (since_start / PARTS).clamp(FIRST_PAUSE, SHORTEST_PAUSE);
    (longest_out / PARTS).clamp(shortest, LONGEST_PAUSE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slurm_is_asked_less_often_as_the_run_and_its_jobs_grow_older() {
        let seconds = Duration::from_secs;
        for (since_start, longest_out, expected) in
            [(0, 0, 1), (60, 1, 5), (60, 50, 10), (9000, 3600, 30)]
        {
            assert_eq!(
                pause(seconds(since_start), seconds(longest_out)),
                seconds(expected)
            );
        }
    }
}
