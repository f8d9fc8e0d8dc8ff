//! What the command says at the end of a single run: what was found, and where it is.

use emo::internal::CONFIDENCE;
use emo::internal::Ranges;
use emo::{Goal, Member, Order};

use crate::config::Config;
use crate::numbers::{brief, duration, with_error};
use crate::run::{Finished, Summary, off_log_scale, unreliability};
use crate::tables::cells;
use crate::wording::{aligned, counted, with_unit};

/// Below this share of busy time, workers are said to have idled.
const IDLE: f64 = 0.8;
/// If evaluations are quicker than this, idle workers are waiting to be handed work, whatever
/// `evaluation.order` is.
const SLOW_EVALUATION_SECONDS: f64 = 1e-3;
const MOST_OBJECTIVES_SHOWN: usize = 10;

pub(super) fn text(config: &Config, finished: &Finished) -> String {
    let summary = &finished.summary;
    let mut lines = Vec::new();
    let mut add = |label: &str, text: String| lines.push([label.to_owned(), text]);
    add("run", effort(config, summary));
    if let Some(designs) = summary.designs {
        let (tried, finished) = (designs.tried, designs.finished);
        let finished = match config.problem().scenarios().len() {
            0 => String::new(),
            1 => format!(", {finished} finished in the one scenario"),
            2 => format!(", {finished} finished in both scenarios"),
            count => format!(", {finished} finished in all {count} scenarios"),
        };
        let parts = (designs.parts).map(|it| format!("; {} as made", counted(it, "part")));
        add(
            "designs",
            format!("{tried} tried{finished}{}", parts.unwrap_or_default()),
        );
    }
    add("search", config.search_name().into());
    if let Some(noise) = &summary.noise {
        add("noise", noise.in_words());
    }
    add("stopped", stop(config, summary).into());
    if summary.front_size > 0 {
        let verdict = finished.optimizer.verdict();
        add("progress", verdict.outlook.headline().to_lowercase());
        let text = verdict.to_string();
        (text.split_inclusive(". ")).for_each(|it| add("", it.to_owned()));
    }
    for (label, text) in front(config, finished) {
        add(&label, text);
    }
    if let Some(reliability) = summary.reliability {
        add("reliability", reliability.in_words());
    }
    if let Some(value) = summary.hypervolume.map(brief) {
        let is_estimate = summary.hypervolume_exact == Some(false);
        let caveat = if is_estimate { "an estimate; " } else { "" };
        let reference = summary.reference.as_deref().unwrap_or_default();
        let scale = match config.true_front() {
            Some(_) => "scaled by the true ideal and nadir, reference point 1.1".to_owned(),
            None => format!("raw values, reference point {reference:?}"),
        };
        add("hypervolume", format!("{value} ({caveat}{scale})"));
    } else if config.output.indicators && config.scoring().is_none() {
        let advice = "not measured: set output.reference to a point worse than the front";
        add("hypervolume", advice.into());
    }
    if let Some(igd_plus) = summary.igd_plus {
        add("IGD+", format!("{} (on the same scale)", brief(igd_plus)));
    }
    if let Some(busy) = summary.busy {
        let (count, busy) = (config.workers.count, busy * 100.0);
        add("workers", format!("{count}, busy {busy:.0}% of the time"));
    }
    let path = |name| finished.folder.join(name).display().to_string();
    add("results", path("front.csv"));
    if summary.archive_size.is_some() {
        add("", path("archive.csv"));
    }
    if config.output.plots {
        add("report", path("report.html"));
    }
    aligned(&lines)
}

/// What the user should know even with `--quiet`.
pub(super) fn warnings(config: &Config, finished: &Finished) -> Vec<String> {
    let (summary, mut warnings) = (&finished.summary, Vec::new());
    if summary.front_size > 0 && !summary.feasible {
        let lack = match finished.optimizer.is_noisy() {
            Some(true) => "no design is feasible with confidence",
            _ => "no feasible point was found",
        };
        let lack =
            unreliability(config.problem(), &finished.optimizer.front()).unwrap_or(lack.into());
        warnings.push(format!(
            "{lack}; {} holds the least-violating one",
            finished.folder.join("front.csv").display()
        ));
    }
    if summary.failed > 0
        && let Some(cause) = finished.optimizer.last_failure()
    {
        warnings.push(format!(
            "{} of {} evaluations failed; the last one: {cause}",
            summary.failed, summary.evaluations
        ));
    }
    if summary.feasible && summary.hypervolume == Some(0.0) {
        let reference = match config.true_front() {
            Some(_) => "the reference point",
            None => "output.reference",
        };
        warnings.push(format!(
            "the hypervolume is 0: no point is better than {reference} in every objective"
        ));
    }
    let true_front = config.true_front().filter(|_| config.output.indicators);
    warnings.extend(true_front.and_then(|it| it.caveat()).map(String::from));
    warnings.extend(finished.findings().thinning());
    let (designs, _) = finished.findings().designs();
    let results = Vec::from_iter(designs.iter().map(Member::objectives));
    warnings.extend(off_log_scale(config.problem(), &results));
    warnings
}

pub(super) fn hint(config: &Config, finished: &Finished) -> Option<&'static str> {
    let (summary, workers) = (&finished.summary, config.workers);
    let busy = summary
        .busy
        .filter(|&busy| busy < IDLE && !summary.is_interrupted())?;
    let each = busy * summary.seconds * workers.count as f64 / summary.evaluations as f64;
    if each < SLOW_EVALUATION_SECONDS && config.has_scheduler() {
        Some(
            "hint: evaluations this quick mostly wait for the scheduler; they may be faster without it",
        )
    } else if each < SLOW_EVALUATION_SECONDS {
        Some("hint: evaluations this quick keep the workers waiting for work; fewer may be faster")
    } else {
        (workers.order == Order::Repeatable).then_some(
            "hint: workers idled behind slow evaluations; evaluation.order = \"arrival\" never \
             waits, but its results depend on timing",
        )
    }
}

fn effort(config: &Config, summary: &Summary) -> String {
    let mut text = String::from_iter(config.problem_name().map(|name| format!("{name}, ")));
    text += &format!("seed {}, {} evaluations", summary.seed, summary.evaluations);
    text.extend((summary.failed > 0).then(|| format!(" ({} failed)", summary.failed)));
    text + " in " + &duration(summary.seconds)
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
    let values = Vec::from_iter(designs.iter().flat_map(Member::objectives).copied());
    let ranges = Ranges::on_own_scales(&values, problem.objectives());
    let mut lines = vec![("front".into(), counted(size, "point"))];
    if let Some(size) = finished.summary.archive_size {
        lines.push(("archive".into(), counted(size, "non-dominated design")));
    }
    let objectives = problem.objectives();
    for (index, objective) in objectives.iter().enumerate().take(MOST_OBJECTIVES_SHOWN) {
        let column = values.iter().skip(index).step_by(objectives.len());
        let (low, high) = (ranges.low()[index], ranges.high()[index]);
        let outliers = column.filter(|&&value| value < low || value > high);
        let (least, most) = (brief(low), brief(high));
        let range = if least == most {
            least
        } else {
            format!("{least} to {most}")
        };
        let mut text = with_unit(range, objective.unit()) + &far_off(outliers.copied());
        text.extend((objective.goal() == Goal::Maximize).then_some(" (maximized)"));
        lines.push((format!("  {}", objective.name()), text));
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
    let heading = "nothing is feasible; the least-violating point is:";
    let mut lines = vec![("front".into(), heading.into())];
    let Some(member) = finished.optimizer.front().into_iter().next() else {
        return lines;
    };
    let (problem, point) = (config.problem(), member.variables());
    let active = cells::values(problem, point).filter(|(it, _)| it.is_active(point));
    for (variable, values) in active.take(MOST_SHOWN) {
        let mut text = String::new();
        cells::push_value(&mut text, variable, values);
        let text = with_unit(text, variable.unit());
        lines.push((format!("  {}", variable.name()), text));
    }
    let values = [member.objectives(), member.constraints()].concat();
    let objectives = problem.objectives();
    let violation = |index: usize, value| match objectives.get(index) {
        Some(objective) => objective.violation(value),
        None => problem.constraints()[index - objectives.len()].violation(value),
    };
    let results = cells::result_names(problem).zip(cells::result_units(problem));
    let missed = results
        .zip(values)
        .enumerate()
        .filter_map(|(index, ((name, unit), value))| {
            let error = member.errors().map_or(0.0, |it| it[index]);
            let miss = |errors: f64| violation(index, value + errors * error);
            let fault = if miss(0.0) > 0.0 {
                format!("misses its limit by {}", brief(miss(0.0)))
            } else if miss(-CONFIDENCE) + miss(CONFIDENCE) > 0.0 {
                "is within two errors of its limit".into()
            } else {
                return None;
            };
            let value = with_unit(with_error(value, error), unit);
            Some((format!("  {name}"), format!("{value}, which {fault}")))
        });
    lines.extend(missed.take(MOST_SHOWN));
    lines
}
