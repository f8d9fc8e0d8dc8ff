//! What a run has tried and found, whatever search proposed it.

pub(crate) mod archive;
mod job;

pub use job::Job;
