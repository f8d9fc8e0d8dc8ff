//! The table for a paper: problems by settings, with the best and the significantly worse marked.

use std::collections::BTreeMap;

use super::compare::{Cell, Comparison, Indicator, SIGNIFICANCE};
use super::{Results, power};
use crate::numbers::rounded;
use crate::sweep::manifest::{Manifest, Subject};
use crate::wording::listed;

/// With more settings than this, and than problems, the settings run down the page.
const MOST_SETTINGS_ACROSS: usize = 4;

#[derive(Clone, Default)]
pub(super) struct Entry {
    /// A median or a mean rank. Empty where no run is done.
    pub(super) figure: String,
    /// The IQR in brackets, and counts of runs if some are lacking or found nothing feasible.
    pub(super) spread: String,
    pub(super) is_best: bool,
    pub(super) is_worse: bool,
    /// The test against the setting that leads.
    pub(super) detail: String,
}

pub(super) struct Table {
    pub(super) indicator: Indicator,
    pub(super) caption: String,
    /// Sentences that say why some entries have no mark, or mislead. They follow the caption in every format.
    pub(super) reservations: Vec<String>,
    /// Over the rows' labels, then over each column.
    pub(super) header: Vec<String>,
    pub(super) rows: Vec<(String, Vec<Entry>)>,
}

impl Table {
    pub(super) fn new(results: &Results<'_>, comparison: &Comparison) -> Self {
        let manifest = &results.sweep.manifest;
        let mut rows = Vec::new();
        for (subject, points) in manifest.problems.iter().zip(&results.gathered.points) {
            let mut entries = vec![Entry::default(); manifest.settings.len()];
            let cells = || points.iter().map(|&point| &comparison.cells[point]);
            let digits = digits(comparison.indicator, cells());
            for (&point, cell) in points.iter().zip(cells()) {
                entries[manifest.points[point].setting] = entry(manifest, comparison, cell, digits);
            }
            rows.push((subject.label.clone(), entries));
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
        let table = Self {
            indicator: comparison.indicator,
            caption: caption(results, comparison),
            reservations: [reservations(manifest, comparison), flattery(results)].concat(),
            header: [vec!["problem".to_owned()], manifest.settings.clone()].concat(),
            rows,
        };
        if manifest.settings.len() > manifest.problems.len().max(MOST_SETTINGS_ACROSS) {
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
            header,
            rows,
            ..self
        }
    }
}

/// A sentence for each problem on which some runs measured noise, and others kept their lucky draws.
fn flattery(results: &Results<'_>) -> Vec<String> {
    let (manifest, gathered) = (&results.sweep.manifest, &results.gathered);
    let sentence = |(subject, points): (&Subject, &Vec<usize>)| {
        let runs = points.iter().flat_map(|&point| manifest.runs_of(point));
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

/// The significant digits that tell the best median from the next one, within reason.
fn digits<'a>(indicator: Indicator, cells: impl Iterator<Item = &'a Cell>) -> usize {
    let medians = cells.filter_map(Cell::median);
    let mut losses = Vec::from_iter(medians.map(|it| indicator.loss(it)));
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

fn entry(manifest: &Manifest, comparison: &Comparison, cell: &Cell, digits: usize) -> Entry {
    let Some(median) = cell.median() else {
        return Entry::default();
    };
    let iqr = cell.iqr().map_or("–".into(), |iqr| rounded(iqr, 2));
    let (runs, mut parts) = (cell.values.len(), vec![iqr]);
    parts.extend((runs < manifest.seeds.len()).then(|| format!("n = {runs}")));
    parts.extend((cell.failed > 0).then(|| format!("{} failed", cell.failed)));
    parts.extend((cell.feasible < runs).then(|| format!("{} of {runs} feasible", cell.feasible)));
    let pair = cell.against_best.map(|pair| &comparison.pairs[pair]);
    let detail = pair.map(|it| {
        format!(
            "Against {}: p = {} after Holm, A12 = {:.2}",
            manifest.settings[manifest.points[it.points[0]].setting],
            rounded(it.p_holm, 2),
            it.a12
        )
    });
    Entry {
        figure: rounded(median, digits),
        spread: format!(" ({})", parts.join("; ")),
        is_best: cell.is_best,
        is_worse: cell.is_significantly_worse,
        detail: detail.unwrap_or_default(),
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
    let title = comparison.indicator.title();
    let ties = named(&comparison.ties).map(|it| {
        format!("{title} has the same median for every setting on {it}, so none is best")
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

fn caption(results: &Results<'_>, comparison: &Comparison) -> String {
    let manifest = &results.sweep.manifest;
    let better = match comparison.indicator {
        Indicator::Hypervolume => "higher",
        Indicator::IgdPlus => "lower",
    };
    let runs = crate::wording::counted(manifest.seeds.len(), "run");
    let title = comparison.indicator.title();
    let mut text = format!("{title} ({better} is better): median (IQR) of {runs}.");
    if !comparison.pairs.is_empty() {
        text += &format!(
            " Bold: the best median. †: significantly worse than it (two-sided Mann-Whitney U, with \
             Holm's correction within each problem, at {SIGNIFICANCE})."
        );
    }
    if let Some(friedman) = &comparison.friedman {
        let (blocks, p) = (friedman.blocks, rounded(friedman.p, 2));
        text += &format!(" Friedman mean ranks over {blocks} problems: p = {p}.");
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
    text
}
