//! An archive's stored form: its entries in order. The index is rebuilt from them.
//!
//! The rows are one string of bytes, which a format copies instead of encoding millions of numbers
//! one by one. Text in format 2 has them as a list of numbers.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::Archive;
use crate::problem::Problem;

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedArchive {
    evaluations: Vec<Option<u64>>,
    /// For each entry, the point and then its results.
    rows: Values,
    thinned: u64,
}

impl Archive {
    pub(crate) fn save(&self) -> SavedArchive {
        let mut evaluations = Vec::with_capacity(self.fronts.len());
        let mut rows = Vec::with_capacity(self.fronts.len() * self.stride);
        for id in self.gathered_entries() {
            evaluations.push(self.evaluation(id));
            rows.extend(self.row(id).iter().map(|value| value.to_le_bytes()));
        }
        SavedArchive {
            evaluations,
            rows: Values(rows),
            thinned: self.thinned,
        }
    }

    pub(crate) fn restore(saved: SavedArchive, problem: &Problem) -> Result<Self, String> {
        let mut archive = Self::new(problem);
        let len = saved.evaluations.len();
        if len > archive.limit
            || saved.rows.0.len() != len * archive.stride
            || saved.thinned > u64::MAX / 2
        {
            return Err("the archive has the wrong size".into());
        }
        archive.thinned = saved.thinned;
        let mut row = Vec::new();
        for (place, bytes) in saved.rows.0.chunks_exact(archive.stride).enumerate() {
            row.clear();
            row.extend(bytes.iter().copied().map(f64::from_le_bytes));
            let (point, results) = row.split_at(archive.width);
            (problem.check_evaluated(point, Some(results)))
                .map_err(|error| format!("in entry {place} of the archive, {error}"))?;
            if problem.violation(results) > 0.0 {
                return Err(format!("entry {place} of the archive is not feasible"));
            }
            archive.offer(saved.evaluations[place], point, results);
        }
        if archive.fronts.len() < len {
            return Err("an entry of the archive is dominated or repeated".into());
        }
        Ok(archive)
    }
}

/// Numbers, as little-endian bytes.
struct Values(Vec<[u8; 8]>);

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_bytes(self.0.as_flattened())
    }
}

impl<'a> Deserialize<'a> for Values {
    fn deserialize<D: Deserializer<'a>>(from: D) -> Result<Self, D::Error> {
        match from.is_human_readable() {
            true => from.deserialize_any(ValuesVisitor),
            false => from.deserialize_byte_buf(ValuesVisitor),
        }
    }
}

struct ValuesVisitor;

impl<'a> de::Visitor<'a> for ValuesVisitor {
    type Value = Values;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("numbers, or eight bytes for each")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Values, E> {
        match bytes.as_chunks() {
            (values, []) => Ok(Values(values.to_vec())),
            _ => Err(E::invalid_length(bytes.len(), &self)),
        }
    }

    fn visit_seq<A: de::SeqAccess<'a>>(self, mut numbers: A) -> Result<Values, A::Error> {
        let mut values = Vec::new();
        while let Some(number) = numbers.next_element::<Option<f64>>()? {
            // JSON writes a missing record as `null`.
            values.push(number.unwrap_or(f64::NAN).to_le_bytes());
        }
        Ok(Values(values))
    }
}
