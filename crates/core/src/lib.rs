//! The algorithms of epmtools. Nothing here reads a file, prints, or knows of Python.
//!
//! A module imports only from the layers below its own, which `tests/layers.rs` checks:
//!
//! | Layer | What it holds |
//! | --- | --- |
//! | [`batch`], [`evaluate`] | Work on many RNAs; measures of finished results |
//! | [`consensus`] | The structure of an alignment, and the evidence for it |
//! | [`multiple`] | Alignment of a family |
//! | [`pairwise`] | The methods that align two RNAs |
//! | [`dp`], [`fold`], [`epm`], [`motif`] | The engines: alignment, folding, exact patterns, 3D motifs |
//! | [`chance`], `network` | Null models; the small networks of the fitted models |
//! | [`rna`] | Sequences, structures and pair probabilities |
//! | [`Control`] | Threads, memory limit and interruption of one call |
//! | [`simd`] | The choice of instruction set |
//! | [`Error`] | What can go wrong |
//!
//! Positions count from 0.

pub mod batch;
pub mod chance;
pub mod consensus;
mod control;
pub mod dp;
pub mod epm;
mod error;
pub mod evaluate;
pub mod fold;
pub mod motif;
pub mod multiple;
mod network;
pub mod pairwise;
pub mod rna;
pub mod simd;

pub use control::{Control, Progress, Supply};
pub use error::{Bound, Error, Limit, Result};
