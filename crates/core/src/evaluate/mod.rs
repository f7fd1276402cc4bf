//! Measures of finished results: alignments against a reference, and sequences against a table of
//! word scores.

pub mod compare;
pub mod kmers;
