//! Multi-objective runs and sweeps from TOML files.
