//! `paper.tex`: an experimental section with all the tables and figures, for one column or two.

use super::Results;
use super::latex::{self, text};
use super::plot_files::{FOLDER, Kind, Plot};
use super::table::Table;
use crate::numbers::grouped;
use crate::wording::counted;

pub(super) const FILE: &str = "paper.tex";
/// The most that a float's rows may measure, in widths of a figure.
const TALLEST: f64 = 2.9;
/// LaTeX can hold only so many floats back.
const FLOATS_PER_FLUSH: usize = 12;

const PREAMBLE: &str = r"% Compile it in this folder with pdflatex; every report writes it again.
\documentclass[a4paper]{article} % or [a4paper,twocolumn]
\usepackage[margin=18mm]{geometry}
\usepackage{graphicx}
\sloppy
\begin{document}

\section{Experiments}
\suppressfloats[t]

";

pub(super) fn document(results: &Results<'_>, tables: &[Table], plots: &[&Plot]) -> String {
    let mut paragraphs = vec![text(&setup(results))];
    let mut floats = Vec::new();
    for table in tables {
        let label = table.indicator.column();
        let method = text(&table.method);
        paragraphs.push(format!(
            "Table~\\ref{{tab:{label}}} compares the settings by {}. {method}",
            text(table.indicator.noun())
        ));
        floats.extend(latex::floats(table));
    }
    let mut mentions = Vec::new();
    let (ranks, others): (Vec<&Plot>, Vec<&Plot>) = plots
        .iter()
        .partition(|it| matches!(it.kind, Kind::Ranks(_)));
    let of_kind = |kind| Vec::from_iter(others.iter().copied().filter(|it| it.kind == kind));
    for group in [ranks].into_iter().chain(Kind::ALL.map(of_kind)) {
        let Some(first) = group.first() else {
            continue;
        };
        let ((subject, rest), label) = (caption(first.kind), first.kind.name());
        let label = label.strip_suffix("_hypervolume").unwrap_or(&label);
        mentions.push(format!(
            "Figure~\\ref{{fig:{label}}} shows the {}.",
            text(&subject)
        ));
        for (index, page) in pages(&group).iter().enumerate() {
            let caption = match index {
                0 => format!(
                    "\\caption{{{}}}\n\\label{{fig:{label}}}",
                    text(&format!("The {subject}{rest}."))
                ),
                _ => format!(
                    "\\caption{{{}}}",
                    text(&format!("The {subject}, continued."))
                ),
            };
            let rows = page.join("\\\\[1ex]\n");
            floats.push(format!(
                "\\begin{{figure*}}[!htbp]\n\\centering\n{rows}\n{caption}\n\\end{{figure*}}\n"
            ));
        }
    }
    paragraphs.push(mentions.join("\n"));
    let floats = Vec::from_iter(floats.chunks(FLOATS_PER_FLUSH).map(|it| it.join("\n")));
    format!(
        "{PREAMBLE}{}\n\n{}\n\\end{{document}}\n",
        paragraphs.join("\n\n"),
        floats.join("\\clearpage\n\n")
    )
}

fn setup(results: &Results<'_>) -> String {
    let (manifest, own) = (results.manifest(), &results.entrants.sweep.manifest);
    let list = |names: Vec<&str>| match names.iter().any(|it| it.contains(',')) {
        true => names.join("; "),
        false => names.join(", "),
    };
    let mut text = format!(
        "We compare {} ({}) on {} ({}), with {} for each pair.",
        counted(manifest.settings.len(), "setting"),
        list(manifest.settings.iter().map(String::as_str).collect()),
        counted(manifest.problems.len(), "problem"),
        list(manifest.problems.iter().map(|it| &*it.label).collect()),
        counted(manifest.seeds.len(), "run"),
    );
    let budget = own.points[0].budget;
    if let Some(budget) = budget.filter(|_| own.points.iter().all(|it| it.budget == budget)) {
        text += &format!(" A run has a budget of {} evaluations.", grouped(budget));
    }
    let tools = &manifest.settings[own.settings.len()..];
    if !tools.is_empty() {
        let names = list(tools.iter().map(String::as_str).collect());
        text += &format!(
            " The runs of {names} were made with other tools, and their final fronts are scored in the same way."
        );
    }
    text
}

/// What a kind of figure shows, and the rest of its caption.
fn caption(kind: Kind) -> (String, &'static str) {
    match kind {
        Kind::Ranks(_) => (
            "mean ranks".into(),
            ". A bar joins settings that Nemenyi's test cannot tell apart",
        ),
        Kind::Boxes(indicator) => (format!("{} of the runs", indicator.noun()), ""),
        Kind::Convergence => ("convergence".into(), " of each setting"),
        Kind::Attainment => ("median attainment surfaces".into(), ""),
        Kind::Front => ("fronts of the median runs".into(), ""),
    }
}

/// The figures in rows of two, and those in pages.
fn pages(plots: &[&Plot]) -> Vec<Vec<String>> {
    let (mut pages, mut used) = (Vec::<Vec<String>>::new(), 0.0);
    for row in plots.chunks(2) {
        let height = row
            .iter()
            .fold(0.0, |most, it| it.shape.min(TALLEST).max(most));
        let include = |plot: &&Plot| {
            let (width, stem) = (0.48 * (TALLEST / plot.shape).min(1.0), &plot.stem);
            // Hanging from the line, so that their tops are level.
            format!(
                "\\raisebox{{-\\height}}{{\\includegraphics[width={width:.2}\\textwidth]{{{FOLDER}/{stem}.pdf}}}}"
            )
        };
        let line = Vec::from_iter(row.iter().map(include)).join("\\hfill\n");
        used += height;
        match pages.last_mut().filter(|_| used <= TALLEST) {
            Some(page) => page.push(line),
            None => {
                pages.push(vec![line]);
                used = height;
            }
        }
    }
    pages
}
