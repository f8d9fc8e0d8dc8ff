//! From the runs that are done to tables, plots and a report.

mod compare;
mod entrants;
mod figures;
mod formats;
mod gather;
mod html;
mod latex;
mod paper;
mod plot_files;
mod power;
mod reservations;
mod scale;
mod table;
mod tidy;

use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;

use rayon::prelude::*;

pub(super) use power::too_few_seeds;

use super::manifest::Manifest;
use super::outside::Outside;
use super::runs::Sweep;
use super::status::Status;
use crate::atomic_file;
use crate::error::Error;
use crate::report::Page;
use crate::run::Summary;
use crate::run::folder::remove;
use crate::wording::{counted, joined};
use compare::{Comparison, Indicator};
use entrants::Entrants;
use gather::Gathered;
use table::Table;

const MOST_RUNS_NAMED: usize = 4;
const TEXTS: [&str; 4] = ["table.csv", "table.md", "table.tex", paper::FILE];

/// What there is to say about the files that were written.
pub(super) struct Written {
    pub(super) closing: String,
    /// A line for each kind of run that is not done.
    pub(super) gaps: Vec<String>,
}

/// Everything that the files are made from. It holds a few figures for each run, and only other
/// tools' fronts.
struct Results<'a> {
    entrants: Entrants<'a>,
    gathered: Gathered,
    /// Hypervolume first, then IGD+ if any problem has it.
    comparisons: Vec<Comparison>,
}

/// With `is_live`, the page reloads itself.
pub(super) fn write(sweep: &Sweep, is_live: bool) -> Result<Written, Error> {
    sweep.held.require_in_place()?;
    let (folder, manifest) = (&sweep.folder, &sweep.manifest);
    let outside = Outside::read(manifest, &sweep.grid, Some(folder))?;
    outside.keep_copy(folder)?;
    let entrants = Entrants::new(sweep, &outside);
    let gathered = gather::gather(&entrants)?;
    let compare = |indicator| Comparison::new(&entrants, &gathered, indicator);
    let mut comparisons: Vec<_> = Indicator::ALL.into_par_iter().map(compare).collect();
    comparisons.retain(|it| it.indicator == Indicator::Hypervolume || it.has_values());
    let results = Results {
        entrants,
        gathered,
        comparisons,
    };
    tidy::write(&results)?;

    let table = |comparison| Table::new(&results, comparison);
    let tables = Vec::from_iter(results.comparisons.iter().map(table));
    let ranks = figures::draw_ranks(&results)?;
    let draw = |problem| {
        let mut plots = figures::draw(&results, problem)?;
        if problem >= html::MOST_PROBLEMS_SHOWN {
            plots.iter_mut().for_each(|plot| plot.svg = String::new());
        }
        Ok(plots)
    };
    let plots = (0..manifest.problems.len()).into_par_iter().map(draw);
    let plots = plots.collect::<Result<Vec<_>, Error>>()?;
    let all_plots = Vec::from_iter(ranks.iter().chain(plots.iter().flatten()));
    plot_files::remove_others(folder, all_plots.iter().copied())?;
    let each =
        |spell: fn(&Table) -> String| tables.iter().map(spell).collect::<Vec<_>>().join("\n");
    let texts = [
        formats::csv(&tables),
        each(Table::markdown),
        each(|it| {
            format!(
                "% {}\n{}",
                latex::text(&it.method),
                latex::floats(it).concat()
            )
        }),
        paper::document(&results, &tables, &all_plots),
    ];
    for (name, text) in TEXTS.into_iter().zip(texts) {
        atomic_file::write(&folder.join(name), |out| out.write_all(text.as_bytes()))?;
    }

    let gaps = [results.gaps(is_live), outside.gaps.clone()].concat();
    let mut closing = tables[0].for_terminal();
    let done = results
        .own_runs()
        .iter()
        .filter_map(Status::summary)
        .count();
    closing += &format!("runs     {done} of {} done", manifest.runs());
    if is_live {
        let [begun, queued] = results.still_to_come();
        closing += &format!(", {begun} begun, {queued} queued");
    }
    closing += "\n";
    let searches = BTreeSet::from_iter(manifest.points.iter().flat_map(|it| it.search.clone()));
    if !searches.is_empty() {
        closing += &format!("search   {}\n", Vec::from_iter(searches).join(" and "));
    }
    closing.extend(
        outside
            .notes
            .iter()
            .map(|note| format!("outside  {note}\n")),
    );
    for reservation in &tables[0].reservations {
        closing += &format!("note     {reservation}\n");
    }
    for (subject, scale) in manifest.problems.iter().zip(&results.gathered.scales) {
        if let Some(omission) = scale.omission() {
            closing += &format!("scale    for {}, it {omission}\n", subject.label);
        }
    }
    closing += &format!("results  {}\n", folder.join(tidy::SUMMARY).display());
    closing += &format!("paper    {}\n", folder.join(paper::FILE).display());
    let contents = html::Contents {
        tables: &tables,
        ranks: &ranks,
        plots: &plots,
        gaps: &gaps,
        notes: &outside.notes,
    };
    html::write(&results, &contents, is_live)?;
    closing += &format!("report   {}\n", folder.join(Page::FILE).display());
    Ok(Written { closing, gaps })
}

impl Results<'_> {
    fn manifest(&self) -> &Manifest {
        &self.entrants.manifest
    }

    fn own_runs(&self) -> &[Status] {
        &self.gathered.runs[..self.entrants.sweep.manifest.runs()]
    }

    fn has_plots(&self) -> bool {
        self.manifest().points.iter().any(|it| it.plots)
    }

    fn done_runs(&self, point: usize) -> impl Iterator<Item = (usize, &Summary)> {
        let runs = self.manifest().runs_of(point);
        runs.filter_map(|run| Some((run, self.gathered.runs[run].summary()?)))
    }

    /// Of the feasible runs if there are any, by hypervolume and then by IGD+. Of two in the middle,
    /// it is the worse.
    fn median_run(&self, point: usize) -> Option<usize> {
        let volume = |it: &Summary| it.hypervolume.unwrap_or(0.0);
        let distance = |it: &Summary| it.igd_plus.unwrap_or(f64::INFINITY);
        let is_any_feasible = self.done_runs(point).any(|it| it.1.feasible);
        let runs = self
            .done_runs(point)
            .filter(|it| it.1.feasible == is_any_feasible);
        let mut runs = Vec::from_iter(runs);
        runs.sort_by(|(_, a), (_, b)| {
            (volume(a).total_cmp(&volume(b))).then(distance(b).total_cmp(&distance(a)))
        });
        Some(runs[runs.len().checked_sub(1)? / 2].0)
    }

    /// How many runs have begun and not ended, and how many have not begun.
    fn still_to_come(&self) -> [usize; 2] {
        let count = |kind: Status| {
            self.own_runs()
                .iter()
                .filter(|it| it.name() == kind.name())
                .count()
        };
        [Status::Unfinished, Status::Missing].map(count)
    }

    /// While the sweep is at work, only failed runs are gaps.
    fn gaps(&self, is_live: bool) -> Vec<String> {
        let runs = self.own_runs();
        let kinds = [
            Status::Failed(String::new()),
            Status::Unfinished,
            Status::Missing,
        ];
        let line = |kind: &Status| {
            let of_kind = |&run: &usize| runs[run].name() == kind.name();
            let found: Vec<usize> = (0..runs.len()).filter(of_kind).collect();
            let named = found.iter().take(MOST_RUNS_NAMED);
            let mut folders = joined(named.map(|&run| self.manifest().run_folder(run)));
            if found.len() > MOST_RUNS_NAMED {
                folders += " and more, which runs.csv lists";
            }
            let (count, all) = (found.len(), counted(runs.len(), "run"));
            (count > 0).then(|| format!("{count} of {all} {}: {folders}", kind.name()))
        };
        let count = if is_live { 1 } else { kinds.len() };
        kinds[..count].iter().filter_map(line).collect()
    }
}

/// Removes what [`write()`] wrote, but for the copy of other tools' fronts.
pub(super) fn clear(folder: &Path) -> Result<(), Error> {
    for name in tidy::FILES.into_iter().chain(TEXTS).chain([Page::FILE]) {
        remove(&folder.join(name))?;
    }
    plot_files::clear(folder)
}
