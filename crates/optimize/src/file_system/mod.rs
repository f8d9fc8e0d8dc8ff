//! The operations on files that differ between Linux, macOS and Windows.

pub(crate) mod appending;
pub(crate) mod names;
pub(crate) mod paths;
pub(crate) mod read_only;
pub(crate) mod sharing;
pub(crate) mod space;
pub(crate) mod sync;
