//! Benchmark problems with known fronts: ZDT, DTLZ, WFG, CTP, MW, DAS-CMOP, four constrained
//! classics and nine engineering designs. [`catalog`] lists them.
//!
//! Every objective is minimized, and every constraint is met when it is at most 0. Results have
//! the same bits on every platform.
//!
//! ```
//! use emo::{Evaluator, Job};
//! use problems::Benchmark;
//!
//! let zdt1 = Benchmark::new("ZDT1", Some(2), None)?;
//! let mut results = [0.0; 2];
//! zdt1.evaluate(&Job::new(0, 0, &[0.25, 0.0]), &mut results).unwrap();
//! assert_eq!(results, [0.25, 0.5]);
//! assert!(zdt1.scoring().hypervolume(&zdt1.true_front(100))?.value() > 0.87);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arithmetic;
mod benchmark;
mod catalog;
mod definition;
mod error;
mod fronts;
mod parameters;
mod suites;

pub use benchmark::Benchmark;
pub use catalog::{Entry, catalog};
pub use error::Error;
pub use parameters::Parameters;
