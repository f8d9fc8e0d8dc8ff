//! The `optimize` command.

fn main() {}
