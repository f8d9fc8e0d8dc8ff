//! Upper limits on a run's size. Anything larger is refused before it is allocated.

/// Members of a population.
pub const POPULATION: usize = 10_000_000;

/// Values in one point. A permutation counts as its length.
pub const VARIABLES: usize = 100_000;

/// Objectives of a problem.
pub const OBJECTIVES: usize = 100;

/// Constraints of a problem.
pub const CONSTRAINTS: usize = 10_000;

/// Records of a problem.
pub const RECORDS: usize = 10_000;

/// Members and workers together, times the variables and results of each.
pub const VALUES: usize = 500_000_000;

/// Evaluations in flight at once.
pub const WORKERS: usize = 4096;

/// Objectives under [`Survival::Hypervolume`](crate::Survival::Hypervolume), whose cost grows
/// several times with each one.
pub const HYPERVOLUME_SURVIVAL_OBJECTIVES: usize = 5;

/// Members under [`Survival::Directions`](crate::Survival::Directions), which compares each one
/// with as many directions.
pub const DIRECTIONS_POPULATION: usize = 100_000;

/// Designs in the [archive](crate::Optimizer::archive). Past it, half of them are dropped.
pub const ARCHIVE: usize = 100_000;

/// Designs in the archive, times the variables, objectives and constraints of each. With more than
/// 500 of those, it is this that limits the archive.
pub const ARCHIVE_VALUES: usize = 50_000_000;

/// The most scenarios.
pub const SCENARIOS: usize = 10_000;

/// The least and the greatest [reliability](crate::Problem::with_reliability) that a problem may ask for. A higher one
/// would depend on parts so rare that no run sees any.
pub const RELIABILITY: (f64, f64) = (0.5, 0.999);
