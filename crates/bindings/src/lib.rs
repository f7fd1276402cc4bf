//! The Python extension `epmtools._core`. It converts values, releases the global interpreter lock
//! (GIL), and calls the core; the algorithms themselves belong in the core.
//!
//! A struct that derives `FromPyObject` is read by attribute from any Python object, and one that
//! derives `IntoPyObject` becomes a dict. The Python types are in `python/epmtools/_core.pyi`.

mod caps;
mod chance;
mod consensus;
mod discover;
mod epm;
mod evaluate;
mod family;
mod fitting;
mod fold;
mod job;
mod matrix;
mod memory;
mod method;
mod motif;
mod pairwise;
mod rna;
mod rows;
mod run;
mod search;
mod supply;

/// Makes glibc's `malloc` keep a few megabytes of freed memory for reuse.
///
/// At first it hands anything over 128 kB back to the system, so every fold and alignment would
/// fault its tables in again, page by page. It raises that limit by itself once a larger block has
/// been freed. The block is never touched, so this costs next to nothing under any allocator.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(4 << 20)));
}

#[pyo3::pymodule]
mod _core {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::chance::{Tail, dinucleotide_shuffle};
    #[pymodule_export]
    use crate::consensus::{
        ConsensusExamples, ConsensusModel, checked_pairs, consensus_structure, covariation,
        crossing_helices,
    };
    #[pymodule_export]
    use crate::discover::{chance_evidence, copied_starts, discover_motifs};
    #[pymodule_export]
    use crate::epm::{EnsembleEpms, cluster_evalues, epm_clusters};
    #[pymodule_export]
    use crate::epm::{Epms, exact_matches, nested_part, reliable_epm_size};
    #[pymodule_export]
    use crate::evaluate::{KmerScores, compare, consensus, likeness};
    #[pymodule_export]
    use crate::family::{align_family, require_family};
    #[pymodule_export]
    use crate::fitting::{Examples, Weights};
    #[pymodule_export]
    use crate::fold::{EnergyModel, fold};
    #[pymodule_export]
    use crate::job::Guide;
    #[pymodule_export]
    use crate::matrix::{chain_sizes, score_pairs, upgma};
    #[pymodule_export]
    use crate::memory::{affordable_threads, memory_room, require_memory};
    #[pymodule_export]
    use crate::method::{Method, Ribosum};
    #[pymodule_export]
    use crate::motif::{Motif, MotifSearch, find_motifs};
    #[pymodule_export]
    use crate::pairwise::{
        Matches, align_pair, contradicted_matches, match_probabilities, score_pair,
        supported_matches,
    };
    #[pymodule_export]
    use crate::rna::{Rna, dot_bracket, structure_pairs};
    #[pymodule_export]
    use crate::rows::{
        any_reversed, are_probabilities, at_bases, confidence_marks, is_strand_doubtful,
        reference_line, reversed_rnas,
    };
    #[pymodule_export]
    use crate::run::simd_level;
    #[pymodule_export]
    use crate::search::{SearchModel, search_pieces, search_thresholds};

    #[pymodule_export]
    const SIGNIFICANT: f64 = epmtools_core::consensus::SIGNIFICANT;
    #[pymodule_export]
    const LONG: usize = epmtools_core::rna::LONG;
    #[pymodule_export]
    const LONG_SPAN: usize = epmtools_core::fold::LONG_SPAN;
    #[pymodule_export]
    #[allow(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(_module: &Bound<PyModule>) -> PyResult<()> {
        crate::keep_freed_memory();
        Ok(())
    }
}
