//! Alignment of three or more RNAs.

use epmtools_core::Result;
use epmtools_core::dp::Mode;
use epmtools_core::epm::Nested;
use epmtools_core::multiple::{self, Block, Family, FamilyAlignment, Tree};
use epmtools_core::pairwise::Site;
use pyo3::prelude::*;

use crate::job::{mode, sites};
use crate::method::Method;
use crate::rna::Rna;
use crate::run::Resources;

/// A guide tree: the two children of each merge, and the length of the branch above each node.
type Merges = (Vec<[usize; 2]>, Vec<f32>);

/// The RNAs and what their alignment must keep. [`Family`] describes the fields.
#[derive(FromPyObject)]
pub struct FamilyJob {
    rnas: Vec<Py<Rna>>,
    /// The index of its first RNA, and the rows, of each given alignment.
    given: Vec<(usize, Vec<String>)>,
    anchors: Vec<Vec<Option<usize>>>,
    structures: Vec<Py<Rna>>,
    predicted: bool,
    #[pyo3(from_py_with = sites)]
    sites: Vec<Vec<Site>>,
    motif_score: f64,
    tree: Option<Merges>,
    band_width: Option<usize>,
    reference: Option<Vec<String>>,
    #[pyo3(from_py_with = mode)]
    mode: Mode,
    lonely_pairs: bool,
    resources: Resources,
}

/// The fields of `epmtools.Alignment` that the core fills, and the tree.
#[derive(IntoPyObject)]
pub struct AlignedFamily {
    rows: Vec<String>,
    structure: Option<String>,
    consensus: String,
    score: f64,
    normalized_score: f64,
    confidence: Option<Vec<f64>>,
    conservation: Option<Vec<f64>>,
    exclusions: Vec<Vec<(usize, usize)>>,
    merges: Merges,
    row_confidence: Option<Vec<Vec<Option<f64>>>>,
    outliers: Vec<usize>,
    doubtful: Vec<usize>,
}

impl From<FamilyAlignment> for AlignedFamily {
    fn from(found: FamilyAlignment) -> Self {
        let FamilyAlignment {
            rows,
            structure,
            consensus,
            score,
            normalized_score,
            confidence,
            conservation,
            exclusions,
            tree,
            row_confidence,
            outliers,
            doubtful,
        } = found;
        let exclusions =
            exclusions.iter().map(|row| row.iter().map(|x| (x.start, x.end)).collect()).collect();
        Self {
            rows,
            structure,
            consensus,
            score,
            normalized_score,
            confidence,
            conservation,
            exclusions,
            merges: (tree.merges, tree.lengths),
            row_confidence,
            outliers,
            doubtful,
        }
    }
}

/// Refuses, before any folding, a family whose alignment would not fit in memory.
#[pyfunction]
pub fn require_family(py: Python, lengths: Vec<usize>, resources: Resources) -> PyResult<()> {
    resources.run(py, |control| multiple::require_memory(&lengths, control))
}

/// Aligns a family. Refuses a method that can only align two RNAs.
#[pyfunction]
pub fn align_family(py: Python, job: FamilyJob, method: &Method) -> PyResult<AlignedFamily> {
    job.resources.run(py, |control| {
        let rnas = job.rnas.iter().map(|rna| rna.get().subject()).collect::<Result<Vec<_>>>()?;
        let nested = |rna: &Py<Rna>| rna.get().folded().and_then(|x| Nested::new(x.bases, x.pairs));
        let tree = job
            .tree
            .clone()
            .map(|(merges, lengths)| Tree::new(rnas.len(), merges, lengths))
            .transpose()?;
        let reference = job.reference.as_ref().map(|rows| Block::from_rows(0, rows));
        let family = Family {
            rnas: &rnas,
            given: &Vec::from_iter(
                job.given.iter().map(|(first, rows)| Block::from_rows(*first, rows)),
            ),
            anchors: &job.anchors,
            structures: &job.structures.iter().map(nested).collect::<Result<Vec<_>>>()?,
            predicted: job.predicted,
            sites: &job.sites,
            motif_score: job.motif_score,
            tree: tree.as_ref(),
            band_width: job.band_width,
            reference: reference.as_ref(),
            mode: job.mode,
            lonely_pairs: job.lonely_pairs,
        };
        family.align(method.core(), control).map(Into::into)
    })
}
