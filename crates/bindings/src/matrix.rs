//! Blocks of an all-against-all score matrix, and the tree of a finished matrix.

use epmtools_core::batch::matrix::{self, BandChoice};
use epmtools_core::dp::Mode;
use epmtools_core::multiple::Tree;
use epmtools_core::{Error, Result};
use pyo3::prelude::*;

use crate::job::mode;
use crate::memory::make_sure_of;
use crate::method::Method;
use crate::rna::Rna;
use crate::run::Resources;

/// Where the alignment of each pair is searched for.
#[derive(FromPyObject)]
pub struct PairSearch {
    #[pyo3(from_py_with = mode)]
    mode: Mode,
    band: String,
    band_width: usize,
    narrowed: bool,
}

impl PairSearch {
    fn core(&self) -> Result<matrix::PairSearch> {
        let band = match self.band.as_str() {
            "auto" => BandChoice::Automatic,
            "none" => BandChoice::Full,
            "diagonal" => BandChoice::Diagonal(self.band_width),
            other => return Err(Error::Input(format!("unknown band {other:?}"))),
        };
        Ok(matrix::PairSearch { mode: self.mode, band, narrowed: self.narrowed })
    }
}

/// The score of each pair of indices into `rnas`. `anchors` is empty, or has those of each pair.
#[pyfunction]
pub fn score_pairs(
    py: Python,
    rnas: Vec<Py<Rna>>,
    pairs: Vec<(usize, usize)>,
    anchors: Vec<Vec<(usize, usize)>>,
    method: &Method,
    search: PairSearch,
    resources: Resources,
) -> PyResult<Vec<f64>> {
    resources.run(py, |control| {
        let rnas = rnas.iter().map(|rna| rna.get().subject()).collect::<Result<Vec<_>>>()?;
        matrix::score_pairs(&rnas, &pairs, &anchors, method.core(), search.core()?, control)
    })
}

/// For each pair of indices into `rnas`, the size of their best chain of exact pattern matches.
#[pyfunction]
pub fn chain_sizes(
    py: Python,
    rnas: Vec<Py<Rna>>,
    pairs: Vec<(usize, usize)>,
    min_size: u32,
    resources: Resources,
) -> PyResult<Vec<f64>> {
    resources.run(py, |control| {
        let rnas = rnas.iter().map(|rna| rna.get().folded()).collect::<Result<Vec<_>>>()?;
        matrix::chain_sizes(&rnas, &pairs, min_size, control)
    })
}

/// The average-linkage (UPGMA) tree of a square matrix of distances, as its merges and branch
/// lengths. The matrix comes as the bytes of native 32-bit floats, so that numpy need not make a
/// Python object of each.
#[pyfunction]
pub fn upgma(
    py: Python,
    distances: &[u8],
    resources: Resources,
) -> PyResult<(Vec<[usize; 2]>, Vec<f32>)> {
    make_sure_of(distances.len())?;
    let values = distances.as_chunks().0.iter().map(|&bytes| f32::from_ne_bytes(bytes)).collect();
    resources.run(py, |control| {
        Tree::from_matrix(values, control).map(|tree| (tree.merges, tree.lengths))
    })
}
