//! Alignment of two RNAs, A and B. Bases `i` and `j` are A's, `k` and `l` are B's.

mod alignment;
mod anchors;
mod band;
mod consensus;
pub mod crf;
mod edit;
mod guide;
mod method;
pub(crate) mod motifs;
mod path;
pub mod posterior;
mod profile;
mod ribosum;
pub mod sankoff;
mod scoring;
mod seeds;

pub(crate) use alignment::rounded;
pub use alignment::{Alignment, Merit};
pub use anchors::Anchors;
pub use band::Band;
pub(crate) use consensus::consensus_of;
pub use consensus::{
    consensus_pairs, conserved_bases, heaviest_nested, largest_nested, with_pseudoknots,
};
pub use edit::EditCosts;
pub use guide::Guide;
pub use method::{Job, Method, Mulora, Output, Ranking, Subject};
pub use motifs::{Motifs, Site};
pub use path::{Mode, Path, Step};
pub use profile::{Flavour, Profile, ProfileScoring};
pub use ribosum::Ribosum;
pub(crate) use scoring::Columns;
pub use scoring::{SankoffScoring, Substitution};
pub use seeds::{LONG, LONG_SPAN};

use crate::rna::{Base, PairProbabilities};

/// A sequence with its pair probabilities.
#[derive(Debug, Clone, Copy)]
pub struct Folded<'a> {
    /// The bases.
    pub bases: &'a [Base],
    /// Their pairs.
    pub pairs: &'a PairProbabilities,
}
