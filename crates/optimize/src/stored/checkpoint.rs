//! A checkpoint's bytes: a line that gives the format, two CBOR items, and the XXH3-128 of all that.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use twox_hash::XxHash3_128;

pub(crate) const FILE: &str = "checkpoint";
pub(crate) const PREVIOUS: &str = "checkpoint.previous";

const SIGNATURE: &str = "ndlu checkpoint, format ";
/// Format 2 added the archive and the past fronts, which a reader of format 1 would drop unseen.
/// Format 3 holds an optimizer in its format 3.
const FORMAT: u32 = 3;
const CHECKSUM_BYTES: u64 = 16;
const BUFFER_BYTES: usize = 1 << 16;

#[derive(Debug)]
pub(crate) enum Fault {
    Missing,
    /// Not the bytes that were written. An older state may stand in for it.
    Damaged(&'static str),
    /// Perhaps sound, so it must not be replaced.
    Unusable(String),
}

impl From<io::Error> for Fault {
    fn from(cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::NotFound => Self::Missing,
            _ => Self::Unusable(cause.to_string()),
        }
    }
}

pub(crate) fn write_items(
    header: &impl Serialize,
    state: &impl Serialize,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut summed = BufWriter::with_capacity(BUFFER_BYTES, Summed::new(&mut *out));
    writeln!(summed, "{SIGNATURE}{FORMAT}")?;
    ciborium::into_writer(header, &mut summed)
        .and_then(|()| ciborium::into_writer(state, &mut summed))
        .map_err(|error| match error {
            ciborium::ser::Error::Io(cause) => cause,
            ciborium::ser::Error::Value(cause) => io::Error::other(cause),
        })?;
    let checksum = summed.into_inner()?.hasher.finish_128();
    out.write_all(&checksum.to_le_bytes())
}

/// Spares the memory and the time that a large optimizer takes.
pub(crate) fn first_item<T: DeserializeOwned>(path: &Path) -> Result<T, Fault> {
    ciborium::from_reader(items(File::open(path)?)?).map_err(unusable)
}

/// The file from its first item on, once it has been checked.
pub(crate) fn items(file: impl Read + Seek) -> Result<impl Read, Fault> {
    let mut file = BufReader::with_capacity(BUFFER_BYTES, file);
    let items_start = read_format(&mut file)?;
    verify(&mut file)?;
    file.seek(io::SeekFrom::Start(items_start))?;
    Ok(file)
}

pub(crate) fn unusable(error: ciborium::de::Error<io::Error>) -> Fault {
    Fault::Unusable(format!("its contents are not a run's state: {error}"))
}

/// Checks the first line, and gives its length.
fn read_format(file: &mut impl BufRead) -> Result<u64, Fault> {
    let mut line = Vec::new();
    file.take(2 * SIGNATURE.len() as u64)
        .read_until(b'\n', &mut line)?;
    let text = str::from_utf8(&line).unwrap_or_default();
    let format = (text.strip_prefix(SIGNATURE)).and_then(|it| it.strip_suffix('\n')?.parse().ok());
    match format {
        Some(1..=FORMAT) => Ok(line.len() as u64),
        Some(format) if format > FORMAT => Err(Fault::Unusable(format!(
            "it has format {format}, from a newer release; this one reads up to format {FORMAT}, so \
             upgrade to resume the run"
        ))),
        _ => Err(Fault::Damaged("it does not start as a checkpoint does")),
    }
}

fn verify(file: &mut (impl Read + Seek)) -> Result<(), Fault> {
    let length = file.seek(io::SeekFrom::End(0))?;
    file.rewind()?;
    let mut summed = Summed::new(io::sink());
    let mut contents = file.take(length.saturating_sub(CHECKSUM_BYTES));
    io::copy(&mut contents, &mut summed)?;
    let mut stored = [0; CHECKSUM_BYTES as usize];
    file.read_exact(&mut stored)?;
    if summed.hasher.finish_128().to_le_bytes() == stored {
        Ok(())
    } else {
        Err(Fault::Damaged("its checksum does not match"))
    }
}

/// A writer that keeps the checksum of what passes through it.
struct Summed<W> {
    out: W,
    hasher: XxHash3_128,
}

impl<W> Summed<W> {
    fn new(out: W) -> Self {
        let hasher = XxHash3_128::new();
        Self { out, hasher }
    }
}

impl<W: Write> Write for Summed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes)?;
        self.hasher.write(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
