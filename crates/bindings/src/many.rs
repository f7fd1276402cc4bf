//! Many RNAs at once: blocks of a score matrix, its tree, and windows of a database.

use epmtools_core::batch::matrix::{self, BandChoice};
use epmtools_core::multiple::Tree;
use epmtools_core::pairwise::Mode;
use epmtools_core::rna::Sequence;
use epmtools_core::scan::{self, Scanner};
use epmtools_core::{Error, Result};
use pyo3::prelude::*;

use crate::fold::Options;
use crate::job::mode;
use crate::method::Method;
use crate::rna::Rna;
use crate::run::{Resources, exception};

/// Windows that one thread filters at a time.
const FILTERED_TOGETHER: usize = 64;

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

/// The merges and branch lengths for a square matrix of distances, given as native 32-bit floats.
#[pyfunction]
pub fn upgma(
    py: Python,
    distances: &[u8],
    resources: Resources,
) -> PyResult<(Vec<[usize; 2]>, Vec<f32>)> {
    let values = distances.as_chunks().0.iter().map(|&bytes| f32::from_ne_bytes(bytes)).collect();
    resources.run(py, |control| {
        Tree::from_matrix(values, control).map(|tree| (tree.merges, tree.lengths))
    })
}

type Span = (usize, usize);
/// The index of a window, its filter score, its score, and the spans in the query and in it.
type Scanned = (usize, f32, f64, Span, Span);

/// Aligns the query with the windows whose filter score is `least` or more.
#[pyfunction]
pub fn scan_windows(
    py: Python,
    query: &Rna,
    windows: Vec<String>,
    least: f32,
    folding: Options,
    resources: Resources,
) -> PyResult<Vec<Scanned>> {
    resources.run(py, |control| {
        let scanner = Scanner::new(query.folded()?, folding.folding(0));
        let groups: Vec<_> = windows.chunks(FILTERED_TOGETHER).collect();
        let filtered = control.map(&groups, true, |group| {
            let windows =
                group.iter().map(|text| Sequence::parse(text)).collect::<Result<Vec<_>>>()?;
            let scores =
                scanner.filter(&Vec::from_iter(windows.iter().map(|x| &x[..])), control)?;
            Ok(Vec::from_iter(scores.into_iter().zip(windows)))
        })?;
        let passed: Vec<_> =
            filtered.iter().flatten().enumerate().filter(|(_, x)| x.0 >= least).collect();
        control.map(&passed, true, |&(index, (filter, window))| {
            let found = scanner.align(window, *filter, control)?;
            let (start, end) = (found.path.start, found.path.end());
            Ok((index, *filter, found.score, (start.0, end.0), (start.1, end.1)))
        })
    })
}

#[pyfunction]
pub fn dinucleotide_shuffle(sequence: &str, seed: u64) -> PyResult<String> {
    let bases = Sequence::parse(sequence).map_err(exception)?;
    Ok(scan::dinucleotide_shuffle(&bases, seed).into_iter().map(|base| base.letter()).collect())
}
