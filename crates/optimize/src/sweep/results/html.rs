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
    let mut page = Page::new(
        &manifest.name,
        &shape.map(|(count, noun)| counted(count, noun)).join(", "),
    );
    if is_live {
        page.keep_reloading();
    }
    page.facts(&facts(results));
    for warning in gaps.iter().cloned().chain(causes(results)) {
        page.warning(&warning);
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
    let drawn: Vec<_> = problems
        .map(draw)
        .filter_map(Result::transpose)
        .collect::<Result<_, Error>>()?;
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
    let mut facts = vec![
        (
            "Runs done",
            format!("{} of {}", count(done().count()), count(runs.len())),
        ),
        ("Evaluations", grouped(evaluations)),
        (
            "Seconds, all runs together",
            rounded(done().map(|it| it.seconds).sum(), 3),
        ),
    ];
    facts.extend((infeasible > 0).then(|| ("Runs with nothing feasible", count(infeasible))));
    facts
}

fn causes<'a>(results: &'a Results<'_>) -> impl Iterator<Item = String> + 'a {
    let cause = |(run, status): (usize, &Status)| match status {
        Status::Failed(cause) => Some(format!(
            "{}: {cause}",
            results.sweep.manifest.run_folder(run)
        )),
        _ => None,
    };
    results
        .gathered
        .runs
        .iter()
        .enumerate()
        .filter_map(cause)
        .take(MOST_CAUSES_SHOWN)
}

fn add_plots(page: &mut Page, results: &Results<'_>, drawn: &[(usize, Drawn)]) {
    let manifest = &results.sweep.manifest;
    page.heading("Problems");
    let link = |(problem, _): &(usize, Drawn)| {
        format!(
            r##"<a href="#problem-{problem}">{}</a>"##,
            escaped(&manifest.problems[*problem].label)
        )
    };
    if drawn.len() > 1 {
        page.markup(&format!(
            "<nav>{}</nav>\n",
            drawn.iter().map(link).collect::<Vec<_>>().join(" · ")
        ));
    }
    if manifest.problems.len() > MOST_PROBLEMS_SHOWN {
        page.note(&format!(
            "These are the first {MOST_PROBLEMS_SHOWN}. The folder plots/ has them all."
        ));
    }
    for (problem, drawn) in drawn {
        page.subheading(
            &format!("problem-{problem}"),
            &manifest.problems[*problem].label,
        );
        let mut note = results.gathered.scales[*problem].description.clone();
        if let Some(front) = &drawn.front {
            note += &format!(" {front}");
        }
        page.note(&note);
        for pair in drawn.plots.chunks(2) {
            page.figures(
                pair.iter()
                    .map(|(description, svg)| (description.as_str(), svg.as_str())),
            );
        }
    }
}

fn markup(table: &Table) -> String {
    let header: String = table
        .header
        .iter()
        .map(|label| format!("<th>{}</th>", escaped(label)))
        .collect();
    let row = |(label, entries): &(String, Vec<Entry>)| {
        format!(
            "<tr><th>{}</th>{}</tr>\n",
            escaped(label),
            entries.iter().map(cell).collect::<String>()
        )
    };
    format!(
        "<div class=\"scroll\"><table class=\"comparison\" id=\"{}\">\n\
         <thead><tr>{header}</tr></thead>\n<tbody>\n{}</tbody></table></div>\n",
        table.indicator.column(),
        table.rows.iter().map(row).collect::<String>(),
    )
}

fn cell(entry: &Entry) -> String {
    let Entry {
        figure,
        spread,
        detail,
        ..
    } = entry;
    let (class, mark) = match entry {
        Entry { is_best: true, .. } => ("best", ""),
        Entry { is_worse: true, .. } => ("worse", "†"),
        _ => ("", ""),
    };
    let figure = if figure.is_empty() { "–" } else { figure };
    let detail = escaped(detail);
    format!(
        r#"<td class="{class}" title="{detail}">{figure}<small>{spread}</small><span class="mark">{mark}</span></td>"#
    )
}
