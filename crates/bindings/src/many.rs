//! Many RNAs at once: blocks of a score matrix, its tree, and windows of a database.

use epmtools_core::Result;
use epmtools_core::multiple::{Measure, Search, Tree};
use epmtools_core::pairwise::Mode;
use epmtools_core::rna::Sequence;
use epmtools_core::scan::{self, Scanner};
use pyo3::prelude::*;

use crate::fold::Options;
use crate::job::mode;
use crate::rna::Rna;
use crate::run::{Resources, exception};
use crate::scoring::{EngineScores, edit_costs, profile_scoring};

/// Windows that one thread filters at a time.
const FILTERED_TOGETHER: usize = 64;

#[derive(FromPyObject)]
pub struct Measuring<'py> {
    method: String,
    scoring: Bound<'py, PyAny>,
    engine: Option<EngineScores>,
    #[pyo3(from_py_with = mode)]
    mode: Mode,
    band: String,
    band_width: usize,
    min_size: u32,
    lonely_pairs: bool,
}

/// The score of each pair of indices into `rnas`.
#[pyfunction]
pub fn score_pairs(
    py: Python,
    rnas: Vec<Py<Rna>>,
    pairs: Vec<(usize, usize)>,
    given: Measuring,
    resources: Resources,
) -> PyResult<Vec<f64>> {
    let measure = match (given.method.as_str(), &given.engine) {
        (method, Some(engine)) => Measure::Sankoff(
            engine.scoring(given.lonely_pairs),
            method == "sankoff" && given.band == "auto",
        ),
        ("epm", _) => Measure::Chain(given.min_size),
        ("edit", _) => Measure::Edit(edit_costs(&given.scoring)?),
        ("posterior", _) => Measure::Posterior,
        _ => Measure::Profile(profile_scoring(&given.scoring)?),
    };
    let search = match given.band.as_str() {
        "auto" => Search::Automatic,
        "none" => Search::Everywhere,
        _ => Search::Diagonal(given.band_width),
    };
    let mode = given.mode;
    resources.run(py, |control| {
        let unpaired = rnas
            .iter()
            .map(|rna| rna.get().unpaired_probabilities())
            .collect::<Result<Vec<_>>>()?;
        let subject = |index: usize| Ok((rnas[index].get().folded()?, &unpaired[index][..]));
        control.map(&pairs, true, |&(a, b)| {
            measure.score([subject(a)?, subject(b)?], search, mode, control)
        })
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
