//! The optimizer, through its public interface.

mod archive;
mod ask_tell;
mod auto;
mod changing;
mod collapses;
mod constraints;
mod failures;
mod plugins;
mod recorder;
mod released;
mod saving;
mod search;
mod sequences;
mod setups;
mod starting;
mod stopping;
mod validation;
mod variables;
mod workers;
