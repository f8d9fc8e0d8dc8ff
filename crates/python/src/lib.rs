//! The native half of the Python package `ndlu`. Python's side is in `python/ndlu`, and
//! `_native.pyi` there has the types of everything here.

#![cfg(feature = "extension")]

mod config;
mod error;
mod fronts;
mod function;
mod optimizer;
mod results;
mod runner;
mod sets;
mod sweep;
mod values;
mod wording;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        config::Config,
        error::{RunError, Stopped},
        fronts::Fronts,
        optimizer::Optimizer,
        runner::Runner,
        sets::{crowding, hypervolume, rank},
        sweep::Sweep,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
