//! Shuffles, and the tails of the scores that they give.

use epmtools_core::chance;
use epmtools_core::rna::Sequence;
use pyo3::prelude::*;

use crate::run::exception;

/// A shuffle that keeps the count of every two neighbouring bases. The seed decides which one.
#[pyfunction]
pub fn dinucleotide_shuffle(sequence: &str, seed: u64) -> PyResult<String> {
    let bases = Sequence::parse(sequence).map_err(exception)?;
    Ok(chance::dinucleotide_shuffle(&bases, seed).into_iter().map(|base| base.letter()).collect())
}

/// The exponential tail of the scores of chance finds; see [`chance::Tail`].
#[pyclass(frozen, module = "epmtools._core")]
pub struct Tail(chance::Tail);

#[pymethods]
impl Tail {
    #[new]
    fn new(best: Vec<f64>, trials: f64, least_scale: f64) -> PyResult<Self> {
        let tail = chance::Tail::fit(&best, trials, least_scale);
        tail.map(Self)
            .ok_or_else(|| pyo3::exceptions::PyValueError::new_err("a tail needs a score"))
    }

    fn toward(&self, usual: f64) -> Self {
        Self(self.0.toward(usual))
    }

    fn evalue(&self, score: f64, trials: f64) -> f64 {
        self.0.evalue(score, trials)
    }

    fn score_at(&self, evalue: f64) -> f64 {
        self.0.score_at(evalue)
    }
}
