//! The plots of one problem: box plots, convergence, and the median run's front.

use std::cmp::Ordering;
use std::fs;
use std::io::Write;

use super::compare::{Comparison, Indicator};
use super::{Results, gather};
use crate::atomic_file;
use crate::error::Error;
use crate::plot::{self, BoxRow, Curve, Figure, FrontPlot, Level, MOST_CURVES, Panel, Scale};
use crate::report;
use crate::run::folder::remove;
use crate::run::{Sample, Summary, progress};
use crate::statistics::quartiles;
use crate::sweep::manifest::{self, Manifest, Yardstick};
use crate::sweep::trace;

pub(super) const FOLDER: &str = "plots";
pub(super) const KINDS: [&str; 4] = ["hypervolume", "igd_plus", "convergence", "front"];
const MOST_BOXES: usize = 30;

pub(super) fn file_name(manifest: &Manifest, problem: usize, kind: &str) -> String {
    let problems = &manifest.problems;
    let name = manifest::file_name(problem, problems.len(), &problems[problem].label);
    format!("{name}-{kind}.svg")
}

#[derive(Default)]
pub(super) struct Drawn {
    /// Each plot's description and SVG.
    pub(super) plots: Vec<(String, String)>,
    /// A sentence that says whose front is shown.
    pub(super) front: Option<String>,
}

struct Artist<'a> {
    results: &'a Results<'a>,
    manifest: &'a Manifest,
    problem: usize,
    title: &'a str,
    scale: &'a super::scale::Scale,
    /// The problem's points that have results, the best first.
    standing: &'a [usize],
    /// The best of them, in the order of the config, so that a setting keeps its colour.
    with_curves: Vec<usize>,
}

/// Draws a problem's plots, and writes their files.
pub(super) fn draw(results: &Results<'_>, problem: usize) -> Result<Drawn, Error> {
    let manifest = &results.sweep.manifest;
    let folder = results.sweep.folder.join(FOLDER);
    let path = |kind| folder.join(file_name(manifest, problem, kind));
    let standing = &standing(results, problem);
    let has_plots = manifest.points.iter().any(|it| it.plots);
    let Some(&best) = standing.first().filter(|_| has_plots) else {
        // Remove the plots of an earlier report, which could be mistaken for current ones.
        KINDS.into_iter().try_for_each(|kind| remove(&path(kind)))?;
        return Ok(Drawn::default());
    };
    let title = &manifest.problems[problem].label;
    let artist = Artist {
        results,
        manifest,
        problem,
        title,
        scale: &results.gathered.scales[problem],
        standing,
        with_curves: first_in_order(standing, MOST_CURVES),
    };
    let median_run = artist.median_run(best);
    let boxes = |index| artist.boxes(results.comparisons.get(index)?);
    let figures = [
        boxes(0),
        boxes(1),
        artist.convergence(),
        Some(artist.front(median_run)?),
    ];

    fs::create_dir_all(&folder).map_err(|cause| Error::writing(&folder, cause))?;
    let mut plots = Vec::new();
    for (kind, figure) in KINDS.into_iter().zip(figures) {
        if let Some(svg) = figure.map(|figure| figure.svg()) {
            atomic_file::write(&path(kind), |out| out.write_all(svg.as_bytes()))?;
            plots.push((format!("{title}: {kind}"), svg));
        } else {
            remove(&path(kind))?;
        }
    }
    Ok(Drawn {
        plots,
        front: Some(artist.whose_front(best, median_run)),
    })
}

/// What orders settings in the plots: hypervolume, then IGD+, then the share of runs that found a
/// feasible point. Less is better.
fn merit(results: &Results<'_>, point: usize) -> [f64; 4] {
    let (volumes, distances) = (&results.comparisons[0], results.comparisons.get(1));
    let cell = &volumes.cells[point];
    [
        volumes.loss(point),
        f64::from(cell.is_significantly_worse),
        distances.map_or(f64::INFINITY, |it| it.loss(point)),
        1.0 - cell.feasible as f64 / cell.values.len() as f64,
    ]
}

fn standing(results: &Results<'_>, problem: usize) -> Vec<usize> {
    let mut points = results.comparisons[0].standings[problem].clone();
    points.sort_by(|&a, &b| {
        (merit(results, a).partial_cmp(&merit(results, b))).unwrap_or(Ordering::Equal)
    });
    points
}

fn first_in_order(standing: &[usize], most: usize) -> Vec<usize> {
    let mut points = standing[..standing.len().min(most)].to_vec();
    points.sort_unstable();
    points
}

impl Artist<'_> {
    /// The only setting of a sweep needs no name.
    fn setting(&self, point: usize) -> &str {
        match &self.manifest.settings[..] {
            [_] => "",
            settings => &settings[self.manifest.points[point].setting],
        }
    }

    fn done_runs(&self, point: usize) -> impl Iterator<Item = (usize, &Summary)> {
        let runs = self.manifest.runs_of(point);
        runs.filter_map(|run| Some((run, self.results.gathered.runs[run].summary()?)))
    }

    /// By hypervolume, then by IGD+; of two in the middle, the worse.
    fn median_run(&self, point: usize) -> usize {
        let volume = |it: &Summary| it.hypervolume.unwrap_or(0.0);
        let distance = |it: &Summary| it.igd_plus.unwrap_or(f64::INFINITY);
        let mut runs = Vec::from_iter(self.done_runs(point));
        runs.sort_by(|(_, a), (_, b)| {
            (volume(a).total_cmp(&volume(b))).then(distance(b).total_cmp(&distance(a)))
        });
        runs[(runs.len() - 1) / 2].0
    }

    /// `point` is the first in the standing, which need not make it the best.
    fn whose_front(&self, point: usize, run: usize) -> String {
        let (name, own) = (self.setting(point), merit(self.results, point));
        let next = self.standing.get(1).map(|&it| merit(self.results, it));
        let whose = match next.map(|next| next.iter().zip(own).position(|(a, b)| *a != b)) {
            _ if name.is_empty() => String::new(),
            None => format!(" of {name}, the only setting with results"),
            _ if self.results.comparisons[0].cells[point].is_in_doubt => {
                format!(" of {name}, which leads if its failed runs are left out")
            }
            Some(Some(0 | 1)) => format!(" of the best setting, {name}"),
            Some(Some(2)) => format!(" of {name}, which ties in hypervolume and leads in IGD+"),
            Some(_) => format!(" of {name}, one of the settings that tie"),
        };
        let folder = self.manifest.run_folder(run);
        format!("The front is that of the median run{whose}: {folder}.")
    }

    fn omission(&self, shown: usize) -> String {
        match self.standing.len() {
            all if all > shown => format!("{shown} of {all} settings; no other is better. "),
            _ => String::new(),
        }
    }

    fn boxes(&self, comparison: &Comparison) -> Option<Figure> {
        let points = first_in_order(&comparison.standings[self.problem], MOST_BOXES);
        let row = |&point: &usize| BoxRow {
            name: self.setting(point),
            values: &comparison.cells[point].values,
            curve: self.with_curves.iter().position(|&it| it == point),
        };
        let rows: Vec<_> = points.iter().map(row).collect();
        let note = self.omission(rows.len()) + self.scale.brief;
        (!rows.is_empty())
            .then(|| plot::box_plot(self.title, axis(comparison.indicator), &rows, &note))
    }

    fn convergence(&self) -> Option<Figure> {
        let mut panels = Indicator::ALL.map(axis).map(|(label, scale)| Panel {
            label,
            scale,
            curves: Vec::new(),
        });
        for &point in &self.with_curves {
            let runs = self.done_runs(point);
            let histories = Vec::from_iter(runs.filter_map(|(run, _)| self.history(run)));
            let values: [fn(&Sample) -> Option<f64>; 2] = [|it| it.hypervolume, |it| it.igd_plus];
            for (panel, value) in panels.iter_mut().zip(values) {
                let (name, levels) = (self.setting(point).to_owned(), band(&histories, value));
                panel.curves.push(Curve { name, levels });
            }
        }
        let has_curve = |panel: &Panel| panel.curves.iter().any(|curve| curve.levels.len() > 1);
        let panels: Vec<Panel> = panels.into_iter().filter(has_curve).collect();
        let note = self.omission(self.with_curves.len()) + "Median and quartiles of the runs.";
        (!panels.is_empty()).then(|| plot::curves(self.title, &panels, &note))
    }

    /// A run's progress, on its problem's scale.
    fn history(&self, run: usize) -> Option<Vec<Sample>> {
        let folder = self.results.sweep.run_folder(run);
        let mut samples = progress::read(&folder).ok()?;
        let is_shared = self.manifest.problems[self.problem].yardstick == Yardstick::Shared;
        if let Some(scoring) = self.scale.rescoring.as_ref().filter(|_| is_shared) {
            let wanted = |evaluations| samples.iter().any(|it| it.evaluations == evaluations);
            let score = |front: &[f64]| {
                let volume = scoring.quick_hypervolume(&self.scale.confined(front));
                Some(volume.ok()?.value())
            };
            let scores = trace::scores(&folder, wanted, score);
            for sample in &mut samples {
                sample.hypervolume = scores.get(&sample.evaluations).copied();
            }
            samples.last_mut()?.hypervolume =
                self.results.gathered.runs[run].summary()?.hypervolume;
        }
        Some(samples)
    }

    fn front(&self, run: usize) -> Result<Figure, Error> {
        let benchmark = self.scale.benchmark.as_ref();
        let true_front = benchmark.map(report::true_front_to_draw);
        let summary = self.results.gathered.runs[run].summary();
        let plot = FrontPlot {
            title: self.title,
            objectives: &self.manifest.problems[self.problem].objectives,
            points: &gather::front(self.results.sweep, run)?,
            errors: &[],
            true_front: &true_front.unwrap_or_default(),
            feasible: summary.is_some_and(|it| it.feasible),
        };
        Ok(plot.figure())
    }
}

/// An indicator's label and scale.
fn axis(indicator: Indicator) -> (&'static str, Scale) {
    match indicator {
        Indicator::Hypervolume => ("hypervolume", Scale::Linear),
        Indicator::IgdPlus => ("IGD+", Scale::Logarithmic),
    }
}

/// The quartiles of the runs at each sample of the longest. A run keeps its last value until its
/// next, and after its end.
fn band(histories: &[Vec<Sample>], value: fn(&Sample) -> Option<f64>) -> Vec<Level> {
    let length = |history: &&Vec<Sample>| history.last().map(|it| it.evaluations);
    let longest = histories.iter().max_by_key(length).into_iter().flatten();
    let level = |&Sample { evaluations, .. }: &Sample| {
        let latest = |history: &Vec<Sample>| {
            let until = history.partition_point(|it| it.evaluations <= evaluations);
            history[..until].iter().rev().find_map(value)
        };
        let values: Option<Vec<f64>> = histories.iter().map(latest).collect();
        Some(Level {
            evaluations,
            values: quartiles(&values?)?,
        })
    };
    let measured = longest.filter(|sample| value(sample).is_some());
    measured.filter_map(level).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_that_stopped_early_keeps_its_last_value_in_the_band() {
        let sample = |&(evaluations, value): &(u64, f64)| Sample {
            evaluations,
            front_size: 1,
            hypervolume: Some(value),
            igd_plus: None,
        };
        let runs: [&[_]; 2] = [&[(4, 1.0), (6, 2.0)], &[(2, 0.0), (4, 3.0), (8, 6.0)]];
        let histories = runs.map(|run| run.iter().map(sample).collect());
        let levels = band(&histories, |it| it.hypervolume);
        let levels = Vec::from_iter(levels.iter().map(|it| (it.evaluations, it.values)));
        assert_eq!(levels, [(4, [1.5, 2.0, 2.5]), (8, [3.0, 4.0, 5.0])]);
    }
}
