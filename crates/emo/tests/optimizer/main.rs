//! The optimizer, through its public interface.

mod archive;
mod ask_tell;
mod auto;
mod changing;
mod checked_first;
mod collapses;
mod conditions;
mod constraints;
mod failures;
mod message_pack;
mod panics;
mod plugins;
mod recorder;
mod records;
mod released;
mod retrying;
mod saving;
mod scales;
mod search;
mod sequences;
mod setups;
mod starting;
mod stopping;
mod validation;
mod variables;
mod workers;
