//! The algorithms of epmtools. Nothing here reads a file, prints, or knows of Python.
//!
//! Modules depend one way: [`multiple`] and [`scan`] on [`pairwise`], [`epm`] and [`fold`], and
//! those and [`motif`] on [`rna`]. Positions count from 0.

pub mod batch;
pub mod compare;
mod control;
pub mod epm;
mod error;
pub mod fold;
pub mod kmers;
pub mod motif;
pub mod multiple;
pub mod pairwise;
pub mod rna;
pub mod scan;
pub mod simd;

pub use control::{Control, Progress};
pub use error::{Error, Result};
