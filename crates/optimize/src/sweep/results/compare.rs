//! The statistics of one indicator: on each problem, and across them.

use std::cmp::Ordering;

use super::entrants::Entrants;
use super::gather::Gathered;
use crate::config::Average;
use crate::numbers::rounded;
use crate::run::Summary;
use crate::statistics::{
    Friedman, MannWhitney, critical_difference, deviation, friedman, holm, mann_whitney, mean,
    mean_ranks, quartiles,
};
use crate::sweep::status::Status;

pub(super) const SIGNIFICANCE: f64 = 0.05;
/// With more settings on a problem, each is tested against the best alone.
const MOST_FOR_ALL_PAIRS: usize = 50;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Indicator {
    Hypervolume,
    IgdPlus,
}

impl Indicator {
    pub(super) const ALL: [Self; 2] = [Self::Hypervolume, Self::IgdPlus];

    pub(super) fn column(self) -> &'static str {
        match self {
            Self::Hypervolume => "hypervolume",
            Self::IgdPlus => "igd_plus",
        }
    }

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Hypervolume => "Hypervolume",
            Self::IgdPlus => "IGD+",
        }
    }

    /// Within a sentence.
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Hypervolume => "hypervolume",
            Self::IgdPlus => "IGD+",
        }
    }

    /// The chance that a run of a test's first sample is better than one of its second.
    fn a12(self, test: &MannWhitney) -> f64 {
        match self {
            Self::Hypervolume => test.effect,
            Self::IgdPlus => 1.0 - test.effect,
        }
    }

    /// `value` with the sign that makes less better.
    pub(super) fn loss(self, value: f64) -> f64 {
        match self {
            Self::Hypervolume => -value,
            Self::IgdPlus => value,
        }
    }

    fn worst(self) -> f64 {
        match self {
            Self::Hypervolume => 0.0,
            Self::IgdPlus => f64::INFINITY,
        }
    }

    /// A run's value. One that found nothing feasible gets the worst, since leaving it out would
    /// flatter its setting.
    fn of(self, summary: &Summary, has_true_front: bool) -> Option<f64> {
        match self {
            Self::Hypervolume => summary.hypervolume,
            Self::IgdPlus => has_true_front.then(|| summary.igd_plus.unwrap_or(self.worst())),
        }
    }
}

/// What orders the settings on a problem; less is better. A mean leaves out infinite values, so their
/// share comes first.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(super) struct Loss(f64, f64);

impl Average {
    /// The average of `values` and their spread, if there are any.
    pub(super) fn of(self, values: &[f64]) -> Option<(f64, Option<f64>)> {
        let [lower, median, upper] = quartiles(values)?;
        let finite = Vec::from_iter(values.iter().copied().filter(|it| it.is_finite()));
        Some(match self {
            Self::Mean if !finite.is_empty() => (mean(&finite), deviation(&finite)),
            _ => (median, Some(upper - lower).filter(|it| !it.is_nan())),
        })
    }

    fn loss(self, indicator: Indicator, values: &[f64]) -> Loss {
        let Some((average, _)) = self.of(values) else {
            return Loss(f64::INFINITY, f64::INFINITY);
        };
        let left_out = values
            .iter()
            .filter(|it| it.is_infinite() && self == Self::Mean);
        Loss(
            left_out.count() as f64 / values.len() as f64,
            indicator.loss(average),
        )
    }

    /// Its name, and that of its spread.
    pub(super) fn names(self) -> [&'static str; 2] {
        match self {
            Self::Median => ["median", "IQR"],
            Self::Mean => ["mean", "standard deviation"],
        }
    }
}

/// A setting's test against the baseline.
pub(super) struct Verdict {
    pub(super) p: f64,
    /// Corrected for the other settings on its problem.
    pub(super) p_holm: f64,
    /// The chance that one of its runs is better than one of the baseline's.
    pub(super) a12: f64,
    /// `None` where the winner may owe its place to failed runs.
    pub(super) outcome: Option<Outcome>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    Win,
    Tie,
    Loss,
}

/// One setting on one problem.
#[derive(Default)]
pub(super) struct Cell {
    /// Of the runs that are done.
    pub(super) values: Vec<f64>,
    pub(super) loss: Loss,
    /// How many of the runs that are done found a feasible point.
    pub(super) feasible: usize,
    /// How many runs failed, and so have no value.
    pub(super) failed: usize,
    /// Whether the setting would rank lower if its failed runs counted as the worst value.
    pub(super) is_in_doubt: bool,
    /// Whether it has the best average, and is better than some other setting.
    pub(super) is_best: bool,
    /// Its test against the first in its problem's standing, in [`Comparison::pairs`].
    pub(super) against_best: Option<usize>,
    pub(super) is_significantly_worse: bool,
    pub(super) against_baseline: Option<Verdict>,
}

pub(super) struct Pair {
    /// The points, the one with the better average first.
    pub(super) points: [usize; 2],
    pub(super) test: MannWhitney,
    /// Corrected for the pairs of its problem.
    pub(super) p_holm: f64,
    /// The chance that a run of the first is better than one of the second; a tie counts half.
    pub(super) a12: f64,
}

pub(super) struct Comparison {
    pub(super) indicator: Indicator,
    pub(super) average: Average,
    /// For each point.
    pub(super) cells: Vec<Cell>,
    /// For each problem, its points that have values, the best first.
    pub(super) standings: Vec<Vec<usize>>,
    /// Problem by problem, in the order of [`tested_pairs`].
    pub(super) pairs: Vec<Pair>,
    /// The problems on which there are two or more settings, and none is better than another.
    pub(super) ties: Vec<usize>,
    /// Of the settings' averages, on the problems where every setting has one that is not in doubt.
    pub(super) friedman: Option<Friedman>,
}

/// The places in a standing of `settings` that are tested against each other, those with the best first.
pub(super) fn tested_pairs(settings: usize) -> impl Iterator<Item = [usize; 2]> {
    let tests_all = settings <= MOST_FOR_ALL_PAIRS;
    let leaders = if tests_all { settings } else { 1 };
    (0..leaders).flat_map(move |first| (first + 1..settings).map(move |second| [first, second]))
}

impl Comparison {
    pub(super) fn new(entrants: &Entrants<'_>, gathered: &Gathered, indicator: Indicator) -> Self {
        let (manifest, average) = (&entrants.manifest, entrants.sweep.grid.average);
        let cell = |point: usize| {
            let scale = &gathered.scales[manifest.points[point].problem];
            let has_true_front = scale.true_front.is_some();
            let runs = &gathered.runs[manifest.runs_of(point)];
            let done = || runs.iter().filter_map(Status::summary);
            let values = Vec::from_iter(done().filter_map(|it| indicator.of(it, has_true_front)));
            let failed = runs.iter().filter(|it| matches!(it, Status::Failed(_)));
            Cell {
                loss: average.loss(indicator, &values),
                values,
                feasible: done().filter(|it| it.feasible).count(),
                failed: failed.count(),
                ..Cell::default()
            }
        };
        let mut comparison = Self {
            indicator,
            average,
            cells: (0..manifest.points.len()).map(cell).collect(),
            standings: Vec::new(),
            pairs: Vec::new(),
            ties: Vec::new(),
            friedman: None,
        };
        let mut blocks = Vec::new();
        for (problem, points) in gathered.points.iter().enumerate() {
            let standing = comparison.standing(points);
            let has_doubt = comparison.mark_doubts(&standing);
            if standing.len() == manifest.settings.len() && !has_doubt {
                let mut points = standing.clone();
                points.sort_by_key(|&point| manifest.points[point].setting);
                let loss = |point: &usize| comparison.loss(*point);
                let ahead = |point| standing.partition_point(|it| loss(it) < loss(point)) as f64;
                blocks.push(points.iter().map(ahead).collect());
            }
            comparison.test(&standing);
            comparison.mark_best(problem, &standing);
            let is_baseline =
                |&&it: &&usize| Some(manifest.points[it].setting) == entrants.baseline;
            if let Some(&baseline) = standing.iter().find(is_baseline) {
                comparison.test_against(baseline, &standing);
            }
            comparison.standings.push(standing);
        }
        comparison.friedman = friedman(&blocks);
        comparison
    }

    pub(super) fn has_values(&self) -> bool {
        self.standings.iter().any(|standing| !standing.is_empty())
    }

    /// How far two mean ranks must be apart to differ.
    pub(super) fn critical_difference(&self) -> Option<f64> {
        let Friedman {
            mean_ranks, blocks, ..
        } = self.friedman.as_ref()?;
        Some(critical_difference(mean_ranks.len(), *blocks, SIGNIFICANCE))
    }

    pub(super) fn friedman_verdict(&self) -> Option<String> {
        let p = self.friedman.as_ref()?.p;
        let finding = if p < SIGNIFICANCE { "a" } else { "no" };
        Some(format!(
            "Friedman's test finds {finding} difference (p = {}).",
            rounded(p, 2)
        ))
    }

    fn loss(&self, point: usize) -> Loss {
        self.cells[point].loss
    }

    /// Those of `points` that have values, the best first. Equal averages are ordered by the ranks of
    /// their runs, so that the order of the config does not decide what the others are tested against.
    fn standing(&self, points: &[usize]) -> Vec<usize> {
        let mut points = points.to_vec();
        points.retain(|&point| !self.cells[point].values.is_empty());
        let samples = Vec::from_iter(points.iter().map(|&it| &self.cells[it].values[..]));
        let ranks = mean_ranks(&samples).into_iter();
        let losses = ranks.map(|it| self.indicator.loss(it));
        let mut ranked = Vec::from_iter(points.into_iter().zip(losses));
        let key = |it: &(usize, f64)| (self.loss(it.0), it.1);
        ranked.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(Ordering::Equal));
        ranked.into_iter().map(|it| it.0).collect()
    }

    /// Marks the settings that may owe their place to failed runs, and says whether there are any.
    /// A failed run has no value, since the machine may be at fault, so only a setting's other runs
    /// are ranked.
    fn mark_doubts(&mut self, standing: &[usize]) -> bool {
        for &point in standing {
            let (cell, own) = (&self.cells[point], self.loss(point));
            if cell.failed == 0 {
                continue;
            }
            let values = [&cell.values[..], &vec![self.indicator.worst(); cell.failed]].concat();
            let at_worst = self.average.loss(self.indicator, &values);
            let would_pass = |&other: &usize| {
                other != point && own < at_worst && (own..=at_worst).contains(&self.loss(other))
            };
            self.cells[point].is_in_doubt = standing.iter().any(would_pass);
        }
        standing.iter().any(|&point| self.cells[point].is_in_doubt)
    }

    /// Tests the points of one problem, which come best first.
    fn test(&mut self, standing: &[usize]) {
        let test = |places: [usize; 2]| {
            let points = places.map(|place| standing[place]);
            let [first, second] = points.map(|point| &self.cells[point].values);
            (points, mann_whitney(first, second))
        };
        let tests: Vec<_> = tested_pairs(standing.len()).map(test).collect();
        let corrected = holm(&tests.iter().map(|(_, test)| test.p).collect::<Vec<_>>());
        for ((points, test), p_holm) in tests.into_iter().zip(corrected) {
            let a12 = self.indicator.a12(&test);
            if points[0] == standing[0] && !self.cells[points[0]].is_in_doubt {
                let cell = &mut self.cells[points[1]];
                cell.against_best = Some(self.pairs.len());
                cell.is_significantly_worse = p_holm < SIGNIFICANCE && a12 > 0.5;
            }
            self.pairs.push(Pair {
                points,
                test,
                p_holm,
                a12,
            });
        }
    }

    /// These tests are a family of their own, which is smaller than that of all pairs.
    fn test_against(&mut self, baseline: usize, standing: &[usize]) {
        let others = standing.iter().copied().filter(|&it| it != baseline);
        let test = |it: usize| mann_whitney(&self.cells[it].values, &self.cells[baseline].values);
        let tests = Vec::from_iter(others.clone().map(test));
        let corrected = holm(&Vec::from_iter(tests.iter().map(|it| it.p)));
        for ((point, test), p_holm) in others.zip(tests).zip(corrected) {
            let a12 = self.indicator.a12(&test);
            let unless_in_doubt =
                |winner: usize, it| (!self.cells[winner].is_in_doubt).then_some(it);
            let outcome = match p_holm < SIGNIFICANCE {
                false => Some(Outcome::Tie),
                true if a12 > 0.5 => unless_in_doubt(point, Outcome::Win),
                true => unless_in_doubt(baseline, Outcome::Loss),
            };
            let p = test.p;
            self.cells[point].against_baseline = Some(Verdict {
                p,
                p_holm,
                a12,
                outcome,
            });
        }
    }

    /// Settings may share the best average, but one that is better than no other has not won.
    fn mark_best(&mut self, problem: usize, standing: &[usize]) {
        let &[first, _, ..] = standing else {
            return;
        };
        let mut leaders = standing.to_vec();
        leaders.retain(|&it| {
            self.loss(it) == self.loss(first) && !self.cells[it].is_significantly_worse
        });
        if leaders.len() == standing.len() {
            self.ties.push(problem);
            return;
        }
        for point in leaders {
            self.cells[point].is_best = !self.cells[point].is_in_doubt;
        }
    }
}
