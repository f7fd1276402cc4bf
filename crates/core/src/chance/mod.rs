//! Null models, which tell how likely a find is by chance.

mod shuffle;

pub use shuffle::dinucleotide_shuffle;
