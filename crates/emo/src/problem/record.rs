use serde::{Deserialize, Deserializer, Serialize};

use super::Over;

/// A named result that is kept with each evaluation, and is not optimized.
///
/// One that is left unwritten, NaN or infinite is *missing*, which fails nothing.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Record {
    name: String,
    #[serde(default)]
    unit: Option<String>,
    #[serde(default)]
    pub(super) over: Over,
}

impl Record {
    /// A result to keep.
    pub fn new(name: impl Into<String>) -> Self {
        let name = name.into();
        Self {
            name,
            unit: None,
            over: Over::Worst,
        }
    }

    /// Says which of its values in the [scenarios](crate::Problem::with_scenarios) it takes. Default the largest.
    #[must_use]
    pub fn over(self, over: Over) -> Self {
        Self { over, ..self }
    }

    /// Gives it a unit, which is shown and never converted.
    #[must_use]
    pub fn with_unit(self, unit: impl Into<String>) -> Self {
        let unit = Some(unit.into());
        Self { unit, ..self }
    }

    /// The record's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its unit, if it has one.
    pub fn unit(&self) -> Option<&str> {
        self.unit.as_deref()
    }
}

/// Reads saved results. JSON has no NaN, and writes a missing record as `null`.
pub(crate) fn saved_results<'a, D, T>(from: D) -> Result<T, D::Error>
where
    D: Deserializer<'a>,
    T: From<Vec<f64>>,
{
    let values = Vec::<Option<f64>>::deserialize(from)?.into_iter();
    Ok(Vec::from_iter(values.map(|it| it.unwrap_or(f64::NAN))).into())
}
