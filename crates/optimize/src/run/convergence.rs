//! A single run's convergence plot.

use emo::Goal;
use emo::internal::Ranges;

use super::Sample;
use super::results::Findings;
use crate::numbers::rounded;
use crate::plot::{self, Curve, Figure, Level, Panel, Scale};
use crate::report::DerivedScale;

/// With more objectives, the scale's ends do not fit under the plot.
const MOST_ENDS_SHOWN: usize = 3;

/// The indicators that were measured, on the scale that `scoring_note` states. Without any, the
/// hypervolume on the final front's scale, with the words for it; failing that, the front's size.
pub(super) fn figure(
    title: &str,
    findings: Findings<'_>,
    scoring_note: Option<&str>,
) -> (Figure, Option<String>) {
    let panel = |label, scale, value: &dyn Fn(&Sample) -> Option<f64>| {
        let level = |sample: &Sample| {
            let (evaluations, values) = (sample.evaluations, [value(sample)?; 3]);
            Some(Level {
                evaluations,
                values,
            })
        };
        let levels = Vec::from_iter(findings.history.samples.iter().filter_map(level));
        (!levels.is_empty()).then(|| Panel {
            label,
            scale,
            curves: vec![Curve {
                name: String::new(),
                levels,
            }],
        })
    };
    let measured = [
        panel("hypervolume", Scale::Linear, &|it| it.hypervolume),
        panel("IGD+", Scale::Logarithmic, &|it| it.igd_plus),
    ];
    let measured: Vec<Panel> = measured.into_iter().flatten().collect();
    if !measured.is_empty() {
        let note = scoring_note.unwrap_or_default();
        return (plot::curves(title, &measured, note), None);
    }

    let goals = findings.optimizer.problem().goals();
    if let Some((scale, source)) = derived_scale(findings, &goals)
        && let Ok(scoring) = scale.scoring(&goals)
        && let Some(panel) = panel("hypervolume", Scale::Linear, &|sample| {
            let front = scale.confined(findings.history.fronts.at(sample.evaluations)?);
            Some(scoring.quick_hypervolume(&front).ok()?.value())
        })
    {
        let figure = plot::curves(title, &[panel], &footnote(&scale, source));
        return (figure, Some(scale.description(source)));
    }
    let size = |sample: &Sample| Some(sample.front_size as f64);
    let size = Vec::from_iter(panel("feasible points on the front", Scale::Count, &size));
    let lack = "Hypervolume needs output.indicators, and a feasible point.";
    (plot::curves(title, &size, lack), None)
}

/// The scale, and where it is from. A final front that is flat in some objective, as one point is,
/// gives no length to measure progress by.
fn derived_scale(findings: Findings<'_>, goals: &[Goal]) -> Option<(DerivedScale, &'static str)> {
    let fronts = &findings.history.fronts;
    let last = fronts.at(findings.summary.evaluations)?;
    let ranges = Ranges::in_own_signs(last, goals);
    if std::iter::zip(ranges.low(), ranges.high()).all(|(low, high)| low < high) {
        return Some((DerivedScale::new(last, goals)?, "the final front"));
    }
    DerivedScale::new(&fronts.joined(), goals).map(|scale| (scale, "the run's fronts"))
}

fn footnote(scale: &DerivedScale, source: &str) -> String {
    let brief = |point: &[f64]| Vec::from_iter(point.iter().map(|&it| rounded(it, 3))).join(", ");
    match scale.ends() {
        [ideal, nadir] if ideal.len() <= MOST_ENDS_SHOWN => {
            let (ideal, nadir) = (brief(ideal), brief(nadir));
            format!("Scaled by {source}, ({ideal}) to ({nadir}); reference point 1.1.")
        }
        _ => format!("Scaled by the range of {source}; reference point 1.1."),
    }
}
