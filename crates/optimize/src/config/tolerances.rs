//! A variable's `tolerance` and `distribution`, and `problem.reliability`.

use emo::{Problem, Tolerance, Variable, limits};
use toml::toml;

use super::named::Named;
use super::section::Section;
use super::values::{Readable, Values};
use super::{Node, Value, keys};
use crate::error::Error;
use crate::numbers::{at_most, shortest};
use crate::wording::with_unit;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Distribution {
    Uniform,
    Normal,
}

/// The values of `variable.tolerance`: a size, and whether that is in percent.
pub(super) struct Sizes;

impl Values for Sizes {
    type Value = (f64, bool);

    fn schema(&self) -> toml::Table {
        toml! { type = ["string", "number"] }
    }

    fn written(&self, (size, is_percent): (f64, bool)) -> toml::Value {
        match is_percent {
            true => format!("{}%", shortest(size)).into(),
            false => size.into(),
        }
    }
}

impl Readable for Sizes {
    fn read(&self, node: &Node) -> Result<(f64, bool), Error> {
        let read = match &node.value {
            Value::Text(text) => {
                let mut signs = ["±", "+/-", "+-"].into_iter();
                let bare = signs.find_map(|it| text.trim().strip_prefix(it));
                match percentage(bare.unwrap_or(text)) {
                    Some(digits) => digits.parse().ok().zip(Some(true)),
                    None => bare.and_then(|it| it.trim().parse().ok()).zip(Some(false)),
                }
            }
            _ => node.number().ok().zip(Some(false)),
        };
        match read {
            Some((size, true)) if size >= 100.0 => Err(node.must_be("below 100%")),
            Some(read @ (size, _)) if (0.0..f64::INFINITY).contains(&size) => Ok(read),
            _ => Err(node.must_be(
                "a percentage such as \"5%\", or a number of at least 0 in the variable's unit",
            )),
        }
    }
}

/// The values of `problem.reliability`.
pub(super) struct Shares;

impl Values for Shares {
    type Value = f64;

    fn schema(&self) -> toml::Table {
        let (least, most) = limits::RELIABILITY;
        toml! {
            type = ["string", "number"]
            minimum = least
            maximum = most
        }
    }

    fn written(&self, share: f64) -> toml::Value {
        share.into()
    }
}

impl Readable for Shares {
    fn read(&self, node: &Node) -> Result<f64, Error> {
        let share = match &node.value {
            // Dividing would make 99.9% a little more than 0.999.
            Value::Text(text) => percentage(text).and_then(|it| format!("{it}e-2").parse().ok()),
            _ => node.number().ok(),
        };
        let (least, most) = limits::RELIABILITY;
        let allowed = format!("a share from {least} to {most}, such as 0.95 or \"95%\"");
        (share.filter(|it| (least..=most).contains(it))).ok_or_else(|| node.must_be(allowed))
    }
}

/// What stands before the `%` of `text`.
fn percentage(text: &str) -> Option<&str> {
    Some(text.trim().strip_suffix('%')?.trim())
}

/// That of the variables in `part`. A tolerance of 0 is none, so that `--set` or a sweep can turn one off.
pub(super) fn of_variable(part: &mut Named<'_>) -> Result<Option<Tolerance>, Error> {
    part.section.given(&keys::DISTRIBUTION)?;
    let Some((size, is_percent)) = part.section.optional(&keys::VARIABLE_TOLERANCE)? else {
        let refused = part
            .section
            .refuse(&["distribution"], "without `tolerance`");
        return refused.map(|()| None);
    };
    let tolerance = match is_percent {
        true => Tolerance::percent(size),
        false => Tolerance::absolute(size),
    };
    let tolerance = match part.section.read(&keys::DISTRIBUTION)? {
        Distribution::Uniform => tolerance,
        Distribution::Normal => tolerance.normal(),
    };
    Ok((size > 0.0).then_some(tolerance))
}

/// `problem` with the reliability that `section` asks for.
pub(super) fn with_reliability(
    root: &Node,
    section: &mut Section<'_>,
    problem: Problem,
) -> Result<Problem, Error> {
    section.given(&keys::RELIABILITY)?;
    let tables = root.get("variable").into_iter().flat_map(Node::list);
    let written = Vec::from_iter(tables.flatten().filter_map(|it| it.get("tolerance")));
    if !problem.has_tolerances() {
        if written.is_empty() {
            section.refuse(&["reliability"], "unless a variable has a `tolerance`")?;
        }
        return Ok(problem);
    }
    if !problem.is_constrained() {
        section.warn(written.first().copied().unwrap_or(root).error(
            "the tolerances have no effect on the search: objectives are those of a design as \
             drawn, and there is no constraint for its parts to meet\nadd a [[constraint]], or \
             give an objective a `min` or a `max`",
        ));
    }
    let share = section.read_or(&keys::RELIABILITY, problem.reliability())?;
    problem.with_reliability(share).map_err(Error::input)
}

/// Whether the dotted key says how parts vary, or how many of them must work.
pub(crate) fn is_tolerance_key(key: &str) -> bool {
    let ends_in = |name: &str| key.rsplit('.').next().map(str::trim) == Some(name);
    let is_of_variable = key.starts_with("variable.")
        && (ends_in(keys::VARIABLE_TOLERANCE.name()) || ends_in(keys::DISTRIBUTION.name()));
    is_of_variable || key == keys::RELIABILITY.path
}

/// Such as "R1 ±5%" or "wall ±0.1 mm (normal)", for each variable that has a tolerance.
pub(crate) fn spelled_tolerances(problem: &Problem) -> impl Iterator<Item = String> {
    let spelled = |variable: &Variable| {
        let tolerance = variable.tolerance()?;
        // Its size for a value of 100 is its size as it was written, but for rounding.
        let size = at_most(tolerance.around(100.0), 12);
        let size = match tolerance.is_percent() {
            true => size + "%",
            false => with_unit(size, variable.unit()),
        };
        let shape = if tolerance.is_normal() {
            " (normal)"
        } else {
            ""
        };
        Some(format!("{} ±{size}{shape}", variable.name()))
    };
    problem.variables().iter().filter_map(spelled)
}
