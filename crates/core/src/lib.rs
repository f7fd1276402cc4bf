//! The algorithms of epmtools. Nothing here reads a file, prints, or knows of Python.
//!
//! Modules depend one way: [`multiple`] on [`pairwise`] and [`epm`], and all of them, [`motif`] and
//! [`fold`] on [`rna`]. Positions count from 0.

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
pub mod simd;

pub use control::{Control, Progress};
pub use error::{Error, Result};
