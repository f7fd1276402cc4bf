//! Measures of finished alignments, and the RNAcompete score of a sequence.

use std::collections::BTreeMap;

use epmtools_core::evaluate::compare::{self as comparing, Placed};
use epmtools_core::evaluate::kmers;
use epmtools_core::multiple;
use epmtools_core::rna::Structure;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::rna::Rna;
use crate::run::exception;

/// The column of each residue of each row, and the consensus structure.
type Columns = (Vec<Vec<Option<usize>>>, Option<String>);

/// Scores a `test` alignment against a `reference`. Returns the fields of `epmtools.Comparison`.
#[pyfunction]
pub fn compare(
    py: Python,
    reference: Columns,
    test: Columns,
) -> PyResult<BTreeMap<&'static str, f64>> {
    if !reference.0.iter().map(Vec::len).eq(test.0.iter().map(Vec::len)) {
        return Err(PyValueError::new_err("the alignments hold different residues"));
    }
    let parsed = |text: &Option<String>| {
        text.as_ref().map(|x| Structure::parse(x, x.len()).map_err(exception)).transpose()
    };
    let (expected, found) = (parsed(&reference.1)?, parsed(&test.1)?);
    let reference = Placed { rows: &reference.0, structure: expected.as_ref() };
    let test = Placed { rows: &test.0, structure: found.as_ref() };
    let (rows, structures) = py.detach(|| comparing::compare(reference, test));
    let of_structures = structures.into_iter().flat_map(|x| {
        [
            ("s_col", x.s_col),
            ("s_bp", x.s_bp),
            ("sensitivity", x.sensitivity),
            ("precision", x.precision),
            ("mcc", x.mcc),
        ]
    });
    Ok(of_structures
        .chain([("compalign", rows.compalign), ("sum_of_pairs", rows.sum_of_pairs)])
        .collect())
}

/// The mean sequence identity of the rows, and the mean share of the RNAs that is aligned.
#[pyfunction]
pub fn likeness(py: Python, rows: Vec<String>, lengths: Vec<usize>) -> (f64, f64) {
    py.detach(|| comparing::likeness(&rows, &lengths))
}

/// The consensus sequence: the symbol that half the rows or more have in each column, or else `N`.
#[pyfunction]
pub fn consensus(rows: Vec<String>) -> String {
    multiple::consensus_sequence(&rows, 0.5, |_| true)
}

/// A table of binding scores for words of seven bases.
#[pyclass(frozen, module = "epmtools._core")]
pub struct KmerScores(kmers::KmerScores);

#[pymethods]
impl KmerScores {
    #[new]
    fn new(scores: Vec<(String, f64)>) -> PyResult<Self> {
        let scores = scores.iter().map(|(word, score)| (word.as_str(), *score));
        kmers::KmerScores::new(scores).map(Self).map_err(exception)
    }

    fn score(&self, rna: &Rna) -> f64 {
        self.0.score(&rna.sequence)
    }
}
