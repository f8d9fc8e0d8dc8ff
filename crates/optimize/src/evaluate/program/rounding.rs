//! Finding a placeholder whose format would round a tolerance away, as `{{R1:d}}` does to 5% of 4.7.
//!
//! Parts would then look more alike than they are, and every reliability would be wrong. A placeholder
//! may be any formula, so this tries some designs and their parts.

use emo::{Job, Problem};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Command;
use crate::evaluate::files::Placeholder;
use crate::evaluate::formula::sample_points;
use crate::evaluate::scenario_values;
use crate::tables::cells;
use crate::wording::excerpt;

const DESIGNS: usize = 12;
const PARTS: usize = 3;
/// A format may round a value by this share of how far parts move it.
const HARMLESS: f64 = 0.02;

pub(crate) struct Rounding {
    pub(crate) message: String,
    /// If not, it is in an argument.
    pub(crate) is_in_file: bool,
    /// It is not if it is only in a few of many formulas, such as a mesh's nodes that hardly move.
    pub(crate) is_grave: bool,
}

/// The values of a design's placeholders, and those of its parts.
struct Probe {
    drawn: Vec<f64>,
    parts: Vec<Vec<f64>>,
}

impl Command {
    /// The worst such placeholder, if there is any.
    pub(crate) fn rounded_tolerance(&self) -> Option<Rounding> {
        let mut rounding = Vec::new();
        for (source, template) in self.templates().filter(|_| self.problem.has_tolerances()) {
            let placed = template.placeholders().zip(template.lines());
            rounding.extend((placed.filter(|it| it.0.may_round())).map(|it| (it.0, source, it.1)));
        }
        rounding.first()?;
        let (probes, variables) = (self.probes(), self.problem.variables().len());
        let judged = (rounding.iter()).filter_map(|it| Some((it, is_coarse(it.0, &probes)?)));
        let (coarse, fine): (Vec<_>, Vec<_>) = judged.partition(|it| it.1);
        let is_variable = |it: &Placeholder| it.index() < variables;
        let &(placeholder, source, line) = coarse.iter().min_by_key(|it| !is_variable(it.0.0))?.0;
        let fine_formulas = fine.iter().filter(|it| !is_variable(it.0.0)).count();

        let names =
            cells::variable_names(&self.problem).chain(scenario_values::names(&self.problem));
        let name = excerpt(
            names
                .chain(self.formulas.texts())
                .nth(placeholder.index())?,
        );
        let place = source.map_or("in the command".into(), |it| {
            format!("on line {line} of {it}")
        });
        let advice = match is_variable(placeholder) {
            true => "",
            false => "; if it has to be whole, write round(…) around the formula",
        };
        Some(Rounding {
            message: format!(
                "the format of {name} {place} rounds the tolerance away, so parts would not be \
                 simulated as they are made\ngive it more digits, as in `.6g`, or no format{advice}"
            ),
            is_in_file: source.is_some(),
            is_grave: is_variable(placeholder) || coarse.len() >= fine_formulas,
        })
    }

    fn probes(&self) -> Vec<Probe> {
        let (problem, mut random) = (&self.problem, Xoshiro256PlusPlus::seed_from_u64(0));
        let values = |point: &[f64]| {
            let job =
                (problem.scenarios().iter().take(1)).fold(Job::new(0, 0, point), Job::in_scenario);
            Vec::from_iter(
                self.values_of(&job)
                    .iter()
                    .map(|it| it.parse().unwrap_or(f64::NAN)),
            )
        };
        let probe = |point: Vec<f64>| Probe {
            drawn: values(&point),
            parts: Vec::from_iter(
                (0..PARTS).map(|_| values(&far_part(problem, &point, &mut random))),
            ),
        };
        Vec::from_iter(
            sample_points(problem, problem, DESIGNS)
                .into_iter()
                .map(probe),
        )
    }
}

/// A part whose values are each off by most of their tolerance.
fn far_part(problem: &Problem, point: &[f64], random: &mut Xoshiro256PlusPlus) -> Vec<f64> {
    let mut part = Vec::new();
    for (variable, values) in cells::values(problem, point) {
        let share = random.random_range(0.8..1.0) * if random.random() { 1.0 } else { -1.0 };
        let tolerance = variable.tolerance().filter(|_| variable.is_active(point));
        let offset = tolerance.map_or(0.0, |it| share * it.around(values[0]));
        part.extend(values.iter().map(|it| it + offset));
    }
    part
}

/// `None` if no part moves it. A few designs do not count, since any formula is flat somewhere.
fn is_coarse(placeholder: &Placeholder, probes: &[Probe]) -> Option<bool> {
    let index = placeholder.index();
    let judged = |probe: &Probe| {
        let values = || probe.parts.iter().map(|it| it[index]);
        let moved = values().fold(0.0, |most, it| (it - probe.drawn[index]).abs().max(most));
        (moved > 0.0).then(|| values().any(|it| placeholder.rounding(it) > HARMLESS * moved))
    };
    let verdicts = Vec::from_iter(probes.iter().filter_map(judged));
    let coarse = verdicts.iter().filter(|&&it| it).count();
    (!verdicts.is_empty()).then_some(4 * coarse > verdicts.len())
}
