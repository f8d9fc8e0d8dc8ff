//! "How far to trust it", on the first screen of a run's report.

use emo::{Outlook, Problem, Verdict};

use super::results::Findings;
use super::{Reliabilities, Summary};
use crate::numbers::{grouped, percent, rounded};
use crate::report::{Page, escaped};
use crate::tables::cells::{result_names, result_units};
use crate::wording::{joined, with_unit};

/// More names would push the rest off the screen.
const MOST_NAMED: usize = 4;

#[derive(Clone, Copy)]
enum Tone {
    Good,
    Caution,
    Neutral,
}

/// The answer on one topic: in a word or two, and then in a sentence or two.
struct Answer(Tone, String, String);

pub(super) fn add_to(page: &mut Page, findings: Findings<'_>) {
    let (problem, summary) = (findings.optimizer.problem(), findings.summary);
    let answers = [
        (
            "Convergence",
            Some(convergence(&findings.optimizer.verdict())),
        ),
        ("Noise", Some(noise(findings))),
        ("Reliability", reliability(problem, summary.reliability)),
        ("Scenarios", scenarios(problem)),
        ("Failures", failures(summary)),
    ];
    page.markup("<section id=\"trust\"><h2>How far to trust it</h2><dl>\n");
    for (topic, answer) in answers {
        let Some(Answer(tone, headline, text)) = answer else {
            continue;
        };
        let class = match tone {
            Tone::Good => "good",
            Tone::Caution => "caution",
            Tone::Neutral => "neutral",
        };
        // A longer answer gets a wider box, so that all are about as high.
        let width = text.chars().count().clamp(70, 240);
        let (headline, text) = (escaped(&headline), escaped(&text));
        page.markup(&format!(
            "<div class=\"{class}\" style=\"flex-grow: {width}\">\
             <dt>{topic}: <b>{headline}</b></dt><dd>{text}</dd></div>\n"
        ));
    }
    page.markup("</dl></section>\n");
}

fn convergence(verdict: &Verdict) -> Answer {
    let tone = match verdict.outlook {
        Outlook::Level | Outlook::Exhausted => Tone::Good,
        Outlook::Improving | Outlook::Infeasible => Tone::Caution,
        _ => Tone::Neutral,
    };
    Answer(
        tone,
        verdict.outlook.headline().to_lowercase(),
        verdict.to_string(),
    )
}

fn noise(findings: Findings<'_>) -> Answer {
    let (problem, noise) = (findings.optimizer.problem(), findings.optimizer.noise());
    let results = result_names(problem).zip(result_units(problem)).zip(noise);
    let sizes = results
        .filter(|it| *it.1 > 0.0)
        .map(|((name, unit), &deviation)| {
            format!("{} in {name}", with_unit(rounded(deviation, 2), unit))
        });
    let sizes = first_few(sizes);
    let known = findings.summary.noise.as_ref();
    let (tone, headline, text) = match known.map(|it| (it.noisy, it.set)) {
        _ if !sizes.is_empty() => (
            Tone::Caution,
            "measured",
            &*format!(
                "The results are noisy: one evaluation is typically off by {sizes}. So this page \
                 shows estimates, ± one standard error."
            ),
        ),
        Some((Some(true), _)) => (
            Tone::Caution,
            "not measured",
            "The results are taken to be noisy, but no scatter has been measured so far.",
        ),
        Some((None, _)) => (
            Tone::Neutral,
            "not known yet",
            "No design has been evaluated twice.",
        ),
        Some((Some(false), false)) => (
            Tone::Good,
            "none found",
            "A design that was evaluated again gave the same results.",
        ),
        Some((Some(false), true)) | None => (
            Tone::Neutral,
            "none assumed",
            "Each result is taken to be exact, so no design was evaluated again to check it.",
        ),
    };
    Answer(tone, headline.into(), text.into())
}

/// `None` if there is no limit that a part could miss.
fn reliability(problem: &Problem, known: Option<Reliabilities>) -> Option<Answer> {
    let Some(known) = known else {
        let text = "No variable has a tolerance. A design at a limit may break it once it is made.";
        let answer = Answer(Tone::Neutral, "not tested".into(), text.into());
        return problem.is_constrained().then_some(answer);
    };
    let target = percent(known.target);
    let (tone, headline) = match known.least {
        Some(least) if least >= known.target => (Tone::Good, "met"),
        Some(_) => (Tone::Caution, "too low"),
        None => {
            let text = format!("{target} of parts as made must meet every constraint.");
            return Some(Answer(Tone::Caution, "not known".into(), text));
        }
    };
    let text = format!("By the run's estimate, {}.", known.in_words());
    Some(Answer(tone, headline.into(), text))
}

fn scenarios(problem: &Problem) -> Option<Answer> {
    let all = Some(problem.scenarios()).filter(|it| !it.is_empty())?;
    let names = first_few(all.iter().map(|it| it.name().to_owned()));
    let text = format!("Each design is judged in {names}. A constraint shows its worst value.");
    Some(Answer(Tone::Neutral, grouped(all.len() as u64), text))
}

fn failures(summary: &Summary) -> Option<Answer> {
    (summary.failed > 0).then(|| {
        let share = percent(summary.failed as f64 / summary.evaluations as f64);
        let text = format!(
            "{} of {} evaluations gave no result. The causes are further down.",
            grouped(summary.failed),
            grouped(summary.evaluations)
        );
        Answer(Tone::Caution, share, text)
    })
}

fn first_few(mut all: impl Iterator<Item = String>) -> String {
    let mut few = joined(all.by_ref().take(MOST_NAMED));
    few.extend(all.next().map(|_| " and more"));
    few
}
