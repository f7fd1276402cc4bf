//! 3D motifs: loops that keep their shape while their sequence changes (Stino 2007).
//!
//! A motif is one or more strands, and base pairs in Leontis-Westhof families. Its *variants* are
//! the sequences in which every pair is isosteric to the motif's own.
//!
//! ```
//! use epmtools_core::motif::{Motif, Query, Search, Tolerance};
//! use epmtools_core::{Control, rna::Sequence, simd::Level};
//!
//! let mut hairpin = Motif::new(vec![Sequence::parse("CGAAAG")?])?;
//! hairpin.add_pair(0, 5, "cWW")?;
//! hairpin.add_pair(1, 4, "tSH")?;
//! let search = Search::new(hairpin.variants()?, Tolerance::default())?;
//! let hits = search.hits(&Sequence::parse("AAGGUGACA")?, Query::default(), &Control::new(Level::best()))?;
//! assert_eq!((hits.len(), hits[0].strands[0].clone()), (1, 2..8));
//! # Ok::<(), epmtools_core::Error>(())
//! ```

mod bitap;
mod evidence;
mod isostericity;
mod odds;
mod search;
mod trie;
mod variants;

pub use bitap::{Bitap, Tolerance};
pub use evidence::SCORE_UNIT;
pub use search::{BYTES_A_HIT, Hit, Query, Search, best_at_each_place};
pub use variants::{MOST_VARIANTS, Motif, Variants};

/// A strand of a variant: the code of each base, or [`WILDCARD`].
pub type Pattern = Vec<u8>;

/// In a [`Pattern`], a base that is in no pair. It matches any base, even an ambiguous one.
pub const WILDCARD: u8 = 4;

/// A stretch of text that is close to some of the patterns of one strand.
struct Occurrence {
    end: usize,
    /// The fewest errors of any pattern.
    least: usize,
    /// For each number of errors, a bit for each pattern that has no more.
    within: Vec<u64>,
}
