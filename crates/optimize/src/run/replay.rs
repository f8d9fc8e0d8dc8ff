//! Giving the optimizer the rows of the log that its checkpoint lacks.
//!
//! Rows are *replayed* while each is the point that the run breeds again, which restores the run
//! exactly. From the first that is not, they are *adopted*: taken as they are, with no breeding.
//! A later attempt at an evaluation that failed *amends* the run, in either case. The rows of a
//! confirmation are not bred, so `changes.csv` says where they are. Nor are those that
//! were told by hand, whose ids are in `asked.csv`.

use std::collections::BTreeMap;
use std::io;
use std::ops::ControlFlow;

use emo::{Observer, Optimizer};

use super::asked::{Asked, Status};
use super::attempts::Attempts;
use super::changes::Confirming;
use super::corrections::Corrections;
use super::log::{self, Entry, Lines};
use super::log_damage::Damage;
use super::progress::Progress;
use super::reuse::refusal;
use super::{Driver, folder};
use crate::error::Error;
use crate::evaluate::wanted::Wanted;
use crate::tables::reader::CORRECTION;

pub(super) struct Replay<'a> {
    pub(super) driver: Driver<'a>,
    pub(super) optimizer: &'a mut Optimizer,
    pub(super) progress: &'a mut Progress,
    pub(super) wanted: Wanted,
    pub(super) asked: &'a Asked<'a>,
    /// Those of the whole log, from when it is read from its start.
    pub(super) corrections: Corrections,
    /// If there is a checkpoint: the length of the log when it was written, and whether the log had
    /// a noisy run's columns.
    pub(super) checkpointed: Option<(u64, bool)>,
    /// The evaluations of each confirmation, by how many the run had before it.
    pub(super) confirmations: BTreeMap<u64, Confirming>,
    /// Whether the resume makes a change after which the result may differ from an unbroken run's.
    pub(super) is_changed: bool,
}

#[derive(Default)]
pub(super) struct Replayed {
    /// How many evaluations the run had when the first row was adopted.
    pub(super) adopted_after: Option<u64>,
    pub(super) damage: Damage,
    has_new_rows: bool,
    /// Read when the first row comes that may be a later attempt.
    attempts: Option<Attempts>,
}

/// Why a line was not taken.
enum Rejection {
    /// The run already has a result for its id.
    Known,
    /// It is a later attempt, which the run has now, or had already.
    Retry,
    BadChecksum,
    /// Its checksum is sound, but its values are not those of this problem.
    OtherProblem,
}

impl Replay<'_> {
    pub(super) fn run(mut self) -> Result<Replayed, Error> {
        let path = self.driver.folder.join(log::FILE);
        let length = match path.metadata() {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => 0,
            found => found.map_err(|cause| Error::reading(&path, cause))?.len(),
        };
        let (mut start, was_wide) = self.checkpointed.unwrap_or_default();
        if length < start {
            self.driver.runner.alert(format!(
                "{} has lost rows; the checkpoint has what the run needs of them",
                path.display()
            ));
            start = 0;
        }
        let mut replayed = Replayed::default();
        let (folder, problem) = (self.driver.folder, self.driver.config.problem());
        if start == 0 && length > 0 {
            self.corrections = Corrections::read(folder, 0)?;
        }
        let sound_end = match start > 0 && !was_wide && log::is_wide(&path, problem)? {
            // The checkpoint's rows have grown, and end somewhere after `start`.
            true => start,
            false => self.replay_from(start, length, &mut replayed)?,
        };
        // An edit may have moved rows that the checkpoint lacks to before `start`, so anything
        // unexpected calls for a look at the whole log.
        if sound_end < length {
            self.corrections = Corrections::read(folder, 0)?;
            self.take_all(sound_end, length, &mut replayed)?;
        }
        self.optimizer.end_confirmation();
        Ok(replayed)
    }

    /// Replays the lines from `start` on, and gives the offset of the first that cannot be.
    fn replay_from(&mut self, start: u64, length: u64, done: &mut Replayed) -> Result<u64, Error> {
        if start == length {
            return Ok(length);
        }
        let mut lines = Lines::open(self.driver.folder, start)?;
        if lines.offset() != start {
            return Ok(start);
        }
        let mut entry = Entry::default();
        while let Some((span, line)) = lines.next()? {
            let is_replayed = line.ends_with(b"\n")
                && (span.start == 0
                    || self.has_corrected(span.start, line)
                    || self.read(&mut entry, span.start, line).is_ok()
                        && (self.replay(&entry)? || self.amend(&entry, span.start, done)?));
            if !is_replayed {
                return Ok(span.start);
            }
            done.has_new_rows |= span.start > 0;
        }
        Ok(length)
    }

    /// Takes every row that the run lacks. Lines before `sound_end` are never set aside.
    fn take_all(&mut self, sound_end: u64, length: u64, done: &mut Replayed) -> Result<(), Error> {
        let mut lines = Lines::open(self.driver.folder, 0)?;
        let mut entry = Entry::default();
        while let Some((span, line)) = lines.next()? {
            if !line.ends_with(b"\n") && span.end == length {
                done.damage.unfinished = Some(span.start);
                break;
            } else if span.start == 0 || self.has_corrected(span.start, line) {
                continue;
            }
            let taken = match self.read(&mut entry, span.start, line) {
                Ok(()) => self.take(&entry, span.start, done)?,
                rejected => rejected,
            };
            match taken {
                Ok(()) => done.has_new_rows = true,
                Err(Rejection::Retry) => {}
                Err(_) if span.start < sound_end => {}
                // In a log that has been edited, rows that the checkpoint has may come first.
                Err(Rejection::Known) if !done.has_new_rows => {}
                Err(Rejection::Known) => done.damage.lines.push(span),
                Err(Rejection::OtherProblem) if self.checkpointed.is_none() => {
                    let (config, log) = (folder::CONFIG, log::FILE);
                    let difference = format!(
                        "a logged evaluation does not fit the problem, so {config} or {log} has been changed"
                    );
                    return Err(refusal(self.driver.folder, &difference));
                }
                Err(_) if self.is_changed || done.adopted_after.is_some() => {
                    done.damage.lines.push(span);
                }
                // The run can still end as an unbroken one does, by making the later rows again.
                Err(_) => {
                    done.damage.tail = Some(span.start..length);
                    break;
                }
            }
        }
        Ok(())
    }

    /// Whether the run has already taken a correction in the place of this line.
    fn has_corrected(&self, offset: u64, line: &[u8]) -> bool {
        let correction = || self.corrections.of(offset, log::checked_fields(line)?);
        !self.corrections.is_empty()
            && (correction().and_then(log::id_in)).is_some_and(|id| self.optimizer.is_told(id))
    }

    fn read(&self, entry: &mut Entry, offset: u64, line: &[u8]) -> Result<(), Rejection> {
        let fields = log::checked_fields(line).ok_or(Rejection::BadChecksum)?;
        let fields = self.corrections.of(offset, fields).unwrap_or(fields);
        let problem = self.driver.config.problem();
        let read = entry.read_fields(problem, fields);
        // With no checkpoint to compare it with, only the rows show that a formula has been edited.
        let (wanted, point) = (&self.wanted, &entry.variables);
        let scenario = entry.scenario.map(|it| &problem.scenarios()[it]);
        let is_by_hand = self.asked.get(entry.id).is_some() || fields.contains(CORRECTION);
        let is_odd =
            || entry.part_of.is_none() && problem.only_teaches(point, entry.outcome().ok());
        let fits = |(): &()| match (self.checkpointed, entry.outcome()) {
            _ if !is_by_hand && is_odd() => false,
            (None, Ok(results)) => wanted.formulas_give(problem, point, scenario, results),
            _ => true,
        };
        read.filter(fits).ok_or(Rejection::OtherProblem)
    }

    /// Whether the row was one that the run expected.
    fn replay(&mut self, entry: &Entry) -> Result<bool, Error> {
        let Some(line) = self.asked.get(entry.id) else {
            return self.breed_again(entry);
        };
        let may_be_bred = line.status == Status::Submitted
            || self.optimizer.job_point(entry.id) == Ok(&entry.variables);
        if may_be_bred && self.breed_again(entry)? {
            return Ok(true);
        }
        let sampler = &mut Sampler(self.progress);
        is_taken((self.asked).tell(self.optimizer, &entry.evaluation(), sampler))
    }

    fn breed_again(&mut self, entry: &Entry) -> Result<bool, Error> {
        let (optimizer, sampler) = (&mut *self.optimizer, &mut Sampler(self.progress));
        if let Some(confirming) = self.confirmations.get(&optimizer.reported())
            && !matches!(
                optimizer.job_point(entry.id),
                Err(emo::Error::AlreadyTold(_))
            )
        {
            // If it is refused, so is the row.
            let each_round = optimizer.problem().scenarios().len().max(1);
            let rounds = (confirming.evaluations as usize).div_ceil(each_round);
            _ = optimizer.begin_confirmation(&entry.variables, confirming.parts.unwrap_or(rounds));
        }
        let replayed = optimizer.replay_evaluation(&entry.evaluation(), sampler);
        let mut begun = self.confirmations.range(..optimizer.reported());
        let goes_on =
            |(before, it): (&u64, &Confirming)| optimizer.reported() - before < it.evaluations;
        if replayed.is_err() || !begun.next_back().is_some_and(goes_on) {
            optimizer.end_confirmation();
        }
        is_taken(replayed)
    }

    /// Whether the row at `offset` is a later attempt at an evaluation that the run has.
    fn amend(&mut self, entry: &Entry, offset: u64, done: &mut Replayed) -> Result<bool, Error> {
        let attempts = match &mut done.attempts {
            Some(attempts) => attempts,
            none => none.insert(Attempts::read(self.driver.folder)?),
        };
        if !attempts.is_retry(offset) {
            return Ok(false);
        }
        let sampler = &mut Sampler(self.progress);
        match self.optimizer.record(&entry.evaluation().again(), sampler) {
            Err(error @ emo::Error::Plugin { .. }) => Err(Error::failed(error)),
            amended => Ok(matches!(amended, Ok(()) | Err(emo::Error::AlreadyTold(_)))),
        }
    }

    fn take(
        &mut self,
        entry: &Entry,
        offset: u64,
        done: &mut Replayed,
    ) -> Result<Result<(), Rejection>, Error> {
        let is_asked = self.asked.get(entry.id).is_some();
        if (done.adopted_after.is_none() || is_asked) && self.replay(entry)? {
            return Ok(Ok(()));
        }
        let (before, sampler) = (self.optimizer.reported(), &mut Sampler(self.progress));
        match self
            .optimizer
            .adopt_evaluation(&entry.evaluation(), sampler)
        {
            Ok(()) => {
                done.adopted_after.get_or_insert(before);
                Ok(Ok(()))
            }
            Err(emo::Error::AlreadyTold(_)) => match self.amend(entry, offset, done)? {
                true => Ok(Err(Rejection::Retry)),
                false => Ok(Err(Rejection::Known)),
            },
            Err(error @ emo::Error::Plugin { .. }) => Err(Error::failed(error)),
            Err(_) => Ok(Err(Rejection::OtherProblem)),
        }
    }
}

fn is_taken(taken: Result<(), emo::Error>) -> Result<bool, Error> {
    match taken {
        Err(error @ emo::Error::Plugin { .. }) => Err(Error::failed(error)),
        taken => Ok(taken.is_ok()),
    }
}

struct Sampler<'a>(&'a mut Progress);

impl Observer for Sampler<'_> {
    fn stepped(&mut self, optimizer: &Optimizer) -> ControlFlow<()> {
        if self.0.is_due(optimizer) {
            self.0.record(optimizer);
        }
        ControlFlow::Continue(())
    }
}
