//! The table for a paper: problems by settings, marked against the best or against a baseline.

use std::collections::BTreeMap;

use super::compare::{Cell, Comparison, Indicator, Outcome, SIGNIFICANCE};
use super::{Results, reservations};
use crate::config::Average;
use crate::numbers::rounded;
use crate::sweep::manifest::Manifest;
use crate::wording::counted;

/// With more settings than this, and than problems, the settings run down the page. With a baseline,
/// the table keeps the form that journals know for longer.
const MOST_SETTINGS_ACROSS: usize = 4;
const MOST_ACROSS_WITH_BASELINE: usize = 6;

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
    /// The remarks after the spread. On a line of their own, they do not widen a column.
    pub(super) fn counts(&self) -> String {
        self.remarks.get(1..).unwrap_or_default().join("; ")
    }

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
        let table = Self {
            indicator: comparison.indicator,
            average: comparison.average,
            caption: caption(manifest, comparison, baseline.as_deref()),
            method: method(results, comparison),
            reservations: reservations::all(results, comparison),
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
