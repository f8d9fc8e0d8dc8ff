//! What a report shows beside the designs: a sample of the other evaluations, and every failure.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use emo::{Member, Problem};

use super::catch_up;
use super::corrections::Corrections;
use super::log::{self, Entry, Lines};
use super::logged_designs::{Logged, LoggedDesigns, bits};
use super::results::Findings;
use crate::config::Config;
use crate::error::Error;
use crate::numbers::grouped;
use crate::report::{Failures, Other, Others};

/// Reads the run's log. A run without one has only its population to show.
pub(super) fn gather(
    folder: &Path,
    config: &Config,
    findings: Findings<'_>,
    designs: &[Member<'_>],
) -> (Others, Failures) {
    let logged = match config.output.log {
        true => from_log(folder, config, findings).map_err(|error| format!("{error}.")),
        false => Err("With output.log = true, a run keeps every evaluation.".to_owned()),
    };
    let (mut others, failures) =
        logged.unwrap_or_else(|why| (from_population(findings, &why), Failures::default()));

    let listed: HashSet<_> = designs.iter().map(|it| bits(it.variables())).collect();
    // A noisy function may have failed at the very point that later gave a design.
    let is_other = |it: &Other| it.results.is_none() || !listed.contains(&bits(&it.point));
    others.sample.retain(is_other);
    (others, failures)
}

/// The id of each design. A population's members do not know theirs, but a log does.
pub(super) fn ids(folder: &Path, config: &Config, designs: &[Member<'_>]) -> Vec<Option<u64>> {
    let mut ids = Vec::from_iter(designs.iter().map(Member::id));
    if ids.iter().all(Option::is_none) {
        let points = designs.iter().map(|it| bits(it.variables()));
        let places: HashMap<_, usize> = points.zip(0..).collect();
        // `gather` tells the reader of a log that cannot be read.
        let _ = catch_up::each_row(folder, config, |row| {
            if let Some(&place) = places.get(&bits(&row.variables))
                && row.outcome().is_ok()
                && row.is_design(config.problem())
            {
                ids[place] = Some(ids[place].map_or(row.id, |it| it.min(row.id)));
            }
        });
    }
    ids
}

fn from_population(findings: Findings<'_>, why: &str) -> Others {
    let population = findings.optimizer.population();
    let most = Others::most(findings.optimizer.problem());
    let step = population.len().div_ceil(most).max(1);
    let other = |it: &Member<'_>| Other {
        id: None,
        point: it.variables().to_vec(),
        results: Some([it.objectives(), it.constraints(), it.records()].concat()),
    };
    let part = if step > 1 { "a sample of " } else { "" };
    Others {
        sample: population.iter().step_by(step).map(other).collect(),
        caveat: Some(format!(
            "The other evaluations here are only {part}the last population. {why}"
        )),
    }
}

/// Only failures and the sampled lines are parsed, so this costs far less than writing the log did.
fn from_log(
    folder: &Path,
    config: &Config,
    findings: Findings<'_>,
) -> Result<(Others, Failures), Error> {
    let problem = config.problem();
    let rows_are_designs = !problem.is_compound();
    let most = Others::most(problem) as u64;
    let (all, failed) = (findings.summary.evaluations, findings.summary.failed);
    let succeeded = all.saturating_sub(failed);
    // Failures have a share of their own, so that rare ones are not sampled away.
    let most_failed = failed.min((most / 4).max(most.saturating_sub(succeeded)));
    let mut successes = Sampler::new(succeeded, most - most_failed);
    let mut failings = Sampler::new(failed, most_failed);

    let (mut lines, mut entry) = (Lines::open(folder, 0)?, Entry::default());
    let (mut sample, mut failures) = (BTreeMap::new(), Failures::default());
    let corrections = Corrections::read(folder, 0)?;
    while let Some((span, line)) = lines.next()? {
        let stands = |it: &(u64, bool)| !corrections.supersede(span.start, it.0);
        let Some((id, is_ok)) = id_and_success(line).filter(stands) else {
            continue;
        };
        let is_retry = failures.has(id);
        let is_sampled = match is_ok {
            true => rows_are_designs && successes.takes_next(),
            false if is_retry => sample.contains_key(&id),
            // The log also has failures that a retry has mended since, which `failed` leaves out.
            false => most_failed == failed || failings.takes_next(),
        };
        if is_ok && !is_sampled && !is_retry {
            continue;
        }
        let fields = log::checked_fields(line);
        if (fields.and_then(|it| entry.read_fields(problem, it))).is_none() {
            continue;
        }
        failures.set(id, entry.outcome().err());
        if is_sampled && entry.is_design(problem) {
            let other = Other {
                id: Some(id),
                point: entry.variables.clone(),
                results: entry.outcome().ok().map(<[f64]>::to_vec),
            };
            sample.insert(id, other);
        } else {
            sample.remove(&id);
        }
    }
    if !rows_are_designs {
        let designs = LoggedDesigns::read(folder, config)?;
        let finished = designs.finished(problem);
        return Ok((
            of_designs(problem, finished, sample.into_values(), most - most_failed),
            failures,
        ));
    }
    let caveat = (all > most).then(|| {
        let (most, all, file) = (grouped(most), grouped(all), log::FILE);
        format!(
            "The other evaluations here are from an even sample of {most} of {all}; {file} has them all."
        )
    });
    let sample = sample.into_values().collect();
    Ok((Others { sample, caveat }, failures))
}

/// The results of one scenario or of a part cannot be set against a design's, so this has at most `most`
/// finished designs.
fn of_designs(
    problem: &Problem,
    finished: Vec<(&Logged, Vec<f64>)>,
    failed: impl Iterator<Item = Other>,
    most: u64,
) -> Others {
    let count = finished.len() as u64;
    let (mut sampler, sampled) = (
        Sampler::new(count, most),
        if count > most { "a sample of " } else { "" },
    );
    let other = |(it, results): (&Logged, _)| Other {
        id: it.id,
        point: it.point.clone(),
        results: Some(results),
    };
    let finished = finished.into_iter().filter(|_| sampler.takes_next());
    let drawn = if problem.has_tolerances() {
        " as drawn"
    } else {
        ""
    };
    let whole = if problem.scenarios().is_empty() {
        ""
    } else {
        " that were evaluated in every scenario"
    };
    Others {
        sample: finished.map(other).chain(failed).collect(),
        caveat: Some(format!(
            "The other evaluations here are {sampled}the designs{drawn}{whole}, and failures; {} has them all.",
            log::FILE
        )),
    }
}

fn id_and_success(line: &[u8]) -> Option<(u64, bool)> {
    let (id, rest) = line.split_at(line.iter().position(|&it| it == b',')?);
    let id = str::from_utf8(id).ok()?.parse().ok()?;
    Some((id, rest.starts_with(b",ok,")))
}

/// Takes `wanted` of the next `count` items, at even steps, and none after them.
struct Sampler {
    count: u64,
    wanted: u64,
    seen: u64,
    taken: u64,
}

impl Sampler {
    fn new(count: u64, wanted: u64) -> Self {
        Self {
            count,
            wanted: wanted.min(count),
            seen: 0,
            taken: 0,
        }
    }

    fn takes_next(&mut self) -> bool {
        self.seen += 1;
        let is_due = self.taken < self.wanted && self.taken * self.count < self.seen * self.wanted;
        self.taken += u64::from(is_due);
        is_due
    }
}
