//! The statistics of one indicator: on each problem, and across them.

use super::gather::Gathered;
use crate::run::Summary;
use crate::statistics::{Friedman, MannWhitney, friedman, holm, mann_whitney, quartiles};
use crate::sweep::manifest::Manifest;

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

    /// Leaving out a run that found nothing feasible would flatter its setting, so it is the worst.
    fn of(self, summary: &Summary, has_true_front: bool) -> Option<f64> {
        match self {
            Self::Hypervolume => summary.hypervolume,
            Self::IgdPlus => has_true_front.then(|| summary.igd_plus.unwrap_or(f64::INFINITY)),
        }
    }
}

/// One setting on one problem.
#[derive(Default)]
pub(super) struct Cell {
    /// Of the runs that are done.
    pub(super) values: Vec<f64>,
    pub(super) quartiles: Option<[f64; 3]>,
    /// Whether it has the best median, of two or more.
    pub(super) is_best: bool,
    /// Its test against the first of the best, in [`Comparison::pairs`].
    pub(super) against_best: Option<usize>,
    pub(super) is_significantly_worse: bool,
}

impl Cell {
    pub(super) fn median(&self) -> Option<f64> {
        self.quartiles.map(|it| it[1])
    }

    pub(super) fn iqr(&self) -> Option<f64> {
        self.quartiles
            .map(|it| it[2] - it[0])
            .filter(|it| !it.is_nan())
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
    pub(super) pairs: Vec<Pair>,
    /// Of the settings' medians, on the problems where every setting has one.
    pub(super) friedman: Option<Friedman>,
}

impl Comparison {
    pub(super) fn new(manifest: &Manifest, gathered: &Gathered, indicator: Indicator) -> Self {
        let cell = |point: usize| {
            let has_true_front = gathered.scales[manifest.points[point].problem]
                .benchmark
                .is_some();
            let runs = gathered.runs[manifest.runs_of(point)].iter();
            let values: Vec<f64> = runs
                .filter_map(|run| indicator.of(run.summary()?, has_true_front))
                .collect();
            Cell {
                quartiles: quartiles(&values),
                values,
                ..Cell::default()
            }
        };
        let mut comparison = Self {
            indicator,
            cells: (0..manifest.points.len()).map(cell).collect(),
            standings: Vec::new(),
            pairs: Vec::new(),
            friedman: None,
        };
        let mut blocks = Vec::new();
        for points in &gathered.points {
            let loss =
                |&point: &usize| Some((indicator.loss(comparison.cells[point].median()?), point));
            let mut losses: Vec<(f64, usize)> = points.iter().filter_map(loss).collect();
            if losses.len() == manifest.settings.len() {
                losses.sort_by_key(|&(_, point)| manifest.points[point].setting);
                blocks.push(losses.iter().map(|it| it.0).collect());
            }
            losses.sort_by(|a, b| a.0.total_cmp(&b.0));
            let standing: Vec<usize> = losses.iter().map(|it| it.1).collect();
            comparison.test(&standing);
            comparison.standings.push(standing);
        }
        comparison.friedman = friedman(&blocks);
        comparison
    }

    pub(super) fn has_values(&self) -> bool {
        self.standings.iter().any(|standing| !standing.is_empty())
    }

    /// Tests and marks the points of one problem, which come best first.
    fn test(&mut self, standing: &[usize]) {
        let &[best, _, ..] = standing else {
            return;
        };
        let leaders = if standing.len() <= MOST_FOR_ALL_PAIRS {
            standing.len()
        } else {
            1
        };
        let mut tests = Vec::new();
        for (place, &first) in standing.iter().enumerate().take(leaders) {
            for &second in &standing[place + 1..] {
                tests.push((
                    [first, second],
                    mann_whitney(&self.cells[first].values, &self.cells[second].values),
                ));
            }
        }
        let corrected = holm(&tests.iter().map(|(_, test)| test.p).collect::<Vec<_>>());
        let best_median = self.cells[best].median();
        self.cells[best].is_best = true;
        for ((points, test), p_holm) in tests.into_iter().zip(corrected) {
            let a12 = match self.indicator {
                Indicator::Hypervolume => test.effect,
                Indicator::IgdPlus => 1.0 - test.effect,
            };
            if points[0] == best {
                let cell = &mut self.cells[points[1]];
                cell.against_best = Some(self.pairs.len());
                cell.is_significantly_worse = p_holm < SIGNIFICANCE && a12 > 0.5;
                cell.is_best = cell.median() == best_median && !cell.is_significantly_worse;
            }
            self.pairs.push(Pair {
                points,
                test,
                p_holm,
                a12,
            });
        }
    }
}
