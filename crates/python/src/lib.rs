//! The native half of the Python package `ndlu`. Python's side is in `python/ndlu`, and
//! `_native.pyi` there has the types of everything here.

#![cfg(feature = "extension")]

mod comparison;
mod config;
mod error;
mod executor;
mod findings;
mod fronts;
mod function;
mod history;
mod model;
mod noise;
mod operators;
mod optimizer;
mod problem;
mod repair;
mod results;
mod rival;
mod runner;
mod scenarios;
mod sets;
mod sweep;
mod values;
mod watcher;
mod wording;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        config::{Config, to_toml},
        error::{RunError, Stopped},
        fronts::Fronts,
        history::History,
        model::Model,
        noise::{is_rounding, seeds},
        optimizer::Optimizer,
        problem::Problem,
        rival::Rival,
        runner::Runner,
        sets::{crowding, epsilon, hypervolume, igd, igd_plus, rank},
        sweep::Sweep,
        watcher::part_so_far,
    };

    #[pymodule_export]
    const ENDING_SIGNALS: &[i32] = optimize::internal::ENDING_SIGNALS;

    #[pymodule_export]
    const DELIVERED: &str = optimize::internal::DELIVERED;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
