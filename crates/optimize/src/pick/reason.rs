//! Saying why designs were chosen.

use emo::internal::Compromise;

use super::designs::{Designs, VIOLATION};
use super::screening::{Misses, Screening};
use crate::numbers::{percent, rounded};
use crate::wording::{counted, excerpt, with_unit};

const DIGITS: usize = 4;

/// `count` is how many were wanted.
pub(super) fn for_choice(
    screening: &Screening<'_>,
    scores: &Compromise<'_>,
    count: Option<usize>,
    rows: &[usize],
) -> String {
    let front = scores.candidates.len();
    let mut lines = vec![field_of_choice(screening, front)];
    let is_weighted = scores.is_weighted();
    let weighted = if is_weighted { "weighted " } else { "" };
    lines.push(match count.unwrap_or(1) {
        1 if front == 1 => "picked the only one".into(),
        1 if scores.weights.len() == 1 => "picked the best".into(),
        1 => format!(
            "picked the best compromise: every other has a {weighted}shortfall at least as large \
             as this one's largest"
        ),
        count if count >= front => "picked them all".into(),
        count if is_weighted => {
            format!("picked {count} that spread well over them, the weights' choice among them")
        }
        count => format!("picked {count} that spread well over them"),
    });
    if let [row] = *rows {
        let designs = screening.designs;
        lines.extend(shortfalls(designs, scores, row));
        let is_objective = |name| designs.objectives.iter().any(|it| it.name() == name);
        let others = designs.noisy().iter().filter(|it| !is_objective(&it.name));
        lines.extend(others.filter_map(|it| it.line(row)));
    }
    lines.extend(reliability(screening.designs, rows));
    lines.extend(evidence(screening.designs, rows));
    if screening.sure.is_empty() {
        lines.push(
            "no design passes the filter by two standard errors, so in truth the pick may miss it"
                .into(),
        );
    }
    lines.join("\n")
}

/// How many of the parts of `rows` work; `None` without tolerances.
fn reliability(designs: &Designs, rows: &[usize]) -> Option<String> {
    let known = designs.reliability.as_ref()?;
    let shares = rows.iter().map(|&row| known.shares[row]);
    let Some(least) = shares.reduce(f64::min).filter(|it| it.is_finite()) else {
        return Some(
            "its reliability is not known: too few parts like it have been evaluated".into(),
        );
    };
    let [least, target] = [least, known.target].map(percent);
    let (bound, whose) = if rows.len() == 1 {
        ("", "its")
    } else {
        ("at least ", "each one's")
    };
    Some(format!(
        "by the run's estimate, {bound}{least} of {whose} parts as made meet every constraint; {target} must"
    ))
}

/// What the estimates of `rows` rest on; `None` without noise.
fn evidence(designs: &Designs, rows: &[usize]) -> Option<String> {
    let repeats = &designs.estimates.as_ref()?.repeats;
    let counts = || rows.iter().map(|&row| repeats[row] as usize);
    let (least, most) = (counts().min()?, counts().max()?);
    let from = if least < most {
        format!("{least} to ")
    } else {
        String::new()
    };
    let whose = if rows.len() == 1 { "the" } else { "each" };
    Some(format!(
        "the results are estimates ± one standard error; {whose} design itself has had {from}{}",
        counted(most, "evaluation")
    ))
}

/// Such as "400 designs, of which 380 feasible, of which 9 within the filter".
fn field_of_choice(screening: &Screening<'_>, front: usize) -> String {
    let (all, feasible) = (screening.designs.len(), screening.feasible.len());
    let passing = screening.passing.len();
    let mut stages = vec![counted(all, "design")];
    stages.extend((feasible < all).then(|| format!("{feasible} feasible")));
    stages.extend((screening.has_filters()).then(|| format!("{passing} within the filter")));
    let preferred = screening.preferred().len();
    stages.extend((preferred < passing).then(|| format!("{preferred} with confidence")));
    stages.extend((front < preferred).then(|| format!("{front} non-dominated and distinct")));
    stages.join(", of which ")
}

fn shortfalls(
    designs: &Designs,
    scores: &Compromise<'_>,
    row: usize,
) -> impl Iterator<Item = String> {
    let objectives = designs.objectives.iter().zip(scores.shortfalls(row));
    objectives
        .enumerate()
        .map(move |(index, (objective, shortfall))| {
            let shown = |minimized: f64| rounded(designs.own_value(index, minimized), DIGITS);
            let value = match (designs.noisy().iter()).find(|it| it.name == objective.name()) {
                Some(estimate) => estimate.value(row),
                None => with_unit(shown(designs.vector(row)[index]), objective.unit()),
            };
            let (best, worst) = (scores.ranges.low()[index], scores.ranges.high()[index]);
            let place = match shortfall {
                _ if best == worst && shortfall == 0.0 => "the same all along the front".into(),
                ..=1.0 => format!(
                    "{:.0}% of the way from the front's best, {}, to its worst, {}{}",
                    100.0 * shortfall,
                    shown(best),
                    shown(worst),
                    if objective.has_log_scale() {
                        ", on a log scale"
                    } else {
                        ""
                    }
                ),
                _ => format!("beyond the front's worst sound value, {}", shown(worst)),
            };
            let weight = scores
                .is_weighted()
                .then(|| format!("; weight {}", scores.weights[index]));
            let (name, weight) = (excerpt(objective.name()), weight.unwrap_or_default());
            format!("  {name} = {value}: {place}{weight}")
        })
}

pub(super) fn for_nearest(screening: &Screening<'_>, row: usize, misses: &Misses<'_>) -> String {
    let (all, feasible) = (screening.designs.len(), screening.feasible.len());
    let designs = screening.designs;
    let verdict = match feasible {
        0 if designs.estimates.is_some() => {
            format!("no design is feasible with confidence; this is the nearest of {all}")
        }
        0 => format!("no design is feasible; this is the nearest of {all}"),
        _ if feasible < all => {
            format!("no feasible design passes the filter; this is the nearest of {feasible}")
        }
        _ => format!("no design passes the filter; this is the nearest of {all}"),
    };
    // Where each limit is known, their sum adds nothing.
    let is_sum = |name: &str| name == VIOLATION && designs.limits.len() > 1;
    let limits = (misses.limits.iter()).filter(|it| !it.0.name.is_empty() && !is_sum(&it.0.name));
    let limits = limits.map(|(limit, violation)| {
        let gap = with_unit(rounded(*violation, DIGITS), limit.unit.as_deref());
        format!("  {} is beyond its limit by {gap}", excerpt(&limit.name))
    });
    let comparisons = misses.comparisons.iter().map(|miss| {
        let fault = match miss.sides {
            None => "does not hold".into(),
            Some([left, right]) if left.is_nan() || right.is_nan() => {
                "has no value to compare".into()
            }
            Some([left, right]) => {
                let [gap, left, right] =
                    [(left - right).abs(), left, right].map(|it| rounded(it, DIGITS));
                format!("misses by {gap}: it has {left} against {right}")
            }
        };
        format!("  {} {fault}", excerpt(miss.text))
    });
    let mut lines = vec![verdict];
    lines.extend(limits.chain(comparisons));
    lines.extend(designs.noisy().iter().filter_map(|it| it.line(row)));
    lines.extend(reliability(designs, &[row]));
    lines.extend(evidence(designs, &[row]));
    lines.join("\n")
}
