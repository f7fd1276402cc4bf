//! Scores of finished alignments and of sequences.

use epmtools_core::{compare, kmers};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::rna::Rna;
use crate::run::exception;

#[pyfunction]
pub fn compalign(
    reference: Vec<Vec<Option<usize>>>,
    test: Vec<Vec<Option<usize>>>,
) -> PyResult<f64> {
    if !reference.iter().map(Vec::len).eq(test.iter().map(Vec::len)) {
        return Err(PyValueError::new_err("the alignments hold different residues"));
    }
    Ok(compare::compalign(&reference, &test))
}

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
