//! A line of the log, which ends in a checksum of the rest of it.

use std::io::{self, Write};

use twox_hash::XxHash3_128;

pub(crate) fn write_checked(out: &mut impl Write, fields: &str) -> io::Result<()> {
    writeln!(out, "{fields},{}", checksum(fields))
}

fn checksum(fields: &str) -> u32 {
    XxHash3_128::oneshot(fields.as_bytes()) as u32
}

/// `line` without its checksum, unless the line is not as it was written.
pub(crate) fn checked_fields(line: &[u8]) -> Option<&str> {
    let (fields, stored) = str::from_utf8(line).ok()?.trim_end().rsplit_once(',')?;
    (stored.parse() == Ok(checksum(fields))).then_some(fields)
}
