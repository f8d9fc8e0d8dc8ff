//! The `optimize` command, run as its users run it.

mod harness;
