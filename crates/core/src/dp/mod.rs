//! The dynamic programs (DP) that align two RNAs, A and B, and the tables that they work on.
//!
//! The engines here know nothing of methods: they are handed scores and a [`Band`] of allowed
//! cells. [`sankoff`] finds the best alignment, and [`crf`] sums over all alignments. Throughout,
//! bases `i` and `j` are A's, and `k` and `l` are B's.

mod anchors;
mod band;
mod chain;
pub mod crf;
mod nested;
mod path;
pub mod sankoff;
pub mod scan;
mod seeds;

pub use anchors::Anchors;
pub use band::Band;
pub use chain::heaviest_chain;
pub use nested::{heaviest_nested, largest_nested, with_pseudoknots};
pub use path::{Match, Mode, Path, Step};
