//! The methods that align two RNAs, A and B. Start at [`Method`], which chooses among them.
//!
//! A method turns two folded RNAs into scores for the engines of [`crate::dp`], and their result
//! into an [`Alignment`]. Bases `i` and `j` are A's, `k` and `l` are B's.

mod alignment;
pub mod anchoring;
mod clusters;
mod conserved;
mod edit;
mod guide;
mod locarna;
mod matches;
mod method;
pub(crate) mod motifs;
mod mulora;
pub mod posterior;
mod profile;
mod ribosum;
mod supported;

pub(crate) use alignment::rounded;
pub use alignment::{Alignment, Merit};
pub use clusters::{ChanceClusters, Cluster, Clustering, Rule};
pub use conserved::conserved_bases;
pub use edit::EditCosts;
pub use guide::Guide;
pub(crate) use locarna::Columns;
pub use locarna::{Rules, SankoffScoring, Substitution};
pub use method::{Job, Method, Ranking, Subject};
pub use motifs::{Motifs, Site};
pub use mulora::Mulora;
pub use profile::{Flavour, Profile, ProfileScoring};
pub use ribosum::Ribosum;
pub use supported::SupportedEpms;

use crate::rna::{Base, PairProbabilities};

/// A sequence with its pair probabilities.
#[derive(Debug, Clone, Copy)]
pub struct Folded<'a> {
    /// The bases.
    pub bases: &'a [Base],
    /// Their pairs.
    pub pairs: &'a PairProbabilities,
}
