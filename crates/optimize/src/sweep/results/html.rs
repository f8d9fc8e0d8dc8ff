//! A sweep's `report.html`.

use super::Results;
use super::compare::Outcome;
use super::plot_files::Plot;
use super::table::{Entry, Mark, Table};
use crate::error::Error;
use crate::numbers::{grouped, rounded};
use crate::report::{Page, escaped};
use crate::sweep::status::{FAILURE, Status};
use crate::wording::counted;

const STYLE: &str = include_str!("page.css");
/// The plots of any further problems are files alone, so that the page still opens quickly.
pub(super) const MOST_PROBLEMS_SHOWN: usize = 60;
/// With more, it links only to the median runs.
const MOST_RUNS_LINKED: usize = 10_000;
const MOST_CAUSES_SHOWN: usize = 3;

pub(super) struct Contents<'a> {
    pub(super) tables: &'a [Table],
    pub(super) ranks: &'a [Plot],
    /// For each problem.
    pub(super) plots: &'a [Vec<Plot>],
    pub(super) gaps: &'a [String],
    pub(super) notes: &'a [String],
}

pub(super) fn write(
    results: &Results<'_>,
    contents: &Contents<'_>,
    is_live: bool,
) -> Result<(), Error> {
    let manifest = results.manifest();
    let shape = [
        (manifest.problems.len(), "problem"),
        (manifest.settings.len(), "setting"),
        (manifest.seeds.len(), "seed"),
    ];
    let shape = shape.map(|(count, noun)| counted(count, noun));
    let mut page = Page::new(&manifest.name, &shape.join(", "));
    page.markup(&format!("<style>\n{STYLE}</style>\n"));
    if is_live {
        page.keep_reloading();
    }
    page.facts(&facts(results, is_live));
    contents.gaps.iter().for_each(|gap| page.warning(gap));
    let failures = (results.gathered.runs.iter().enumerate()).filter_map(|it| match it {
        (run, Status::Failed(cause)) => Some(format!("{}: {cause}", manifest.run_folder(run))),
        _ => None,
    });
    for failure in failures.take(MOST_CAUSES_SHOWN) {
        page.warning(&failure);
    }
    for table in contents.tables {
        page.heading(table.indicator.title());
        for reservation in &table.reservations {
            page.warning(&format!("{reservation}."));
        }
        page.markup(&markup(table));
        page.note(&format!(
            "{}{} {}",
            table.caption,
            key_to_tests(table),
            table.method
        ));
    }
    contents.notes.iter().for_each(|note| page.note(note));
    if !contents.ranks.is_empty() {
        page.heading("Mean ranks");
        page.note("1 is best. A bar joins settings that are less than the critical difference (CD) of Nemenyi's test apart.");
        add_plots(&mut page, "all problems", contents.ranks);
    }
    add_problems(&mut page, results, contents.plots, is_live);
    page.write(&results.entrants.sweep.folder, &manifest.config)
}

fn key_to_tests(table: &Table) -> &'static str {
    let mut entries = table.rows.iter().flat_map(|row| &row.1);
    match table.baseline {
        _ if entries.all(|it| it.test.is_empty()) => "",
        Some(_) => " A12 is the chance that a run of the setting beats one of the baseline.",
        None => " A12 is the chance that a run of the leading setting beats one of this.",
    }
}

fn facts(results: &Results<'_>, is_live: bool) -> Vec<(&'static str, String)> {
    let runs = results.own_runs();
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
    if is_live {
        let [begun, queued] = results.still_to_come().map(count);
        facts.splice(1..1, [("Runs begun", begun), ("Runs queued", queued)]);
    }
    facts.extend((infeasible > 0).then(|| ("Runs with nothing feasible", count(infeasible))));
    facts
}

fn add_plots(page: &mut Page, title: &str, plots: &[Plot]) {
    page.markup(r#"<div class="columns">"#);
    for plot in plots {
        page.figures([(&*format!("{title}: {}", plot.kind.name()), &*plot.svg)]);
    }
    page.markup("</div>\n");
}

fn add_problems(page: &mut Page, results: &Results<'_>, plots: &[Vec<Plot>], is_live: bool) {
    let problems = &results.manifest().problems;
    let shown = || {
        problems
            .iter()
            .zip(plots)
            .enumerate()
            .take(MOST_PROBLEMS_SHOWN)
    };
    page.heading("Problems");
    if problems.len() > 1 {
        let links = shown().map(|(problem, (subject, _))| {
            format!(
                r##"<a href="#problem-{problem}">{}</a>"##,
                escaped(&subject.label)
            )
        });
        let links = Vec::from_iter(links).join(" · ");
        page.markup(&format!("<nav class=\"screen-only\">{links}</nav>\n"));
    }
    if problems.len() > MOST_PROBLEMS_SHOWN {
        page.note(&format!(
            "These are the first {MOST_PROBLEMS_SHOWN}. The folder plots/ has them all."
        ));
    }
    for (problem, (subject, plots)) in shown() {
        page.subheading(&format!("problem-{problem}"), &subject.label);
        page.note(&results.gathered.scales[problem].description);
        add_plots(page, &subject.label, plots);
        let points = results.gathered.points[problem].iter();
        let rows = String::from_iter(points.map(|&point| runs_row(results, point, is_live)));
        page.markup(&format!(
            "<div class=\"scroll screen-only\"><table class=\"runs\">\n<thead><tr><th>setting</th>\
             <th>median run</th><th>each run, by seed</th></tr></thead>\n<tbody>\n{rows}</tbody></table></div>\n"
        ));
    }
}

/// The links go to files, since a web server may not list a folder.
fn runs_row(results: &Results<'_>, point: usize, is_live: bool) -> String {
    let (entrants, manifest) = (&results.entrants, results.manifest());
    let link = |run: usize, file: &str, text: &str| {
        format!(
            r#"<a href="{}/{file}">{text}</a>"#,
            manifest.run_folder(run)
        )
    };
    let has_page = |run| entrants.sweep.run_folder(run).join(Page::FILE).is_file();
    let median = results.median_run(point).map(|run| {
        let (seed, origin) = entrants.origin(run);
        if entrants.is_outside(run) {
            return format!("seed {seed}: {}", escaped(&origin));
        }
        let files = has_page(run).then_some(Page::FILE).into_iter();
        let files = files.chain(["front.csv", "summary.json", "config.toml"]);
        format!(
            "seed {seed}: {}",
            Vec::from_iter(files.map(|it| link(run, it, it))).join(" ")
        )
    });
    let each = |run: usize| {
        let (seed, status) = (
            entrants.origin(run).0.to_string(),
            &results.gathered.runs[run],
        );
        match status {
            Status::Done(_) if entrants.is_outside(run) => Some(format!("<span>{seed}</span>")),
            Status::Done(_) if has_page(run) => Some(link(run, Page::FILE, &seed)),
            Status::Done(_) => Some(link(run, "summary.json", &seed)),
            Status::Failed(_) => Some(link(
                run,
                FAILURE,
                &format!(r#"<b class="failed">{seed} failed</b>"#),
            )),
            _ => None,
        }
    };
    let runs = manifest.runs_of(point);
    let mut links = Vec::from_iter(runs.clone().filter_map(each));
    let rest = runs.len() - links.len();
    if manifest.runs() > MOST_RUNS_LINKED {
        links = vec![r#"<a href="runs.csv">runs.csv</a>"#.to_owned()];
    }
    if rest > 0 {
        let state = if is_live && !entrants.is_outside(runs.start) {
            "to come"
        } else {
            "not done"
        };
        links.push(format!("<span>({rest} {state})</span>"));
    }
    let name = escaped(&manifest.settings[manifest.points[point].setting]);
    let (median, links) = (median.unwrap_or_default(), links.join(" "));
    format!("<tr><th>{name}</th><td>{median}</td><td>{links}</td></tr>\n")
}

fn markup(table: &Table) -> String {
    let heading = |label: &String| format!("<th>{}</th>", escaped(label));
    let header: String = table.header.iter().map(heading).collect();
    let row = |(index, (label, entries)): (usize, &(String, Vec<Entry>))| {
        let cells: String = entries.iter().map(cell).collect();
        let class = if index == table.first_total {
            r#" class="total""#
        } else {
            ""
        };
        format!("<tr{class}>{}{cells}</tr>\n", heading(label))
    };
    format!(
        "<div class=\"scroll\"><table class=\"comparison\" id=\"{}\">\n\
         <thead><tr>{header}</tr></thead>\n<tbody>\n{}</tbody></table></div>\n",
        table.indicator.column(),
        table.rows.iter().enumerate().map(row).collect::<String>(),
    )
}

fn cell(entry: &Entry) -> String {
    let outcome = entry.mark.map(|mark| match mark {
        Mark::AgainstBaseline(Outcome::Win) => "better",
        Mark::AgainstBaseline(Outcome::Tie) => "alike",
        _ => "worse",
    });
    let class =
        Vec::from_iter(entry.is_best.then_some("best").into_iter().chain(outcome)).join(" ");
    let figure = if entry.figure.is_empty() {
        "–"
    } else {
        &entry.figure
    };
    let spread = String::from_iter(entry.remarks.first().map(|it| format!(" ({it})")));
    let (counts, test) = (entry.counts(), &entry.test);
    let mark = entry.mark.map_or("", |it| it.signs()[0]);
    format!(
        r#"<td class="{class}">{figure}<small>{spread}</small><span class="mark">{mark}</span><span class="counts">{counts}</span><span class="test">{test}</span></td>"#
    )
}
