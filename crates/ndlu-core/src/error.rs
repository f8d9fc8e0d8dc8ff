//! What can go wrong, and the checks that find it before anything changes.

/// Why a call was refused. A refused call changes nothing.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The number of objectives was 0.
    #[error("there must be at least 1 objective")]
    NoObjectives,
    /// A vector had too many or too few values.
    #[error("the vector has length {found}, but the number of objectives is {expected}")]
    #[non_exhaustive]
    WrongLength {
        /// The number of objectives.
        expected: usize,
        /// The vector's length.
        found: usize,
    },
    /// A vector held NaN or an infinity.
    #[error("the objective at index {objective} is {value}, but must be a finite number")]
    #[non_exhaustive]
    NotFinite {
        /// The value's index in the vector.
        objective: usize,
        /// The value.
        value: f64,
    },
    /// A row of a set held NaN or an infinity.
    #[error(
        "the objective at index {objective} of the row at index {row} is {value}, \
         but must be a finite number"
    )]
    #[non_exhaustive]
    RowNotFinite {
        /// The row's index in the set.
        row: usize,
        /// The value's index in the row.
        objective: usize,
        /// The value.
        value: f64,
    },
    /// A set's values did not fill whole rows.
    #[error("{values} values do not make whole rows of {objectives} objectives")]
    #[non_exhaustive]
    PartialRow {
        /// The number of values.
        values: usize,
        /// The number of objectives.
        objectives: usize,
    },
    /// There was not one rank for each row.
    #[error("the number of ranks is {ranks}, but the number of rows is {rows}")]
    #[non_exhaustive]
    WrongRankCount {
        /// The number of ranks.
        ranks: usize,
        /// The number of rows.
        rows: usize,
    },
    /// The id's member has been removed, or was never here.
    #[error("the id is stale: its member is not in these fronts")]
    StaleId,
    /// There were more members or rows than 32-bit indices can tell apart.
    #[error("there can be at most {MOST_MEMBERS} members")]
    TooManyMembers,
}

/// Leaves the largest `u32` free to mean "none".
pub(crate) const MOST_MEMBERS: usize = u32::MAX as usize - 1;

#[inline]
pub(crate) fn check_vector(vector: &[f64], objectives: usize) -> Result<(), Error> {
    if vector.len() != objectives {
        return Err(Error::WrongLength {
            expected: objectives,
            found: vector.len(),
        });
    }
    match vector.iter().position(|value| !value.is_finite()) {
        Some(objective) => Err(Error::NotFinite {
            objective,
            value: vector[objective],
        }),
        None => Ok(()),
    }
}

/// Returns the number of rows.
pub(crate) fn check_set(points: &[f64], objectives: usize) -> Result<usize, Error> {
    if objectives == 0 {
        return Err(Error::NoObjectives);
    }
    if !points.len().is_multiple_of(objectives) {
        return Err(Error::PartialRow {
            values: points.len(),
            objectives,
        });
    }
    if let Some(index) = points.iter().position(|value| !value.is_finite()) {
        return Err(Error::RowNotFinite {
            row: index / objectives,
            objective: index % objectives,
            value: points[index],
        });
    }
    match points.len() / objectives {
        rows if rows > MOST_MEMBERS => Err(Error::TooManyMembers),
        rows => Ok(rows),
    }
}
