//! The table for a paper: problems by settings, marked against the best or against a baseline.

use std::collections::BTreeMap;

use super::compare::{Cell, Comparison, Indicator, Outcome, SIGNIFICANCE};
use super::{Results, power};
use crate::numbers::{grouped, rounded};
use crate::statistics::quartiles;
use crate::sweep::grid::Average;
use crate::sweep::manifest::{Manifest, Subject};
use crate::wording::{counted, listed};

/// With more settings than this, and than problems, the settings run down the page. With a baseline,
/// the table keeps the form that journals know for longer.
const MOST_SETTINGS_ACROSS: usize = 4;
const MOST_ACROSS_WITH_BASELINE: usize = 6;

/// Fronts that differ in size by more than this factor are not compared fairly.
const FAIR_SIZES: f64 = 2.0;

#[derive(Clone, Default)]
pub(super) struct Entry {
    /// An average, or a total over the problems. Empty where no run is done.
    pub(super) figure: String,
    /// The spread, and then counts of runs if some are lacking or found nothing feasible.
    pub(super) remarks: Vec<String>,
    pub(super) is_best: bool,
    pub(super) mark: Option<Mark>,
    /// The test behind the mark.
    pub(super) test: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    WorseThanBest,
    AgainstBaseline(Outcome),
}

impl Mark {
    /// As it is printed, and in ASCII.
    pub(super) fn signs(self) -> [&'static str; 2] {
        match self {
            Self::WorseThanBest => ["†", "-"],
            Self::AgainstBaseline(Outcome::Win) => ["+", "+"],
            Self::AgainstBaseline(Outcome::Tie) => ["≈", "="],
            Self::AgainstBaseline(Outcome::Loss) => ["−", "-"],
        }
    }
}

impl Entry {
    /// The remarks in brackets, after a space.
    pub(super) fn spread(&self) -> String {
        match self.remarks.is_empty() {
            true => String::new(),
            false => format!(" ({})", self.remarks.join("; ")),
        }
    }
}

pub(super) struct Table {
    pub(super) indicator: Indicator,
    pub(super) average: Average,
    pub(super) baseline: Option<String>,
    pub(super) caption: String,
    /// The tests and the scales, which belong in a paper's text.
    pub(super) method: String,
    /// Sentences that say why some entries have no mark, or mislead. Every format has them.
    pub(super) reservations: Vec<String>,
    /// Over the rows' labels, then over each column.
    pub(super) header: Vec<String>,
    pub(super) rows: Vec<(String, Vec<Entry>)>,
    /// The rows from this one on are totals.
    pub(super) first_total: usize,
}

impl Table {
    pub(super) fn new(results: &Results<'_>, comparison: &Comparison) -> Self {
        let manifest = results.manifest();
        let baseline = (results.entrants.baseline).map(|it| manifest.settings[it].clone());
        let mut rows = Vec::new();
        for (subject, points) in manifest.problems.iter().zip(&results.gathered.points) {
            let mut entries = vec![Entry::default(); manifest.settings.len()];
            let cells = || points.iter().map(|&point| &comparison.cells[point]);
            let digits = digits(comparison, cells());
            for (&point, cell) in points.iter().zip(cells()) {
                entries[manifest.points[point].setting] = entry(results, comparison, cell, digits);
            }
            rows.push((subject.label.clone(), entries));
        }
        let first_total = rows.len();
        rows.extend(totals(results, comparison));
        let reservations = [
            reservations(manifest, comparison),
            flattery(results),
            uneven_sizes(results),
        ];
        let table = Self {
            indicator: comparison.indicator,
            average: comparison.average,
            caption: caption(manifest, comparison, baseline.as_deref()),
            method: method(results, comparison),
            reservations: reservations.concat(),
            header: [vec!["problem".to_owned()], manifest.settings.clone()].concat(),
            baseline,
            rows,
            first_total,
        };
        let most =
            (table.baseline.as_ref()).map_or(MOST_SETTINGS_ACROSS, |_| MOST_ACROSS_WITH_BASELINE);
        if manifest.settings.len() > manifest.problems.len().max(most) {
            return table.transposed();
        }
        table
    }

    fn transposed(self) -> Self {
        let column = |(index, label): (usize, &String)| {
            let entries = self.rows.iter().map(|row| row.1[index].clone());
            (label.clone(), entries.collect())
        };
        let rows = self.header[1..].iter().enumerate().map(column).collect();
        let labels = self.rows.into_iter().map(|row| row.0);
        let header = ["setting".to_owned()].into_iter().chain(labels).collect();
        Self {
            first_total: self.header.len() - 1,
            header,
            rows,
            ..self
        }
    }
}

/// The rows that sum up each setting over the problems.
fn totals(results: &Results<'_>, comparison: &Comparison) -> Vec<(String, Vec<Entry>)> {
    let manifest = results.manifest();
    let mut cells = vec![Vec::new(); manifest.settings.len()];
    for (point, cell) in manifest.points.iter().zip(&comparison.cells) {
        cells[point.setting].extend((!cell.values.is_empty()).then_some(cell));
    }
    let row = |label: &str, figure: &dyn Fn(&[&Cell]) -> Option<String>| {
        let entry = |cells: &Vec<&Cell>| Entry {
            figure: figure(cells).unwrap_or_default(),
            ..Entry::default()
        };
        (label.to_owned(), cells.iter().map(entry).collect())
    };
    let mut rows = Vec::new();
    if results.entrants.baseline.is_some() {
        rows.push(row("wins/ties/losses", &|cells| {
            let verdicts = || cells.iter().filter_map(|it| it.against_baseline.as_ref());
            let count = |outcome| verdicts().filter(|it| it.outcome == Some(outcome)).count();
            let [wins, ties, losses] = [Outcome::Win, Outcome::Tie, Outcome::Loss].map(count);
            verdicts().next().map(|_| format!("{wins}/{ties}/{losses}"))
        }));
    }
    if comparison
        .cells
        .iter()
        .any(|it| it.feasible < it.values.len())
    {
        rows.push(row("feasible runs", &|cells| {
            let feasible: usize = cells.iter().map(|it| it.feasible).sum();
            let runs: usize = cells.iter().map(|it| it.values.len()).sum();
            // Rounded down, so that 100% means all.
            (100 * feasible)
                .checked_div(runs)
                .map(|it| format!("{it}%"))
        }));
    }
    if let Some(friedman) = &comparison.friedman {
        let ranks = &friedman.mean_ranks;
        let least = ranks.iter().copied().fold(f64::INFINITY, f64::min);
        let entry = |&rank: &f64| Entry {
            figure: format!("{rank:.2}"),
            is_best: rank == least && ranks.iter().any(|&it| it > least),
            ..Entry::default()
        };
        rows.push(("mean rank".to_owned(), ranks.iter().map(entry).collect()));
    }
    rows
}

/// A sentence for each tool or function whose fronts are far larger or smaller than the sweep's own.
fn uneven_sizes(results: &Results<'_>) -> Vec<String> {
    let (manifest, own) = (results.manifest(), &results.entrants.sweep.manifest);
    let size = |point: usize| {
        let feasible = results.done_runs(point).filter(|it| it.1.feasible);
        Some(quartiles(&Vec::from_iter(feasible.map(|it| it.1.front_size as f64)))?[1])
    };
    // Our own searches are bound by their populations, which the config states.
    let is_foreign = |&point: &usize| {
        point >= own.points.len() || own.points[point].search.as_deref() == Some("function")
    };
    let mut cases = BTreeMap::<usize, Vec<String>>::new();
    for (index, point) in manifest
        .points
        .iter()
        .enumerate()
        .filter(|it| is_foreign(&it.0))
    {
        let siblings = results.gathered.points[point.problem].iter();
        let ours = siblings
            .filter(|it| !is_foreign(it))
            .filter_map(|&it| size(it));
        let Some(theirs) = size(index) else {
            continue;
        };
        let factor = |it: &f64| (it / theirs).max(theirs / it);
        let nearest = ours.min_by(|a, b| factor(a).total_cmp(&factor(b)));
        if let Some(ours) = nearest.filter(|it| factor(it) > FAIR_SIZES) {
            let [theirs, ours] = [theirs, ours].map(|it| grouped(it as u64));
            let case = format!(
                "{theirs} points against {ours} on {}",
                manifest.problems[point.problem].label
            );
            cases.entry(point.setting).or_default().push(case);
        }
    }
    let sentence = |(setting, cases): (usize, Vec<String>)| {
        format!(
            "Larger fronts score better, and those of {} differ in size from the others: {}",
            manifest.settings[setting],
            listed(cases).replace('`', "")
        )
    };
    cases.into_iter().map(sentence).collect()
}

/// A sentence for each problem on which some runs measured noise, and others kept their lucky draws.
fn flattery(results: &Results<'_>) -> Vec<String> {
    let (manifest, gathered) = (results.manifest(), &results.gathered);
    let sentence = |(subject, points): (&Subject, &Vec<usize>)| {
        let runs = points.iter().flat_map(|&point| manifest.runs_of(point));
        let runs = runs.filter(|&run| !results.entrants.is_outside(run));
        let noises =
            Vec::from_iter(runs.filter_map(|run| Some(&gathered.runs[run].summary()?.noise)));
        let known = || noises.iter().copied().flatten();
        let flattered = noises.len() - known().filter(|it| it.noisy == Some(true)).count();
        (flattered > 0 && known().any(|it| !it.deviations.is_empty())).then(|| {
            format!(
                "The results of {} are noisy, but {flattered} of its {} runs took them to be exact, so \
                 their scores are too good; set evaluation.noise = true",
                subject.label,
                noises.len()
            )
        })
    };
    manifest
        .problems
        .iter()
        .zip(&gathered.points)
        .filter_map(sentence)
        .collect()
}

/// The significant digits that tell the best average from the next one, within reason.
fn digits<'a>(comparison: &Comparison, cells: impl Iterator<Item = &'a Cell>) -> usize {
    let indicator = comparison.indicator;
    let averages = cells.filter_map(|it| comparison.average.of(&it.values));
    let mut losses = Vec::from_iter(averages.map(|it| indicator.loss(it.0)));
    losses.sort_by(f64::total_cmp);
    losses.dedup();
    let least = match indicator {
        Indicator::Hypervolume => 4,
        Indicator::IgdPlus => 3,
    };
    let differ = |&digits: &usize| {
        losses.len() < 2 || rounded(losses[0], digits) != rounded(losses[1], digits)
    };
    (least..6).find(differ).unwrap_or(6)
}

fn entry(results: &Results<'_>, comparison: &Comparison, cell: &Cell, digits: usize) -> Entry {
    let Some((average, spread)) = comparison.average.of(&cell.values) else {
        return Entry::default();
    };
    let runs = cell.values.len();
    let mut remarks = vec![spread.map_or("–".into(), |it| rounded(it, 2))];
    remarks.extend((runs < results.manifest().seeds.len()).then(|| format!("n = {runs}")));
    remarks.extend((cell.failed > 0).then(|| format!("{} failed", cell.failed)));
    remarks.extend((cell.feasible < runs).then(|| format!("{} of {runs} feasible", cell.feasible)));
    let (mark, test) = if results.entrants.baseline.is_some() {
        let verdict = cell.against_baseline.as_ref();
        let mark = verdict.and_then(|it| it.outcome).map(Mark::AgainstBaseline);
        (mark, verdict.map(|it| (it.p_holm, it.a12)))
    } else {
        let pair = cell.against_best.map(|pair| &comparison.pairs[pair]);
        let mark = cell.is_significantly_worse.then_some(Mark::WorseThanBest);
        (mark, pair.map(|it| (it.p_holm, it.a12)))
    };
    let test = test.map(|(p, a12)| format!("p = {}, A12 = {a12:.2}", rounded(p, 2)));
    Entry {
        figure: rounded(average, digits),
        remarks,
        is_best: cell.is_best,
        mark,
        test: test.unwrap_or_default(),
    }
}

/// Sentences without their full stops.
fn reservations(manifest: &Manifest, comparison: &Comparison) -> Vec<String> {
    let named = |problems: &[usize]| {
        let labels = problems.iter().map(|&it| &manifest.problems[it].label);
        (!problems.is_empty()).then(|| listed(labels).replace('`', ""))
    };
    let mut in_doubt: Vec<usize> = (0..manifest.problems.len()).collect();
    in_doubt.retain(|&problem| {
        let mut points = comparison.standings[problem].iter();
        points.any(|&point| comparison.cells[point].is_in_doubt)
    });
    let (title, [average, _]) = (comparison.indicator.title(), comparison.average.names());
    let ties = named(&comparison.ties).map(|it| {
        format!("{title} has the same {average} for every setting on {it}, so none is best")
    });
    let doubts = named(&in_doubt).map(|it| {
        format!(
            "Failed runs could change the order on {it}: a setting that may owe its place to them \
             is not marked best, and there is no mean rank with it"
        )
    });
    let too_few = power::too_few_runs(manifest, comparison);
    too_few.into_iter().chain(ties).chain(doubts).collect()
}

fn caption(manifest: &Manifest, comparison: &Comparison, baseline: Option<&str>) -> String {
    let better = match comparison.indicator {
        Indicator::Hypervolume => "higher",
        Indicator::IgdPlus => "lower",
    };
    let (title, [average, spread]) = (comparison.indicator.title(), comparison.average.names());
    let runs = counted(manifest.seeds.len(), "run");
    let marks = match baseline {
        _ if comparison.pairs.is_empty() => String::new(),
        Some(name) => {
            format!(" Bold: best. +, −, ≈: significantly better than {name}, worse, or neither.")
        }
        None => " Bold: best. †: significantly worse.".to_owned(),
    };
    format!("{title} ({better} is better): {average} ({spread}) of {runs}.{marks}")
}

fn method(results: &Results<'_>, comparison: &Comparison) -> String {
    let manifest = results.manifest();
    let mut text = String::new();
    if !comparison.pairs.is_empty() {
        let family = results
            .entrants
            .baseline
            .map_or("pairs of settings", |_| "comparisons with the baseline");
        text += &format!(
            "The test is the two-sided Mann-Whitney U at {SIGNIFICANCE}, with Holm's correction for the \
             {family} on each problem."
        );
    }
    if let Some((friedman, verdict)) = comparison
        .friedman
        .as_ref()
        .zip(comparison.friedman_verdict())
    {
        text += &format!(
            " The mean ranks are over {} problems, and {verdict}",
            friedman.blocks
        );
    }
    if comparison
        .cells
        .iter()
        .any(|it| it.feasible < it.values.len())
    {
        text += " A run with nothing feasible counts as the worst.";
        if comparison.average == Average::Mean && comparison.indicator == Indicator::IgdPlus {
            text +=
                " The mean is that of the others, and a setting with fewer such runs ranks first.";
        }
    }
    let mut scales: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for (subject, scale) in manifest.problems.iter().zip(&results.gathered.scales) {
        let labels = scales.entry(&scale.description).or_default();
        labels.push(&subject.label);
    }
    for (scale, labels) in &scales {
        text += &match scales.len() {
            1 => format!(" {scale}"),
            _ => format!(" {}: {scale}", labels.join("; ")),
        };
    }
    let mut summaries = results.gathered.runs.iter().filter_map(|run| run.summary());
    if comparison.indicator == Indicator::Hypervolume
        && summaries.any(|it| it.hypervolume_exact == Some(false))
    {
        text += " Some hypervolumes are estimates.";
    }
    text.trim_start().to_owned()
}
