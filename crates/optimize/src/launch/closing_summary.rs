//! What the command says at the end of a single run: what was found, and where it is.

use std::path::Path;

use emo::internal::Ranges;
use emo::{Goal, Member, Order};

use crate::config::Config;
use crate::numbers::{brief, duration};
use crate::run::{Finished, Summary};
use crate::tables::cells;
use crate::wording::{aligned, counted, with_unit};

/// Below this share of busy time, workers are said to have idled.
const IDLE: f64 = 0.8;
/// If evaluations are quicker than this, idle workers are waiting to be handed work, whatever
/// `evaluation.order` is.
const SLOW_EVALUATION_SECONDS: f64 = 1e-3;
const MOST_OBJECTIVES_SHOWN: usize = 10;

pub(super) fn text(config: &Config, finished: &Finished, folder: &Path) -> String {
    let summary = &finished.summary;
    let mut lines = vec![
        ("run".to_owned(), effort(config, summary)),
        ("stopped".into(), stop(config, summary).into()),
    ];
    lines.extend(front(config, finished));
    let scale = match &summary.reference {
        _ if config.benchmark().is_some() => {
            "scaled by the true ideal and nadir, reference point 1.1".to_owned()
        }
        reference => format!(
            "raw values, reference point {:?}",
            reference.as_deref().unwrap_or_default()
        ),
    };
    if let Some(hypervolume) = summary.hypervolume {
        let estimated = if summary.hypervolume_exact == Some(false) {
            "an estimate; "
        } else {
            ""
        };
        lines.push((
            "hypervolume".into(),
            format!("{} ({estimated}{scale})", brief(hypervolume)),
        ));
    } else if config.output.indicators && config.scoring().is_none() {
        lines.push((
            "hypervolume".into(),
            "not measured: set output.reference to a point worse than the front".into(),
        ));
    }
    if let Some(igd_plus) = summary.igd_plus {
        lines.push((
            "IGD+".into(),
            format!("{} (on the same scale)", brief(igd_plus)),
        ));
    }
    if let Some(busy) = summary.busy {
        lines.push((
            "workers".into(),
            format!(
                "{}, busy {:.0}% of the time",
                config.workers.count,
                busy * 100.0
            ),
        ));
    }
    lines.push((
        "results".into(),
        folder.join("front.csv").display().to_string(),
    ));
    if summary.archive_size.is_some() {
        lines.push((
            String::new(),
            folder.join("archive.csv").display().to_string(),
        ));
    }
    if config.output.plots {
        lines.push((
            "report".into(),
            folder.join("report.html").display().to_string(),
        ));
    }
    aligned(&Vec::from_iter(lines.into_iter().map(<[_; 2]>::from)))
}

/// What the user should know even with `--quiet`.
pub(super) fn warnings(
    config: &Config,
    finished: &Finished,
    folder: &Path,
) -> impl Iterator<Item = String> {
    let summary = &finished.summary;
    let front = folder.join("front.csv");
    let infeasible = (summary.front_size > 0 && !summary.feasible).then(|| {
        format!(
            "no feasible point was found; {} holds the least-violating one",
            front.display()
        )
    });
    let failures = finished
        .optimizer
        .last_failure()
        .filter(|_| summary.failed > 0)
        .map(|cause| {
            format!(
                "{} of {} evaluations failed; the last one: {cause}",
                summary.failed, summary.evaluations
            )
        });
    let outside = (summary.feasible && summary.hypervolume == Some(0.0)).then(|| {
        let reference = if config.benchmark().is_some() {
            "the reference point"
        } else {
            "output.reference"
        };
        format!("the hypervolume is 0: no point is better than {reference} in every objective")
    });
    let caveat = config
        .benchmark()
        .and_then(|it| it.caveat())
        .filter(|_| config.output.indicators);
    [
        infeasible,
        failures,
        outside,
        caveat.map(String::from),
        finished.findings().thinning(),
    ]
    .into_iter()
    .flatten()
}

pub(super) fn hint(config: &Config, finished: &Finished) -> Option<&'static str> {
    let (summary, workers) = (&finished.summary, config.workers);
    let busy = summary
        .busy
        .filter(|&busy| busy < IDLE && !summary.is_interrupted())?;
    let each = busy * summary.seconds * workers.count as f64 / summary.evaluations as f64;
    if each < SLOW_EVALUATION_SECONDS {
        Some("hint: evaluations this quick keep the workers waiting for work; fewer may be faster")
    } else {
        (workers.order == Order::Repeatable).then_some(
            "hint: workers idled behind slow evaluations; evaluation.order = \"arrival\" never \
             waits, but its results depend on timing",
        )
    }
}

fn effort(config: &Config, summary: &Summary) -> String {
    let problem = config
        .problem_name()
        .map(|name| format!("{name}, "))
        .unwrap_or_default();
    let failed = if summary.failed > 0 {
        format!(" ({} failed)", summary.failed)
    } else {
        String::new()
    };
    let time = duration(summary.seconds);
    format!(
        "{problem}seed {}, {} evaluations{failed} in {time}",
        summary.seed, summary.evaluations
    )
}

fn stop<'a>(config: &Config, summary: &'a Summary) -> &'a str {
    match summary.stop_reason.as_str() {
        "evaluations" => "the budget of evaluations is spent",
        "seconds" => "the time of stop.seconds is up",
        "hypervolume" => "the target hypervolume is reached",
        "stagnation" if config.stop.hypervolume.is_some() => {
            "stagnation: the front has stopped improving, short of the target hypervolume"
        }
        "stagnation" => "stagnation: the front has stopped improving",
        "exhausted" => "exhausted: no point was found that has not been tried",
        other => other,
    }
}

/// The sizes of the front and the archive, and how far the best designs reach in each objective.
fn front(config: &Config, finished: &Finished) -> Vec<(String, String)> {
    let (problem, size) = (config.problem(), finished.summary.front_size);
    if size == 0 {
        return vec![("front".into(), "empty".into())];
    } else if !finished.summary.feasible {
        return least_violating(config, finished);
    }
    let (designs, _) = finished.findings().designs();
    let values: Vec<f64> = designs
        .iter()
        .flat_map(Member::objectives)
        .copied()
        .collect();
    let ranges = Ranges::in_own_signs(&values, &problem.goals());
    let mut lines = vec![("front".into(), counted(size, "point"))];
    if let Some(size) = finished.summary.archive_size {
        lines.push(("archive".into(), counted(size, "non-dominated design")));
    }
    for (index, objective) in problem
        .objectives()
        .iter()
        .enumerate()
        .take(MOST_OBJECTIVES_SHOWN)
    {
        let column = values
            .iter()
            .skip(index)
            .step_by(problem.objectives().len());
        let (low, high) = (ranges.low()[index], ranges.high()[index]);
        let outliers = column.filter(|&&value| value < low || value > high);
        let (least, most) = (brief(low), brief(high));
        let range = if least == most {
            least
        } else {
            format!("{least} to {most}")
        };
        let goal = if objective.goal() == Goal::Maximize {
            " (maximized)"
        } else {
            ""
        };
        lines.push((
            format!("  {}", objective.name()),
            with_unit(range, objective.unit()) + &far_off(outliers.copied()) + goal,
        ));
    }
    lines
}

/// The words for values that lie far outside an objective's range, if there are any.
fn far_off(outliers: impl Iterator<Item = f64>) -> String {
    let outliers: Vec<f64> = outliers.collect();
    let farthest = outliers.iter().max_by(|a, b| a.abs().total_cmp(&b.abs()));
    match (outliers.len(), farthest) {
        (_, None) => String::new(),
        (1, Some(&value)) => format!(", and one at {}", brief(value)),
        (count, Some(&value)) => format!(", and {count} as far off as {}", brief(value)),
    }
}

fn least_violating(config: &Config, finished: &Finished) -> Vec<(String, String)> {
    const MOST_SHOWN: usize = 12;
    let mut lines = vec![(
        "front".into(),
        "nothing is feasible; the least-violating point is:".into(),
    )];
    let Some(member) = finished.optimizer.front().into_iter().next() else {
        return lines;
    };
    let (problem, point) = (config.problem(), member.variables());
    let active = cells::values(problem, point).filter(|(it, _)| it.is_active(point));
    for (variable, values) in active.take(MOST_SHOWN) {
        let mut text = String::new();
        cells::push_value(&mut text, variable, values);
        lines.push((
            format!("  {}", variable.name()),
            with_unit(text, variable.unit()),
        ));
    }
    let objectives = (problem.objectives().iter().zip(member.objectives()))
        .map(|(it, &value)| (it.name(), it.unit(), value, it.violation(value)));
    let constraints = (problem.constraints().iter().zip(member.constraints()))
        .map(|(it, &value)| (it.name(), it.unit(), value, it.violation(value)));
    let missed = objectives.chain(constraints).filter(|it| it.3 > 0.0);
    for (name, unit, value, miss) in missed.take(MOST_SHOWN) {
        let value = with_unit(brief(value), unit);
        let text = format!("{value}, which misses its limit by {}", brief(miss));
        lines.push((format!("  {name}"), text));
    }
    lines
}
