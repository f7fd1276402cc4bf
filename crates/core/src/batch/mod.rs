//! Work on many RNAs at once, spread over threads.

pub mod discover;
pub mod matrix;
pub mod motifs;
pub mod search;
