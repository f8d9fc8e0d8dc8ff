//! What an indicator refuses, and the checks that find it.

/// Why an indicator could not be computed.
///
/// Fields count from 0; messages count from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There are no objectives.
    #[error("an indicator needs at least one objective")]
    NoObjectives,
    /// A set's values do not divide into whole points.
    #[error("the {input} has {values} values, which is not a multiple of {objectives} objectives")]
    #[non_exhaustive]
    Ragged {
        /// Which set.
        input: &'static str,
        /// How many values it has.
        values: usize,
        /// How many values make a point.
        objectives: usize,
    },
    /// A reference, ideal or nadir point has the wrong number of values.
    #[error("the {input} has {values} values, but there are {objectives} objectives")]
    #[non_exhaustive]
    Length {
        /// Which point.
        input: &'static str,
        /// How many values it has.
        values: usize,
        /// How many it should have.
        objectives: usize,
    },
    /// A value is NaN or infinite.
    #[error("value {} of the {input}{} is {value}; it must be finite", objective + 1, place(*point))]
    #[non_exhaustive]
    NotFinite {
        /// Which set or point.
        input: &'static str,
        /// Which point, if the input is a set.
        point: Option<usize>,
        /// Which objective.
        objective: usize,
        /// The value.
        value: f64,
    },
    /// A distance was asked for from or to no points at all.
    #[error("the {input} is empty; a distance needs at least one point")]
    #[non_exhaustive]
    Empty {
        /// Which set.
        input: &'static str,
    },
    /// An objective cannot be scaled, because its ideal is not better than its nadir.
    #[error(
        "objective {} has ideal {ideal} and nadir {nadir}; the ideal must be better than the nadir",
        objective + 1
    )]
    #[non_exhaustive]
    Range {
        /// Which objective.
        objective: usize,
        /// Its ideal value.
        ideal: f64,
        /// Its nadir value.
        nadir: f64,
    },
    /// The result, or a step towards it, is beyond the range of an `f64`.
    #[error("the {what} is too large for a 64-bit float; scale the objectives down")]
    #[non_exhaustive]
    Overflow {
        /// What was being computed.
        what: &'static str,
    },
}

pub(super) const POINTS: &str = "set of points";
pub(super) const TRUE_FRONT: &str = "true front";
pub(super) const REFERENCE: &str = "reference point";

fn place(point: Option<usize>) -> String {
    point.map_or_else(String::new, |point| format!(", in point {},", point + 1))
}

/// Accepts any number of whole, finite points.
pub(super) fn check_set(input: &'static str, set: &[f64], objectives: usize) -> Result<(), Error> {
    if objectives == 0 {
        return Err(Error::NoObjectives);
    }
    if !set.len().is_multiple_of(objectives) {
        return Err(Error::Ragged {
            input,
            values: set.len(),
            objectives,
        });
    }
    match set.iter().position(|value| !value.is_finite()) {
        None => Ok(()),
        Some(at) => Err(Error::NotFinite {
            input,
            point: Some(at / objectives),
            objective: at % objectives,
            value: set[at],
        }),
    }
}

/// Accepts one or more whole, finite points.
pub(super) fn check_filled(
    input: &'static str,
    set: &[f64],
    objectives: usize,
) -> Result<(), Error> {
    check_set(input, set, objectives)?;
    if set.is_empty() {
        return Err(Error::Empty { input });
    }
    Ok(())
}

/// Accepts exactly one finite point.
pub(super) fn check_point(
    input: &'static str,
    point: &[f64],
    objectives: usize,
) -> Result<(), Error> {
    if objectives == 0 {
        return Err(Error::NoObjectives);
    }
    if point.len() != objectives {
        return Err(Error::Length {
            input,
            values: point.len(),
            objectives,
        });
    }
    match point.iter().position(|value| !value.is_finite()) {
        None => Ok(()),
        Some(objective) => Err(Error::NotFinite {
            input,
            point: None,
            objective,
            value: point[objective],
        }),
    }
}

pub(super) fn finite(what: &'static str, value: f64) -> Result<f64, Error> {
    if value.is_finite() {
        Ok(value)
    } else {
        Err(Error::Overflow { what })
    }
}
