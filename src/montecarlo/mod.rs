//! Error rates by simulation.
//!
//! An [`experiment::Experiment`] decodes ranges of frames. An [`engine::Counter`] spreads those over threads and
//! hands back their counts in order. A [`study::Study`] decides when a point has enough, and so the counts never
//! depend on who did the work.

pub(crate) mod checkpoint;
mod checkpoint_file;
#[cfg(feature = "mpi")]
pub(crate) mod cluster;
pub(crate) mod designs;
pub(crate) mod engine;
pub(crate) mod experiment;
pub(crate) mod grid;
pub(crate) mod results;
pub(crate) mod simulate;
pub(crate) mod statistics;
pub(crate) mod study;
pub(crate) mod sweep;
pub(crate) mod sweep_checkpoint;
pub(crate) mod tally;
#[cfg(feature = "bench")]
pub mod workloads;
