//! From the runs that are done to tables, plots and a report.

mod compare;
mod figures;
mod formats;
mod gather;
mod html;
mod latex;
mod power;
mod scale;
mod table;
mod tidy;

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::path::Path;

use rayon::prelude::*;

pub(super) use power::too_few_seeds;

use super::manifest::Manifest;
use super::runs::Sweep;
use super::status::Status;
use crate::atomic_file;
use crate::error::Error;
use crate::report::Page;
use crate::run::folder::remove;
use crate::wording::{counted, joined};
use compare::{Comparison, Indicator};
use gather::Gathered;
use table::Table;

const MOST_RUNS_NAMED: usize = 4;
const TABLES: [&str; 3] = ["table.csv", "table.md", "table.tex"];

/// What there is to say about the files that were written.
pub(super) struct Written {
    pub(super) closing: String,
    /// A line for each kind of run that is not done.
    pub(super) gaps: Vec<String>,
}

/// Everything that the files are made from. It holds a few figures for each run, and no front.
struct Results<'a> {
    sweep: &'a Sweep,
    gathered: Gathered,
    /// Hypervolume first, then IGD+ if any problem has it.
    comparisons: Vec<Comparison>,
}

/// With `is_live`, the page reloads itself.
pub(super) fn write(sweep: &Sweep, is_live: bool) -> Result<Written, Error> {
    sweep.held.require_in_place()?;
    let (folder, manifest) = (&sweep.folder, &sweep.manifest);
    let gathered = gather::gather(sweep)?;
    let compare = |indicator| Comparison::new(manifest, &gathered, indicator);
    let mut comparisons: Vec<_> = Indicator::ALL.into_par_iter().map(compare).collect();
    comparisons.retain(|it| it.indicator == Indicator::Hypervolume || it.has_values());
    let results = Results {
        sweep,
        gathered,
        comparisons,
    };
    tidy::write(&results)?;

    let table = |comparison| Table::new(&results, comparison);
    let tables = Vec::from_iter(results.comparisons.iter().map(table));
    let each =
        |spell: fn(&Table) -> String| tables.iter().map(spell).collect::<Vec<_>>().join("\n");
    let texts = [
        formats::csv(&tables),
        each(Table::markdown),
        each(Table::latex),
    ];
    for (name, text) in TABLES.into_iter().zip(texts) {
        atomic_file::write(&folder.join(name), |out| out.write_all(text.as_bytes()))?;
    }

    let gaps = results.gaps();
    let mut closing = tables[0].for_terminal();
    let runs = &results.gathered.runs;
    let done = runs.iter().filter_map(Status::summary).count();
    closing += &format!("runs     {done} of {} done\n", manifest.runs());
    let searches = BTreeSet::from_iter(manifest.points.iter().flat_map(|it| it.search.clone()));
    if !searches.is_empty() {
        closing += &format!("search   {}\n", Vec::from_iter(searches).join(" and "));
    }
    for reservation in &tables[0].reservations {
        closing += &format!("note     {reservation}\n");
    }
    for (subject, scale) in manifest.problems.iter().zip(&results.gathered.scales) {
        if let Some(omission) = scale.omission() {
            closing += &format!("scale    for {}, it {omission}\n", subject.label);
        }
    }
    closing += &format!("results  {}\n", folder.join(tidy::SUMMARY).display());
    html::write(&results, &tables, &gaps, is_live)?;
    closing += &format!("report   {}\n", folder.join(Page::FILE).display());
    Ok(Written { closing, gaps })
}

impl Results<'_> {
    fn gaps(&self) -> Vec<String> {
        let runs = &self.gathered.runs;
        let kinds = [
            Status::Failed(String::new()),
            Status::Unfinished,
            Status::Missing,
        ];
        let line = |kind: &Status| {
            let of_kind = |&run: &usize| runs[run].name() == kind.name();
            let found: Vec<usize> = (0..runs.len()).filter(of_kind).collect();
            let named = found.iter().take(MOST_RUNS_NAMED);
            let mut folders = joined(named.map(|&run| self.sweep.manifest.run_folder(run)));
            if found.len() > MOST_RUNS_NAMED {
                folders += " and more, which runs.csv lists";
            }
            let (count, all) = (found.len(), counted(runs.len(), "run"));
            (count > 0).then(|| format!("{count} of {all} {}: {folders}", kind.name()))
        };
        kinds.iter().filter_map(line).collect()
    }
}

/// Removes what [`write()`] wrote for the sweep that `manifest` describes.
pub(super) fn clear(folder: &Path, manifest: Option<&Manifest>) -> Result<(), Error> {
    for name in tidy::FILES.into_iter().chain(TABLES).chain([Page::FILE]) {
        remove(&folder.join(name))?;
    }
    let plots = folder.join(figures::FOLDER);
    if let Some(manifest) = manifest.filter(|_| plots.is_dir()) {
        for problem in 0..manifest.problems.len() {
            for kind in figures::KINDS {
                remove(&plots.join(figures::file_name(manifest, problem, kind)))?;
            }
        }
        let _ = fs::remove_dir(plots);
    }
    Ok(())
}
