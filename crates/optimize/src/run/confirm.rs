//! Evaluating designs of a stored run afresh. Those evaluations join the run like any other.

use std::path::Path;

use emo::{Confirmation, Evaluator, Member, Optimizer, StopReason};

use super::recorder::Recorder;
use super::restore::Restored;
use super::{Driver, Finished, catch_up, log};
use crate::error::Error;
use crate::runner::Runner;

/// A design to [confirm](Runner::confirm).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Design {
    /// That of the evaluation with this id, as in `archive.csv` or `evaluations.csv`.
    Id(u64),
    /// A point, which the run need not have evaluated.
    Point(Vec<f64>),
}

/// A design, and what its fresh evaluations gave.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Confirmed {
    /// The id that it was named by, or that the run lists it under.
    pub id: Option<u64>,
    /// Its point.
    pub variables: Vec<f64>,
    /// The fresh results, beside those that the run expected.
    pub confirmation: Confirmation,
    /// How many evaluations were made of it, in all scenarios and with those that failed.
    pub evaluations: u64,
    /// Whether it was stopped before it had all its evaluations.
    pub is_interrupted: bool,
}

/// What to confirm, and how often.
pub(crate) struct Request<'a> {
    pub(crate) designs: &'a [Design],
    pub(crate) count: Option<usize>,
    /// Gives the place of the design to take if none is named.
    pub(crate) choose: fn(&Optimizer, &[Member<'_>]) -> Result<usize, Error>,
}

/// A design's id and point.
type Located = (Option<u64>, Vec<f64>);

/// The most evaluations of one design.
const MOST: usize = 1_000_000;

/// Gives an item for each design, and the run with its files up to date.
pub(crate) fn confirm(
    runner: &Runner,
    folder: &Path,
    overrides: &[String],
    request: &Request<'_>,
) -> Result<(Vec<Confirmed>, Finished), Error> {
    if let Some(count) = request.count.filter(|it| !(1..=MOST).contains(it)) {
        return Err(Error::input(format!(
            "the count of evaluations is {count}; it must be from 1 to {MOST}"
        )));
    }
    let (_lock, config) = super::claim_stored(runner, folder, overrides)?;
    let driver = Driver::alone(runner, &config, folder);
    let (resources, restored) = driver.reopen()?;
    let Restored {
        optimizer,
        progress,
        mut changes,
    } = restored;
    let designs = locate(driver, &optimizer, request)?;
    let count = request.count.unwrap_or(match optimizer.is_noisy() {
        Some(true) => emo::defaults::CONFIRMATIONS,
        _ => 1,
    });
    let evaluations = (count * config.problem().scenarios().len().max(1)) as u64;
    changes.to_confirm = vec![evaluations; designs.len()];
    driver.accept(&changes, &optimizer)?;

    let (mut confirmed, mut outcome) = (Vec::new(), Ok(()));
    let work = |driver: Driver<'_>,
                optimizer: &mut Optimizer,
                evaluator: &dyn Evaluator,
                recorder: &mut Recorder<'_>| {
        let ending = optimizer.stop_reason();
        let mut confirm = |(id, variables): Located| {
            (optimizer.begin_confirmation(&variables, count)).map_err(Error::input)?;
            recorder.begin_confirmation(optimizer, evaluations);
            let before = optimizer.reported();
            let ended =
                (!recorder.is_stopping()).then(|| driver.evaluate(optimizer, evaluator, recorder));
            let made = optimizer.reported() - before;
            confirmed.extend(optimizer.end_confirmation().map(|confirmation| Confirmed {
                id,
                variables,
                evaluations: made,
                is_interrupted: made < evaluations,
                confirmation,
            }));
            match ended {
                Some(Err(error)) if !runner.is_interrupted() => Err(Error::failed(error)),
                _ => Ok(()),
            }
        };
        outcome = designs.into_iter().try_for_each(&mut confirm);
        // The summary tells how the search ended, whatever became of these evaluations.
        Ok(match ending.or(optimizer.stop_reason()) {
            None | Some(StopReason::MaxFailures | StopReason::Infeasible) => {
                StopReason::Interrupted
            }
            Some(reason) => reason,
        })
    };
    let finished = driver.conduct(resources, optimizer, progress, &mut |_| {}, work);
    let finished = driver.settle_replacement(finished)?;
    outcome.map(|()| (confirmed, finished))
}

/// The designs of `request`, each once.
fn locate(
    driver: Driver<'_>,
    optimizer: &Optimizer,
    request: &Request<'_>,
) -> Result<Vec<Located>, Error> {
    let (best, folder) = (
        super::results::best_of(optimizer).0,
        driver.folder.display(),
    );
    let located = |member: &Member<'_>| (member.id(), member.variables().to_vec());
    if request.designs.is_empty() {
        if best.is_empty() {
            return Err(Error::input(format!(
                "the run in {folder} has no results yet"
            )));
        }
        return Ok(vec![located(&best[(request.choose)(optimizer, &best)?])]);
    }
    let mut designs: Vec<Located> = Vec::new();
    for design in request.designs {
        let (id, point) = match design {
            Design::Id(id) => match best.iter().find(|it| it.id() == Some(*id)) {
                Some(member) => located(member),
                None => (Some(*id), logged_point(driver, *id)?),
            },
            Design::Point(point) => {
                let mut point = point.clone();
                optimizer
                    .problem()
                    .normalize(&mut point)
                    .map_err(Error::input)?;
                let known = best.iter().find(|it| it.variables() == point);
                (known.and_then(Member::id), point)
            }
        };
        if designs.iter().all(|(_, earlier)| *earlier != point) {
            designs.push((id, point));
        }
    }
    Ok(designs)
}

fn logged_point(driver: Driver<'_>, id: u64) -> Result<Vec<f64>, Error> {
    let mut point = None;
    catch_up::each_row(driver.folder, driver.config, |entry| {
        if entry.id == id {
            point = Some(entry.variables.clone());
        }
    })?;
    let place = match driver.config.output.log {
        true => format!("in {}", driver.folder.join(log::FILE).display()),
        false => format!(
            "among the best designs in {}, which has no log",
            driver.folder.display()
        ),
    };
    point.ok_or_else(|| Error::input(format!("no evaluation has the id {id} {place}")))
}
