//! Quality indicators: hypervolume, IGD, IGD+ and additive epsilon.
//!
//! A set of points is a flat, row-major slice. The functions minimize every objective;
//! [`Scoring`] takes points in a problem's own signs and units. No result depends on the order of
//! the scored points, or on the CPU.
//!
//! ```
//! use emo::indicators::{hypervolume, igd_plus};
//!
//! let front = [1.0, 3.0, 2.0, 2.0, 3.0, 1.0];
//! assert_eq!(hypervolume(&front, &[4.0, 4.0])?.value(), 6.0);
//! assert_eq!(igd_plus(&front, &[2.0, 1.5], 2)?, 0.5);
//! # Ok::<(), emo::indicators::Error>(())
//! ```

mod distance;
mod error;
mod hypervolume;
mod nearest;
#[cfg(test)]
mod samples;
mod scoring;
mod tree;

pub use distance::{epsilon, igd, igd_plus};
pub use error::Error;
pub(crate) use hypervolume::{ExactVolume, hypervolume_once_in};
pub use hypervolume::{Hypervolume, hypervolume};
pub use scoring::Scoring;
pub(crate) use tree::Tree;
