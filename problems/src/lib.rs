//! Benchmark problems with their true fronts.
