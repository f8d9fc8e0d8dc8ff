//! The statistics of one indicator: on each problem, and across them.

use super::gather::Gathered;
use crate::run::Summary;
use crate::statistics::{
    Friedman, MannWhitney, friedman, holm, mann_whitney, mean_ranks, quartiles,
};
use crate::sweep::manifest::Manifest;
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

/// One setting on one problem.
#[derive(Default)]
pub(super) struct Cell {
    /// Of the runs that are done.
    pub(super) values: Vec<f64>,
    pub(super) quartiles: Option<[f64; 3]>,
    /// How many of the runs that are done found a feasible point.
    pub(super) feasible: usize,
    /// How many runs failed, and so have no value.
    pub(super) failed: usize,
    /// Whether the setting would rank lower if its failed runs counted as the worst value.
    pub(super) is_in_doubt: bool,
    /// Whether it has the best median, and is better than some other setting.
    pub(super) is_best: bool,
    /// Its test against the first in its problem's standing, in [`Comparison::pairs`].
    pub(super) against_best: Option<usize>,
    pub(super) is_significantly_worse: bool,
}

impl Cell {
    pub(super) fn median(&self) -> Option<f64> {
        self.quartiles.map(|it| it[1])
    }

    pub(super) fn iqr(&self) -> Option<f64> {
        let [lower, _, upper] = self.quartiles?;
        Some(upper - lower).filter(|it| !it.is_nan())
    }
}

pub(super) struct Pair {
    /// The points, the one with the better median first.
    pub(super) points: [usize; 2],
    pub(super) test: MannWhitney,
    /// Corrected for the pairs of its problem.
    pub(super) p_holm: f64,
    /// The chance that a run of the first is better than one of the second; a tie counts half.
    pub(super) a12: f64,
}

pub(super) struct Comparison {
    pub(super) indicator: Indicator,
    /// For each point.
    pub(super) cells: Vec<Cell>,
    /// For each problem, its points that have values, the best first.
    pub(super) standings: Vec<Vec<usize>>,
    /// Problem by problem, in the order of [`tested_pairs`].
    pub(super) pairs: Vec<Pair>,
    /// The problems on which there are two or more settings, and none is better than another.
    pub(super) ties: Vec<usize>,
    /// Of the settings' medians, on the problems where every setting has one that is not in doubt.
    pub(super) friedman: Option<Friedman>,
}

/// The places in a standing of `settings` that are tested against each other, those with the best first.
pub(super) fn tested_pairs(settings: usize) -> impl Iterator<Item = [usize; 2]> {
    let tests_all = settings <= MOST_FOR_ALL_PAIRS;
    let leaders = if tests_all { settings } else { 1 };
    (0..leaders).flat_map(move |first| (first + 1..settings).map(move |second| [first, second]))
}

impl Comparison {
    pub(super) fn new(manifest: &Manifest, gathered: &Gathered, indicator: Indicator) -> Self {
        let cell = |point: usize| {
            let scale = &gathered.scales[manifest.points[point].problem];
            let has_true_front = scale.benchmark.is_some();
            let runs = &gathered.runs[manifest.runs_of(point)];
            let done = || runs.iter().filter_map(Status::summary);
            let values = Vec::from_iter(done().filter_map(|it| indicator.of(it, has_true_front)));
            let failed = runs.iter().filter(|it| matches!(it, Status::Failed(_)));
            Cell {
                quartiles: quartiles(&values),
                values,
                feasible: done().filter(|it| it.feasible).count(),
                failed: failed.count(),
                ..Cell::default()
            }
        };
        let mut comparison = Self {
            indicator,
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
                blocks.push(points.iter().map(|&it| comparison.loss(it)).collect());
            }
            comparison.test(&standing);
            comparison.mark_best(problem, &standing);
            comparison.standings.push(standing);
        }
        comparison.friedman = friedman(&blocks);
        comparison
    }

    pub(super) fn has_values(&self) -> bool {
        self.standings.iter().any(|standing| !standing.is_empty())
    }

    /// A point's median, with the sign that makes less better. Infinite if it has none.
    pub(super) fn loss(&self, point: usize) -> f64 {
        let median = self.cells[point].median();
        median.map_or(f64::INFINITY, |it| self.indicator.loss(it))
    }

    /// Those of `points` that have values, the best first. Equal medians are ordered by the ranks of
    /// their runs, so that the order of the config does not decide what the others are tested against.
    fn standing(&self, points: &[usize]) -> Vec<usize> {
        let mut points = points.to_vec();
        points.retain(|&point| self.cells[point].quartiles.is_some());
        let samples = Vec::from_iter(points.iter().map(|&it| &self.cells[it].values[..]));
        let ranks = mean_ranks(&samples).into_iter();
        let losses = ranks.map(|it| self.indicator.loss(it));
        let mut ranked = Vec::from_iter(points.into_iter().zip(losses));
        ranked
            .sort_by(|a, b| (self.loss(a.0).total_cmp(&self.loss(b.0))).then(a.1.total_cmp(&b.1)));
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
            let at_worst = quartiles(&values).map_or(own, |it| self.indicator.loss(it[1]));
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
            let a12 = match self.indicator {
                Indicator::Hypervolume => test.effect,
                Indicator::IgdPlus => 1.0 - test.effect,
            };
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

    /// Settings may share the best median, but one that is better than no other has not won.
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
