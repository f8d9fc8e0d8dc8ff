//! A single run's figures and report.

use std::io::Write;
use std::path::Path;

use super::{Finished, Sample, Summary};
use crate::atomic_file;
use crate::config::Config;
use crate::error::Error;
use crate::plot::{self, Curve, Figure, FrontPlot, Level, Panel, Scale, rounded};
use crate::report::{self, Page, TRUE_SCALE, designs, raw_scale};
use crate::wording::grouped;

const FRONT_SVG: &str = "front.svg";
const FRONT_PNG: &str = "front.png";
const CONVERGENCE: &str = "convergence.svg";
pub(super) const FILES: [&str; 4] = [FRONT_SVG, FRONT_PNG, CONVERGENCE, Page::FILE];

/// Writes the [`FILES`].
pub(super) fn write(folder: &Path, config: &Config, finished: &Finished) -> Result<(), Error> {
    let (problem, summary) = (config.problem(), &finished.summary);
    let front = finished.optimizer.front();
    let points: Vec<f64> = front
        .iter()
        .flat_map(|it| it.objectives())
        .copied()
        .collect();
    let true_front = config.benchmark().map(report::true_front_to_draw);
    let title = config.problem_name().unwrap_or_default();
    let plot = FrontPlot {
        title,
        objectives: problem.objectives(),
        points: &points,
        true_front: true_front.as_deref().unwrap_or_default(),
        feasible: summary.feasible,
    };
    let figure = plot.figure();
    let (front_svg, convergence_svg) = (figure.svg(), convergence(title, finished).svg());
    atomic_file::write(&folder.join(FRONT_PNG), |out| figure.write_png(out))?;
    for (name, svg) in [(FRONT_SVG, &front_svg), (CONVERGENCE, &convergence_svg)] {
        atomic_file::write(&folder.join(name), |out| out.write_all(svg.as_bytes()))?;
    }

    let names: Vec<_> = problem.objectives().iter().map(|it| it.name()).collect();
    let objectives = match names.len() {
        ..=4 => names.join(" vs "),
        count => format!("{count} objectives"),
    };
    let mut page = Page::new(
        config.problem_name().unwrap_or(&objectives),
        &format!(
            "Seed {}. Stop reason: {}.",
            summary.seed, summary.stop_reason
        ),
    );
    if front.is_empty() {
        page.warning("No point was evaluated successfully.");
    } else if !summary.feasible {
        page.warning("No feasible point was found. What is shown violates the constraints least.");
    }
    page.facts(&facts(summary));
    if let Some(scoring) = scoring_note(summary) {
        page.note(&scoring);
    }
    if let Some(caveat) = config.benchmark().and_then(|it| it.caveat()) {
        page.note(&format!("Note: {caveat}."));
    }
    if !front.is_empty() {
        designs::add(&mut page, problem, &front, &points);
    }
    page.heading("Front and convergence");
    page.figures([
        ("The front", &*front_svg),
        ("Convergence", &*convergence_svg),
    ]);
    page.write(folder, &config.to_toml())
}

fn facts(summary: &Summary) -> Vec<(&'static str, String)> {
    let facts = [
        Some(("Points on the front", grouped(summary.front_size as u64))),
        summary
            .hypervolume
            .map(|it| ("Hypervolume", rounded(it, 4))),
        summary.igd_plus.map(|it| ("IGD+", rounded(it, 3))),
        Some(("Evaluations", grouped(summary.evaluations))),
        (summary.failed > 0).then(|| ("Failed", grouped(summary.failed))),
        Some(("Seconds", rounded(summary.seconds, 3))),
    ];
    facts.into_iter().flatten().collect()
}

fn scoring_note(summary: &Summary) -> Option<String> {
    let reference = summary.reference.as_deref()?;
    let note = match summary.scaling.as_deref()? {
        "raw" => raw_scale(reference),
        _ => TRUE_SCALE.to_owned(),
    };
    let estimated = summary.hypervolume_exact == Some(false);
    Some(
        note + if estimated {
            " Hypervolume is estimated."
        } else {
            ""
        },
    )
}

/// The indicators that were measured, or else the front's size.
fn convergence(title: &str, finished: &Finished) -> Figure {
    let panel = |label, scale, value: fn(&Sample) -> Option<f64>| {
        let level = |sample: &Sample| {
            let (evaluations, values) = (sample.evaluations, [value(sample)?; 3]);
            Some(Level {
                evaluations,
                values,
            })
        };
        let levels = finished.progress.iter().filter_map(level).collect();
        let curves = vec![Curve {
            name: String::new(),
            levels,
        }];
        Panel {
            label,
            scale,
            curves,
        }
    };
    let mut panels = vec![
        panel("hypervolume", Scale::Linear, |it| it.hypervolume),
        panel("IGD+", Scale::Logarithmic, |it| it.igd_plus),
    ];
    panels.retain(|panel| !panel.curves[0].levels.is_empty());
    if panels.is_empty() {
        let size = |sample: &Sample| Some(sample.front_size as f64);
        panels.push(panel("feasible points on the front", Scale::Count, size));
    }
    let note = scoring_note(&finished.summary);
    let lack = "Hypervolume needs output.indicators, and output.reference for your own problem.";
    plot::curves(title, &panels, note.as_deref().unwrap_or(lack))
}
