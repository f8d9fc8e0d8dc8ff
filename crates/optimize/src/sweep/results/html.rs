//! A sweep's `report.html`.

use rayon::prelude::*;

use super::Results;
use super::figures::{self, Drawn};
use super::table::{Entry, Table};
use crate::error::Error;
use crate::numbers::{grouped, rounded};
use crate::report::{Page, escaped};
use crate::sweep::status::Status;
use crate::wording::counted;

/// The plots of any further problems are files alone, so that the page still opens quickly.
const MOST_PROBLEMS_SHOWN: usize = 60;
const MOST_CAUSES_SHOWN: usize = 3;

pub(super) fn write(
    results: &Results<'_>,
    tables: &[Table],
    gaps: &[String],
    is_live: bool,
) -> Result<(), Error> {
    let manifest = &results.sweep.manifest;
    let shape = [
        (manifest.problems.len(), "problem"),
        (manifest.settings.len(), "setting"),
        (manifest.seeds.len(), "seed"),
    ];
    let shape = shape.map(|(count, noun)| counted(count, noun));
    let mut page = Page::new(&manifest.name, &shape.join(", "));
    if is_live {
        page.keep_reloading();
    }
    page.facts(&facts(results));
    gaps.iter().for_each(|gap| page.warning(gap));
    let failures = (results.gathered.runs.iter().enumerate()).filter_map(|it| match it {
        (run, Status::Failed(cause)) => Some(format!("{}: {cause}", manifest.run_folder(run))),
        _ => None,
    });
    for failure in failures.take(MOST_CAUSES_SHOWN) {
        page.warning(&failure);
    }
    for table in tables {
        page.heading(table.indicator.title());
        for reservation in &table.reservations {
            page.warning(&format!("{reservation}."));
        }
        page.markup(&markup(table));
        page.note(&table.caption);
    }

    let draw = |problem| {
        let drawn = figures::draw(results, problem)?;
        Ok((problem < MOST_PROBLEMS_SHOWN && !drawn.plots.is_empty()).then_some((problem, drawn)))
    };
    let problems = (0..manifest.problems.len()).into_par_iter();
    let drawn = problems.map(draw).filter_map(Result::transpose);
    let drawn = drawn.collect::<Result<Vec<_>, Error>>()?;
    if !drawn.is_empty() {
        add_plots(&mut page, results, &drawn);
    }
    page.write(&results.sweep.folder, &manifest.config)
}

fn facts(results: &Results<'_>) -> Vec<(&'static str, String)> {
    let runs = &results.gathered.runs;
    let done = || runs.iter().filter_map(Status::summary);
    let count = |runs: usize| grouped(runs as u64);
    let infeasible = done().filter(|it| !it.feasible).count();
    let evaluations = done().map(|it| it.evaluations).fold(0, u64::saturating_add);
    let share = format!("{} of {}", count(done().count()), count(runs.len()));
    let seconds = done().map(|it| it.seconds).sum();
    let mut facts = vec![
        ("Runs done", share),
        ("Evaluations", grouped(evaluations)),
        ("Seconds, all runs together", rounded(seconds, 3)),
    ];
    facts.extend((infeasible > 0).then(|| ("Runs with nothing feasible", count(infeasible))));
    facts
}

fn add_plots(page: &mut Page, results: &Results<'_>, drawn: &[(usize, Drawn)]) {
    let manifest = &results.sweep.manifest;
    page.heading("Problems");
    let label = |problem: usize| &manifest.problems[problem].label;
    let link = |problem| {
        let label = escaped(label(problem));
        format!(r##"<a href="#problem-{problem}">{label}</a>"##)
    };
    if drawn.len() > 1 {
        let links = Vec::from_iter(drawn.iter().map(|it| link(it.0)));
        page.markup(&format!("<nav>{}</nav>\n", links.join(" · ")));
    }
    if manifest.problems.len() > MOST_PROBLEMS_SHOWN {
        page.note(&format!(
            "These are the first {MOST_PROBLEMS_SHOWN}. The folder plots/ has them all."
        ));
    }
    for (problem, drawn) in drawn {
        page.subheading(&format!("problem-{problem}"), label(*problem));
        let mut note = results.gathered.scales[*problem].description.clone();
        if let Some(front) = &drawn.front {
            note += &format!(" {front}");
        }
        page.note(&note);
        for pair in drawn.plots.chunks(2) {
            page.figures(pair.iter().map(|(label, svg)| (&**label, &**svg)));
        }
    }
}

fn markup(table: &Table) -> String {
    let heading = |label: &String| format!("<th>{}</th>", escaped(label));
    let header: String = table.header.iter().map(heading).collect();
    let row = |(label, entries): &(String, Vec<Entry>)| {
        let cells: String = entries.iter().map(cell).collect();
        format!("<tr>{}{cells}</tr>\n", heading(label))
    };
    format!(
        "<div class=\"scroll\"><table class=\"comparison\" id=\"{}\">\n\
         <thead><tr>{header}</tr></thead>\n<tbody>\n{}</tbody></table></div>\n",
        table.indicator.column(),
        table.rows.iter().map(row).collect::<String>(),
    )
}

fn cell(entry: &Entry) -> String {
    let (figure, spread) = (&entry.figure, &entry.spread);
    let (class, mark) = match entry {
        Entry { is_best: true, .. } => ("best", ""),
        Entry { is_worse: true, .. } => ("worse", "†"),
        _ => ("", ""),
    };
    let figure = if figure.is_empty() { "–" } else { figure };
    let detail = escaped(&entry.detail);
    format!(
        r#"<td class="{class}" title="{detail}">{figure}<small>{spread}</small><span class="mark">{mark}</span></td>"#
    )
}
