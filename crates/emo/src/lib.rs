//! Steady-state NSGA-II.
