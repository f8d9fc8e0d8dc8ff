//! What can be chosen about a built-in problem, and the checks of it.

use std::ops::RangeInclusive;

use emo::limits;

use crate::Error;
use crate::catalog::Entry;
use crate::definition::Instance;

/// What can be chosen about a built-in problem. Whatever is `None` takes its standard value.
///
/// ```
/// use problems::{Benchmark, Parameters};
///
/// let mut parameters = Parameters::default();
/// parameters.position = Some(10);
/// assert_eq!(Benchmark::with("wfg4", parameters)?.problem().width(), 30);
/// # Ok::<(), problems::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Parameters {
    /// The number of variables. The standard one grows with the objectives and the position.
    pub variables: Option<usize>,
    /// The number of objectives, for DTLZ, WFG, MW4, MW8 and MW14.
    pub objectives: Option<usize>,
    /// WFG's `k`: how many of the variables place a point along the front. It is a multiple of the
    /// objectives less one: twice that as standard, or 4 with two objectives.
    pub position: Option<usize>,
    /// DAS-CMOP's triplet (η, ζ, γ): how hard its constraints make it to spread, to be feasible
    /// and to converge. The standard is (0, 0.5, 0.5) up to DAS-CMOP3, and then (0.5, 0.5, 0.5).
    pub difficulty: Option<[f64; 3]>,
}

impl Parameters {
    pub(crate) fn checked(self, entry: &Entry) -> Result<Instance, Error> {
        let objectives = objectives(entry, self.objectives)?;
        let position = position(entry, self.position, objectives)?;
        Ok(Instance {
            variables: variables(entry, self.variables, objectives, position)?,
            objectives,
            position,
            difficulty: difficulty(entry, self.difficulty)?,
        })
    }
}

fn objectives(entry: &Entry, asked: Option<usize>) -> Result<usize, Error> {
    let standard = entry.objectives();
    let count = asked.unwrap_or(standard);
    let range = match entry.definition.takes_any_objectives() {
        true => 2..=limits::OBJECTIVES,
        false => standard..=standard,
    };
    if range.contains(&count) {
        return Ok(count);
    }
    Err(Error::Objectives {
        problem: entry.name(),
        count,
        allowed: in_words(&range),
    })
}

fn position(entry: &Entry, asked: Option<usize>, objectives: usize) -> Result<usize, Error> {
    let (groups, most) = (objectives - 1, limits::VARIABLES / 2);
    let (count, reason) = match (entry.definition.position(objectives), asked) {
        (standard, None) => return Ok(standard.unwrap_or(0)),
        (None, Some(count)) => (count, "only WFG has that parameter".to_owned()),
        (_, Some(count)) if (1..=most).contains(&count) && count.is_multiple_of(groups) => {
            return Ok(count);
        }
        (_, Some(count)) => (
            count,
            format!("with {objectives} objectives it takes a multiple of {groups}, up to {most}"),
        ),
    };
    Err(Error::Position {
        problem: entry.name(),
        count,
        reason,
    })
}

fn difficulty(entry: &Entry, asked: Option<[f64; 3]>) -> Result<[f64; 3], Error> {
    // A greater η leaves stripes so thin that the tracing of the front would miss some.
    let (difficulty, reason) = match (entry.definition.difficulty(), asked) {
        (standard, None) => return Ok(standard.unwrap_or_default()),
        (None, Some(asked)) => (asked, "only DAS-CMOP has that parameter"),
        (_, Some(asked)) if asked[0] <= 0.99 && asked.iter().all(|it| (0.0..=1.0).contains(it)) => {
            return Ok(asked);
        }
        (_, Some(asked)) => (asked, "each is from 0 to 1, and the first is at most 0.99"),
    };
    Err(Error::Difficulty {
        problem: entry.name(),
        difficulty: format!("{difficulty:?}"),
        reason,
    })
}

fn variables(
    entry: &Entry,
    asked: Option<usize>,
    objectives: usize,
    position: usize,
) -> Result<usize, Error> {
    let widths = entry.definition.widths(objectives, position);
    let count = asked.unwrap_or(widths.standard);
    if widths.range.contains(&count) && (count - widths.range.start()).is_multiple_of(widths.step) {
        return Ok(count);
    }
    let mut allowed = in_words(&widths.range);
    if widths.step > 1 {
        allowed += &format!(" in steps of {}", widths.step);
    }
    if position > 0 {
        allowed += &format!(" with position {position}");
    } else if entry.definition.takes_any_objectives() {
        allowed += &format!(" with {objectives} objectives");
    }
    Err(Error::Variables {
        problem: entry.name(),
        count,
        allowed,
    })
}

fn in_words(range: &RangeInclusive<usize>) -> String {
    match (range.start(), range.end()) {
        (least, most) if least == most => format!("exactly {least}"),
        (least, most) => format!("{least} to {most}"),
    }
}
